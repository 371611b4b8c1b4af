"""Read the USGS's RDB files (unit values, field measurements, ratings) and its Water Data API."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from ..files.cells import NumberedRow, Row, filled_width, is_value, texts_of
from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import Sheet
from ..headers import parse_header

_WIDTH = re.compile(r"\d+[sndSND]")
_SERIES = re.compile(r"^\d+_(?=\d{5})")  # a site's own number for its series of a parameter
# These are in feet and cusecs by definition, and the lines that say so are often lost.
_UNITS = {"gageheightva": "ft", "indep": "ft", "dischargeva": "cfs", "dep": "cfs"}
_PARAMETERS = {
    "65": ("Gage height", "ft"),
    **dict.fromkeys(("72", "30207", "99065"), ("Gage height", "m")),
    "60": ("Discharge", "cfs"),
    "30208": ("Discharge", "m3/s"),
}


def tables(sheet: Sheet, size: int | None) -> Iterator[Table] | None:
    """Read an RDB file, or give None if the sheet is not one.

    Each site has a header of its own, so the columns are those of them all.
    """
    if not any(_are_widths(row) for _, row in sheet.head):
        return None
    # A column is known by its parameter, and by which of a site's series of that it is.
    columns: dict[tuple[str, int], str] = {}
    for _, names, _ in _lines(sheet, headers_only=True):
        columns.update({key: columns.get(key, name) for key, name in zip(_keys(names), names)})
    notes = [sheet.line(row) for _, row in sheet.head if str(row[0]).startswith("#")]
    comments = "\n".join(notes)
    units = _units(list(columns.values()))
    if re.search(r"RATING_INDEP.*\((m|meters|metres)\)", comments):
        units = {name: "m" if unit == "ft" else "m3/s" for name, unit in units.items()}
    headers = [f"{name} ({units[name]})" if name in units else name for name in columns.values()]
    stated = Stated(
        units={f"{name} ({unit})": unit for name, unit in units.items()},
        logarithmic=_logarithmic_offsets(comments),
    )
    lacking: dict[int, frozenset[str]] = {}

    def body() -> Iterator[NumberedRow]:
        current: list[str] = []
        for number, names, cells in _lines(sheet):
            if names is not current:
                current, own = names, {key: place for place, key in enumerate(_keys(names))}
                places = [own.get(key) for key in columns]
                absent = frozenset(h for h, place in zip(headers, places) if place is None)
                is_plain = places == list(range(len(names)))
            if absent:
                lacking[number] = absent
            if not is_plain:
                cells = ["" if p is None or p >= len(cells) else cells[p] for p in places]
            yield number, cells

    def with_lacking(table: Table) -> Table:
        numbered = enumerate(table.row_numbers)
        return replace(table, lacking={row: lacking.pop(n) for row, n in numbered if n in lacking})

    details = {**sheet.details, "notes": notes, "stated": stated}
    return map(
        with_lacking, tables_under(sheet.source, headers or ["column 1"], body(), size, **details)
    )


def described(table: Table) -> Table:
    """Add what the USGS's own names imply, in an RDB that lost its layout or in the API's rows."""
    keys = {parse_header(header).key: header for header in table.headers}
    if units := _units(table.headers):
        table = table.stating(units={**units, **table.stated.units})
    if "parametercode" in keys:
        table = table.stating(parameters=_PARAMETERS)
    if "monitoringlocationid" in keys:
        columns = {"station_id": keys["monitoringlocationid"]}
        table = table.stating(columns=columns, has_agency_ids=True)
    return table


def _units(headers: list[str]) -> dict[str, str]:
    parsed = {header: parse_header(header) for header in headers}
    return {h: _UNITS[p.key] for h, p in parsed.items() if p.key in _UNITS and not p.unit}


def _are_widths(row: Row) -> bool:
    """Tell whether a row gives the columns' widths and types, as "5s 15s 20d" does."""
    is_likely = len(row) > 1 and isinstance(row[1], str) and _WIDTH.fullmatch(row[1])
    return bool(is_likely) and all(map(_WIDTH.fullmatch, filter(None, texts_of(row))))


def _keys(names: list[str]) -> list[tuple[str, int]]:
    plain = [_SERIES.sub("", name) for name in names]
    return [(name, plain[:place].count(name)) for place, name in enumerate(plain)]


def _lines(sheet: Sheet, headers_only: bool = False) -> Iterator[tuple[int, list[str], Row]]:
    """Give each row's number, header and cells. A header is the row above one of widths."""
    names: list[str] = []
    above: Row = ()
    for number, row in sheet.rows():
        if not row or str(row[0]).startswith("#"):
            continue
        if _are_widths(row):
            names = texts_of(above[: filled_width(above)])
            if headers_only:
                yield number, names, ()
        elif names and not headers_only and any(map(is_value, row)):
            yield number, names, row
        above = row


def _logarithmic_offsets(comments: str) -> tuple[list[float], list[float]] | None:
    """Read a logarithmic rating's offsets and breakpoints. Give None for any other rating."""
    if 'EXPANSION="logarithmic"' not in comments:
        return None
    offsets, breakpoints = (
        [float(v) for v in re.findall(rf'{name}\d+="?([-+]?[\d.]+(?:[eE][-+]?\d+)?)', comments)]
        for name in ("OFFSET", "BREAKPOINT")
    )
    return offsets or [0.0], breakpoints
