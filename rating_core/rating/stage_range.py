"""The stages that occur at a station, over which its rating is judged."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..lazy import cached_property
from ..numerics.arrays import Array, sorted_set
from ..problems.limits import MAX_HEAD
from ..stations.model import Station

LEAST_HEAD = 0.06  # m above the lowest crest, under which drift is not counted
_WHOLE_YEAR = 300  # days of record, under which it may hold no flood


@dataclass(frozen=True)
class StageRange:
    """``source`` of the top is "given", "banks", "record", "rating" or "assumed"."""

    low: float
    top: float
    source: str

    def within(self, stages: Array) -> Array:
        """These stages, with some more so that they span the range."""
        inside = stages[(stages > self.low) & (stages < self.top)]
        return sorted_set(np.concatenate([inside, self._spanning]))

    @cached_property
    def _spanning(self) -> Array:
        return np.linspace(self.low, self.top, 25)


def stage_range(station: Station) -> StageRange:
    lowest = station.levels[0]
    if station.is_top_given or station.bank is not None:
        top, source = station.max_stage, "given" if station.is_top_given else "banks"
    else:
        top, source = _highest_seen(station)
    return StageRange(min(lowest + LEAST_HEAD, top), top, source)


def _highest_seen(station: Station) -> tuple[float, str]:
    lowest, record, table = station.levels[0], station.durations, station.agency_rating

    def highest(stages: Array) -> float:
        """A stage that no river has is a logger's marker, or is on another datum."""
        likely = stages[(stages > lowest + 2 * LEAST_HEAD) & (stages < lowest + MAX_HEAD / 2)]
        return float(likely.max(initial=-np.inf))

    # The default is 1 m above the highest crest; but a lone notch is not meant to overflow.
    crest, *others = station.crests
    is_lone_notch = crest.type.name == "v_notch" and not others
    brim = lowest + max(up for _, up in crest.type.outline(crest)) if is_lone_notch else np.inf
    assumed = min(station.max_stage, brim)
    seen = {"rating": highest(table.stage)} if table else {}
    if record and (record.days >= _WHOLE_YEAR or highest(record.stage) > assumed):
        seen["record"] = highest(record.stage)
    source = max(seen, key=seen.__getitem__, default="")
    return (seen[source], source) if source and np.isfinite(seen[source]) else (assumed, "assumed")
