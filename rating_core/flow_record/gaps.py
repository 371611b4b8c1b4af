"""Tell a gap in a record from its ordinary steps. The rules are ours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array
from ..quantities.units import DAY

NEIGHBOURS = 7  # steps on each side, by which a step is judged
# Readings further apart are spot values, or each year's peak.
_LONGEST_REGULAR, _LONGEST_IRREGULAR = 100 * DAY, 10 * DAY
_FEWEST_FOR_A_RHYTHM = 3


@dataclass(frozen=True)
class Gap:
    """Between two readings that have a discharge: their times [s] and flows [m3/s]."""

    start: float
    end: float
    flows: tuple[float, float]
    is_unrated: bool  # The stage was logged, but gave no discharge.
    peak: float  # m3/s: the most at its edges, or that such a stage would give in free flow

    @property
    def volume(self) -> float:
        """If the flow had gone straight from one to the other [m3]."""
        return (self.end - self.start) * sum(self.flows) / 2


def are_close(steps: Array) -> Array:
    """Whether each step [s] suits the rhythm of the steps before it, or of those after it."""
    close = steps <= _LONGEST_REGULAR
    is_long = steps > min(3 * steps.min(initial=np.inf), _LONGEST_IRREGULAR)
    doubtful = np.flatnonzero(close & is_long)
    padded, reach = np.pad(steps, NEIGHBOURS, constant_values=np.nan), np.arange(1, NEIGHBOURS + 1)
    before, after = (padded[doubtful[:, None] + NEIGHBOURS + side * reach] for side in (-1, 1))
    allowed = np.fmax(_longest_allowed(before), _longest_allowed(after))
    close[doubtful] = steps[doubtful] <= np.where(np.isnan(allowed), DAY, allowed)
    return close


def _longest_allowed(steps: Array) -> Array:
    """Three steps of a regular run. A logger that notes only changes may be silent for a day."""
    count = np.isfinite(steps).sum(axis=1)
    usual = np.take_along_axis(np.sort(steps), np.maximum(count - 1, 0)[:, None] // 2, axis=1)
    is_regular = 2 * (np.abs(steps - usual) <= usual / 10).sum(axis=1) > count
    allowed = np.where(
        is_regular, 3 * usual[:, 0], np.clip(3 * usual[:, 0], DAY, _LONGEST_IRREGULAR)
    )
    return np.where(count >= _FEWEST_FOR_A_RHYTHM, allowed, np.nan)
