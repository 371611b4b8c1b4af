"""Find a table among a sheet's rows: its header, its row of units, its data and its notes.

The figures show where the data are. What stands around them is kept as notes, and is not read.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, dropwhile, islice
from typing import Any

from ...model.defaults import MAX_COLUMNS, MAX_TABLE_CELLS, MAX_TABLE_ROWS
from ...model.errors import ErrorKind, InputError, listed
from ...model.units import unit_key
from ...model.zones import zone_named
from ..headers import is_known, parse_header
from .cells import NumberedRow, Row, filled_width, holds_dates, is_value, text_of, texts_of
from .table import Stated, Table
from .text import Sheet

# Rows taken at once: few enough to be freed before they set off Python's garbage collector.
_BATCH = 100
_MOST_SHARED = 300_000  # texts
_TOO_WIDE = (
    "the row has more values than there are headers. Put quotes round any "
    "value that holds a comma, or add the missing header."
)
NO_HEADER = 0  # as a header's row
_MOST_NOTES = 500
_DATE_LENGTH = len("2024-03-31")
_MOST_IDS = 100_000
_TOP_LINES = 40

Shape = tuple[int, ...]  # the columns of a row that hold figures


def tables_under(
    source: str, headers: list[str], rows: Iterable[NumberedRow], size: int | None, **details: Any
) -> Iterator[Table]:
    """Give the rows under these headers, in tables of at most ``size`` rows.

    There is always at least one table, even if it is empty.
    """
    rows = iter(rows)
    yield _gathered(source, headers, islice(rows, size), details, is_whole=size is None)
    if not size:
        return
    for first in rows:
        part = islice(chain([first], rows), size)
        yield _gathered(source, headers, part, details, is_whole=False)


def _gathered(
    source: str,
    headers: list[str],
    rows: Iterator[NumberedRow],
    details: dict[str, Any],
    *,
    is_whole: bool,
) -> Table:
    """Gather rows into a table's columns, and mark each row that is wider than the headers."""
    columns: list[Any] = [[] for _ in headers]
    numbers: list[int] = []
    broken: dict[int, str] = {}
    shared: dict[Any, Any] = {}
    most = min(MAX_TABLE_ROWS, MAX_TABLE_CELLS // len(headers))
    width = len(headers)
    for batch in iter(lambda: list(islice(rows, _BATCH)), []):
        own, kept = zip(*batch)
        if set(map(len, kept)) != {width}:
            wide = (place for place, row in enumerate(kept) if filled_width(row) > width)
            broken.update({len(numbers) + place: _TOO_WIDE for place in wide})
            kept = tuple([*row, *[None] * width][:width] for row in kept)
        numbers += own
        for column, cells in zip(columns, zip(*kept)):
            # In a table that is kept whole, a text that comes again and again is kept once.
            is_shared = is_whole and set(map(type, cells)) == {str}
            column += _interned(cells, shared) if is_shared else cells
        if len(shared) > _MOST_SHARED:
            shared.clear()
        if is_whole and len(numbers) > most:
            raise InputError(
                f"{source} has over {most:,} rows, the most that can be read with "
                f"{len(headers)} columns. Delete columns that are not needed, or split it.",
                ErrorKind.TOO_LARGE,
            )
    return Table(source, list(headers), columns, numbers, broken_rows=broken, **details)


def _interned(cells: Sequence[Any], shared: dict[Any, Any]) -> list[Any]:
    """Replace each text by its equal in ``shared``, adding those that are new."""
    try:
        return list(map(shared.setdefault, cells, cells))
    except SystemError as error:  # Python 3.13's setdefault says this when memory runs out.
        if isinstance(error.__cause__, MemoryError):
            raise MemoryError from error
        raise


class EmptyError(InputError):
    """A file or a sheet that holds nothing at all."""


def tables_in(sheet: Sheet, size: int | None, header_row: int | None = None) -> Iterator[Table]:
    """Give the sheet's table in parts of ``size`` rows. ``header_row`` is the user's choice."""
    head = sheet.head
    if not head:
        raise EmptyError(f"{sheet.source} is empty. It needs a row of headers and rows of values.")
    shape = _usual_shape(head)
    number = _find_header(head, shape) if header_row is None else header_row
    names = texts_of(dict(head).get(number, ()))
    below = [(n, row) for n, row in head if n > number]
    data = [row for _, row in below if _is_data(row, shape)]
    width = max(
        filled_width(names),
        _usual_width(data) if names else max(map(filled_width, data), default=1),
    )
    if width > MAX_COLUMNS:
        raise InputError(
            f"{sheet.source} has over {MAX_COLUMNS} columns. Delete those not needed.",
            ErrorKind.TOO_LARGE,
        )
    # Names that cannot be lined up with the figures would send a field to the wrong column.
    is_short = header_row is None and bool(names) and max(shape, default=0) >= filled_width(names)
    start, units = number, dict[int, str]()
    if names and not is_short:
        names, units, start = _with_rows_under(names, number, below, shape)
    else:
        names = []
        start = next((n for n, row in below if _is_data(row, shape)), number + 1) - 1
    headers = _headers(names, width, [row for n, row in head if n < number][-1:])
    used = range(number, start + 1) if names else ()
    notes = [sheet.line(row) for n, row in head if n <= start and n not in used]
    note_filter = _NoteFilter(sheet, names, width, shape, data, notes)
    rows = note_filter.data_rows(dropwhile(lambda row: row[0] <= start, sheet.rows()))
    details = {
        **sheet.details,
        "has_header": bool(names),
        "stated": Stated(units={headers[i]: unit for i, unit in units.items() if i < width}),
        "top": [(n, sheet.line(row)) for n, row in head[:_TOP_LINES]],
        "short_header": number if is_short else 0,
    }
    for table in tables_under(sheet.source, headers, rows, size, **details):
        yield replace(table, notes=list(notes))


def layout_of(table: Table) -> tuple[str, ...]:
    """Give what all files of one form share: the headers, or with none, each column's kind."""
    if table.has_header:
        return tuple(table.headers)
    return tuple(map(_column_kind, table.columns))


def _column_kind(cells: Sequence[Any]) -> str:
    if holds_dates(cells):
        return "(dates)"
    return "(figures)" if any(map(is_value, cells[:20])) else "(words)"


def _shape_of(row: Row) -> Shape:
    return tuple(index for index, cell in enumerate(row[:MAX_COLUMNS]) if is_value(cell))


def _usual_shape(head: Sequence[NumberedRow]) -> Shape:
    """Find the commonest shape of the rows below the last header. A table of words has none."""
    last = max((n for n, row in head[:-1] if _is_wordy(row) and _known_names(row) > 1), default=0)
    for rows in ([row for n, row in head if n > last], [row for _, row in head]):
        shapes = Counter(filter(None, map(_shape_of, reversed(rows))))
        if shapes:
            return shapes.most_common(1)[0][0]
    return ()


def _is_data(row: Row, shape: Shape) -> bool:
    return not shape or (shape[0] < len(row) and is_value(row[shape[0]]))


def _usual_width(rows: Sequence[Row]) -> int:
    return sorted(map(filled_width, rows))[(len(rows) - 1) // 2] if rows else 0


def _known_names(row: Row) -> int:
    return sum(isinstance(cell, str) and is_known(cell) for cell in row[:MAX_COLUMNS])


def _is_wordy(row: Row) -> bool:
    """Tell whether a row could be a header: it has no figures, or clearly more known names."""
    figures = len(_shape_of(row))
    return not figures or _known_names(row) > figures + 1


def _find_header(head: Sequence[NumberedRow], shape: Shape) -> int:
    """Choose the row of words above the data that best names them. Of equals, the nearest."""
    wordy = [(n, row) for n, row in head if _is_wordy(row)]
    if not shape:
        return max(wordy, key=lambda each: (_known_names(each[1]), len(each[1])))[0] if wordy else 0
    alike = [_shape_of(row) == shape for _, row in head]
    runs = [place for place in range(len(head) - 1) if alike[place] and alike[place + 1]]
    first, data = head[runs[0] if runs else len(alike) - 1 - alike[::-1].index(True)]

    def merit(each: NumberedRow) -> tuple[int, bool, int]:
        row = each[1]
        spans = len(row) == len(data) or filled_width(row) >= filled_width(data)
        is_wide = filled_width(row) > shape[-1] or len(row) == len(data) > filled_width(row) > 1
        known = min(_known_names(row), 2)
        # A row of units, or a lone word, does not outrank a row of names that are not known.
        is_names = is_wide and not any(map(unit_key, texts_of(row)))
        score = 2 if known > 1 else 0
        if is_names:
            score += 2 if known else 1
        return score, spans, each[0]

    best = max((each for each in wordy if each[0] < first), key=merit, default=None)
    if best is None or not merit(best)[0]:
        # Titles that look like data may stand above the header.
        named = (n for n, row in wordy if _known_names(row) > 1 and len(row) == len(data))
        return next((n for n in named if n < head[-1][0]), NO_HEADER)
    return next(n for n, row in wordy if texts_of(row) == texts_of(best[1]))


def _with_rows_under(
    names: list[str], number: int, below: Sequence[NumberedRow], shape: Shape
) -> tuple[list[str], dict[int, str], int]:
    """Take in a second row of names, and a row of units. Give the header's last row too."""
    units: dict[int, str] = {}
    for following, row in below[:2]:
        cells = (texts_of(row) + [""] * len(names))[: len(names)]
        if _shape_of(row) or (len(row) < filled_width(names) and unit_key(cells[0])):
            break
        over_figures = {i: cells[i].strip("()[] ") for i in shape if i < len(cells) and cells[i]}
        joined = [f"{name} {cell}".strip() for name, cell in zip(names, cells)]
        if any(unit_key(cell) or zone_named(cell) for cell in over_figures.values()):
            units = {i: cell for i, cell in over_figures.items() if any(map(str.isalpha, cell))}
        elif any(is_known(joined[i]) and not is_known(names[i]) for i in over_figures):
            names = [old if is_known(old) else new for old, new in zip(names, joined)]
        else:
            break
        number = following
    return names, units, number


def _headers(names: Sequence[str], width: int, above: Sequence[Row]) -> list[str]:
    """Give each column a name of its own. Equal names are told apart by what stands over them."""
    plain = [*names, *[""] * width][:width]
    over = [*texts_of(above[0] if above else ()), *[""] * width]
    counts, headers = Counter(plain), list[str]()
    for index, name in enumerate(plain):
        if name and counts[name] > 1 and index:
            name = f"{over[index]} {name}".strip()
        name = name or f"column {index + 1}"
        headers.append(f"{name} #{index + 1}" if name in headers else name)
    return headers


@dataclass
class _NoteFilter:
    """A filter that separates the data from the notes among them, and adds those to ``notes``."""

    sheet: Sheet
    names: list[str]
    width: int
    shape: Shape
    sample: Sequence[Row]
    notes: list[str]
    _order: list[int | None] | None = None  # of the columns, under a later header
    _ids: set[object] = field(default_factory=set)  # first cells that have started rows of data

    def __post_init__(self) -> None:
        words = sorted(len(text_of(row[0]).split()) for row in self.sample if row) or [1]
        self._id_words = max(words[-1] if self.shape else words[(len(words) - 1) // 2], 1)

    def data_rows(self, rows: Iterable[NumberedRow]) -> Iterator[NumberedRow]:
        """Give the rows that hold data, with their cells in the order of the first header."""
        day = "\n"  # A logger's row starts with the date of the last, which is quick to see.
        for number, row in rows:
            is_plain = self._order is None and len(row) == self.width
            if is_plain and isinstance(row[0], str) and row[0].startswith(day):
                yield number, row
            elif is_plain and (row[0] in self._ids or is_value(row[0])):
                is_timed = isinstance(row[0], str) and ":" in row[0][_DATE_LENGTH:]
                day = row[0][: _DATE_LENGTH + 2] if is_timed else day
                yield number, row
            elif not filled_width(row):
                if self.width == 1 and list(row) == [""]:  # A lone "" is a blank reading.
                    yield number, row
            elif self._is_header(row):
                self._order = self._places(number, texts_of(row))
            elif self._is_note(row):
                self._note(row)
            else:
                if self._order is not None:
                    row = [None if at is None or at >= len(row) else row[at] for at in self._order]
                elif text_of(row[0]) and _shape_of(row) and len(self._ids) < _MOST_IDS:
                    self._ids.add(row[0])
                yield number, self._without_side_note(row)

    def _note(self, row: Row) -> None:
        line = self.sheet.line(row)
        if line and line not in self.notes and len(self.notes) < _MOST_NOTES:
            self.notes.append(line)

    def _is_note(self, row: Row) -> bool:
        """Tell whether a row is a note: a comment, or one with no figure and no likely id."""
        words = list(filter(None, texts_of(row)))
        if words[0].startswith("# ") or (words[0].startswith("#") and len(row) < self.width):
            return True
        if _shape_of(row) or row[0] in self._ids:
            return False
        if self.shape[:1] == (0,) and self.width > 1:
            return True
        is_a_row = len(words) > 1 and len(row) == self.width
        return not is_a_row and len(words[0].split()) > self._id_words

    def _without_side_note(self, row: Row) -> Row:
        """Move words beside the table into the notes, unless a stray delimiter may be why."""
        is_stray = self.sheet.delimiter and len(row) > len(self.names)
        if filled_width(row) <= self.width or is_stray or is_value(row[self.width]):
            return row
        self._note(row[self.width :])
        return row[: self.width]

    def _is_header(self, row: Row) -> bool:
        """Tell whether a row is a further header, as in files that were joined end to end."""
        words = list(filter(None, texts_of(row)))
        keys = {parse_header(name).key for name in self.names if name}
        shared = sum(parse_header(word).key in keys for word in words)
        is_all_known = shared and len(words) == self.width and all(map(is_known, words))
        return bool(2 * shared > len(keys) or is_all_known) and not _shape_of(row)

    def _places(self, number: int, names: list[str]) -> list[int | None] | None:
        """Find where each of the first header's columns now lies; None if where it did."""
        if names[: filled_width(names)] == self.names[: filled_width(self.names)]:
            return None
        lost = [name for name in self.names if is_known(name) and name not in names]
        if lost:
            raise InputError(
                f"From line {number}, {self.sheet.source} has a new header, without "
                f"{listed(lost, 5)}. Split the file there.",
                ErrorKind.CONFLICT,
            )
        places = [names.index(name) if name and name in names else None for name in self.names]
        return [*places, *[None] * self.width][: self.width]
