"""Give the statistics of daily mean flows that a yearbook prints.

Each takes one mean for every day of a period, with NaN for a day that is not complete.
"""

from __future__ import annotations

import numpy as np

from ..model.arrays import Array

# The greatest 95 % margin of each grade [%]. They are ours, after the USGS's ratings of a record.
GRADES = {"excellent": 5.0, "good": 10.0, "fair": 15.0, "poor": np.inf}
ESTIMATED_GRADE = "estimated"
_MOST_ESTIMATED = 0.1  # share of a day's volume
WEEK = 7


def grades(volume: Array, margin: Array, estimated: Array) -> list[str | None]:
    """Grade each day by its margin, or by the part of it that is estimated; None for a NaN volume.

    >>> grades(*np.array([[100, 100, 100, np.nan], [5, 12, 1, 0], [0, 0, 11, 0]]))
    ['excellent', 'fair', 'estimated', None]
    """
    percents = 100 * np.nan_to_num(margin) / np.fmax(volume, 1e-30)
    names = np.array(list(GRADES), object)[np.searchsorted(list(GRADES.values()), percents)]
    names[estimated > _MOST_ESTIMATED * volume] = ESTIMATED_GRADE
    names[np.isnan(volume)] = None
    return list(names)


def lowest_run(means: Array, days: int = 1) -> tuple[float, int] | None:
    """Give the lowest mean of so many complete days in a row, and the first of them; or None.

    >>> lowest_run(np.array([4.0, 1, np.nan, 2, 3, 1]), 2)
    (2.0, 4)
    """
    runs = np.convolve(means, np.ones(days), "valid") / days if means.size >= days else means[:0]
    if np.isnan(runs).all():
        return None
    first = int(np.nanargmin(runs))
    return float(runs[first]), first


def flow_duration(means: Array) -> tuple[Array, Array]:
    """Rank the flows from the highest, and give how often each is exceeded [%], as m / (n + 1).

    >>> [each.tolist() for each in flow_duration(np.array([1.0, np.nan, 3, 2]))]
    [[25.0, 50.0, 75.0], [3.0, 2.0, 1.0]]
    """
    flows = np.sort(means[np.isfinite(means)])[::-1]
    return 100 * np.arange(1, flows.size + 1) / (flows.size + 1), flows


def exceeded_flow(means: Array, percent: float) -> float:
    """Give the flow that is exceeded so often, as Q95 is; NaN if there are too few days to tell."""
    percents, flows = flow_duration(means)
    return float(np.interp(percent, percents, flows, np.nan, np.nan)) if flows.size else np.nan
