"""Words that stand under a table, beside it or among its rows, and are no part of its data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, takewhile
from typing import Any

from ..quantities.unit_words import UNIT_KEY, unit_key, units_stated_in
from .header_rows import A_DATE, Row, filled_width, is_blank, is_value, texts_of
from .later_headers import NumberedRow, all_start_as_data, batches
from .table import Table

_STARTS_AS_DATA = re.compile(r"\W?\d(?![.)] \D)")  # "1. Provisional" is a numbered note
_MOST_NOTES = 200
_MOST_IDS = 100_000


def line_of(row: Row) -> str:
    """The cells as one line. A cell that is only a unit keeps that meaning, in brackets."""
    words = list(filter(None, texts_of(row)))
    return " ".join(f"({word})" if unit_key(word) == word else word for word in words)


def with_units_from(table: Table, lines: Iterable[str]) -> Table:
    """What another sheet says of units holds, unless the table says something itself."""
    if any(map(units_stated_in, table.general_notes)):
        return table
    return replace(table, asides=[*table.asides, *filter(units_stated_in, lines)])


def is_note(row: Row, width: int) -> bool:
    """A sentence, or a key with its value. An id such as W9, with no figures after it, is none."""
    words = list(filter(None, texts_of(row)))
    if not words or _STARTS_AS_DATA.match(words[0]):
        return False
    if width > 1 and len(words) == 1 and not re.search(r"\w", words[0]):
        return True  # A rule.
    if words[0].startswith("# ") or all(not re.search(r"\w{3}", w) or unit_key(w) for w in words):
        return words[0].startswith("#") or any(map(unit_key, words))
    if re.fullmatch(r"[^\s:#]*\d\S*", words[0]):
        return False
    if re.search(r"\d:\d\d|\d{4}", words[0]) and any(map(is_value, words[1:2])):
        return False  # A date that starts with its month or its weekday.
    has_figures = any(map(_STARTS_AS_DATA.match, words))
    return len(words) < 3 or (len(row) != width and not has_figures)


def _starts_with_words(row: Row) -> bool:
    return bool(row) and isinstance(row[0], str) and re.fullmatch(r"\D+", row[0]) is not None


def _is_only_of_units(row: Row) -> bool:
    """So that a station is not lost for what its name or its remarks say."""
    first = next(filter(None, texts_of(row)))
    is_a_key = re.fullmatch(rf"(?i)\W*({UNIT_KEY}|notes?)\W*", first) or unit_key(first)
    return bool(units_stated_in(line_of(row) if is_a_key else first))


class Asides:
    """Takes note of them as the rows pass. Footnotes, and notes of units, are taken out.

    ``top`` is the rows down to the end of the header. ``tail`` is the file's last rows, for its
    first part must be read by what they say. A row of up to ``room`` cells has no stray comma.
    With ``is_in_titles``, the header is one of a list of settings, and the rest of those follow it.
    """

    def __init__(
        self, top: Sequence[Row], tail: Sequence[Row], width: int, room: int, *, is_in_titles: bool
    ) -> None:
        self._is_in_titles = is_in_titles
        self._said_above = {line_of(row) for row in top}
        self._width, self._room = width, room
        foot = takewhile(lambda row: is_note(row, width) or not filled_width(row), reversed(tail))
        self._general = dict.fromkeys(filter(None, map(line_of, list(foot)[::-1])))
        self._among: dict[int, str] = {}
        self._since_data: list[int] = []  # the numbers of the notes after the last row of data
        self._foot = set[int]()  # the same, once the rows have ended
        self._opening: Row = ()
        self._ids = set[Any]()

    def sifted(self, rows: Iterable[NumberedRow]) -> Iterator[NumberedRow]:
        yield from chain.from_iterable(map(self._sifted_batch, batches(rows)))
        self._hold_for_all(self._among[n] for n in self._since_data if n in self._among)
        self._foot = set(self._since_data)

    def _sifted_batch(self, batch: list[NumberedRow]) -> Iterable[NumberedRow]:
        are_data = self._opening and all_start_as_data(batch, self._ids)
        if are_data and max([len(row) for _, row in batch]) <= self._width:
            self._since_data.clear()
            return batch
        return self._sifted_rows(batch)

    def _sifted_rows(self, batch: list[NumberedRow]) -> Iterator[NumberedRow]:
        for number, whole in batch:
            row = self._without_side_note(whole) if len(whole) > self._width else whole
            first = row[0] if row else None
            may_be_note = (first is None or isinstance(first, str)) and first not in self._ids
            is_a_setting = self._is_in_titles and not self._opening and _starts_with_words(row)
            if is_a_setting or (may_be_note and is_note(row, self._width)):
                self._note(number, line_of(row))
                if _is_only_of_units(row) or (self._is_in_titles and not self._opening):
                    continue
            elif not is_blank(first) or filled_width(row):
                self._since_data.clear()
                self._opening = self._opening or row
                if may_be_note and first and len(self._ids) < _MOST_IDS:
                    self._ids.add(first)
            yield number, row

    def _without_side_note(self, row: Row) -> Row:
        beyond = row[self._width :]
        if len(row) > self._room or is_value(beyond[0]):
            return row
        self._hold_for_all([line_of(beyond)])
        return row[: self._width]

    def _note(self, number: int, line: str) -> None:
        if not self._opening:
            self._hold_for_all([line])
        is_said_again = line in self._said_above and units_stated_in(line)
        self._among[number] = "" if is_said_again else line
        self._since_data.append(number)

    def _hold_for_all(self, lines: Iterable[str]) -> None:
        for line in lines:
            if line and (len(self._general) < _MOST_NOTES or units_stated_in(line)):
                self._general[line] = None

    def noted_in(self, table: Table) -> Table:
        among, self._among = self._among, {}
        end = len(table)
        while (
            end and table.row_numbers[end - 1] in self._foot and self._is_footnote(table, end - 1)
        ):
            end -= 1
        if end < len(table):
            columns = [cells[:end] for cells in table.columns]
            broken = {row: why for row, why in table.broken_rows.items() if row < end}
            table = replace(
                table, columns=columns, row_numbers=table.row_numbers[:end], broken_rows=broken
            )
        return replace(
            table, asides=list(self._general), among_rows=among, opening_row=self._opening
        )

    def _is_footnote(self, table: Table, row: int) -> bool:
        """Under a column of figures, words alone are no row. Under ids, only a sentence is."""
        words = list(filter(None, texts_of([cells[row] for cells in table.columns])))
        if not self._opening or any(is_value(w) and not A_DATE.match(w) for w in words):
            return False
        return is_value(self._opening[0]) or (len(words) == 1 and len(words[0].split()) > 3)
