"""Write files whole or not at all, and keep users' text from becoming a formula or a path."""

from __future__ import annotations

import codecs
import csv
import errno
import hashlib
import io
import math
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

from ..model.errors import ErrorKind, InputError
from ..model.schema.fields import FORMULA_STARTS
from .guard import require_replaceable
from .swap import Swap, draft_name, finish_swaps, replace_patiently, without_drafts

_FORMULA_LINE = re.compile(f"\n[{re.escape(''.join(FORMULA_STARTS))}]")
_PLAIN_NAME = re.compile(r"[A-Z0-9][A-Z0-9_-]{0,39}")
_RESERVED_NAME = re.compile(r"INDEX|NETWORK|CON|PRN|AUX|NUL|COM\d|LPT\d")
_FULL = re.compile(r"(?i)disk is full|disk i/o|no space|too large|cut short|quota")
_NUMBER = re.compile(r"[-+][\d.,]+([eE][-+]?\d+)?")


def cannot_write(path: object, error: OSError) -> InputError:
    """Make the error that tells the user why a file could not be written, and what to do."""
    path = without_drafts(path)
    if is_disk_full(error):
        text = (
            f"Cannot write {path}, for the disk is full. Free some space, or choose another place."
        )
        return InputError(text, ErrorKind.CANNOT_WRITE)
    reason = without_drafts(error.strerror or error).rstrip(".")
    return InputError(
        f"Cannot write {path}: {reason}. Close it in other programs, or choose another place.",
        ErrorKind.CANNOT_WRITE,
    )


def is_disk_full(error: object) -> bool:
    """Tell whether a write failed for want of space. SQLite and GDAL say so only in words."""
    is_by_code = getattr(error, "errno", None) in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
    return is_by_code or bool(_FULL.search(str(error)))


def not_written(name: str, error: object) -> InputError:
    """Make the error for a write to a network that failed, with what to do about it."""
    lead = f"{without_drafts(name) or 'The network'} could not be written, and nothing was changed"
    if is_disk_full(error):
        text = f"{lead}. The disk is full: free some space, and try again."
    else:
        reason = str(getattr(error, "strerror", None) or error).rpartition(" failed: ")[2]
        text = (
            f"{lead} ({without_drafts(reason).strip()[:300]}). Close it in other programs, "
            "and try again."
        )
    return InputError(text, ErrorKind.CANNOT_WRITE)


def cut_short() -> OSError:
    """Make the error for a file that a library left incomplete, though it reported success."""
    return OSError(errno.ENOSPC, "the new file came out cut short")


@contextmanager
def together(folder: Path, last_check: Callable[[], None] = lambda: None) -> Iterator[Swap]:
    """Give a swap whose files all take their places if the block ends well, and else none does."""
    swap = Swap()
    try:
        finish_swaps(folder)
        yield swap
        swap.check_closed()
        swap.promise(None, last_check)
        swap.finish()
    except OSError as error:
        raise cannot_write(error.filename2 or folder, error) from error
    finally:
        swap.discard()


@contextmanager
def replacing(path: Path, swap: Swap | None = None) -> Iterator[Path]:
    """Give a draft that takes the place of ``path`` when the block, or the swap, ends well."""
    require_replaceable(path)
    alone = path.with_name(f"{draft_name()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield swap.draft(path) if swap else alone
        if swap is None:
            replace_patiently(alone, path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        if alone.exists():
            alone.unlink()


@contextmanager
def writing_text(path: Path, swap: Swap | None = None) -> Iterator[IO[str]]:
    """Open a UTF-8 draft of ``path``, which takes its place as in `replacing`."""
    with replacing(path, swap) as draft:
        with draft.open("w", encoding="utf-8", newline="") as stream:
            yield stream
        if path.suffix.lower() == ".csv":
            mark_for_excel(draft)


def mark_for_excel(path: Path) -> None:
    """Put a byte-order mark before a file that is not all ASCII.

    Excel misreads UTF-8 without one. ASCII needs none, and other programs expect none.
    """
    with path.open("rb") as stream:
        if all(block.isascii() for block in iter(partial(stream.read, 2**20), b"")):
            return
        stream.seek(0)
        marked = path.with_name(f"{path.name}~")
        try:
            with marked.open("wb") as copy:
                copy.write(codecs.BOM_UTF8)
                shutil.copyfileobj(stream, copy)
        except OSError:
            marked.unlink(missing_ok=True)
            raise
    replace_patiently(marked, path)


def write_text(path: Path, text: str, swap: Swap | None = None) -> None:
    """Write a text file, whole or not at all."""
    with writing_text(path, swap) as stream:
        stream.write(text)


def csv_cell(value: Any) -> Any:
    """Format a CSV cell: blank for NaN, an apostrophe before text that a spreadsheet would run."""
    if isinstance(value, str):
        is_formula = value.startswith(FORMULA_STARTS) and not _NUMBER.fullmatch(value)
        return f"'{value}" if is_formula else value
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    return value


def write_rows(stream: IO[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write rows to a stream as CSV, each value through `csv_cell`."""
    csv.writer(stream, lineterminator="\n").writerows(map(csv_cell, row) for row in rows)


def write_columns(stream: IO[str], columns: Sequence[Sequence[Any]]) -> None:
    """Write columns as `write_rows` would write their rows, but sooner, for a long record."""
    csv.writer(stream, lineterminator="\n").writerows(zip(*map(_csv_column, columns)))


def _csv_column(cells: Sequence[Any]) -> Iterable[Any]:
    """Format each different value once. Plain text, such as times, is left as it is."""
    kinds = set(map(type, cells))
    if kinds == {str} and not _FORMULA_LINE.search("\n" + "\n".join(cells)):
        return cells
    if not kinds <= {float, str, type(None)}:
        return map(csv_cell, cells)
    return map({cell: csv_cell(cell) for cell in set(cells)}.__getitem__, cells)


def csv_text(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Give a table as the text of a CSV file."""
    stream = io.StringIO()
    write_rows(stream, [headers, *rows])
    return stream.getvalue()


def write_csv(
    path: Path, headers: Sequence[str], rows: Iterable[Sequence[Any]], swap: Swap | None = None
) -> None:
    """Write a CSV file, whole or not at all."""
    with writing_text(path, swap) as stream:
        write_rows(stream, [headers])
        write_rows(stream, rows)


def is_reserved(stem: str) -> bool:
    """Tell whether Windows, or a page of ours, has a claim on this name of a file."""
    return bool(_RESERVED_NAME.fullmatch(stem.upper()))


def safe_name(text: str) -> str:
    """Make a file name for ``text`` that no other text gets, even where case does not count.

    >>> safe_name("A2H012"), safe_name("../x")[:2]
    ('A2H012', 'x~')
    """
    if _PLAIN_NAME.fullmatch(text) and not is_reserved(text):
        return text
    stem = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:40] or "station"
    return f"{stem}~{hashlib.sha256(text.encode()).hexdigest()[:12]}"
