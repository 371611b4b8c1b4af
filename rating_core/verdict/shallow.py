"""Tell whether a pool, judged by itself, is too shallow for its method. The margins are ours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..hydraulics.flow import exact_flow
from ..hydraulics.levels import Levels
from ..hydraulics.pool import Pool
from ..hydraulics.survey_noise import POINT_NOISE
from ..model.arrays import Array
from ..model.flags import POOL_FAILS, Flag, has_flag
from ..rating.drift import StageRange

_REAL_SHARE = 0.10  # of the stages that occur
_MARGIN = POINT_NOISE / 2  # two standard errors of the mean of sixteen levels
_STAGES = 100


@dataclass(frozen=True)
class Failure:
    """Where a pool is too shallow for its method.

    It holds the share of the stages that fail, the first and the last of them, and the first at
    which the weir gives no control.
    """

    share: float
    first: float
    last: float
    uncontrolled: float | None


def failure_of(pool: Pool, span: StageRange) -> Failure | None:
    """Find the stages in ``span`` at which a pool is too shallow; None if there are none."""
    stages: Array = np.linspace(span.low, span.top, _STAGES)
    flags = exact_flow(pool, Levels(stages)).flags
    failing, lost = (stages[has_flag(flags, flag)] for flag in (POOL_FAILS, Flag.NO_CONTROL))
    if not failing.size:
        return None
    uncontrolled = float(lost[0]) if lost.size else None
    return Failure(failing.size / _STAGES, float(failing[0]), float(failing[-1]), uncontrolled)


def is_too_shallow(pool: Pool, span: StageRange) -> bool:
    """Tell whether a pool fails over a real share of the stages, even if deeper by the noise."""
    if pool.bed is None:
        return False
    failure = failure_of(pool.lowered(_MARGIN), span)
    return failure is not None and failure.share >= _REAL_SHARE
