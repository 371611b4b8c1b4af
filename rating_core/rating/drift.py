"""How far one rating is from another."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.flags import POOL_FAILS, has_flag
from ..base.units import Array
from ..stations.model import StageFlows, Station
from .curve import Rating

LEAST_HEAD = 0.06  # m above the lowest crest, under which drift is not counted
_LEAST_SPAN = 0.0005  # m of stage; two ratings place the same limit a hair apart


@dataclass(frozen=True, eq=False)
class Drift:
    """100 (Q rated / Q latest - 1) at each stage. Negative: the rating reports too little."""

    stages: Array
    percents: Array

    @cached_property
    def _worst(self) -> int | None:
        return None if np.isnan(self.percents).all() else int(np.nanargmax(np.abs(self.percents)))

    @property
    def pct(self) -> float | None:
        """The drift where it is largest in size."""
        return None if self._worst is None else float(self.percents[self._worst])

    @property
    def at(self) -> float | None:
        return float(self.stages[self._worst]) if self.pct else None

    @property
    def size(self) -> float:
        return abs(self.pct or 0.0)


def _counted(station: Station, stages: Array) -> Array:
    lowest = min(station.levels[0] + LEAST_HEAD, station.max_stage)
    return np.unique(np.clip(stages, lowest, station.max_stage))


def drift_between(rated: Rating, latest: Rating) -> Drift:
    stages = _counted(latest.pool.station, np.concatenate([rated.nodes.stage, latest.nodes.stage]))
    return _drift(stages, rated.discharge(stages), latest)


def drift_from_table(table: StageFlows, latest: Rating) -> Drift:
    """At the table's own rows, so that the gaps between them do not count as drift."""
    station = latest.pool.station
    order = np.argsort(table.stage)
    stages, flows = table.stage[order], table.discharge[order]
    counted = (stages >= station.levels[0] + LEAST_HEAD - 1e-9) & (
        stages <= station.max_stage + 1e-9
    )
    return _drift(stages[counted], flows[counted], latest)


def _drift(stages: Array, rated_flows: Array, latest: Rating) -> Drift:
    with np.errstate(all="ignore"):
        percents = 100 * (rated_flows / latest.discharge(stages) - 1)
    return Drift(stages, np.where(np.isfinite(percents), percents, np.nan))


def first_new_failure(rated: Rating, latest: Rating) -> float | None:
    """The lowest stage at which the latest pool is too shallow and the rated one was not."""
    top = latest.pool.station.max_stage
    if latest.first_stage_with(POOL_FAILS) is None:
        return None
    stages = np.unique(np.minimum(np.concatenate([rated.nodes.stage, latest.nodes.stage]), top))
    middles = (stages[:-1] + stages[1:]) / 2
    is_new = has_flag(latest.flags(middles), POOL_FAILS) & ~has_flag(
        rated.flags(middles), POOL_FAILS
    )
    return float(stages[is_new.argmax()]) if np.diff(stages)[is_new].sum() > _LEAST_SPAN else None
