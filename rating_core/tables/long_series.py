"""A record whose values are all in one column, with others that say what each row holds."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from ..files.header_rows import is_blank, is_value
from ..files.table import Table
from ..numerics.arrays import Array
from ..problems.errors import InputError, quoted
from ..quantities.unit_words import unit_key
from ..quantities.units import FOOT, LENGTH_UNITS
from ..schema.fields import key_of
from ..schema.measurements import READINGS
from .describing_columns import header_among, is_of_any_quantity, parameter_column
from .headers import VALUE_KEYS, candidate_columns, listed, parse_header
from .stated_quantities import kind_of_quantity, other_quantity, stated_quantity
from .stated_units import named_unit, unit_column
from .words import clean_text

_SERIES_KEYS = ("timeseriesid", "tsid", "tsname", "statisticid")
_USGS = {
    **dict.fromkeys(("65", "30207", "99065"), "Gage height"),
    **dict.fromkeys(("60", "30208"), "Discharge"),
    "72": "Stream stage",
}
# Many others are in feet too: a depth to groundwater, a lake's elevation, a snow's depth.
_ANOTHER_OF_THE_USGS = "USGS parameter"
# The Water Survey of Canada's, for its archive and for its real-time service. All are metric.
_CANADA = {
    "1": "Discharge",
    "2": "Level",
    "3": "Level",
    "6": "Discharge",
    "46": "Level",
    "47": "Discharge",
}
_ONLY_A_LEVEL_S = (1.0, FOOT)  # Rain and snow come in the smaller units.
# Snow may come in centimetres too, but not in a file that is offered as a weir's one series.
_OF_A_LONE_LEVEL = (*_ONLY_A_LEVEL_S, 0.01)
_NOT_A_CHANNEL = re.compile(
    "qual|flag|code|stat(us|e)|grade|note|remark|comment|approv|symbol|interpol"
)


def is_from_canada(table: Table) -> bool:
    is_bilingual = any(re.search("(?i)Niveau d.eau|/ ?Valeur", header) for header in table.headers)
    is_titled = any(re.search("(?i)Environment Canada", title) for title in table.titles)
    is_titled = is_titled and header_among(table, ["parameter"]) is not None
    return is_bilingual or is_titled or [key_of(h) for h in table.headers[:2]] == ["id", "param"]


def what_rows_hold(table: Table, values: str) -> list[tuple[str, str]]:
    """Each row's parameter in words, and its unit; empty where the table does not say."""
    blanks, index = [""] * len(table), unit_column(table, values)
    cells = [parse_header(values).unit] * len(table) if index is None else table.columns[index]
    units = {cell: clean_text(cell) for cell in set(cells)}
    return list(zip(_parameters(table) or blanks, map(units.__getitem__, cells)))


def _parameters(table: Table) -> Sequence[str] | None:
    """Each row's, in words."""
    header = parameter_column(table)
    if header is None:
        return None
    codes = _CANADA if is_from_canada(table) else _USGS if "code" in header.lower() else {}
    cells = table.column(header)
    words = {cell: _in_words(clean_text(cell), codes) for cell in set(cells)}
    return [words[cell] for cell in cells]


def _in_words(code: str, codes: Mapping[str, str]) -> str:
    is_of_the_usgs = codes is _USGS and re.fullmatch(r"\d{5}", code)
    return codes.get(code.lstrip("0"), f"{_ANOTHER_OF_THE_USGS} {code}" if is_of_the_usgs else code)


def described_fields(table: Table, chosen: Collection[str] = ()) -> dict[str, str]:
    """The stage and the station of a record whose headers alone do not name them."""
    found = {}
    agency_id = header_among(table, ["monitoringlocationid", *["id"] * is_from_canada(table)])
    if agency_id is not None:
        found["station_id"] = agency_id
    # A column that is called a stage needs no describing.
    is_named = "stage" in chosen or "stage" in candidate_columns(table.headers, READINGS, {})
    levels = [h for h in table.headers if not is_named and _holds_levels(table, h)]
    # WISKI gives the level above the sea beside the stage.
    levels = [h for h in levels if parse_header(h).key != "absolutevalue"] or levels
    if len(levels) > 1:
        raise InputError(
            f"{table.source} holds several series of levels: {listed(levels)}. "
            "Match one to the stage."
        )
    return {**found, **dict(zip(["stage"], levels))}


def _holds_levels(table: Table, header: str) -> bool:
    parsed = parse_header(header)
    if not is_of_any_quantity(header) or other_quantity(header, table):
        return False
    if _NOT_A_CHANNEL.search(parsed.key):
        return False
    if parsed.key in VALUE_KEYS and (_parameters(table) or unit_column(table, header) is not None):
        return True  # Its rows tell for themselves.
    stated = stated_quantity(table, header)
    factor = LENGTH_UNITS.get(parsed.unit or named_unit(table, header))
    return kind_of_quantity(stated) == "a level" or (
        not stated and parsed.key in VALUE_KEYS and factor in _OF_A_LONE_LEVEL
    )


def what_it_holds(table: Table) -> list[str]:
    """Sentences on the columns that cannot serve as stage, for a table that has none."""
    found = ((header, other_quantity(header)) for header in table.headers)
    named = [f"{quoted(h)} is {what}." for h, what in found if what and "quality" not in h]
    for header in (h for h in table.headers if parse_header(h).key in VALUE_KEYS):
        what = other_quantity(header, table)
        named += [f"{quoted(header)} is {what}, by the file's own account."] * bool(
            what and not named
        )
    return named


def other_rows(table: Table, stage: str, stations: Sequence[str]) -> tuple[Array, list[str]]:
    """The rows that hold no stage at all, which are no gaps; and what they hold instead."""
    is_other = np.zeros(len(table), bool)
    is_other[[row for row, lacking in table.lacking.items() if stage in lacking]] = True
    is_other |= _is_on_another_channel(table, stage)
    # A column of any other name was matched by the user, so its rows have the benefit of the doubt.
    is_vouched = parse_header(stage).key not in VALUE_KEYS
    is_described = parameter_column(table) or unit_column(table, stage) is not None
    if is_vouched and (kind_of_quantity(stage) or not is_described):
        return is_other, []
    rows = what_rows_hold(table, stage)
    is_level = {row: _is_level(*row, is_vouched=is_vouched) for row in dict.fromkeys(rows)}
    is_other |= ~np.fromiter(map(is_level.__getitem__, rows), bool, len(rows))
    _require_one_series(table, ~is_other, stations, [name for name, _ in rows])
    return is_other, [
        " in ".join(filter(None, row)) for row, level in is_level.items() if not level
    ]


def unknown_parameter_note(table: Table, stage: str, is_other: Array) -> list[str]:
    """Only its unit made a level of it."""
    names = _parameters(table) if parse_header(stage).key in VALUE_KEYS else None
    taken = set(compress(names, ~is_other)) if names else set()
    return [
        f"The rows of {quoted(name)} in {table.source} were taken for the stage. "
        "Check that they are."
        for name in sorted(taken)
        if name and not kind_of_quantity(name)
    ][:1]


def _is_level(parameter: str, unit: str, *, is_vouched: bool) -> bool:
    """A row that says nothing is of the column's own kind."""
    kind = kind_of_quantity(parameter)
    if parameter.startswith(_ANOTHER_OF_THE_USGS):
        return False
    if unit and unit_key(unit) not in LENGTH_UNITS and (unit_key(unit) or kind != "a level"):
        return False
    return (
        kind == "a level"
        or not parameter
        or (not kind and (is_vouched or LENGTH_UNITS.get(unit_key(unit)) in _ONLY_A_LEVEL_S))
    )


def _require_one_series(
    table: Table, is_level: Array, stations: Sequence[str], parameters: Sequence[str]
) -> None:
    headers = filter(None, (header_among(table, [key]) for key in _SERIES_KEYS))
    columns: list[Sequence[Any]] = [*map(table.column, headers), parameters]
    for column in columns:
        pairs = {(s, name) for s, name, level in zip(stations, column, is_level) if level and name}
        if len(pairs) > len({station for station, _ in pairs}):
            names = sorted({str(name) for _, name in pairs})
            raise InputError(
                f"{table.source} holds several series of levels for one station: "
                f"{listed(names, 5)}. Export one of them."
            )


def _is_on_another_channel(table: Table, stage: str) -> Array:
    """A logger may give its barometer, or its events, rows of their own between the readings."""
    cells = table.column(stage)
    found = np.zeros(len(table), bool)
    if "" not in cells and None not in cells:
        return found
    has_none = np.array(list(map(is_blank, cells)), bool)
    for header, other in zip(table.headers, table.columns):
        if header != stage and not _NOT_A_CHANNEL.search(header.lower()):
            is_filled = np.array([is_value(cell) or cell == "Logged" for cell in other], bool)
            if (is_filled & ~has_none).sum() <= (~has_none).sum() / 10 and not has_none.all():
                found |= is_filled & has_none
    return found
