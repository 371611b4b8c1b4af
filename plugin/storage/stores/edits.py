"""Gather one write's changes to each table, and fit their values to its fields."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, islice, repeat
from typing import Any

import numpy as np
from qgis.core import QgsField, QgsGeometry

from ....rating_core.model.arrays import as_integers
from ....rating_core.model.caching import cached_property
from ....rating_core.model.errors import ErrorKind, InputError
from ...application import tr
from ...compat import kind_of, new_field
from ..changes.change import Change, NewRow
from ..layers.location import Location
from ..layers.source import Rows, with_vertices

Cells = dict[str, Any]
Group = tuple[Sequence[int], Cells]

_SHAPEFILE_TEXT = 254  # bytes
_SHAPEFILE_NAME = 10  # letters
_MOST_ROUNDING = 5e-4  # m: a field that rounds an input by more cannot hold it


class NewValues:
    """The new values of a table's existing rows.

    Groups of feature ids are kept whole until `by_id` is read, because a dictionary of a million
    rows takes nearly as long to make as the rows take to write.
    """

    def __init__(self) -> None:
        self._groups: list[Group] = []
        self._by_id: dict[int, Cells] = {}

    def __len__(self) -> int:
        return len(self._by_id) + sum(len(ids) for ids, _ in self._groups)

    @property
    def by_id(self) -> dict[int, Cells]:
        """Each row's new values, by feature id. Reading it breaks up the groups."""
        for ids, cells in self._groups:
            self._by_id.update(zip(ids, repeat(cells)))
        self._groups = []
        return self._by_id

    @property
    def groups(self) -> list[Group]:
        """The ids that share each set of values."""
        if self._groups:
            return self._groups
        features = iter(self._by_id)
        shared: dict[int, list[int]] = defaultdict(list)
        for identity, run in groupby(map(id, self._by_id.values())):
            shared[identity] += islice(features, len(list(run)))
        return [(ids, self._by_id[ids[0]]) for ids in shared.values()]

    def add(self, groups: list[Group]) -> None:
        """Add groups of new values. A row's later values replace its earlier ones."""
        groups = [(ids, cells) for ids, cells in groups if len(ids) and cells]
        if not self and _are_disjoint(groups):
            self._groups = groups
            return
        for ids, cells in groups:
            known = self.by_id
            for feature in ids:
                known[feature] = {**known[feature], **cells} if feature in known else cells

    def drop_unchanged(self, now: Rows) -> None:
        """Leave out the rows that hold their values already."""
        columns, ids = dict(zip(now.table.headers, now.table.columns)), now.ids or []

        def are_held(rows: slice, cells: Cells) -> bool:
            return all(
                name in columns and _all_equal(columns[name][rows], v) for name, v in cells.items()
            )

        if self._groups and isinstance(ids, range):
            self._groups = [
                (own, cells)
                for own, cells in self._groups
                if not all(rows and are_held(rows, cells) for rows in _rows_of(own, ids))
            ]
            return
        start = 0
        for _, run in groupby(map(self.by_id.get, ids), id):
            cells, *others = run
            rows = slice(start, start + len(others) + 1)
            start = rows.stop
            if cells and are_held(rows, cells):
                for feature in ids[rows]:
                    del self._by_id[feature]


def bounds(ids: Sequence[int]) -> tuple[int, int]:
    """Give the least and the greatest of the ids."""
    ends = (ids[0], ids[-1]) if isinstance(ids, range) else ids
    return min(ends), max(ends)


def _rows_of(own: Sequence[int], every: range) -> Iterator[slice | None]:
    """Give the slices of the table that hold these ids, and None for any that has gone.

    Ids with no gap between them make one slice.
    """
    least, greatest = bounds(own)
    is_a_run = greatest - least + 1 == len(own)
    for first, last in [(least, greatest)] if is_a_run else zip(own, own):
        is_there = first in every and last in every
        yield slice(first - every.start, last + 1 - every.start) if is_there else None


def _are_disjoint(groups: list[Group]) -> bool:
    """Tell whether no id occurs twice in the groups."""
    every = np.concatenate([np.empty(0, int), *(as_integers(ids) for ids, _ in groups)])
    every.sort(kind="stable")
    return not (every[1:] == every[:-1]).any()


def _all_equal(cells: Sequence[Any], value: Any) -> bool:
    """Tell whether every cell holds the value. Empty text counts as None."""
    return cells.count(value) + (cells.count("") if value is None else 0) == len(cells)


@dataclass
class Edits:
    """All of one write's changes to one table.

    Values are plain Python of each field's own kind, under the field's own name.
    """

    rows: Rows
    new_fields: list[QgsField] = field(default_factory=list)
    changed: NewValues = field(default_factory=NewValues)
    added: list[NewRow] = field(default_factory=list)
    deleted: set[int] = field(default_factory=set)
    moved: dict[int, QgsGeometry] = field(default_factory=dict)
    derived: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, changes: Sequence[Change]) -> list[Edits]:
        """Merge the changes into one `Edits` for each layer.

        The first change to a layer must be to its rows as they were read.
        """
        by_layer: dict[int, Edits] = {}
        for change in changes:
            by_layer.setdefault(id(change.layer), cls(change.rows))._take(change)
        return list(by_layer.values())

    @property
    def values(self) -> dict[int, dict[str, Any]]:
        """The new values of existing rows, by feature id."""
        return self.changed.by_id

    @property
    def location(self) -> Location:
        return self.rows.source.location

    @property
    def name(self) -> str:
        return self.rows.source.name

    @property
    def is_empty(self) -> bool:
        return not (self.new_fields or self.changed or self.added or self.deleted or self.moved)

    @cached_property
    def is_shapefile(self) -> bool:
        file = self.location.file
        return file is not None and file.suffix.lower() in (".shp", ".dbf")

    def _take(self, change: Change) -> None:
        fields = {name: self._field(name, kind) for name, kind in change.kinds.items()}
        # Asking QGIS for these at every cell would take longer than the write itself.
        forms = {name: (item.name(), kind_of(item)) for name, item in fields.items()}

        def fitted(values: dict[str, Any]) -> dict[str, Any]:
            for name in values.keys() - fields.keys():
                fields[name] = self._field(name)
                forms[name] = fields[name].name(), kind_of(fields[name])
            return {
                forms[name][0]: self._fitted(value, fields[name], forms[name][1], change.is_derived)
                for name, value in values.items()
            }

        self.added += [row._replace(values=fitted(row.values)) for row in change.added]
        groups: list[Group] = []
        for ids, values in change.values:
            cells, are_stored = fitted(values), not len(ids) or bounds(ids)[0] >= 0
            if not are_stored:
                for feature in (each for each in ids if each < 0):
                    self.added[-1 - feature].values.update(cells)
            groups.append((ids if are_stored else [each for each in ids if each >= 0], cells))
        self.changed.add(groups)
        self.deleted.update(change.deleted)
        self.moved.update(change.moved)
        self.derived.update(item.name() for item in fields.values() if change.is_derived)
        for feature in self.deleted:
            self.values.pop(feature, None)

    def _field(self, name: str, kind: type | None = None) -> QgsField:
        """Find the field of this name. With a ``kind``, add one that the table lacks."""
        source, short = self.rows.source, name[:_SHAPEFILE_NAME] if self.is_shapefile else name
        if name in source.computed:
            text = tr("The field {} of {} is joined or virtual. Change it where it comes from.")
            raise InputError(text.format(name, self.name), ErrorKind.UNSUPPORTED)
        index = source.fields.indexFromName(short)
        known = [source.fields[index]] if index >= 0 else [*source.fields, *self.new_fields]
        found = next((item for item in known if item.name().lower() == short.lower()), None)
        if found is None and kind is None:
            raise InputError(
                tr("{} has no field {} to write.").format(self.name, name), ErrorKind.MISSING
            )
        if found is None:
            found = new_field(short, kind or str)
            found.setLength(_SHAPEFILE_TEXT if self.is_shapefile and kind is str else 0)
            self.new_fields.append(found)
        return found

    def _fitted(self, value: Any, item: QgsField, kind: type | None, is_derived: bool) -> Any:
        """Convert a value to the field's kind. Refuse an input that it cannot hold."""
        if value is None or value != value:
            return None
        if kind is str:
            return self._text(value, item, is_derived)
        if kind is dt.date and isinstance(value, str):
            return dt.date.fromisoformat(value[:10])
        if kind is dt.datetime and isinstance(value, dt.date):
            return f"{value:%Y-%m-%dT%H:%M:%S}"
        if kind in (int, float) and isinstance(value, (int, float)):
            places = 0 if kind is int else item.precision() if self.is_shapefile else 0
            kept = round(value, places) if places or kind is int else value
            if abs(kept - value) > (1e-9 if kind is int else _MOST_ROUNDING) and not is_derived:
                text = tr(
                    "The field {} of {} holds whole numbers only, or too few decimals. "
                    "Make it a decimal field."
                )
                raise InputError(text.format(item.name(), self.name), ErrorKind.UNSUPPORTED)
            return kind(kept)
        return value

    def _text(self, value: Any, item: QgsField, may_cut: bool) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        text = f"{value:.12g}" if isinstance(value, float) else str(value)
        if not self.is_shapefile or len(text.encode()) <= _SHAPEFILE_TEXT:
            return text
        if not may_cut:
            refusal = tr("A shapefile cannot hold the whole of {}. Use a GeoPackage for {}.")
            raise InputError(refusal.format(item.name(), self.name), ErrorKind.UNSUPPORTED)
        return text.encode()[: _SHAPEFILE_TEXT - 3].decode(errors="ignore") + "..."

    def order_after(self, ids: Sequence[int]) -> list[int]:
        """Give the ids in the order of the rows after the write.

        A row that is put back takes the place that it had.
        """
        order = [feature for feature in ids if feature not in self.deleted]
        placed = sorted((row.place, i) for i, row in enumerate(self.added) if row.place is not None)
        for place, index in placed:
            order.insert(place, -1 - index)
        return order + [-1 - i for i, row in enumerate(self.added) if row.place is None]

    def after_writing(self) -> Rows:
        """Give the rows as they will be, so that results can go in the same write as their data."""
        rows, table = self.rows, self.rows.table
        ids = rows.ids_to_write()
        row_of = {feature: row for row, feature in enumerate(ids)}
        order = self.order_after(ids)
        if self.location.keeps_ids:
            places: dict[int, float] = {
                -1 - i: row.place for i, row in enumerate(self.added) if row.place is not None
            }
            order.sort(key=lambda i: i if i >= 0 else places.get(i, float("inf")))

        values = self.values

        def cell(feature: int, name: str, old: Any) -> Any:
            own = self.added[-1 - feature].values if feature < 0 else values.get(feature, {})
            return own[name] if name in own else old(row_of[feature]) if feature >= 0 else None

        def shape(feature: int) -> bytes:
            geometry = self.added[-1 - feature].geometry if feature < 0 else self.moved.get(feature)
            if geometry is not None:
                return bytes(geometry.asWkb())
            return rows.shapes[row_of[feature]] if feature >= 0 else b""

        sources = [row_of[i] if i >= 0 else None for i in order]
        edited = [(row, i) for row, i in enumerate(order) if i < 0 or i in values]

        def column(name: str, old: Sequence[Any]) -> list[Any]:
            cells = [None if row is None else old[row] for row in sources]
            for row, feature in edited:
                cells[row] = cell(feature, name, old.__getitem__)
            return cells

        olds = [*table.columns, *[[None] * len(table)] * len(self.new_fields)]
        headers = [*table.headers, *(item.name() for item in self.new_fields)]
        after = replace(
            table,
            headers=headers,
            columns=list(map(column, headers, olds)),
            row_numbers=[table.row_numbers[row_of[i]] if i >= 0 else len(ids) - i for i in order],
            broken_rows={
                row: table.broken_rows[row_of[i]]
                for row, i in enumerate(order)
                if row_of.get(i) in table.broken_rows
            },
            fetch=table.fetch
            and (lambda row, name: cell(order[row], name, lambda old: table.cell(old, name))),
        )
        shapes = list(map(shape, order)) if rows.source.is_spatial else []
        return with_vertices(Rows(rows.source, rows.spec, after, order, shapes))
