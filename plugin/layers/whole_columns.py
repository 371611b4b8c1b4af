"""Read a long table of a GeoPackage by the column, which is far quicker than by the feature."""

from __future__ import annotations

import datetime as dt
import json
from collections.abc import Iterator, Sequence
from itertools import compress
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
from osgeo import ogr

from ...rating_core.files import identifier
from ...rating_core.numerics import as_list
from ...rating_core.problems import InputError
from .network_file import gdal_failures, opened, select

LEAST_ROWS = 1_000
_PART = 200_000  # rows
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
    cells: dict[str, list[Any]] = {name: [] for name in names if name != key}
    ids: Sequence[int] = range(0)
    shapes: list[bytes] = []
    may_be_round = {name for name in names if kinds[name] == ogr.OFTReal}
    for condition in _parts(store, table, fid):
        pulse()
        part, every = (table, "NOT INDEXED WHERE", condition), [*cells, *filter(None, [shape])]
        found = _read_part(store, part, key, kinds, every, may_be_round)
        may_be_round -= found.texts.keys()
        for name, column in cells.items():
            if name in found.numbers or name in found.texts:
                column += [None] * (len(ids) - len(column))
                column += found.numbers.get(name) or _parsed(found.texts[name], kinds[name])
        ids = _joined(ids, found.numbers.get(key) or _parsed(found.texts[key], kinds[key]))
        if shape:
            drawn = found.texts.get(shape)
            shapes += [b""] * found.size if drawn is None else map(_wkb, drawn.split(","))
    # The empty columns are one list, which the garbage collector then walks only once.
    blanks = [None] * len(ids)
    for column in filter(None, cells.values()):
        column += blanks[len(column) :]
    return Columns(ids, [ids if name == key else cells[name] or blanks for name in names], shapes)


def _joined(ids: Sequence[int], more: Sequence[int]) -> Sequence[int]:
    if not ids:
        return more
    if isinstance(ids, range) and isinstance(more, range) and ids.stop == more.start:
        return range(ids.start, more.stop)
    joined = ids if isinstance(ids, list) else list(ids)
    joined += more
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
        name: as_list(each / 1e6) for name, each in zip(rounds, millionths) if each.size == size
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
    cells = json.loads(text)
    if not set(map(type, cells)) <= {_PLAIN[kind], type(None)}:
        raise _NotPlain
    if _PLAIN[kind] is not str:
        return list(cells)
    # A text that is repeated down the column is kept once.
    once = {cell: _day(cell) if kind == ogr.OFTDate else cell for cell in set(cells)}
    return list(map(once.__getitem__, cells))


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
