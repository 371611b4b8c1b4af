"""The columns of a station list that are no field of ours, made fit to keep with the stations."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any

from ..files.cells import is_blank
from ..outputs.attributes import RECORD_RESULTS
from ..outputs.field_names import LAYER_RESULTS, result_names
from ..schema.headers import candidate_columns
from ..schema.stations import STATIONS
from ..tables.numbers import decimal_marks
from ..tables.parsing import Parsed
from ..tables.words import clean_text
from .reading import GRID, Reading

_RESERVED = {"fid", "geom", *STATIONS.by_name, *(f.name for f in (*LAYER_RESULTS, *RECORD_RESULTS))}
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,11})(\.\d+)?")
_COMMA_NUMBER = re.compile(r"^(-?\d+),(\d+)$")
_LONGEST_NAME = 50  # characters, which PostGIS can hold with a prefix


def own_columns(reading: Reading, parsed: Parsed) -> dict[str, list[Any]]:
    """The other columns, under names that will not be taken for a field or a result of ours."""
    table = parsed.table
    used = {i for name, i in parsed.columns.items() if name not in GRID}
    results = result_names(table.headers, LAYER_RESULTS)
    is_assessed = results["used_meth"] in table.headers and results["drift_at"] in table.headers
    derived = {*results.values(), *(f.name for f in RECORD_RESULTS)} if is_assessed else set()
    columns: dict[str, list[Any]] = {}
    for index, (header, cells) in enumerate(zip(table.headers, table.columns)):
        if index in used or header in derived or header == "fid" or all(map(is_blank, cells)):
            continue
        name = clean_text(header).replace('"', "'")[:_LONGEST_NAME]
        passes_for = candidate_columns([name], STATIONS).keys()
        if name.lower() in _RESERVED or passes_for - ({"station_id", "name"} & {*parsed.columns}):
            name = f"input_{name}"
        while name.lower() in map(str.lower, columns):
            name += "_"
        if decimal_marks(table, [index], "")[index] == ",":
            cells = [_COMMA_NUMBER.sub(r"\1.\2", c) if isinstance(c, str) else c for c in cells]
        name, typed = _fitted(reading, name, cells)
        columns[name] = typed
    return columns


def _fitted(reading: Reading, name: str, cells: Sequence[Any]) -> tuple[str, list[Any]]:
    """Numbers, dates or text, as the network's column of that name holds them."""
    rows = reading.holdings.own.values()
    names = {
        n.lower(): n
        for n in (*reading.holdings.station_headers, *(n for r in rows for n in r.changes))
    }
    name = names.get(name.lower(), name)
    held = next((row.values[name] for row in rows if row.values.get(name) is not None), None)
    plain = [None if is_blank(cell) else _plain(cell) for cell in cells]
    kinds = {type(cell) for cell in (*plain, held) if cell is not None}
    if len(kinds) == 1:
        return name, plain
    if held is not None and not isinstance(held, str):
        name += " (text)"
    return name, [None if cell is None else clean_text(cell) for cell in plain]


def _plain(cell: Any) -> Any:
    if isinstance(cell, dt.datetime):
        return cell.date() if cell.time() == dt.time() else str(cell)
    if isinstance(cell, str):
        return float(cell) if _PLAIN_NUMBER.fullmatch(cell) else clean_text(cell)
    if isinstance(cell, dt.date):
        return cell
    return float(cell) if isinstance(cell, (int, float)) and abs(cell) < 1e15 else str(cell)
