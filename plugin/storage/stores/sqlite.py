"""Write to a GeoPackage, or another SQLite file, in one transaction on its own connection.

It goes through GDAL, whose triggers keep the spatial index, and whose copy of SQLite is the one
that QGIS locks the file with.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from osgeo import ogr

from ....rating_core.model.schema.results import KNOWN_AS
from ....rating_core.outputs.journal import COLUMNS, Note
from ....rating_core.readers.files.geopackage import JOURNAL_TABLE, identifier
from ...compat import kind_of
from ..changes.change import NewRow
from ..layers.geopackage import OGR_TYPES
from ..layers.location import Location
from ..layers.network_file import checked, gdal_failures, opened, select, table_names
from .edits import Cells, Edits, bounds
from .journal import Entries
from .store import (
    CheckCancelled,
    Store,
    changed_meanwhile,
    journal_query,
    journal_statements,
    literal,
    sql,
)

_CACHE = 32_000  # KiB: each time that it fills, the journal is flushed to the disk
_IDS_AT_ONCE = 5000
_MANY_ROWS = 100_000
_CASES_AT_ONCE = 40  # Each statement compiles the table's triggers anew; each case is a comparison.


class SqliteStore(Store):
    """The store of the tables in one GeoPackage or other SQLite file."""

    def lock(self) -> None:
        self.path = Path(self.tables[0].location.store)
        self._failures = self.stack.enter_context(gdal_failures(raises=False))
        self._file = self.stack.enter_context(opened(self.path, for_writing=True))
        self._is_open = False
        self.stack.callback(self._roll_back)
        table, key = self._names(self._layer(self.tables[0]))
        self._failures.clear()
        self._run(sql("PRAGMA cache_size =", -_CACHE))
        self._check(self._file.StartTransaction())
        self._is_open = True
        self._run(sql("UPDATE", table, "SET", key, "=", key, "WHERE 0"))  # This takes the lock.

    def _roll_back(self) -> None:
        if self._is_open:
            with suppress(RuntimeError):  # On a full disk SQLite has done so itself.
                self._file.RollbackTransaction()

    def _check(self, code: int = ogr.OGRERR_NONE) -> None:
        """Raise `OSError` if GDAL has reported a failure.

        Call it after every call to GDAL: SQLite may end the transaction on a failure, and run on
        without one.
        """
        if self._failures:
            raise OSError(self._failures[0])
        checked(code)

    def _run(self, statement: str) -> list[Any]:
        found = select(self._file, statement)
        self._check()
        return found

    def _layer(self, edits: Edits) -> Any:
        name = edits.location.table
        layer = self._file.GetLayerByName(name) if name else self._file.GetLayer(0)
        if layer is None:
            raise changed_meanwhile(edits.name)
        return layer

    def _names(self, layer: Any) -> tuple[str, str]:
        """Give the quoted names of the layer's table and of its key column."""
        return identifier(layer.GetName()), identifier(layer.GetFIDColumn() or "rowid")

    def write(self, entries: Entries, check_cancelled: CheckCancelled) -> None:
        for edits in self.tables:
            self.writing, layer = edits.name, self._layer(edits)
            self._add_fields(layer, edits)
            with self._without_id_triggers(layer, edits):
                self._update(layer, edits, check_cancelled)
            for feature_id, geometry in edits.moved.items():
                feature = layer.GetFeature(feature_id)
                feature.SetGeometry(_shape(geometry))
                self._check(layer.SetFeature(feature))
            for feature_id in edits.deleted:
                self._check(layer.DeleteFeature(feature_id))
            for row in edits.added:
                check_cancelled()
                self._check(layer.CreateFeature(_feature(layer, row)))
            self._check(layer.SyncToDisk())
        if entries.notes or entries.undone:
            self._write_journal(entries)

    def _add_fields(self, layer: Any, edits: Edits) -> None:
        """Add the new fields.

        A column that has appeared meanwhile is used if it is empty, or if a migration fills it.
        """
        table = identifier(layer.GetName())
        for item in edits.new_fields:
            if layer.GetLayerDefn().GetFieldIndex(item.name()) < 0:
                kind = OGR_TYPES.get(kind_of(item) or str, ogr.OFTString)
                self._check(layer.CreateField(ogr.FieldDefn(item.name(), kind)))
            elif not item.name().endswith(KNOWN_AS.name) and self._run(
                sql("SELECT 1 FROM", table, "WHERE", identifier(item.name()), "NOT NULL LIMIT 1")
            ):
                raise changed_meanwhile(edits.name)

    @contextmanager
    def _without_id_triggers(self, layer: Any, edits: Edits) -> Iterator[None]:
        """Drop, for a long update, the spatial index's triggers that test each row for a new id.

        No id changes here, and they take almost half of a long update. They are put back as they
        were, within the transaction; after a failure its rollback does that.
        """
        table, key = literal(layer.GetName()), self._names(layer)[1]
        own = f"type = 'trigger' AND name GLOB 'rtree_*_update[345]' AND tbl_name = {table}"
        query = sql("SELECT name, sql FROM sqlite_master WHERE", own)
        found = self._run(query) if len(edits.changed) >= _MANY_ROWS else []
        idle = {name: text for name, text in found if f"WHEN OLD.{key} != NEW.{key} AND" in text}
        for name in idle:
            self._run(sql("DROP TRIGGER", identifier(name)))
        yield
        for text in idle.values():
            self._run(text)

    def _update(self, layer: Any, edits: Edits, check_cancelled: CheckCancelled) -> None:
        """Set the new values in SQL, which leaves other cells alone and sets many rows at once."""
        table, key = self._names(layer)
        groups = edits.changed.groups
        lone: dict[tuple[str, ...], list[tuple[int, Cells]]] = defaultdict(list)
        for ids, cells in groups:
            if len(ids) == 1:
                lone[tuple(cells)].append((ids[0], cells))
                continue
            check_cancelled()
            setting = ", ".join(f"{identifier(n)} = {literal(_cell(v))}" for n, v in cells.items())
            for chosen in _id_conditions(ids):
                self._run(sql("UPDATE", table, "SET", setting, "WHERE", key, chosen))
        for names, alike in lone.items():
            for start in range(0, len(alike), _CASES_AT_ONCE):
                check_cancelled()
                rows = dict(alike[start : start + _CASES_AT_ONCE])
                setting = ", ".join(_by_case(key, name, rows) for name in names)
                self._run(
                    sql("UPDATE", table, "SET", setting, "WHERE", key, *_id_conditions([*rows]))
                )
        if groups and self.path.suffix.lower() == ".gpkg":
            time, name = "strftime('%Y-%m-%dT%H:%M:%fZ', 'now')", literal(layer.GetName())
            self._run(
                sql("UPDATE gpkg_contents SET last_change =", time, "WHERE table_name =", name)
            )

    def _write_journal(self, entries: Entries) -> None:
        if JOURNAL_TABLE not in table_names(self._file):
            journal = self._file.CreateLayer(JOURNAL_TABLE, None, ogr.wkbNone)
            self._check(ogr.OGRERR_FAILURE if journal is None else ogr.OGRERR_NONE)
            for name in COLUMNS:
                self._check(journal.CreateField(ogr.FieldDefn(name, ogr.OFTString)))
            self._check(journal.SyncToDisk())
        for statement in journal_statements(identifier(JOURNAL_TABLE), entries):
            self._run(statement)

    def commit(self) -> None:
        self._check(self._file.CommitTransaction())
        self._is_open = False


def _id_conditions(ids: Sequence[int]) -> list[str]:
    """Give SQL conditions that together select these ids, which must all be different."""
    first, last = bounds(ids)
    if last - first + 1 == len(ids):
        return [f"BETWEEN {first:d} AND {last:d}"]
    parts = (ids[start : start + _IDS_AT_ONCE] for start in range(0, len(ids), _IDS_AT_ONCE))
    return [f"IN ({', '.join(map(literal, part))})" for part in parts]


def _by_case(key: str, name: str, rows: dict[int, dict[str, Any]]) -> str:
    """Give the SQL that sets one field, in each of these rows to its own value."""
    cases = (f"WHEN {row:d} THEN {literal(_cell(values[name]))}" for row, values in rows.items())
    return sql(identifier(name), "= CASE", key, *cases, "END")


def _cell(value: Any) -> Any:
    return json.dumps(value) if isinstance(value, (list, dict)) else value


def _shape(geometry: Any) -> Any:
    return None if geometry.isNull() else ogr.CreateGeometryFromWkb(bytes(geometry.asWkb()))


def _feature(layer: Any, row: NewRow) -> Any:
    feature = ogr.Feature(layer.GetLayerDefn())
    for name, value in row.values.items():
        if name == layer.GetFIDColumn() or value is None:
            continue
        if isinstance(value, bytes):
            feature.SetFieldBinaryFromHexString(name, value.hex())
        else:
            is_number = isinstance(value, (int, float))
            feature.SetField(name, value + 0 if is_number else str(_cell(value)))
    if row.place is not None and layer.GetFeature(row.place) is None:
        feature.SetFID(row.place)
    if row.geometry is not None:
        feature.SetGeometry(_shape(row.geometry))
    return feature


def read_journal(location: Location, action: str) -> list[Note]:
    """Read the file's journal. Only the notes of ``action`` come with their change."""
    with opened(Path(location.store)) as file:
        if JOURNAL_TABLE not in table_names(file):
            return []
        rows = select(file, journal_query(identifier(JOURNAL_TABLE), action))
        return [Note(*(cell or "" for cell in row)) for row in rows]
