"""Tell whether a pool, judged by itself, is too shallow for its method. The margins are ours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..hydraulics.crests import formula_of
from ..hydraulics.flow import Flow, exact_flow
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


def failure_of(pool: Pool, span: StageRange, watch: float) -> Failure | None:
    """Find the stages in ``span`` at which a pool is too shallow; None if there are none.

    A limit that is passed counts only if the weir loses control, or if at some such stage the
    speed of the approach adds ``watch`` [%] to the flow. Digging would change nothing otherwise.
    """
    stages: Array = np.linspace(span.low, span.top, _STAGES)
    flow = exact_flow(pool, Levels(stages))
    fails = has_flag(flow.flags, POOL_FAILS)
    failing, lost = stages[fails], stages[has_flag(flow.flags, Flag.NO_CONTROL)]
    if not lost.size and not (fails.any() and (_approach_effect(flow)[fails] >= watch).any()):
        return None
    uncontrolled = float(lost[0]) if lost.size else None
    return Failure(failing.size / _STAGES, float(failing[0]), float(failing[-1]), uncontrolled)


def _approach_effect(flow: Flow) -> Array:
    """Give what the velocity head of the approach adds to the flow [%], over still water."""
    flowing = [part for part in flow.parts if np.any(part.heads.h > 0)]
    with np.errstate(all="ignore"):
        in_still_water = sum(
            np.nan_to_num(
                part.discharge
                * (part.heads.h / part.heads.H) ** formula_of(part.crest).head_exponent
            )
            for part in flowing
        )
        return 100 * (flow.discharge / in_still_water - 1)


def is_too_shallow(pool: Pool, span: StageRange, watch: float) -> bool:
    """Tell whether a pool fails over a real share of the stages, even if deeper by the noise."""
    if pool.bed is None:
        return False
    failure = failure_of(pool.lowered(_MARGIN), span, watch)
    return failure is not None and failure.share >= _REAL_SHARE
