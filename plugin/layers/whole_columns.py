"""Read a long table of a GeoPackage by the column, which is far quicker than by the feature."""

from __future__ import annotations

import datetime as dt
import json
from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, compress, repeat
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
from osgeo import ogr

from ...rating_core.files import identifier
from ...rating_core.problems import InputError
from .network_file import gdal_failures, opened, select

LEAST_ROWS = 1_000
_PART = 200_000  # rows
_SHORTEST_RUN = 30  # rows: shorter ones are quicker to decode one by one
_PLAIN = {ogr.OFTString: str, ogr.OFTDate: str, ogr.OFTReal: float}
_PLAIN.update({ogr.OFTInteger: int, ogr.OFTInteger64: int})


class Columns(NamedTuple):
    ids: Sequence[int]  # a range where they have no gap, which takes no room
    cells: list[Sequence[Any]]
    shapes: list[bytes]  # WKB, empty for a row with none


class _Part(NamedTuple):
    """A column that is empty throughout is in neither."""

    size: int
    numbers: dict[str, Sequence[Any]]
    texts: dict[str, str]  # JSON; for the geometry, hex


class _NotPlain(Exception):
    """SQLite lets any cell hold anything. What QGIS makes of such a one is left to QGIS."""


def read_columns(
    file: Path, table: str, names: list[str], pulse: Callable[[], None]
) -> Columns | None:
    """Just what QGIS would give. None for a short table, or one with anything unusual in it."""
    try:
        with opened(file) as store, gdal_failures():
            layer = store.GetLayerByName(table)
            if layer is None or not layer.GetFIDColumn() or layer.GetFeatureCount() < LEAST_ROWS:
                return None
            select(store, "BEGIN")  # Every part is then of one moment.
            try:
                return _read(store, layer, names, pulse)
            finally:
                select(store, "ROLLBACK")
    except (_NotPlain, OSError, RuntimeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        return None


def _read(store: Any, layer: Any, names: list[str], pulse: Callable[[], None]) -> Columns:
    key, shape = layer.GetFIDColumn(), layer.GetGeometryColumn()
    kinds = {key: ogr.OFTInteger64}
    kinds.update({f.GetName(): f.GetType() for f in layer.schema if not f.GetSubType()})
    has_lines = layer.GetGeomType() not in (ogr.wkbNone, ogr.wkbPoint, ogr.wkbPoint25D)
    if has_lines or any(kinds.get(name) not in _PLAIN for name in names):
        raise _NotPlain
    table, fid = identifier(layer.GetName()), identifier(key)
    cells: dict[str, Sequence[Any]] = {name: [] for name in (key, *names)}
    shapes: list[bytes] = []
    may_be_round = {name for name in names if kinds[name] == ogr.OFTReal}
    for condition in _parts(store, table, fid):
        pulse()
        part, every = (table, "NOT INDEXED WHERE", condition), [*cells, *filter(None, [shape])][1:]
        found = _read_part(store, part, key, kinds, every, may_be_round)
        may_be_round -= found.texts.keys()
        before = len(cells[key])
        for name in (name for name in cells if name in found.numbers or name in found.texts):
            more = found.numbers.get(name) or _parsed(found.texts[name], kinds[name])
            cells[name] = _joined(_padded(cells[name], before), more)
        if shape:
            drawn = found.texts.get(shape)
            shapes += [b""] * found.size if drawn is None else map(_wkb, drawn.split(","))
    # The empty columns are one list, which the garbage collector then walks only once.
    blanks = [None] * len(cells[key])
    columns = [_padded(cells[name], len(blanks)) if cells[name] else blanks for name in names]
    return Columns(cells[key], columns, shapes)


def _padded(cells: Sequence[Any], size: int) -> Sequence[Any]:
    return _joined(cells, [None] * (size - len(cells)))


def _joined(cells: Sequence[Any], more: Sequence[Any]) -> Sequence[Any]:
    """In place, if it can be. Ranges and arrays stay so, for they need no object for each cell."""
    if not cells or not more:
        return cells or more
    if isinstance(cells, range) and isinstance(more, range) and cells.stop == more.start:
        return range(cells.start, more.stop)
    is_kept = isinstance(cells, list) or (isinstance(cells, array) and isinstance(more, array))
    joined: Any = cells if is_kept else list(cells)
    joined.extend(more)
    return joined


def _read_part(
    store: Any,
    part: Sequence[str],
    key: str,
    kinds: dict[str, int],
    names: list[str],
    may_be_round: set[str],
) -> _Part:
    """In one pass, if the first row shows which columns are filled. A second fetches the rest."""
    fid = identifier(key)
    opening = ("(SELECT * FROM", *part, "LIMIT 1)")
    counts = _aggregates(store, [f"count({identifier(name)})" for name in names], *opening)
    rounds = [name for name, count in zip(names, counts) if count and name in may_be_round]
    others = [name for name, count in zip(names, counts) if count and name not in rounds]
    empty = [name for name, count in zip(names, counts) if not count]
    first, last, size, is_any_late, *found = _aggregates(
        store,
        [
            *(f"min({fid})", f"max({fid})", "count(*)"),
            f"count(coalesce({', '.join([*map(identifier, empty), 'NULL', 'NULL'])}))",
            *map(_as_millionths, rounds),
            *(_as_text(name, kinds) for name in others),
        ],
        *part,
    )
    millionths = (np.fromstring(text, np.int64, sep=",") for text in found)
    numbers: dict[str, Sequence[Any]] = {
        name: array("d", (each / 1e6).tobytes())
        for name, each in zip(rounds, millionths)
        if each.size == size
    }
    texts = dict(zip(others, found[len(rounds) :]))
    if last - first + 1 == size:
        numbers[key] = range(first, last + 1)
    late = [name for name in (key, *rounds) if name not in numbers]
    if is_any_late:
        counts = _aggregates(store, [f"count({identifier(name)})" for name in empty], *part)
        late += compress(empty, counts)
    if late:
        texts.update(zip(late, _aggregates(store, [_as_text(n, kinds) for n in late], *part)))
    return _Part(size, numbers, texts)


def _parts(store: Any, table: str, fid: str) -> Iterator[str]:
    """Conditions that take the rows in order, so many at a time."""
    in_order = ("SELECT", f"{fid} + 0 AS c0 FROM", table)
    start = select(store, *in_order, "ORDER BY", fid, "LIMIT 1")
    while start:
        onwards = f"{fid} >= {start[0][0]:d}"
        start = select(
            store, *in_order, "WHERE", onwards, "ORDER BY", fid, f"LIMIT 1 OFFSET {_PART}"
        )
        yield f"{onwards} AND {fid} < {start[0][0]:d}" if start else onwards


def _aggregates(store: Any, expressions: list[str], *source: str) -> list[Any]:
    # GDAL drops a column whose name, as it reads it, is that of another.
    named = ", ".join(f"{text} AS c{number}" for number, text in enumerate(expressions))
    rows = select(store, "SELECT", named, "FROM", *source)
    if not rows or None in rows[0]:
        raise _NotPlain
    return rows[0]


def _as_millionths(name: str) -> str:
    """Levels are whole millionths, and SQLite writes integers faster.

    Any cell that they would not give back exactly is left out. The sum rounds to a whole one.
    """
    cell = identifier(name)
    whole = f"CAST({cell} * 1e6 + 6e15 - 6e15 AS INTEGER)"
    return f"ifnull(group_concat(CASE WHEN {whole} / 1e6 = {cell} THEN {whole} END), '')"


def _as_text(name: str, kinds: dict[str, int]) -> str:
    """Only the geometry has no kind. SQLite's JSON rounds to 15 digits, and quote() does not."""
    cell = identifier(name)
    if name not in kinds:
        return f"group_concat(hex({cell}))"
    if kinds[name] == ogr.OFTReal:
        return f"'[' || replace(group_concat(quote({cell})), 'NULL', 'null') || ']'"
    return f"json_group_array({cell})"


def _parsed(text: str, kind: int) -> list[Any]:
    runs = _long_runs(text)
    cells = [cell for cell, _ in runs] if runs else json.loads(text)
    if not set(map(type, cells)) <= {_PLAIN[kind], type(None)}:
        raise _NotPlain
    if _PLAIN[kind] is str:
        # A text that is repeated down the column is kept once.
        once = {cell: _day(cell) if kind == ogr.OFTDate else cell for cell in set(cells)}
        cells = list(map(once.__getitem__, cells))
    if not runs:
        return list(cells)
    return list(chain.from_iterable(map(repeat, cells, (count for _, count in runs))))


def _long_runs(text: str) -> list[tuple[Any, int]]:
    """Each cell of a JSON array, and how often it comes in a row; none if they often change.

    A survey's id and date are the same for all its points, and are so decoded only once.
    """
    items, decode = f"{text[1:-1]},", json.JSONDecoder().raw_decode
    runs: list[tuple[Any, int]] = []
    start = total = 0
    while start < len(items):
        if len(runs) > 100 + total / _SHORTEST_RUN:
            return []
        cell, end = decode(items, start)
        item, count = items[start : end + 1], 0
        for step in (64, 8, 1):
            block = item * step
            while items.startswith(block, start):
                start, count = start + len(block), count + step
        runs.append((cell, count))
        total += count
    return runs


def _day(cell: str | None) -> dt.date | None:
    if cell is None:
        return None
    day = dt.date.fromisoformat(cell)
    if day.isoformat() != cell:
        raise _NotPlain
    return day


def _wkb(blob: str) -> bytes:
    """Without the GeoPackage's own header and envelope (OGC 12-128, 2.1.3)."""
    if not blob:
        return b""
    whole = bytes.fromhex(blob)
    # Only a little-endian point with no envelope is sure to be as QGIS would write it.
    if whole[:4] != b"GP\x00\x01" or whole[8:13] not in (b"\x01\x01\0\0\0", b"\x01\xe9\x03\0\0"):
        raise _NotPlain
    return whole[8:]
