"""What has a date at a station, besides its surveys: its weirs, and the ratings in use."""

from __future__ import annotations

import datetime as dt
import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..crests.model import Crest
from ..numerics.arrays import Array

if TYPE_CHECKING:
    from .tailwater import TailwaterCurve

FROM_THE_START = dt.date.min


@dataclass(frozen=True, eq=False)
class StageFlows:
    """Pairs of stage [m] and discharge [m3/s]: gaugings, with their times, or a rating table.

    ``uncertainty`` is each gauging's own [%], and NaN where it states none.
    """

    stage: Array
    discharge: Array
    seconds: Array
    uncertainty: Array | None = None

    def take(self, rows: Array) -> StageFlows:
        own = None if self.uncertainty is None else self.uncertainty[rows]
        return StageFlows(self.stage[rows], self.discharge[rows], self.seconds[rows], own)


@dataclass(frozen=True, eq=False)
class Weir:
    """The structure and its gauge from ``since`` on. Each field is the `Station`'s of that name."""

    since: dt.date
    built_on: dt.date  # when these crests date from
    crests: tuple[Crest, ...]
    method: str
    gauge_zero: float
    max_stage: float
    gauged: int
    tapped: int
    dividing_walls: bool
    tailwater_bed: float | None
    bank: float | None
    tailwater: TailwaterCurve | None
    inputs: Mapping[str, list[dict[str, Any]]]


@dataclass(frozen=True, eq=False)
class AgencyRating:
    """One that was given as equations is sampled into a table."""

    valid_from: dt.date
    table: StageFlows


@dataclass(frozen=True, eq=False)
class IssuedRating:
    """A row of rating_history. ``row`` is its place there, and None until it is stored."""

    valid_from: dt.date
    withdrawn_on: dt.date | None
    values: Mapping[str, Any] = field(default_factory=dict)
    row: int | None = None

    @classmethod
    def of(cls, values: Mapping[str, Any], row: int | None = None) -> IssuedRating:
        start = values.get("valid_from") or values["adopted_on"]
        return cls(start, values.get("withdrawn_on"), values, row)

    @property
    def rated_before(self) -> dt.date | None:
        """The station's rated_on until this was issued, if it had one and the row says so."""
        with suppress(LookupError, ValueError, TypeError):
            return dt.date.fromisoformat(json.loads(self.values["inputs"])["before"][0]["rated_on"])
        return None

    def stands_on(self, day: dt.date) -> bool:
        return self.valid_from <= day and (self.withdrawn_on is None or day < self.withdrawn_on)
