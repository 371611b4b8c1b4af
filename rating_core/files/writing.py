"""Write files whole or not at all, and keep users' text from becoming a formula or a path."""

from __future__ import annotations

import csv
import hashlib
import io
import math
import os
import re
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from ..base.problems import InputError

_PLAIN_NAME = re.compile(r"[A-Z0-9][A-Z0-9_-]{0,39}")
_RESERVED_NAME = re.compile(r"INDEX|NETWORK|CON|PRN|AUX|NUL|COM\d|LPT\d")
_NUMBER = re.compile(r"[-+][\d.,]+([eE][-+]?\d+)?")
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft beside ``path`` that takes its place only when the block ends well."""
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        os.replace(draft, path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. "
            "Close it in other programs, or choose another place."
        ) from error
    finally:
        if draft.exists():
            draft.unlink()


@contextmanager
def writing_text(path: Path) -> Iterator[IO[str]]:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        yield stream


def write_text(path: Path, text: str) -> None:
    with writing_text(path) as stream:
        stream.write(text)


def csv_cell(value: Any) -> Any:
    """Blank for no value; an apostrophe before text that a spreadsheet would run."""
    if isinstance(value, str):
        is_formula = value.startswith(FORMULA_STARTS) and not _NUMBER.fullmatch(value)
        return f"'{value}" if is_formula else value
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    return value


def write_rows(stream: IO[str], rows: Iterable[Sequence[Any]]) -> None:
    csv.writer(stream, lineterminator="\n").writerows(map(csv_cell, row) for row in rows)


def csv_text(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    stream = io.StringIO()
    write_rows(stream, [headers, *rows])
    return stream.getvalue()


def write_csv(path: Path, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with writing_text(path) as stream:
        write_rows(stream, [headers])
        write_rows(stream, rows)


def safe_name(text: str) -> str:
    """A file name for ``text`` that no other text gets, even where case does not count.

    >>> safe_name("A2H012"), safe_name("../x")[:2]
    ('A2H012', 'x~')
    """
    if _PLAIN_NAME.fullmatch(text) and not _RESERVED_NAME.fullmatch(text):
        return text
    stem = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:40] or "station"
    return f"{stem}~{hashlib.sha256(text.encode()).hexdigest()[:12]}"
