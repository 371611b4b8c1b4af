"""The level of the river below a weir, against its flow."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from ..problems.errors import ErrorKind, ProblemLog
from ..tables.parsing import Parsed
from .history import TailwaterCurve, curve_fault


def tailwater_curve(
    parsed: Parsed, rows: Array, crest: float, log: ProblemLog
) -> TailwaterCurve | None:
    if not rows.size:
        return None
    pairs = np.column_stack([parsed.numbers(name)[rows] for name in ("discharge", "tailwater")])
    discharge, level = np.unique(pairs[np.isfinite(pairs).all(axis=1)], axis=0).T
    fault = curve_fault(discharge, level, crest)
    if fault:
        text = f"the curve was left out, for {fault}"
        log.left_out("tailwater_ratings", "tailwater", text, ErrorKind.UNREADABLE_RATING)
    return None if fault else TailwaterCurve(discharge, level)
