"""What has a date at a station, besides its surveys: weirs, ratings and gaugings."""

from __future__ import annotations

import datetime as dt
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import numpy as np

from .arrays import Array, as_list
from .crests import Crest
from .defaults import MAX_HEAD
from .vocabulary import Method

FROM_THE_START = dt.date.min
_MANNING = 0.6  # A wide channel's depth goes as this power of its flow.


@dataclass(frozen=True, eq=False)
class Correction:
    """A calibration to gaugings: Q(h) = factor(h + shift) times the hydraulic flow at h + shift.

    ``margin`` is the 95 % uncertainty [%] that is left at each ``stage``, which is h + shift.
    ``scatter`` [%, at 95 %] is how far the flow strays from the fit, past the gaugings' own error.
    """

    shift: float
    stage: Array
    factor: Array
    margin: Array
    scatter: float = 0.0

    def factor_at(self, shifted: Array) -> Array:
        return np.interp(shifted, self.stage, self.factor)

    def margin_at(self, shifted: Array) -> Array:
        return np.interp(shifted, self.stage, self.margin)

    def as_rows(self) -> list[dict[str, Any]]:
        """Give the correction in the form that an issued rating stores."""
        lists = {name: as_list(getattr(self, name)) for name in ("stage", "factor", "margin")}
        return [{"shift": self.shift, **lists, "scatter": self.scatter}]

    @classmethod
    def of_rows(cls, rows: Sequence[Mapping[str, Any]]) -> Correction:
        """Make a correction from what `as_rows` gave."""
        (row,) = rows
        columns = np.array([row["stage"], row["factor"], row["margin"]], float)
        stage, factor, margin = columns
        return cls(float(row["shift"]), stage, factor, margin, float(row.get("scatter", 0.0)))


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
    method: Method
    rates_notch_alone: bool
    gauge_zero: float
    max_stage: float
    gauged: int
    tapped: int
    dividing_walls: bool
    tailwater_bed: float | None
    bank: float | None
    tailwater: TailwaterCurve | None


@dataclass(frozen=True, eq=False)
class AgencyRating:
    """An agency's rating from a date on. One given as equations is sampled into a table."""

    valid_from: dt.date
    table: StageFlows


@dataclass(frozen=True, eq=False)
class IssuedRating:
    """A rating that was issued here. ``row`` is its place in the history; None until it is stored.

    ``rating`` is its table, and ``inputs`` what that was computed from, both as they are stored.
    """

    valid_from: dt.date
    rating: str
    inputs: str
    adopted_on: dt.date | None = None
    withdrawn_on: dt.date | None = None
    survey_date: dt.date | None = None
    method: str | None = None
    version: str | None = None
    issued_by: str | None = None
    note: str | None = None
    row: int | None = None

    @classmethod
    def of(cls, values: Mapping[str, Any], row: int | None = None) -> IssuedRating:
        """Make one from checked values, by the fields of the rating history."""
        known = {each.name: values.get(each.name) for each in fields(cls)}
        start = values.get("valid_from") or values["adopted_on"]
        typed: dict[str, Any] = {**known, "valid_from": start, "row": row}
        return cls(**typed)

    def as_row(self, station_id: str) -> dict[str, Any]:
        """Give its values by the fields of the rating history."""
        return {"station_id": station_id, **{n: v for n, v in asdict(self).items() if n != "row"}}

    @property
    def rated_before(self) -> dt.date | None:
        """The station's rated_on until this was issued, if it had one and the row says so."""
        with suppress(LookupError, ValueError, TypeError):
            return dt.date.fromisoformat(json.loads(self.inputs)["before"][0]["rated_on"])
        return None

    def stands_on(self, day: dt.date) -> bool:
        """Tell whether the rating has begun by this day, and has not been withdrawn."""
        return self.valid_from <= day and (self.withdrawn_on is None or day < self.withdrawn_on)


@dataclass(frozen=True, eq=False)
class TailwaterCurve:
    """The river's level [m, on the gauge] at rising flows [m3/s], straight between points.

    Past its ends it goes on as a wide channel would, which is our choice.
    """

    discharge: Array
    level: Array

    def level_at(self, flow: Array) -> Array:
        """Give the level [m] at each flow [m3/s]."""
        level = np.interp(flow, self.discharge, self.level)
        for end, is_past in ((0, flow < self.discharge[0]), (-1, flow > self.discharge[-1])):
            beyond = np.maximum(flow, 0.0) ** _MANNING - self.discharge[end] ** _MANNING
            level = np.where(is_past, self.level[end] + self._slope(end) * beyond, level)
        return level

    def flow_at(self, level: Array) -> Array:
        """Give the flow [m3/s] at each level [m]."""
        flow = np.interp(level, self.level, self.discharge)
        for end, is_past in ((0, level < self.level[0]), (-1, level > self.level[-1])):
            if is_past.any():
                rise = (level - self.level[end]) / self._slope(end)
                power = np.maximum(self.discharge[end] ** _MANNING + rise, 0.0)
                flow = np.where(is_past, power ** (1 / _MANNING), flow)
        return flow

    def _slope(self, end: int) -> float:
        """Give the rise in level for a unit of Q^0.6, at the first end (0) or the last (-1)."""
        inner = -2 if end else 1
        flows = self.discharge[end] ** _MANNING - self.discharge[inner] ** _MANNING
        return float((self.level[end] - self.level[inner]) / flows)

    def raised(self, rise: float) -> TailwaterCurve:
        """Give the curve with every level higher by ``rise`` [m]."""
        return replace(self, level=self.level + rise)

    def as_rows(self) -> list[dict[str, Any]]:
        """Give its points by the fields of the tailwater ratings table."""
        pairs = zip(as_list(self.discharge), as_list(self.level))
        return [{"discharge": flow, "tailwater": round(level, 6)} for flow, level in pairs]


def curve_fault(discharge: Array, level: Array, crest: float) -> str:
    """Say why these rows make no tailwater curve, or give "" if they make one.

    The rows are in order of flow, and ``crest`` is the level of the weir's lowest crest.
    """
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
