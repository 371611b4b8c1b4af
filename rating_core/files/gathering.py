"""Gather the rows under a header into columns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

from ..problems.errors import InputError
from ..problems.limits import MAX_TABLE_CELLS, MAX_TABLE_ROWS
from .header_rows import filled_width, is_blank
from .later_headers import NumberedRow, batches
from .table import Table

_MOST_SHARED = 300_000  # texts
_TOO_WIDE = (
    "the row has more values than there are headers. Put quotes round any "
    "value that holds a comma, or add the missing header."
)


def tables_under(
    source: str, headers: list[str], rows: Iterator[NumberedRow], size: int | None, **details: Any
) -> Iterator[Table]:
    """The rows in tables of at most ``size``; at least one table, though it be empty."""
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
    for batch in batches(rows):
        own, kept = zip(*batch)
        if not _are_plain(kept, headers):
            own, kept = _tidied(batch, headers, broken, len(numbers))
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
                f"{len(headers)} columns. Delete columns that are not needed, or split it."
            )
    return Table(source, list(headers), columns, numbers, broken_rows=broken, **details)


def _are_plain(rows: Sequence[Sequence[Any]], headers: list[str]) -> bool:
    if len(headers) == 1 or set(map(len, rows)) != {len(headers)}:
        return False
    firsts = {row[0] for row in rows}
    is_text = set(map(type, firsts)) == {str}
    has_blank = not all(map(str.strip, firsts)) if is_text else any(map(is_blank, firsts))
    return not has_blank and headers[0] not in firsts


def _tidied(
    batch: list[NumberedRow], headers: list[str], broken: dict[int, str], before: int
) -> tuple[tuple[int, ...], tuple[Sequence[Any], ...]]:
    """The numbers and the rows that hold data, made as wide as the header."""
    numbers: list[int] = []
    kept, width = [], len(headers)
    for number, row in batch:
        if not _are_plain([row], headers):
            if _is_filler(row, headers):
                continue
            if filled_width(row) > width:
                broken[before + len(numbers)] = _TOO_WIDE
            row = [*row, *[None] * width][:width]
        numbers.append(number)
        kept.append(row)
    return tuple(numbers), tuple(kept)


def _is_filler(row: Sequence[Any], headers: list[str]) -> bool:
    """An empty row, a comment or a repeated header. A lone "" is a blank reading."""
    if all(map(is_blank, row)):
        return not (len(headers) == 1 and list(row) == [""])
    first = str(row[0]).strip()
    is_comment = first.startswith("# ") or (first.startswith("#") and len(row) < len(headers))
    return is_comment or [str(cell).strip() for cell in row[: len(headers)]] == headers


def _kept_once(cells: Sequence[Any], shared: dict[Any, Any]) -> list[Any]:
    try:
        return list(map(shared.setdefault, cells, cells))
    except SystemError as error:  # Python 3.13's setdefault says this when memory runs out.
        if isinstance(error.__cause__, MemoryError):
            raise MemoryError from error
        raise
