"""Whether a weir is unlike any that its method was tested on. The bounds are ours.

WRC's compound weirs were all plates or all Crumps, at two levels, with a low crest of at least
0.48 m and a head of at most 0.7 of that width. A narrow notch contracts the flow at its sides.
"""

from __future__ import annotations

from itertools import groupby

import numpy as np

from ..crests.model import Limit, at_least, at_most
from ..numerics.arrays import Array
from ..pool.pool import Pool
from ..quantities.flags import Flag
from ..stations.crest_types import FULL_WIDTH
from ..vocabulary import Family

_MOST_LEVELS = 4
_LEAST_WIDTH = 0.45  # m
_MOST_HEAD_OVER_WIDTH = 1.0


def limits(pool: Pool, stage: Array) -> list[Limit]:
    station = pool.station
    if len(station.levels) == 1 and len({crest.type for crest in station.crests}) == 1:
        return _of_one_crest(pool)
    if station.has_bays:  # Each crest has walls of its own, as its formula supposes.
        return []
    families = {crest.type.family for crest in station.crests}
    is_mixed = len(families) > 1 or families == {None}
    # Neighbours at one level are one notch.
    notches = [
        (level, sum(crest.width for crest in crests))
        for (level, family), crests in groupby(station.crests, lambda c: (c.level, c.type.family))
        if family
    ]
    levels, widths = np.array([*notches, (0, np.inf)]).T[:, :, None]
    narrowest = np.where(stage > levels, widths, np.inf).min(axis=0)
    steepest = ((stage - levels) / widths).max(axis=0)
    return [
        Limit(
            "without walls, all plates or all Crumps",
            is_mixed & (stage > station.levels[min(1, len(station.levels) - 1)]),
            Flag.UNTESTED,
        ),
        at_most("crest levels", len(station.levels), _MOST_LEVELS, Flag.UNTESTED),
        at_least("a notch's width [m]", narrowest, _LEAST_WIDTH, Flag.UNTESTED),
        at_most("a notch's h/b", steepest, _MOST_HEAD_OVER_WIDTH, Flag.UNTESTED),
    ]


def _of_one_crest(pool: Pool) -> list[Limit]:
    """A formula for a plate that spans its channel, on one that does not."""
    station, crest = pool.station, pool.station.crests[0]
    is_full_width = crest.type.family == Family.PLATE and crest.formula != crest.type.notch_formula
    if len(station.crests) > 1 or not is_full_width:
        return []
    # A pool that is only a little wider than its weir is usual, and costs about 1 %.
    return [at_least("b/B", crest.width / pool.channel_widths[0], FULL_WIDTH - 0.2, Flag.UNTESTED)]
