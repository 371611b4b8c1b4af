"""Gather the rows under a header into columns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from ..problems.errors import ErrorKind, InputError
from ..problems.limits import MAX_TABLE_CELLS, MAX_TABLE_ROWS
from .cells import NumberedRow, filled_width
from .table import Table

# Rows at once. So few are let go before they can set off Python's garbage collector.
_BATCH = 100
_MOST_SHARED = 300_000  # texts
_TOO_WIDE = (
    "the row has more values than there are headers. Put quotes round any "
    "value that holds a comma, or add the missing header."
)


def tables_under(
    source: str, headers: list[str], rows: Iterable[NumberedRow], size: int | None, **details: Any
) -> Iterator[Table]:
    """The rows in tables of at most ``size``; at least one table, though it be empty."""
    rows = iter(rows)
    yield _gathered(source, headers, islice(rows, size), details, is_whole=size is None)
    for first in rows if size else ():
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
            column += _kept_once(cells, shared) if is_shared else cells
        if len(shared) > _MOST_SHARED:
            shared.clear()
        if is_whole and len(numbers) > most:
            raise InputError(
                f"{source} has over {most:,} rows, the most that can be read with "
                f"{len(headers)} columns. Delete columns that are not needed, or split it.",
                ErrorKind.TOO_LARGE,
            )
    return Table(source, list(headers), columns, numbers, broken_rows=broken, **details)


def _kept_once(cells: Sequence[Any], shared: dict[Any, Any]) -> list[Any]:
    try:
        return list(map(shared.setdefault, cells, cells))
    except SystemError as error:  # Python 3.13's setdefault says this when memory runs out.
        if isinstance(error.__cause__, MemoryError):
            raise MemoryError from error
        raise
