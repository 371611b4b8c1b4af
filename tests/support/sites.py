"""Seeded random weirs of every type, each as the product and as the reference solver take it."""

import numpy as np

from .build import EVERY_TYPE, history
from .reference import Weir

_PLATE_FORMULAE = (
    "rehbock",
    "imft",
    "dwaf",
    "kindsvater_carter",
    "sia",
    "jis",
    "hrw_1975",
    "hrw_1999",
)


def random_site(first_type, seed, silted=False):
    """The reference's weir and the product's pool. Its lowest crest is of this type."""
    dice = np.random.RandomState([seed, sorted(EVERY_TYPE).index(first_type)])

    def pick(*choices):
        return choices[dice.randint(len(choices))]

    is_flume, crests = first_type == "sluicing_flume", [dict(EVERY_TYPE[first_type])]
    others = pick([first_type], [first_type], sorted(set(EVERY_TYPE) - {"sluicing_flume"}))
    for _ in range(dice.randint(3)):
        other = dict(EVERY_TYPE["crump" if is_flume else pick(*others)])
        other["level"] = round(dice.uniform(0.5 if is_flume else 0.1, 0.7), 3)
        other["width"] *= 1 if other["type"] == "parshall" else round(dice.uniform(1, 4), 1)
        crests.insert(dice.randint(len(crests) + 1), other)
    # Without walls the approach is the surveyed one; with them, as wide as the throat's floor.
    for crest in (each for each in crests if "approach_width" in each):
        crest["approach_width"] = crest["width"]
    types, walls = {crest["type"] for crest in crests}, pick(False, True)
    methods = ["standard"]
    if len(crests) > 1:
        methods += ["wessels"] * (types == {"crump"})
        is_one_family = types == {"crump"} or types <= {"thin_plate", "sharp_crested"}
        methods += ["wrc", "wrc"] * (is_one_family and not walls)
    method = pick(*methods)
    for crest in crests:
        if crest["type"] == "thin_plate" and method != "wrc":
            crest["formula"] = pick(None, pick(*_PLATE_FORMULAE))
    width, beside = sum(crest["width"] for crest in crests), pick(0, 0, 3)
    depth = pick(dice.uniform(0.12, 0.5), dice.uniform(0.5, 2))
    depth = dice.uniform(0.02, 0.3) if silted else depth
    floor = [
        (x, round(-depth * dice.uniform(0.6, 1), 3))
        for x in np.linspace(-beside, width + beside, 5).tolist()
    ]
    bed = [(-beside - pick(0, 2), 3), *floor, (width + beside + pick(0, 2), 3)]
    fields = {
        "method": method,
        "drowned_method": pick("wessels", "wessels", "villemonte", "hrw"),
        "tailwater_bed": pick(None, -round(depth, 3), -round(dice.uniform(0.3, 2), 3)),
    }
    pool = history(crests, {"2025-01-01": bed}, weir_start=0, dividing_walls=walls, **fields).pools[
        0
    ]
    return Weir(crests, bed, walls, **fields), pool, dice
