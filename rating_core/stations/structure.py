"""Build one station from its checked rows, refusing what the sources do not support."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from ..crests import CREST_TYPES
from ..crests.model import FULL_WIDTH, Crest
from ..problems.errors import quoted
from ..problems.limits import MAX_CRESTS, MAX_HEAD
from ..quantities.units import LEVEL_DECIMALS
from ..quantities.zones import zone_named
from .findings import Findings
from .history import FROM_THE_START, Weir
from .model import Instruments, Station, Survey

Row = dict[str, Any]

_PASSED_ON = (
    "pool_rule",
    "drowned_method",
    "weir_start",
    "rated_on",
    "pool_length",
    "stage",
    "time_zone",
    "calibrate",
)


def build_station(
    row: Row,
    crest_rows: list[Row],
    surveys: Sequence[Survey],
    findings: Findings,
    zeros: Mapping[dt.date, float] | None = None,
) -> Station | None:
    """The station with its last weir. ``zeros`` are the gauge's later levels, by date."""
    builds: dict[dt.date, list[Row]] = {}
    for crest in crest_rows:
        builds.setdefault(crest.get("valid_from", FROM_THE_START), []).append(crest)
    builds = {day: _numbered(builds[day], findings) for day in sorted(builds)} or {
        FROM_THE_START: []
    }
    if not all(_are_complete(rows, findings) for rows in builds.values()):
        return None
    # A gauge stays where it is when a crest is rebuilt.
    first = row.get("gauge_zero", min(crest["level"] for crest in builds[min(builds)]))
    zeros = {FROM_THE_START: first, **(zeros or {})}
    stations = []
    for since in sorted({*list(builds)[1:], *zeros}):
        built_on = max((day for day in builds if day <= since), default=min(builds))
        zero = zeros[max(day for day in zeros if day <= since)]
        own = {**row, "gauge_zero": zero} if zero != first or len(builds) > 1 else dict(row)
        if "max_stage" in row:  # It is a stage on the gauge as that stands last.
            own["max_stage"] = round(row["max_stage"] + zeros[max(zeros)] - zero, LEVEL_DECIMALS)
        if built_on != max(builds):  # They may number a crest that an earlier weir did not have.
            own = {n: v for n, v in own.items() if "_crest" not in n or v <= len(builds[built_on])}
        station = _station(own, builds[built_on], zero, surveys, findings)
        stations.append(replace(station, since=since, built_on=built_on))
    _warn_of_unused(stations[-1], findings)
    weirs = tuple(
        Weir(**{f.name: getattr(each, f.name) for f in fields(Weir)}) for each in stations
    )
    return None if findings.has_errors else replace(stations[-1], weirs=weirs)


def _station(
    row: Row, crest_rows: list[Row], zero: float, surveys: Sequence[Survey], findings: Findings
) -> Station:
    crests = tuple(_crest(crest, row, zero, len(crest_rows) > 1, findings) for crest in crest_rows)
    crests = _as_notch(crests, crest_rows, surveys, zero)
    gauged, tapped = (
        _chosen(row, name, crests, findings) for name in ("gauged_crest", "tapped_crest")
    )
    # A sluicing flume's own walls divide it from its side weirs.
    walls = bool(row.get("dividing_walls")) or any(c.formula.pool_energy for c in crests)
    bank = round(row["bank_level"] - zero, LEVEL_DECIMALS) if "bank_level" in row else None
    usual_top = max(crest.level for crest in crests) + 1 if bank is None else bank
    station = Station(
        station_id=findings.station_id,
        name=row.get("name", ""),
        crests=crests,
        surveys=tuple(surveys),
        method=row.get("method") or default_method(crests, walls),
        gauge_zero=zero,
        max_stage=row.get("max_stage", round(usual_top, LEVEL_DECIMALS)),
        gauged=gauged,
        tapped=tapped,
        dividing_walls=walls,
        tailwater_bed=row["tailwater_bed"] - zero if "tailwater_bed" in row else None,
        bank=bank,
        instruments=Instruments(
            **{f.name: row[f.name] for f in fields(Instruments) if f.name in row}
        ),
        inputs={"stations": [row], "crests": crest_rows},
        **{name: row[name] for name in _PASSED_ON if name in row},
    )
    _check_range(station, findings)
    _check_flume(station, findings)
    for crest in (c for c in crests if c.type.flares and not c.approach_width):
        if not surveys or station.has_bays:
            text = f"crest {crest.number} widens upwards. Give the mean width of its approach."
            findings.error("crests", "approach_width", text)
    refusal = method_refusal(station, station.method)
    if refusal:
        findings.error("stations", "method", f"{refusal} Use Standard, or leave it empty.")
    return station


def _as_notch(
    crests: tuple[Crest, ...], rows: list[Row], surveys: Sequence[Survey], zero: float
) -> tuple[Crest, ...]:
    """A lone plate narrower than its channel takes the formula that allows for that (SR564 5.2).

    The widest survey decides, so that one formula serves them all.
    """
    crest = crests[0]
    if len(crests) > 1 or crest.type.notch_formula is None or "formula" in rows[0]:
        return crests
    level = crest.level + zero
    edges = (survey.bed.wet_edges(level) for survey in surveys if survey.elevation.min() < level)
    channel = crest.approach_width or max((right - left for left, right in edges), default=0.0)
    is_notch = crest.width < FULL_WIDTH * channel
    return (replace(crest, formula=crest.type.notch_formula),) if is_notch else crests


def default_method(crests: Sequence[Crest], walls: bool) -> str:
    is_stepped = len({crest.level for crest in crests}) > 1
    return "wrc" if is_stepped and not walls and _family(crests) else "standard"


def _family(crests: Sequence[Crest]) -> str:
    families = {crest.type.family for crest in crests}
    return families.pop() if len(families) == 1 else ""


def method_refusal(station: Station, method: str) -> str:
    """Why the sources do not support this method here; empty if they do."""
    family = _family(station.crests)
    if method == "wrc" and station.has_bays:
        return "the WRC method is for weirs without dividing walls."
    if method == "wrc" and not family:
        return "the WRC method needs crests that are all plates or all Crump."
    if method == "wessels" and (family != "crump" or len(station.levels) < 2):
        return "the Wessels method needs Crump crests at two or more levels."
    gauged_low = station.crests[station.gauged].level == station.levels[0]
    if method == "wessels" and station.has_bays and not gauged_low:
        return "the Wessels method needs the gauge in the lowest crest's bay."
    return ""


def _numbered(rows: list[Row], findings: Findings) -> list[Row]:
    numbers = [row["crest"] for row in rows if "crest" in row]
    if not numbers:
        return [{**row, "crest": float(number)} for number, row in enumerate(rows, start=1)]
    if sorted(numbers) != list(range(1, len(rows) + 1)):
        found = ", ".join(f"{row['crest']:g}" if "crest" in row else "blank" for row in rows[:12])
        text = f"the crests are numbered {found}. Number them 1, 2, ... from the left bank."
        findings.error("crests", "crest", text)
    return sorted(rows, key=lambda row: row.get("crest", 0))


def _are_complete(rows: list[Row], findings: Findings) -> bool:
    if not rows:
        text = "the station has no crests. Add a row with its station_id for each crest."
        findings.error("crests", "station_id", text, kind="not_set_up")
    if len(rows) > MAX_CRESTS:
        findings.error("crests", "crest", f"there are over {MAX_CRESTS} crests. Merge equal ones.")
    for number, row in enumerate(rows, start=1):
        sizes = CREST_TYPES[row["type"]].dimensions if "type" in row else ()
        for name in ("type", "width", "level", *(size.name for size in sizes)):
            if name not in row:
                findings.error("crests", name, f"crest {number} has none. Fill it in.")
    return not any(problem.is_error and problem.table == "crests" for problem in findings.problems)


def _crest(row: Row, station: Row, zero: float, is_compound: bool, findings: Findings) -> Crest:
    kind, number = CREST_TYPES[row["type"]], int(row["crest"])
    formula = (kind.compound_formula if is_compound else None) or kind.formulas[0]
    if "formula" in row:
        formula = next((f for f in kind.formulas if f.name == row["formula"]), formula)
        if formula.name != row["formula"]:
            text = f"{row['formula']} is not for crest {number}, a {kind.label}. Leave it empty."
            findings.error("crests", "formula", text)
    crest = Crest(
        number,
        kind,
        formula,
        row["width"],
        round(row["level"] - zero, LEVEL_DECIMALS),
        {size.name: row[size.name] for size in kind.dimensions},
        row.get("pool_depth"),
        row.get("approach_width"),
        row.get("wall_thickness"),
        station.get("tapping_distance"),
    )
    faults = kind.faults(crest)
    if (crest.approach_width or crest.width) < crest.width:
        faults.append(("approach_width", "it is less than the crest's width. Check both."))
    for name, text in faults:
        findings.error("crests", name, f"at crest {number}, {text}")
    return crest


def _chosen(row: Row, name: str, crests: Sequence[Crest], findings: Findings) -> int:
    lowest = min(range(len(crests)), key=lambda i: (crests[i].level, -crests[i].width))
    if row.get(name, 1) > len(crests):
        text = f"there is no crest {row[name]:g}. Give a number from 1 to {len(crests)}."
        findings.error("stations", name, text)
        return lowest
    return int(row[name]) - 1 if name in row else lowest


def _check_range(station: Station, findings: Findings) -> None:
    lowest, bank = station.levels[0], station.bank
    if bank is not None and not station.levels[-1] < bank <= lowest + MAX_HEAD:
        text = "it must be a level above the highest crest, on the crests' datum. Check both."
        findings.error("stations", "bank_level", text)
    elif station.levels[-1] - lowest > MAX_HEAD - 1:
        text = f"the crests are {station.levels[-1] - lowest:g} m apart. Put them on one datum."
        findings.error("crests", "level", text)
    elif not 0 < station.max_stage - lowest <= MAX_HEAD:
        findings.error(
            "stations",
            "max_stage",
            f"{station.max_stage:g} is not within {MAX_HEAD:g} m above the lowest crest, which is "
            f"at stage {lowest:g}. Give it as a stage on the gauge, and check gauge_zero.",
        )
    bed = station.tailwater_bed
    if bed is not None and not 0 <= lowest - bed <= MAX_HEAD:
        text = "it must be a level a little below the lowest crest, on the crests' datum."
        findings.error("stations", "tailwater_bed", text)


def _check_flume(station: Station, findings: Findings) -> None:
    flume = next((crest for crest in station.crests if crest.formula.pool_energy), None)
    if flume is None:
        return
    sides = [crest for crest in station.crests if crest is not flume]
    if any(crest.type.family != "crump" for crest in sides):
        text = "the sources rate one sluicing flume beside Crump weirs, and no other mix."
        findings.error("crests", "type", f"{text} Check the types.")
    elif station.crests[station.gauged] is not flume:
        text = f"a sluicing flume is gauged inside the flume. Set it to {flume.number}."
        findings.error("stations", "gauged_crest", text)
    elif any(crest.level < flume.level + flume.dimensions["flume_depth"] - 0.01 for crest in sides):
        text = "a side weir is below the top of the flume. Check the levels and flume_depth."
        findings.error("crests", "level", text)


def _warn_of_unused(station: Station, findings: Findings) -> None:
    """Input that changes nothing must not look as though it did."""
    if station.time_zone and zone_named(station.time_zone) is None:
        text = f"{quoted(station.time_zone)} is not known. Write it as UTC-5, or Europe/London."
        findings.warn("stations", "time_zone", text)
    if station.method == "wrc":
        mend = "the WRC method does not use it. Set the method to Standard if it should count."
        if any("formula" in row for row in station.inputs["crests"]):
            findings.warn("crests", "formula", mend)
        if station.crests[0].tapping_distance:
            findings.warn("stations", "tapping_distance", mend)
        return
    for crest in station.crests:
        is_narrowed = (crest.approach_width or 0) > 1.1 * crest.width
        if (
            is_narrowed
            and crest.type.family == "plate"
            and crest.formula.name != "kindsvater_carter"
        ):
            findings.warn(
                "crests",
                "formula",
                f"crest {crest.number} is narrower than its channel, and {crest.formula.name} is "
                "for full-width plates. A thin plate with kindsvater_carter allows for that.",
            )
