"""Files that have been joined end to end: the columns are matched again at each header."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from ..problems.errors import InputError, quoted
from .header_rows import IsKnown, is_value, texts_of
from .table import Table

NumberedRow = tuple[int, Sequence[Any]]
# Rows at once. So few are let go before they can set off Python's garbage collector.
_BATCH = 100


def batches(rows: Iterable[NumberedRow]) -> Iterator[list[NumberedRow]]:
    source = iter(rows)
    return iter(lambda: list(islice(source, _BATCH)), [])


def all_start_as_data(batch: list[NumberedRow], ids: set[Any]) -> bool:
    """A quick test: nearly every row starts with a digit, or with an id that has been seen."""
    with suppress(TypeError, IndexError):  # A row is empty, or does not start with text.
        firsts = [row[0] for _, row in batch]
        return (min(firsts) >= "0" and max(firsts) < ":") or ids.issuperset(firsts)
    return False


def _name(header: str) -> str:
    return re.sub(r"[\W_]+", "", re.split(r"[(\[,]", header)[0]).casefold()


class LaterHeaders:
    """``names`` is the first header's own row, before any unit below it was joined on."""

    def __init__(
        self, source: str, headers: list[str], names: Sequence[Any], is_known: IsKnown
    ) -> None:
        self.source, self.headers, self.is_known = source, headers, is_known
        self._names = (texts_of(names) + [""] * len(headers))[: len(headers)]
        self._lacking: dict[int, frozenset[str]] = {}  # by the row's number
        self._notes: list[str] = []
        self._order: list[int | None] | None = None  # of the columns, under the latest header
        self._absent = frozenset[str]()
        self._plain = set[Any]()  # first cells that have proved to start no header

    def realigned(self, rows: Iterable[NumberedRow]) -> Iterator[NumberedRow]:
        return chain.from_iterable(map(self._realigned_batch, batches(rows)))

    def _realigned_batch(self, batch: list[NumberedRow]) -> Iterable[NumberedRow]:
        is_as_it_was = self._order is None and all_start_as_data(batch, self._plain)
        return batch if is_as_it_was else self._realigned_rows(batch)

    def _realigned_rows(self, rows: list[NumberedRow]) -> Iterator[NumberedRow]:
        for number, row in rows:
            first = row[0] if row else None
            if isinstance(first, str) and not first[:1].isdigit() and first not in self._plain:
                if self._is_header(row):
                    self._order = self._places(number, texts_of(row))
                    places = zip(self.headers, self._order or ())
                    self._absent = frozenset(header for header, at in places if at is None)
                    continue
                if first and not self.is_known(first) and len(self._plain) < 10_000:
                    self._plain.add(first)
            if self._order is not None:
                row = [row[at] if at is not None and at < len(row) else None for at in self._order]
                self._lacking[number] = self._absent
            yield number, row

    def _is_header(self, row: Sequence[Any]) -> bool:
        words = list(filter(None, texts_of(row)))
        known = sum(self.is_known(word) or word in self._names for word in words)
        return known > 1 and len(words) > 1 and not any(map(is_value, words))

    def _places(self, number: int, names: list[str]) -> list[int | None] | None:
        """Where each of the first header's columns now lies; None if where it did."""
        if names[: len(self._names)] == self._names and not any(names[len(self._names) :]):
            return None
        free = {place: name for place, name in enumerate(names) if name}
        places = []
        for header, own in zip(self.headers, self._names):
            place = next((at for at, name in free.items() if name in (header, own)), None)
            other = next((name for name in free.values() if _name(name) == _name(own)), None)
            if place is None and other is not None and self.is_known(other):
                raise InputError(
                    f"From line {number}, {self.source} has {quoted(other)} in place of "
                    f"{quoted(header)}. Split the file there, or make the two alike."
                )
            places.append(place)
            free.pop(-1 if place is None else place, None)
        if free:
            left = ", ".join(map(quoted, list(free.values())[:5]))
            self._notes.append(
                f"Line {number} of {self.source} is a new header, whose {left} was left out."
            )
        return places

    def noted_in(self, table: Table) -> Table:
        if not self._lacking and not self._notes:
            return table
        rows = enumerate(table.row_numbers)
        lacking = {row: self._lacking.pop(n) for row, n in rows if n in self._lacking}
        return replace(table, lacking=lacking, notes=[*table.notes, *self._notes[:3]])
