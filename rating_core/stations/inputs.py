"""What a user says of a station and of its crests, as typed values in metres."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from ..vocabulary import Method, PoolRule
from .crest_types import DIMENSIONS
from .history import FROM_THE_START
from .model import Instruments


@dataclass(frozen=True)
class StationInput:
    """The fields of the stations table that bear on a rating. None is a value not given.

    Levels are on the crests' datum, and crests are numbered from 1.
    """

    name: str = ""
    dividing_walls: bool = False
    method: Method | None = None
    pool_rule: PoolRule = PoolRule.OVERTOPPED
    drowned_method: str = ""
    gauge_zero: float | None = None
    gauged_crest: float | None = None
    tapped_crest: float | None = None
    tapping_distance: float | None = None
    weir_start: float | None = None
    max_stage: float | None = None
    bank_level: float | None = None
    tailwater_bed: float | None = None
    rated_on: dt.date | None = None
    pool_length: float | None = None
    stage: float | None = None
    calibrate: bool = False
    time_zone: str = ""
    instruments: Instruments = field(default_factory=Instruments)

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> StationInput:
        """Take checked values by the names of their fields."""
        own = _known(cls, values)
        for name, choice in (("method", Method), ("pool_rule", PoolRule)):
            if name in own:
                own[name] = choice(own[name])
        return cls(**own, instruments=Instruments(**_known(Instruments, values)))


@dataclass(frozen=True)
class CrestInput:
    """The fields of the crests table. None is a value not given."""

    type: str | None = None
    width: float | None = None
    level: float | None = None
    crest: float | None = None  # its number from the left bank
    formula: str | None = None
    pool_depth: float | None = None
    approach_width: float | None = None
    wall_thickness: float | None = None
    valid_from: dt.date = FROM_THE_START
    dimensions: Mapping[str, float] = field(default_factory=dict)  # those that only some types have

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> CrestInput:
        """Take checked values by the names of their fields."""
        sizes = {name: values[name] for name in DIMENSIONS if values.get(name) is not None}
        return cls(**_known(cls, values), dimensions=sizes)


def _known(kind: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    return {f.name: values[f.name] for f in fields(kind) if values.get(f.name) is not None}
