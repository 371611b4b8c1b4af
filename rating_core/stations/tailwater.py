"""The level of the river below a weir, against its flow."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..numerics.arrays import Array, as_list
from ..problems.limits import MAX_HEAD
from ..tables.parsing import Parsed
from .dated_rows import UNREADABLE_RATING
from .findings import Findings

_MANNING = 0.6  # A wide channel's depth goes as this power of its flow.


@dataclass(frozen=True, eq=False)
class TailwaterCurve:
    """Rising flows [m3/s] and levels [m, on the gauge], straight between them.

    Past its ends it goes on as a wide channel would, which is our choice.
    """

    discharge: Array
    level: Array

    def level_at(self, flow: Array) -> Array:
        level = np.interp(flow, self.discharge, self.level)
        for end, is_past in ((0, flow < self.discharge[0]), (-1, flow > self.discharge[-1])):
            beyond = np.maximum(flow, 0.0) ** _MANNING - self.discharge[end] ** _MANNING
            level = np.where(is_past, self.level[end] + self._slope(end) * beyond, level)
        return level

    def flow_at(self, level: Array) -> Array:
        flow = np.interp(level, self.level, self.discharge)
        for end, is_past in ((0, level < self.level[0]), (-1, level > self.level[-1])):
            if is_past.any():
                rise = (level - self.level[end]) / self._slope(end)
                power = np.maximum(self.discharge[end] ** _MANNING + rise, 0.0)
                flow = np.where(is_past, power ** (1 / _MANNING), flow)
        return flow

    def _slope(self, end: int) -> float:
        inner = -2 if end else 1
        flows = self.discharge[end] ** _MANNING - self.discharge[inner] ** _MANNING
        return float((self.level[end] - self.level[inner]) / flows)

    def raised(self, rise: float) -> TailwaterCurve:
        return replace(self, level=self.level + rise)

    def as_rows(self) -> list[dict[str, Any]]:
        pairs = zip(as_list(self.discharge), as_list(self.level))
        return [{"discharge": flow, "tailwater": round(level, 6)} for flow, level in pairs]


def curve_fault(discharge: Array, level: Array, crest: float) -> str:
    """Why these rows, in order of flow, make no curve for a weir with this lowest crest."""
    if discharge.size < 2:
        return "it needs two or more rows, each with a discharge and a level."
    falls = np.flatnonzero((np.diff(level) <= 0) | (np.diff(discharge) <= 0))
    if falls.size:
        return (
            f"the level must rise with the flow, and does not at {discharge[falls[0] + 1]:g} m³/s."
        )
    if abs(level[0] - crest) > MAX_HEAD / 3:
        return f"it starts at {level[0]:g} m, far from the crest. Give its levels as stages."
    return ""


def tailwater_curve(
    parsed: Parsed, rows: Array, crest: float, findings: Findings
) -> TailwaterCurve | None:
    if not rows.size:
        return None
    pairs = np.column_stack([parsed.numbers(name)[rows] for name in ("discharge", "tailwater")])
    discharge, level = np.unique(pairs[np.isfinite(pairs).all(axis=1)], axis=0).T
    fault = curve_fault(discharge, level, crest)
    if fault:
        text = f"the curve was left out, for {fault}"
        findings.warn("tailwater_ratings", "tailwater", text, kind=UNREADABLE_RATING)
    return None if fault else TailwaterCurve(discharge, level)
