"""Make a station from typed values, refusing what the sources do not support."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from .crests import CREST_TYPES, DIMENSIONS, FULL_WIDTH, PLATE_DROWNED_METHODS, Crest
from .defaults import MAX_CRESTS, MAX_HEAD
from .errors import ErrorKind, ProblemLog, quoted
from .history import FROM_THE_START, Weir
from .positions import Positions, line_in
from .sections import Arrangement, Visit
from .station import Instruments, Station
from .survey import Site, Survey
from .units import LEVEL_DECIMALS
from .vocabulary import Family, Method, PoolRule
from .zones import zone_named

USUAL_DISTANCE = 5.0  # m to the gauge, of a station that is not set up
_FAR = 2.5  # times as far as the gauge, or as near


@dataclass(frozen=True)
class StationInput:
    """The fields of the stations table that bear on a rating. None is a value not given.

    Levels are on the crests' datum, and crests are numbered from 1.
    """

    name: str = ""
    dividing_walls: bool = False
    method: Method | None = None
    pool_rule: PoolRule = PoolRule.OVERTOPPED
    drowned_method: str = PLATE_DROWNED_METHODS[0]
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


def site_of(values: Mapping[str, Any], place: Positions | None, log: ProblemLog) -> Site:
    """Make a station's site from its checked values. Warn of a weir's line that cannot be read."""
    line = line_in(values["weir_line"]) if values.get("weir_line") else None
    if values.get("weir_line") and line is None:
        text = "it must be the longitude and latitude of the weir's two ends. Draw it on the map."
        log.warn("stations", "weir_line", text)
    return Site(place, line, values.get("gauge_section") or "")


def _known(kind: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    """Pick the values that are given for the fields of the dataclass ``kind``."""
    return {f.name: values[f.name] for f in fields(kind) if values.get(f.name) is not None}


def make_station(
    given: StationInput,
    crests: Sequence[CrestInput],
    surveys: Sequence[Survey],
    log: ProblemLog,
    zeros: Mapping[dt.date, float] | None = None,
    site: Site | None = None,
) -> Station | None:
    """Make the station that ``log`` is for, with its last weir; None if the log has an error.

    ``surveys`` are all its sections, in order of date. ``zeros`` are the later levels of the gauge
    zero, by date.

    >>> crest = CrestInput("crump", width=2.0, level=100.0, pool_depth=1.0)
    >>> station = make_station(StationInput(gauge_zero=99.5), [crest], [], ProblemLog("A"))
    >>> station.levels, station.max_stage, station.method
    ((0.5,), 1.5, 'standard')
    """
    site = site or Site()
    visits: tuple[Visit, ...] = ()
    if any(each.section for each in surveys):
        bare = _with_weirs(given, crests, (), ProblemLog(log.station_id), zeros)
        arrangement = Arrangement(surveys, site, bare.gauge_distance if bare else USUAL_DISTANCE)
        arrangement.report(log)
        surveys, visits = arrangement.settled()
    station = _with_weirs(given, crests, surveys, log, zeros)
    if station is None or log.has_errors:
        return None
    _warn_if_misplaced(station, log)
    return replace(station, visits=visits, site=site) if visits or site.weir_line else station


def _warn_if_misplaced(station: Station, log: ProblemLog) -> None:
    """Warn if the gauge, or the section that rates the weir, is far from where it should be."""
    head, gauge = station.max_stage - station.levels[0], station.crests[0].tapping_distance
    if gauge and not head <= gauge <= 10 * head and station.is_top_given:
        text = (
            f"the gauge is {gauge:g} m upstream, and the method wants it at about four times the "
            f"greatest head, or {4 * head:.1f} m. Check that distance, and the top of the rating."
        )
        log.warn("stations", "tapping_distance", text)
    distance, wanted = (
        station.surveys[-1].distance if station.surveys else None,
        station.gauge_distance,
    )
    if distance is not None and not wanted / _FAR <= distance <= wanted * _FAR:
        text = (
            f"the section that rates the weir is {distance:g} m upstream, and the method wants it "
            f"at the gauge, about {wanted:.1f} m up. Survey a section there."
        )
        log.warn("sections", "distance", text)


def _with_weirs(
    given: StationInput,
    crests: Sequence[CrestInput],
    surveys: Sequence[Survey],
    log: ProblemLog,
    zeros: Mapping[dt.date, float] | None,
) -> Station | None:
    """Make the station with each weir that it has had; None if a crest is not complete."""
    days = sorted({crest.valid_from for crest in crests}) or [FROM_THE_START]
    rows = {day: _numbered([c for c in crests if c.valid_from == day], log) for day in days}
    if not all(_are_complete(own, log) for own in rows.values()):
        return None
    # A gauge stays where it is when a crest is rebuilt.
    lowest = min(crest.level or 0.0 for crest in rows[days[0]])
    zeros = {
        FROM_THE_START: lowest if given.gauge_zero is None else given.gauge_zero,
        **(zeros or {}),
    }
    stations = []
    for since in sorted({*days[1:], *zeros}):
        built_on = max((day for day in days if day <= since), default=days[0])
        zero, own = zeros[max(day for day in zeros if day <= since)], given
        if given.max_stage is not None:  # It is a stage on the gauge as that stands last.
            top = round(given.max_stage + zeros[max(zeros)] - zero, LEVEL_DECIMALS)
            own = replace(own, max_stage=top)
        if built_on != days[-1]:
            own = _without_later_crests(own, len(rows[built_on]))
        stations.append(_station(own, rows[built_on], zero, surveys, log, since))
    _warn_of_unused(stations[-1], rows[days[-1]], log)
    weirs = tuple(
        Weir(**{f.name: getattr(each, f.name) for f in fields(Weir)}) for each in stations
    )
    return replace(stations[-1], weirs=weirs)


def _without_later_crests(given: StationInput, count: int) -> StationInput:
    """Forget a gauged or a tapped crest that an earlier weir, of so many crests, did not have."""
    gauged, tapped = (
        number if number and number <= count else None
        for number in (given.gauged_crest, given.tapped_crest)
    )
    return replace(given, gauged_crest=gauged, tapped_crest=tapped)


def _station(
    given: StationInput,
    rows: list[CrestInput],
    zero: float,
    surveys: Sequence[Survey],
    log: ProblemLog,
    since: dt.date,
) -> Station:
    """Make and check the station as it stands from ``since``, with one weir and one gauge zero."""
    crests = tuple(_crest(row, given, zero, len(rows) > 1, log) for row in rows)
    if len(crests) == 1 and rows[0].formula is None:
        crests = (_as_notch(crests[0], surveys, zero),)
    # A sluicing flume's own walls divide it from its side weirs.
    walls = given.dividing_walls or any(crest.type.is_gauged_inside for crest in crests)
    bank = None if given.bank_level is None else round(given.bank_level - zero, LEVEL_DECIMALS)
    usual_top = max(crest.level for crest in crests) + 1 if bank is None else bank
    method = given.method or _default_method(crests, walls)
    station = Station(
        station_id=log.station_id,
        name=given.name,
        crests=crests,
        surveys=tuple(surveys),
        rates_notch_alone=not given.method and method == Method.WRC,
        method=method,
        names_method=bool(given.method),
        gauge_zero=zero,
        max_stage=round(usual_top, LEVEL_DECIMALS) if given.max_stage is None else given.max_stage,
        is_top_given=given.max_stage is not None,
        gauged=_index_of(given.gauged_crest, "gauged_crest", crests, log),
        tapped=_index_of(given.tapped_crest, "tapped_crest", crests, log),
        dividing_walls=walls,
        pool_rule=given.pool_rule,
        drowned_method=given.drowned_method,
        weir_start=given.weir_start,
        rated_on=given.rated_on,
        pool_length=given.pool_length,
        stage=given.stage,
        tailwater_bed=None if given.tailwater_bed is None else given.tailwater_bed - zero,
        instruments=given.instruments,
        since=since,
        built_on=rows[0].valid_from,
        time_zone=given.time_zone,
        bank=bank,
        calibrate=given.calibrate,
    )
    _check_range(station, log)
    _check_flume(station, log)
    for crest in (c for c in crests if c.type.flares and not c.approach_width):
        if not surveys or station.has_bays:
            text = f"crest {crest.number} widens upwards. Give the mean width of its approach."
            log.error("crests", "approach_width", text)
    refusal = method_refusal(station, station.method)
    if refusal:
        log.error("stations", "method", f"{refusal} Use Standard, or leave it empty.")
    return station


def _as_notch(crest: Crest, surveys: Sequence[Survey], zero: float) -> Crest:
    """Give a lone plate that is narrower than its channel the formula for that (SR564 5.2).

    The widest survey decides, so that one formula serves them all.
    """
    if not crest.type.notch_formula:
        return crest
    level = crest.level + zero
    edges = (survey.bed.wet_edges(level) for survey in surveys if survey.elevation.min() < level)
    channel = crest.approach_width or max((right - left for left, right in edges), default=0.0)
    is_notch = crest.width < FULL_WIDTH * channel
    return replace(crest, formula=crest.type.notch_formula) if is_notch else crest


def _default_method(crests: Sequence[Crest], walls: bool) -> Method:
    """Choose the method of a station that names none."""
    is_stepped = len({crest.level for crest in crests}) > 1
    if not is_stepped or walls:
        return Method.STANDARD
    by_family = {Family.PLATE: Method.WRC, Family.CRUMP: Method.WESSELS, None: Method.STANDARD}
    return by_family[_family(crests)]


def _family(crests: Sequence[Crest]) -> Family | None:
    """Give the family that all the crests share, if they do."""
    families = {crest.type.family for crest in crests}
    return families.pop() if len(families) == 1 else None


def method_refusal(station: Station, method: Method) -> str:
    """Say why the sources do not support this method here, or give "" if they do."""
    family = _family(station.crests)
    if method == Method.WRC and station.has_bays:
        return "the WRC method is for weirs without dividing walls."
    if method == Method.WRC and not family:
        return "the WRC method needs crests that are all plates or all Crump."
    if method == Method.WESSELS and (family != Family.CRUMP or len(station.levels) < 2):
        return "the Wessels method needs Crump crests at two or more levels."
    gauged_low = station.crests[station.gauged].level == station.levels[0]
    if method == Method.WESSELS and station.has_bays and not gauged_low:
        return "the Wessels method needs the gauge in the lowest crest's bay."
    return ""


def _numbered(rows: list[CrestInput], log: ProblemLog) -> list[CrestInput]:
    """Put one weir's crests in order from the left bank, each with its number."""
    numbers = [row.crest for row in rows if row.crest is not None]
    if not numbers:
        return [replace(row, crest=number) for number, row in enumerate(rows, start=1)]
    if sorted(numbers) != list(range(1, len(rows) + 1)):
        found = ", ".join("blank" if row.crest is None else f"{row.crest:g}" for row in rows[:12])
        text = f"the crests are numbered {found}. Number them 1, 2, ... from the left bank."
        log.error("crests", "crest", text)
    return sorted(rows, key=lambda row: row.crest or 0)


def _are_complete(rows: list[CrestInput], log: ProblemLog) -> bool:
    """Tell whether the crests have every value that they need, and log what is wrong."""
    if not rows:
        text = "the station has no crests. Add a row with its id for each crest."
        log.error("crests", "station_id", text, kind=ErrorKind.NOT_SET_UP)
    if len(rows) > MAX_CRESTS:
        text = f"there are over {MAX_CRESTS} crests. Merge equal ones."
        log.error("crests", "crest", text, kind=ErrorKind.TOO_LARGE)
    for number, row in enumerate(rows, start=1):
        sizes = CREST_TYPES[row.type].dimensions if row.type else ()
        needed = {"type": row.type, "width": row.width, "level": row.level}
        needed.update({size.name: row.dimensions.get(size.name) for size in sizes})
        for name in (name for name, value in needed.items() if value is None):
            text = f"crest {number} has none. Fill it in."
            log.error("crests", name, text, kind=ErrorKind.MISSING)
    return not any(problem.is_error and problem.table == "crests" for problem in log.problems)


def _crest(
    row: CrestInput, station: StationInput, zero: float, is_compound: bool, log: ProblemLog
) -> Crest:
    """Make a crest from a row that `_are_complete` has passed."""
    kind, number = CREST_TYPES[row.type or ""], int(row.crest or 0)
    formula = kind.compound_formula if is_compound and kind.compound_formula else kind.formulas[0]
    if row.formula in kind.formulas:
        formula = row.formula
    elif row.formula:
        text = f"that formula is not for crest {number}, a {kind.label}. Leave it empty."
        log.error("crests", "formula", text)
    crest = Crest(
        number,
        kind,
        formula,
        row.width or 0.0,
        round((row.level or 0.0) - zero, LEVEL_DECIMALS),
        {size.name: row.dimensions[size.name] for size in kind.dimensions},
        row.pool_depth,
        row.approach_width,
        row.wall_thickness,
        station.tapping_distance,
    )
    faults = kind.faults(crest)
    if (crest.approach_width or crest.width) < crest.width:
        faults.append(("approach_width", "it is less than the crest's width. Check both."))
    for name, text in faults:
        log.error("crests", name, f"at crest {number}, {text}")
    return crest


def _index_of(number: float | None, name: str, crests: Sequence[Crest], log: ProblemLog) -> int:
    """Give the index of the crest with this number; by default of the lowest."""
    if number is not None and number <= len(crests):
        return int(number) - 1
    if number is not None:
        text = f"there is no crest {number:g}. Give a number from 1 to {len(crests)}."
        log.error("stations", name, text)
    return min(range(len(crests)), key=lambda i: (crests[i].level, -crests[i].width))


def _check_range(station: Station, log: ProblemLog) -> None:
    """Log an error for a bank, a crest, a top or a tailwater bed at an impossible level."""
    lowest, bank = station.levels[0], station.bank
    if bank is not None and not station.levels[-1] < bank <= lowest + MAX_HEAD:
        text = "it must be a level above the highest crest, on the crests' datum. Check both."
        log.error("stations", "bank_level", text)
    elif station.levels[-1] - lowest > MAX_HEAD - 1:
        text = f"the crests are {station.levels[-1] - lowest:g} m apart. Put them on one datum."
        log.error("crests", "level", text)
    elif not 0 < station.max_stage - lowest <= MAX_HEAD:
        log.error(
            "stations",
            "max_stage",
            f"{station.max_stage:g} is not within {MAX_HEAD:g} m above the lowest crest, which is "
            f"at stage {lowest:g}. Give it as a stage on the gauge, and check the gauge zero.",
        )
    bed = station.tailwater_bed
    if bed is not None and not 0 <= lowest - bed <= MAX_HEAD:
        text = "it must be a level a little below the lowest crest, on the crests' datum."
        log.error("stations", "tailwater_bed", text)


def _check_flume(station: Station, log: ProblemLog) -> None:
    """Log an error for a sluicing flume in an arrangement that the sources do not rate."""
    flume = next((crest for crest in station.crests if crest.type.is_gauged_inside), None)
    if flume is None:
        return
    sides = [crest for crest in station.crests if crest is not flume]
    if any(crest.type.family != Family.CRUMP for crest in sides):
        text = "the sources rate one sluicing flume beside Crump weirs, and no other mix."
        log.error("crests", "type", f"{text} Check the types.")
    elif station.crests[station.gauged] is not flume:
        text = f"a sluicing flume is gauged inside the flume. Set it to {flume.number}."
        log.error("stations", "gauged_crest", text)
    elif any(crest.level < flume.level + flume.dimensions["flume_depth"] - 0.01 for crest in sides):
        text = "a side weir is below the top of the flume. Check the levels and the flume's depth."
        log.error("crests", "level", text)


def _warn_of_unused(station: Station, rows: list[CrestInput], log: ProblemLog) -> None:
    """Warn of input that changes nothing, so that it does not look as though it did."""
    if station.time_zone and zone_named(station.time_zone) is None:
        text = f"{quoted(station.time_zone)} is not known. Write it as UTC-5, or Europe/London."
        log.warn("stations", "time_zone", text)
    if station.method == Method.WRC:
        mend = "the WRC method does not use it. Set the method to Standard if it should count."
        if any(row.formula for row in rows):
            log.warn("crests", "formula", mend)
        if station.crests[0].tapping_distance:
            log.warn("stations", "tapping_distance", mend)
        return
    for crest in station.crests:
        is_narrowed = (crest.approach_width or 0) > 1.1 * crest.width
        if (
            is_narrowed
            and crest.type.family == Family.PLATE
            and crest.formula != "kindsvater_carter"
        ):
            log.warn(
                "crests",
                "formula",
                f"crest {crest.number} is narrower than its channel, and {crest.formula} is "
                "for full-width plates. A thin plate with Kindsvater and Carter's formula "
                "allows for that.",
            )
