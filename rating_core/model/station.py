"""A checked station, and the list that holds a network's."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from .arrays import Array
from .caching import cached_property
from .crests import PLATE_DROWNED_METHODS, Crest
from .errors import ErrorKind, InputError, Problem, StationError, quoted
from .history import (
    FROM_THE_START,
    AgencyRating,
    Correction,
    IssuedRating,
    StageFlows,
    TailwaterCurve,
    Weir,
)
from .office import Attachment, Work
from .positions import Positions
from .sections import Visit
from .stage_record import CheckReadings, KeptRecord, RecordEdit, RecordSummary
from .survey import Site, Survey
from .vocabulary import Family, Method, PoolRule

_ISO_ZERO_ERROR, _FIELD_ZERO_ERROR = 0.001, 0.010  # m
_HEADS_UPSTREAM = 4
METHOD_LABELS = {
    Method.WRC: "WRC Report 442/1/95",
    Method.STANDARD: "each crest by its own formula",
    Method.WESSELS: "Wessels' correction",
}


def formula_name(formula: str) -> str:
    """Write the key of a formula as its name.

    >>> formula_name("imft"), formula_name("kindsvater_carter")
    ('IMFT', 'Kindsvater-Carter')
    """
    return formula.upper() if len(formula) <= 4 else formula.replace("_", "-").title()


@dataclass(frozen=True)
class Instruments:
    """Uncertainties of measurement [m]; the defaults are those of ISO 14139's examples."""

    resolution: float = 0.001
    gauge_error: float = 0.003
    zero_error: float | None = None
    reading_sd: float = 0.0015
    width_error: float = 0.002

    @property
    def head_error(self) -> float:
        """The uncertainty of a gauged head [m], from all its sources."""
        return self._head_error(_ISO_ZERO_ERROR)

    @property
    def field_head_error(self) -> float:
        """As `head_error`, for the band: real gauges' zeros are further out than ISO's example."""
        return self._head_error(_FIELD_ZERO_ERROR)

    def _head_error(self, usual_zero: float) -> float:
        zero = usual_zero if self.zero_error is None else self.zero_error
        return math.hypot(self.resolution, self.gauge_error, zero, 2 * self.reading_sd)

    @property
    def reading_error(self) -> float:
        """The part of `head_error` that differs from one reading to the next."""
        return float(np.hypot(self.resolution, 2 * self.reading_sd))


@dataclass(frozen=True, eq=False)
class Station:
    """A gauging station whose inputs have been checked: its weir, surveys and history.

    Stages and crest levels are on the gauge. ``gauged`` and ``tapped`` index ``crests``.
    """

    station_id: str
    name: str
    crests: tuple[Crest, ...]
    surveys: tuple[Survey, ...]
    method: Method
    gauge_zero: float
    max_stage: float
    gauged: int
    tapped: int
    dividing_walls: bool = False
    pool_rule: PoolRule = PoolRule.OVERTOPPED
    drowned_method: str = PLATE_DROWNED_METHODS[0]
    weir_start: float | None = None
    rated_on: dt.date | None = None
    clearings: tuple[dt.date, ...] = ()
    dug_levels: Mapping[dt.date, float] = field(default_factory=dict)  # on the crests' datum
    pool_length: float | None = None
    stage: float | None = None
    tailwater_bed: float | None = None
    instruments: Instruments = Instruments()
    gaugings: StageFlows | None = None
    agency_ratings: tuple[AgencyRating, ...] = ()  # by date
    issued: tuple[IssuedRating, ...] = ()  # in the order of issue
    since: dt.date = FROM_THE_START
    built_on: dt.date = FROM_THE_START
    weirs: tuple[Weir, ...] = ()  # by date; this one among them
    summarise_record: Callable[[], RecordSummary | None] | None = None
    visits: tuple[Visit, ...] = ()  # all the sections of each of ``surveys``, if any has a name
    site: Site = field(default_factory=Site)
    checks: CheckReadings | None = None  # with its gaugings that have a time of day
    record_edits: tuple[RecordEdit, ...] = ()
    catchment_km2: float | None = None
    names_method: bool = False  # or else takes the default
    warnings: tuple[Problem, ...] = ()
    rates_notch_alone: bool = False  # below the first step, in place of the WRC method
    is_top_given: bool = False  # max_stage is the user's own, and no default
    time_zone: str = ""  # as written
    bank: float | None = None  # the stage of bank_level
    tailwater: TailwaterCurve | None = None
    calibrate: bool = False
    correction: Correction | None = None  # once it is calibrated

    def with_tailwater(self, curve: TailwaterCurve | None) -> Station:
        """Give the station with this tailwater curve, whose levels are on the latest gauge zero."""
        zero = self.weirs[-1].gauge_zero
        weirs = tuple(
            replace(weir, tailwater=curve and curve.raised(zero - weir.gauge_zero))
            for weir in self.weirs
        )
        return replace(self, weirs=weirs, tailwater=curve and curve.raised(zero - self.gauge_zero))

    def on(self, day: dt.date) -> Station:
        """Give the station with the crests and the gauge zero of that day.

        A day before the first weir gets those of the first weir.
        """
        if len(self.weirs) < 2:
            return self
        weir = next((w for w in reversed(self.weirs) if w.since <= day), self.weirs[0])
        if weir.since == self.since:
            return self
        return replace(self, **{item.name: getattr(weir, item.name) for item in fields(Weir)})

    @property
    def record_summary(self) -> RecordSummary | None:
        """The summary of its stage record, made when first asked for; None with no record."""
        return self.summarise_record() if self.summarise_record else None

    @property
    def by_former_defaults(self) -> Station:
        """The station with the method that releases before 2.0 gave it."""
        if self.names_method or self.method == Method.STANDARD:
            return self
        return replace(self, method=Method.WRC, rates_notch_alone=False)

    @property
    def agency_rating(self) -> StageFlows | None:
        """The table of the agency's latest rating, if there is one."""
        return self.agency_ratings[-1].table if self.agency_ratings else None

    @cached_property
    def levels(self) -> tuple[float, ...]:
        """The distinct crest levels, from the lowest."""
        return tuple(sorted({crest.level for crest in self.crests}))

    @cached_property
    def width(self) -> float:
        """The total width of the crests [m]."""
        return sum(crest.width for crest in self.crests)

    @property
    def family(self) -> Family:
        """The family of its crests, for a method that needs all plates or all Crumps."""
        return self.crests[0].type.family or Family.PLATE

    @property
    def has_bays(self) -> bool:
        """Whether each crest has an approach of its own."""
        return len(self.crests) > 1 and self.dividing_walls

    @cached_property
    def depends_on_pool(self) -> bool:
        """Whether the depth of the pool changes the rating."""
        is_gauged_in_the_pool = not self.crests[self.gauged].type.is_gauged_inside
        return is_gauged_in_the_pool and any(crest.type.depends_on_pool for crest in self.crests)

    @property
    def rated_before_any_issue(self) -> dt.date | None:
        """The station's rated_on as it stood before any rating was issued.

        Adopting a rating moves rated_on, and that must not apply to the years before.
        """
        is_moved = any(each.survey_date == self.rated_on for each in self.issued)
        return self.issued[0].rated_before if is_moved else self.rated_on

    @property
    def rated_survey(self) -> Survey | None:
        """The last survey on or before `rated_before_any_issue`, or else the earliest."""
        day = self.rated_before_any_issue
        before = [survey for survey in self.surveys if day and survey.date <= day]
        return before[-1] if before else next(iter(self.surveys), None)

    @property
    def gauge_distance(self) -> float:
        """How far upstream the gauge is [m]; or, if that is not given, where WRC 2.4 wants it."""
        return self.crests[0].tapping_distance or _HEADS_UPSTREAM * (
            self.max_stage - self.levels[0]
        )

    def visit_of(self, survey: Survey) -> Visit:
        """Give all the sections of the survey that one of ``surveys`` belongs to."""
        key = survey.date, survey.section
        return next((v for v in self.visits if key in ((s.date, s.section) for s in v)), (survey,))

    @property
    def latest_survey(self) -> Survey | None:
        return self.surveys[-1] if self.surveys else None

    @property
    def method_text(self) -> str:
        """The method and its formulae, by their names in a table, for files and programs."""
        if self.method == Method.WRC:
            return "wrc, low notch alone" if self.rates_notch_alone else "wrc"
        formulae = dict.fromkeys(crest.formula for crest in self.crests)
        return f"{self.method} ({', '.join(formulae)})"

    @property
    def method_words(self) -> str:
        """The method and its formulae, in words for the screen."""
        if self.method == Method.WESSELS:
            return METHOD_LABELS[self.method]
        if self.method == Method.WRC:
            over = " over the full width" if self.pool_rule == PoolRule.FULL_WIDTH else ""
            notch = ", with the low notch rated alone" if self.rates_notch_alone else ""
            return f"the WRC method{over}{notch}"
        names = list(dict.fromkeys(formula_name(crest.formula) for crest in self.crests))
        return f"the {' and '.join(names)} {'formulae' if names[1:] else 'formula'}"


@dataclass(frozen=True, eq=False)
class Entry:
    """One row of the stations table: a station, or the errors that keep it from being one."""

    row: int
    station_id: str
    name: str
    station: Station | None
    problems: tuple[Problem, ...] = ()
    surveys: tuple[Survey, ...] = ()  # every section, as it is stored
    place: Positions | None = None
    survey_rows: Array = field(default_factory=lambda: np.empty(0, int))
    record: KeptRecord | None = None
    files: tuple[Path, ...] = ()  # that its network was read from
    rows: Mapping[str, Array] = field(default_factory=dict)  # its own in each other table
    site: Site = field(default_factory=Site)
    priority: str = ""  # as written
    works: tuple[Work, ...] = ()  # as stored
    attachments: tuple[Attachment, ...] = ()
    has_namesake: bool = False  # another station's id makes the same name of a file

    @property
    def is_set_up(self) -> bool:
        """Whether the station has been given any crest."""
        return not any(problem.kind == ErrorKind.NOT_SET_UP for problem in self.problems)


@dataclass(frozen=True, eq=False)
class StationList:
    """Stations by row and by id. ``build`` makes a row's entry, when it is first asked for."""

    ids: Sequence[str]
    build: Callable[[int], Entry]

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> StationList:
        """Make a list of entries that are already built."""
        return StationList([entry.station_id for entry in entries], entries.__getitem__)

    @cached_property
    def entries(self) -> Sequence[Entry]:
        """Every entry, each built when it is first asked for, and then kept."""
        return _OnDemand(range(len(self.ids)), cache(self.build))

    def passing(self, rows: Sequence[int]) -> Sequence[Entry]:
        """Give these stations to go through once: each is built when reached, and not kept."""
        return _OnDemand(rows, self.build)

    @cached_property
    def _rows_by_id(self) -> Mapping[str, int]:
        return {station_id: row for row, station_id in enumerate(self.ids)}

    @cached_property
    def by_id(self) -> Mapping[str, Entry]:
        return {entry.station_id: entry for entry in self.entries}

    def entry(self, station_id: str) -> Entry:
        """Give a station's entry. Raises `InputError` if there is no such station."""
        if station_id not in self._rows_by_id:
            raise InputError(
                f"There is no station {quoted(station_id)}. Check its id.",
                ErrorKind.UNKNOWN_STATION,
            )
        return self.entries[self._rows_by_id[station_id]]

    def station(self, station_id: str) -> Station:
        """Give a station. Raises `InputError` if there is no such station, or it is in error."""
        entry = self.entry(station_id)
        if entry.station is None:
            raise StationError(problem for problem in entry.problems if problem.is_error)
        return entry.station


class _OnDemand(Sequence[Entry]):
    """A sequence of entries that fetches each one only when it is asked for."""

    def __init__(self, rows: Sequence[int], entry: Callable[[int], Entry]) -> None:
        self._rows, self._entry = rows, entry

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        rows = self._rows[index]
        return tuple(map(self._entry, rows)) if isinstance(index, slice) else self._entry(rows)
