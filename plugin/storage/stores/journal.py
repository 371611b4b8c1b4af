"""Record who changed which station's rows and when, and work out how to take that back.

Rows are known by their station and their content, never by a feature id, which a sort or a
deletion in a plain file would change.
"""

from __future__ import annotations

import json
import uuid
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QByteArray

from ....rating_core.model.caching import cached_property
from ....rating_core.model.schema.structure import STATIONS
from ....rating_core.outputs.journal import Note, mark_of, now
from ....rating_core.readers.columns.cells import clean_text
from ....rating_core.readers.files.cells import is_blank
from ....rating_core.readers.profiles import ReadOptions
from ..changes.change import Change, NewRow
from ..changes.results import derived_columns
from ..layers.geometry import geometry_from
from ..layers.source import Rows
from .edits import Edits

KEPT_STEPS = 100  # that can be undone; older ones still say who did what


def user_name() -> str:
    """Give the user's login name, or failing that the full name."""
    return str(QgsApplication.userLoginName() or QgsApplication.userFullName())


def new_step(label: str) -> Note:
    """Make the note that starts a step, with a new action id, the time and the user."""
    return Note(uuid.uuid4().hex, now(), user_name(), label)


@dataclass(frozen=True)
class Entries:
    """What one write does to a store's journal."""

    notes: Sequence[Note] = ()
    undone: str = ""  # an earlier step's action


def station_ids(rows: Rows, options: ReadOptions) -> list[str]:
    """Give the station id of each row, as clean text."""
    index = rows.matching(options).columns.get("station_id")
    cells = [None] * len(rows.table) if index is None else rows.table.columns[index]
    texts = {cell: clean_text(cell) for cell in set(cells)}
    return list(map(texts.__getitem__, cells))


@dataclass
class _Reader:
    """The rows of a table, as the journal knows them."""

    rows: Rows
    options: ReadOptions

    @cached_property
    def stations(self) -> list[str]:
        return station_ids(self.rows, self.options)

    @cached_property
    def row_of(self) -> dict[int, int]:
        return {feature: row for row, feature in enumerate(self.rows.ids_to_write())}

    @cached_property
    def by_station(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for row, station_id in enumerate(self.stations):
            found[station_id].append(row)
        return found

    @cached_property
    def _columns(self) -> dict[str, Sequence[Any]]:
        return dict(zip(self.rows.table.headers, self.rows.table.columns))

    def mark(self, row: int, columns: Iterable[str], with_shape: bool) -> str:
        """Give a checksum of the row's cells in these columns, and of its shape if asked."""
        cells, vertices = (
            (self._columns[n][row] if n in self._columns else None for n in columns),
            [],
        )
        if with_shape and self.rows.shapes:
            geometry = geometry_from(self.rows.shapes[row])  # Its vertices do not keep it alive.
            points = list(geometry.vertices())
            vertices = [f"{p.x():.10g} {p.y():.10g} {p.z() if p.is3D() else 0:.7g}" for p in points]
        return mark_of(cells, vertices)

    def has_more(self, row: int, columns: Collection[str], with_shape: bool) -> bool:
        """Tell whether a row holds anything of the user's outside these columns."""
        has_shape = bool(self.rows.shapes) and not geometry_from(self.rows.shapes[row]).isEmpty()
        others = (cells for name, cells in self._typed.items() if name not in columns)
        return (has_shape and not with_shape) or any(not is_blank(cells[row]) for cells in others)

    @cached_property
    def _typed(self) -> dict[str, Sequence[Any]]:
        """The columns that neither the plugin nor the store fills in by itself."""
        source = self.rows.source
        filled = {*derived_columns(self.rows), *source.computed, *source.keys, *source.defaulted}
        return {name: cells for name, cells in self._columns.items() if name not in filled}

    def kept(self, row: int, columns: Iterable[str]) -> dict[str, Any]:
        """Give the row's cells, as JSON can hold them."""
        rows, found = self.rows, {}
        for name in columns:
            value = rows.table.cell(row, name) if name in rows.source.stored else None
            raw = (
                rows.attributes[row][rows.table.headers.index(name)]
                if value and rows.attributes
                else None
            )
            if isinstance(raw, QByteArray):
                value = {"bytes": bytes(raw).hex()}
            elif isinstance(raw, (list, dict)):
                value = {"json": raw}
            found[name] = None if value == "" and rows.source.is_read_as_file else value
        return found


@dataclass
class _NoteChange:
    """A note's change. Rows are known by a checksum (mark) of their cells after the change."""

    added: list[Any] = field(default_factory=list)  # [columns, has a shape, [marks]]
    changed: list[Any] = field(default_factory=list)  # [columns, mark, old cells, old shape]
    removed: list[Any] = field(default_factory=list)  # [place, cells, shape]


def changes_by_station(edits: Edits, options: ReadOptions) -> dict[str, str]:
    """Give each station's part in the edits, as the JSON that a note keeps."""
    rows, records = edits.rows, defaultdict[str, _NoteChange](_NoteChange)
    before, after = _Reader(rows, options), _Reader(edits.after_writing(), options)
    matched = rows.matching(options).columns.values()
    # Its id tells a station's row; any other is told by what it holds.
    known = [] if rows.spec is STATIONS else [rows.table.headers[index] for index in matched]

    def marked(names: Iterable[str]) -> list[str]:
        return sorted(set(names) - rows.spec.bulky - {*rows.source.computed, *rows.source.keys})

    for index, new in enumerate(edits.added):
        row, shape = after.row_of[-1 - index], [marked(new.values), new.geometry is not None]
        groups = records[after.stations[row]].added
        if not groups or groups[-1][:2] != shape:
            groups.append([*shape, []])
        groups[-1][2].append(after.mark(row, *shape))  # type: ignore[arg-type]
    for feature in {*edits.values, *edits.moved} - edits.deleted:
        old = before.row_of[feature]
        row = after.row_of[feature]
        names = edits.values.get(feature, {})
        columns, is_moved = marked([*known, *names]), feature in edits.moved
        records[after.stations[row]].changed.append(
            [
                columns,
                after.mark(row, columns, is_moved),
                before.kept(old, names),
                rows.shapes[old].hex() if is_moved else None,
            ]
        )
    for feature in sorted(edits.deleted):
        old = before.row_of[feature]
        shape_text = rows.shapes[old].hex() if rows.shapes else ""
        cells = before.kept(old, rows.source.stored)
        place = feature if edits.location.keeps_ids else old
        records[before.stations[old]].removed.append([place, cells, shape_text])
    return {name: json.dumps(vars(record), default=str) for name, record in records.items()}


class ChangedSince(Exception):
    """A row that a step wrote is no longer as it left it. The argument is the station."""


def reversal(rows: Rows, changes: Mapping[str, str], options: ReadOptions) -> Change:
    """Work out the change that takes these stations' notes back."""
    reader, change, ids = _Reader(rows, options), Change(rows), rows.ids_to_write()
    present = set(rows.source.stored)

    def restored(cells: dict[str, Any]) -> dict[str, Any]:
        return {name: _from_json(value) for name, value in cells.items() if name in present}

    for station_id, text in changes.items():
        record, own = _NoteChange(**json.loads(text)), reader.by_station.get(station_id, [])
        if rows.spec is STATIONS and not own and not record.removed:
            continue  # The station has gone, and with it what there was to take back.
        finder = _Finder(reader, station_id, own)
        for columns, has_shape, marks in record.added:
            added = [finder.take(columns, has_shape, mark) for mark in marks]
            if any(reader.has_more(row, columns, has_shape) for row in added):
                raise ChangedSince(station_id)
            change.deleted += [ids[row] for row in added]
        for columns, mark, cells, shape in record.changed:
            feature = ids[finder.take(columns, shape is not None, mark)]
            change.values.append(([feature], restored(cells)))
            if shape is not None:
                change.moved[feature] = geometry_from(bytes.fromhex(shape))
        for place, cells, shape in record.removed:
            geometry = geometry_from(bytes.fromhex(shape)) if shape else None
            change.added.append(NewRow(restored(cells), geometry, place))
    return change


class _Finder:
    """A finder of a station's rows by their marks."""

    def __init__(self, reader: _Reader, station_id: str, rows: list[int]) -> None:
        self.reader, self.station_id, self.free = reader, station_id, set(rows)
        self._marked: dict[object, dict[str, list[int]]] = {}

    def take(self, columns: list[str], with_shape: bool, mark: str) -> int:
        """Give a row with this mark, or raise `ChangedSince`.

        Each row is given at most once, the last of equal ones first.
        """
        key = (*columns, with_shape)
        if key not in self._marked:
            self._marked[key] = defaultdict(list)
            for row in sorted(self.free):
                self._marked[key][self.reader.mark(row, columns, with_shape)].append(row)
        equal = self._marked[key][mark]
        while equal:
            if (row := equal.pop()) in self.free:
                self.free.remove(row)
                return row
        raise ChangedSince(self.station_id)


def _from_json(value: Any) -> Any:
    if isinstance(value, dict):
        return bytes.fromhex(value["bytes"]) if "bytes" in value else value["json"]
    return value
