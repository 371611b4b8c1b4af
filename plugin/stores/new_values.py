"""The new values of a table's rows. A survey's rows share theirs, and are handled as one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, islice, repeat
from typing import Any

import numpy as np

from ...rating_core.numerics.arrays import as_integers
from ..layers.source import Rows

Cells = dict[str, Any]
Group = tuple[Sequence[int], Cells]


class NewValues:
    """Groups of feature ids are kept whole until someone asks for them `by_id`.

    A dictionary of a million rows takes nearly as long to make as the rows take to write.
    """

    def __init__(self) -> None:
        self._groups: list[Group] = []
        self._by_id: dict[int, Cells] = {}

    def __len__(self) -> int:
        return len(self._by_id) + sum(len(ids) for ids, _ in self._groups)

    @property
    def by_id(self) -> dict[int, Cells]:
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
        """Where a row is named again, its later values go over its earlier ones."""
        groups = [(ids, cells) for ids, cells in groups if len(ids) and cells]
        if not self and _are_apart(groups):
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
                name in columns and _hold(columns[name][rows], v) for name, v in cells.items()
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
    ends = (ids[0], ids[-1]) if isinstance(ids, range) else ids
    return min(ends), max(ends)


def _rows_of(own: Sequence[int], every: range) -> Iterator[slice | None]:
    """Where these ids lie in the table, at once if they have no gap. None for any that has gone."""
    least, greatest = bounds(own)
    is_a_run = greatest - least + 1 == len(own)
    for first, last in [(least, greatest)] if is_a_run else zip(own, own):
        is_there = first in every and last in every
        yield slice(first - every.start, last + 1 - every.start) if is_there else None


def _are_apart(groups: list[Group]) -> bool:
    every = np.concatenate([np.empty(0, int), *(as_integers(ids) for ids, _ in groups)])
    every.sort(kind="stable")
    return not (every[1:] == every[:-1]).any()


def _hold(cells: Sequence[Any], value: Any) -> bool:
    return cells.count(value) + (cells.count("") if value is None else 0) == len(cells)
