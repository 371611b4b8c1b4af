"""Tell what a table holds, from its columns, its values and its name."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..model.arrays import Array
from ..model.schema.fields import OPTIONAL_STATION_ID, STATION_ID, TableSpec, key_of
from ..model.schema.management import ATTACHMENTS, WORKS
from ..model.schema.measurements import (
    CHECKS,
    GAUGINGS,
    READINGS,
    RECORD_EDITS,
    STAFF_GAUGE,
    STAGE_RECORDS,
    SURVEY_FILE,
)
from ..model.schema.ratings import (
    AGENCY_RATINGS,
    RATING_HISTORY,
    RATING_SEGMENTS,
    TAILWATER_RATINGS,
)
from ..model.schema.structure import CRESTS, EVENTS, STATIONS
from ..model.schema.tables import SOURCES
from ..model.units import DAY, LENGTH_UNITS
from ..readers.columns.cells import figures_in
from ..readers.columns.clocks import read_times
from ..readers.columns.long_gaugings import holds_visits
from ..readers.columns.matching import suggest_columns
from ..readers.columns.series import column_quantity
from ..readers.columns.times import parse_times
from ..readers.files.cells import is_blank
from ..readers.files.table import Table
from ..readers.headers import candidate_columns, helper_columns, keys_of, parse_header
from ..readers.names import LEVEL
from ..readers.profiles import DATE_ORDERS, STATION_CLOCK, Profile

_GRID = tuple(
    replace(SURVEY_FILE.by_name[name], meaning="In the coordinate system chosen")
    for name in ("easting", "northing")
)
STATION_LIST = replace(STATIONS, fields=(*STATIONS.fields[:4], *_GRID, *STATIONS.fields[4:]))
_CREST_TABLE = replace(CRESTS, fields=(OPTIONAL_STATION_ID, *CRESTS.fields[1:]))
_WITH_CRESTS = (
    replace(STATION_LIST.fields[0], carried=STATION_ID.carried),
    *STATION_LIST.fields[1:],
    *CRESTS.fields[1:],
)

# Each kind's label and fields, in the order in which they are imported.
KINDS: dict[str, tuple[str, TableSpec]] = {
    "stations": ("Station list", STATION_LIST),
    "stations_and_crests": (
        "Stations with their crests",
        replace(STATION_LIST, fields=_WITH_CRESTS),
    ),
    "crests": ("Crests", _CREST_TABLE),
    "sections": ("Pool survey", SURVEY_FILE),
    "raster": ("Pool survey, as a raster", SURVEY_FILE),
    "gaugings": ("Gaugings", GAUGINGS),
    "agency_ratings": ("Agency rating", AGENCY_RATINGS),
    "rating_segments": ("Agency rating, as equations", RATING_SEGMENTS),
    "events": ("Clearings and other events", EVENTS),
    "readings": ("Stage record", READINGS),
    "checks": ("Check readings", CHECKS),
    "record_edits": ("Edits of records", RECORD_EDITS),
    "rating_history": ("Issued ratings", RATING_HISTORY),
    "tailwater_ratings": ("Tailwater rating", TAILWATER_RATINGS),
    "stage_records": ("Packed stage records", STAGE_RECORDS),
    "works": ("Work programme", WORKS),
    "photograph": ("Photograph", ATTACHMENTS),
    "attachments": ("List of photographs", ATTACHMENTS),
    "sources": ("Record of imports", SOURCES),
}
_COORDINATE_HEADERS = {
    "longitude": r"(^|[^a-z])(lon|long|lng|longitude)([^a-z]|$)",
    "latitude": r"(^|[^a-z])(lat|latitude)([^a-z]|$)",
    "easting": r"easting|^x[\W_]|[\W_]x$|^utm[\W_]?e",
    "northing": r"northing|^y[\W_]|[\W_]y$|^utm[\W_]?n",
}
_NAME_HINTS = {
    "gaugings": r"gauging|gaging|measurement|spot ?flow|current ?meter|adcp",
    "agency_ratings": r"rating|(^|[^a-z])dt([^a-z]|$)",
    "readings": r"reading|logger|record|series|stage|water ?level",
    "sections": r"survey|section|(^|[^a-z])xs([^a-z]|$)|profile",
    "crests": r"crest|notch",
    "stations": r"station|site|gauges|weirs",
}
# The fields that only a table of that kind has together.
_MARKS = {
    "rating_history": ("adopted_on", "rating", "inputs"),
    "record_edits": ("time_from", "action"),
    "works": ("year", "action", "state"),
    "stage_records": ("year", "checksum", "series"),
    "sources": ("file", "checksum", "profile"),
}
_SECTION_SPREAD = 2000.0  # m, past which points are no one section
_FEWEST_LOGGED = 24
_FEWEST_DAILY = 7
_MOST_EXPONENT = 10.0


def found_columns(table: Table, spec: TableSpec) -> dict[str, str]:
    """Give the likeliest header for each field that has one."""
    matching = suggest_columns(table, spec, Profile())
    return {**loose_coordinates(table, spec), **{n: matching.header(n) for n in matching.columns}}


def _has_fields(table: Table, spec: TableSpec, *names: str) -> bool:
    return set(names) <= found_columns(table, spec).keys()


def loose_coordinates(table: Table, spec: TableSpec) -> dict[str, str]:
    """Match a header such as GPS_Lat or UTM East, where it alone looks like the field."""
    found = candidate_columns(table.headers, spec)
    taken = {ranks[0][0] for ranks in found.values()}
    unused = [header for index, header in enumerate(table.headers) if index not in taken]
    matches = {
        name: [header for header in unused if re.search(pattern, header.lower())]
        for name, pattern in _COORDINATE_HEADERS.items()
        if name in spec.by_name and name not in (*found, *table.stated.columns)
    }
    return {name: headers[0] for name, headers in matches.items() if len(headers) == 1}


def _numbers_in(table: Table, header: str) -> Array:
    """Read the column under this header as numbers."""
    return figures_in(table.column(header))


def name_hint(names: Sequence[str]) -> str:
    """Give the kind that a file's name, or else its folder's, suggests; "" for none or several."""
    for name in names[:2]:
        hints = [kind for kind, words in _NAME_HINTS.items() if re.search(words, name.lower())]
        if hints:
            return hints[0] if name is names[0] or len(hints) == 1 else ""
    return ""


def guess_kind(table: Table, names: Sequence[str]) -> str | None:
    """Guess the table's key in `KINDS`; None if nothing shows it.

    ``names`` are those of its sheet, its file and its folders, the nearest first.
    """
    hint = name_hint(names)
    if not table.has_header:
        return None if table.short_header else _headerless_kind(table, hint)
    # A table that bears one of our names is what it would be in a network's folder.
    own = next((kind for kind in list(KINDS)[2:] if names and key_of(kind) == key_of(names[0])), "")
    if own not in ("", "sources", "photograph"):
        spec = KINDS[own][1]
        if _has_fields(table, spec, *(item.name for item in spec.fields if item.required)):
            return own
    for kind, marks in _MARKS.items():
        if _has_fields(table, KINDS[kind][1], *marks):
            return kind
    if holds_visits(table):
        return "gaugings"
    if _holds_events(table):
        return "events"
    station, crest = found_columns(table, STATION_LIST), found_columns(table, _CREST_TABLE)
    survey, flows = found_columns(table, SURVEY_FILE), found_columns(table, GAUGINGS)
    is_placed = bool({"longitude", "easting"} & station.keys()) or table.vertices is not None
    is_list = "station_id" in station and _is_each_different(table.column(station["station_id"]))
    has_sizes = {"width", "level"} <= crest.keys()
    if has_sizes and ("type" in crest or "crest" in crest or hint == "crests"):
        return "stations_and_crests" if is_placed and "type" in crest else "crests"
    if "discharge" not in flows and _holds_equations(table, survey):
        return "rating_segments"
    if "stage" not in flows and _has_fields(table, TAILWATER_RATINGS, "discharge", "tailwater"):
        return "tailwater_ratings"
    is_one_place = _is_one_place(table, survey)
    has_levels = bool({"elevation", "rod", "foresight"} & survey.keys()) or _has_z(table)
    has_levels &= not is_one_place or "chainage" in survey
    if has_levels and _is_along_a_line(table, survey, is_list and hint != "sections"):
        return "sections"
    seconds = _seconds(table)
    is_dated = bool(np.isfinite(seconds).any())
    if is_dated and "discharge" not in flows and _holds_checks(table, names, seconds):
        return "checks"
    if "chainage" in survey and flows.keys() == {"stage"} and not is_dated:
        return "sections"  # Soundings, whose column of depths passes for a stage.
    is_sounded = flows.keys() - {"time"} == {"stage"} and not is_list and not is_one_place
    if is_sounded and is_placed and _is_along_a_line(table, survey, False):
        return "sections"
    if {"stage", "discharge"} <= flows.keys() and not (is_list and is_placed):
        return _flows_kind(table, flows, hint, seconds)
    # An agency's download may repeat the station's position beside every reading.
    is_placed &= not (is_dated and (_holds_values(table) or ("stage" in flows and is_one_place)))
    is_register = is_list and (
        is_placed or "name" in station or (hint == "stations" and "stage" not in flows)
    )
    is_series = "stage" in flows or _is_logged(seconds) or _holds_values(table)
    if is_dated and is_series and not (is_register or is_placed):
        return "readings"
    if is_register or is_placed or (hint == "stations" and "station_id" in station):
        return "stations"
    return "readings" if "stage" in flows else None


def _holds_values(table: Table) -> bool:
    """Tell whether a table has a column of values, as a record of any quantity has.

    Such a table is read as a stage record, so that its refusal can say what it holds.
    """
    return bool(helper_columns(table.headers, "value"))


def _holds_checks(table: Table, names: Sequence[str], seconds: Array) -> bool:
    """Tell whether a table holds the staff gauge's readings at visits, and not a daily record."""
    header = found_columns(table, CHECKS).get("stage")
    if header is None or _is_logged(seconds) or _has_equal_steps(seconds):
        return False
    is_named = bool(names) and re.search(r"check|staff|visit", names[0].lower()) is not None
    return is_named or parse_header(header).key in map(key_of, STAFF_GAUGE)


def _holds_equations(table: Table, survey: dict[str, str]) -> bool:
    """Tell whether a table holds rating equations, and not a survey.

    Their Station and offset can pass for a chainage, and their e and n for coordinates.
    """
    found = found_columns(table, RATING_SEGMENTS)
    if not {"c", "b"} <= found.keys() or table.vertices is not None:
        return False
    places = {survey.get(name) for name in ("chainage", "longitude", "easting")} - {None}
    if not places:
        return True
    has_levels = bool({"elevation", "rod", "foresight"} & survey.keys())
    is_a_northing = (np.abs(_numbers_in(table, found["b"])) > _MOST_EXPONENT).any()
    return places <= set(found.values()) and not (has_levels or is_a_northing)


def _holds_events(table: Table) -> bool:
    found = found_columns(table, EVENTS)
    if not {"date", "kind"} <= found.keys():
        return False
    words = {
        key_of(w) for c in EVENTS.by_name["kind"].choices for w in (c.value, c.label, *c.spellings)
    }
    return sum(key_of(str(cell)) in words for cell in table.column(found["kind"])) >= len(table) / 2


def _is_each_different(cells: Sequence[object]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    return len(set(filled)) > 0.8 * len(filled) and len(filled) > len(cells) / 2


def _is_one_place(table: Table, survey: dict[str, str]) -> bool:
    headers = [survey[name] for name in _COORDINATE_HEADERS if name in survey]
    places = set(zip(*map(table.column, headers)))
    return len(table) > 2 and len(headers) > 1 and len(places) == 1


def _has_z(table: Table) -> bool:
    return table.vertices is not None and bool(np.nan_to_num(table.vertices.z).any())


def _is_along_a_line(table: Table, survey: dict[str, str], may_be_list: bool) -> bool:
    """Tell whether the points follow one another closely, as the shots of a section do.

    A station list may give each station's altitude, but its points lie far apart.
    """
    vertices = table.vertices
    if vertices is not None and vertices.row.size > len(table):
        return True
    if vertices is not None:
        x, y, metres = vertices.x, vertices.y, 111_000.0 if vertices.is_geographic else 1.0
    elif {"longitude", "latitude"} <= survey.keys():
        x, y = (_numbers_in(table, survey[name]) for name in ("longitude", "latitude"))
        metres = 111_000
    elif {"easting", "northing"} <= survey.keys():
        x, y = (_numbers_in(table, survey[name]) for name in ("easting", "northing"))
        metres = LENGTH_UNITS.get(parse_header(survey["easting"]).unit, 1)
    else:
        return "chainage" in survey and any(np.isfinite(_numbers_in(table, survey["chainage"])))
    steps = np.hypot(np.diff(x), np.diff(y))
    steps = steps[np.isfinite(steps)] * metres
    if not steps.size:
        return not may_be_list and len(table) > 1
    is_in_degrees = np.nanmax(np.abs(x)) <= 180 and np.nanmax(np.abs(y)) <= 90
    if may_be_list and metres == 1 and is_in_degrees and "station_id" in survey:
        return False
    return bool(np.median(steps) < _SECTION_SPREAD / (100 if may_be_list else 20))


def _seconds(table: Table) -> Array:
    """Read the table's times, in whichever order of day and month reads most of them."""
    parts = suggest_columns(table, GAUGINGS, Profile()).time_parts
    if not parts:
        return np.full(len(table), np.nan)
    profiles = (Profile(date_order=order, zone=STATION_CLOCK) for order in DATE_ORDERS)
    readings = [read_times(table, parts, profile, "").clock for profile in profiles]
    return max(readings, key=lambda clock: (np.isfinite(clock).sum(), -_span(clock)))


def _span(clock: Array) -> float:
    return float(np.abs(np.diff(clock[np.isfinite(clock)])).sum())


def _is_logged(seconds: Array) -> bool:
    """Tell whether there is a steady run of readings, at most a day apart."""
    steps = np.abs(np.diff(seconds))
    steps = steps[np.isfinite(steps)]
    return steps.size >= _FEWEST_LOGGED - 1 and np.mean((steps > 0) & (steps <= DAY)) > 0.8


def _has_equal_steps(seconds: Array) -> bool:
    """Tell whether the times are at exactly equal steps, as even a few gaugings never are."""
    steps = np.abs(np.diff(seconds))
    if steps.size < 2 or not (steps == steps[0]).all():
        return False
    return bool(0 < steps[0] < DAY or (steps[0] == DAY and steps.size >= _FEWEST_DAILY - 1))


def _flows_kind(table: Table, flows: dict[str, str], hint: str, seconds: Array) -> str:
    """Tell whether a table of stages and discharges is a record, gaugings or a rating."""
    quantity = column_quantity(table, table.headers.index(flows["stage"]))
    if quantity not in ("", LEVEL) or _is_logged(seconds):
        return "readings"
    if hint in ("gaugings", "agency_ratings"):
        return hint
    start = found_columns(table, AGENCY_RATINGS).get("valid_from")
    if start and parse_header(start).key not in keys_of(GAUGINGS.by_name["time"]):
        return "agency_ratings"
    if table.stated.has_agency_ids or _has_equal_steps(seconds):
        return "readings"
    if np.unique(seconds[np.isfinite(seconds)]).size > len(table) / 4:
        return "readings" if hint == "readings" else "gaugings"
    stage, flow = (np.diff(_numbers_in(table, flows[name])) for name in ("stage", "discharge"))
    is_rising = np.mean((stage > 0) & (flow >= 0)) > 0.85 if stage.size else False
    return "agency_ratings" if is_rising else "gaugings"


def _headerless_kind(table: Table, hint: str) -> str | None:
    if len(table) < 2:
        return None
    first = table.columns[0]
    if any(np.isfinite(parse_times(first, order).clock).all() for order in DATE_ORDERS):
        return "gaugings" if hint == "gaugings" else "readings"
    columns = [_numbers_in(table, header) for header in table.headers]
    whole = [np.isfinite(column).all() for column in columns]
    if whole == [True, True]:
        is_rising = all((np.diff(column) >= 0).all() for column in columns)
        return "agency_ratings" if is_rising and hint != "sections" else "sections"
    return "sections" if 3 <= sum(whole) <= len(whole) <= 5 else None
