"""Seeded made-up stations whose true rating is the formula's, put out by a known amount."""

import numpy as np

import rating_core

from .build import THREE_PLATES, TODAY, box, crest, network

WEIRS = (
    [crest()],
    [crest("thin_plate")],
    THREE_PLATES,
    [crest("crump", 8, 0.3), crest("crump", 3)],
)


def gauged_station(crests, truth, stages, noise, dice, **fields):
    """``truth`` makes flows from the formula's rating and the stages; ``noise`` is at 95 %."""
    pool = {"2025-06-01": box(sum(each["width"] for each in crests), 1.2)}
    formula = rating_core.RatingHistory(network(crests, pool, max_stage=1.2).station("S")).latest
    flows = truth(formula, stages) * np.exp(dice.normal(0, noise / 200, len(stages)))
    days = np.datetime64("2023-01-01") + 20 * np.arange(len(stages))
    read = stages + dice.normal(0, 0.0016 * bool(noise), len(stages))
    rows = [
        {
            "station_id": "S",
            "time": str(day),
            "stage": h,
            "discharge": q,
            "uncertainty_pct": noise or 2,
        }
        for day, h, q in zip(days, read.tolist(), flows.tolist())
    ]
    fields = {"max_stage": 1.2, "calibrate": "yes", "rated_on": "2025-06-01", **fields}
    built = network(crests, pool, rows, **fields)
    return rating_core.assess(built, TODAY)[0], formula


def random_truth(dice):
    """A factor, a gauge zero and a bend, each of which may be absent."""
    factor, shift, bend = dice.normal(0, (0.07, 0.015, 0.03)) * (dice.rand(3) < (0.7, 0.4, 0.4))
    return lambda formula, h: formula.discharge(h + shift) * np.exp(factor + bend * (h - 0.6) / 0.6)


def calibrated_coverage(seeds):
    """The per cent of true flows that the band holds: among the gaugings, and beyond them."""
    held, stages = ([], []), np.linspace(0.1, 1.2, 12)
    for seed in seeds:
        dice = np.random.RandomState(seed)
        truth, top = random_truth(dice), dice.uniform(0.5, 1.2)
        gauged = dice.uniform(0.1, top, dice.choice([5, 10, 20, 40]))
        assessment, formula = gauged_station(
            WEIRS[seed % 4], truth, gauged, dice.choice([4, 7, 10]), dice
        )
        rating = assessment.ratings.latest
        error = 100 * np.abs(truth(formula, stages) / rating.discharge(stages) - 1)
        is_held, is_among = error <= rating.uncertainty(stages), stages <= gauged.max()
        held[0].extend(is_held[is_among])
        held[1].extend(is_held[~is_among])
    return [100 * np.mean(each) for each in held]
