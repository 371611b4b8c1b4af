"""Define the rows of a network's journal, which the plugin and the command line both write."""

from __future__ import annotations

import datetime as dt
import hashlib
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from ..readers.columns.cells import clean_text


@dataclass(frozen=True)
class Note:
    """One row of a journal: a step's change to one station in one table. All of it is text."""

    action: str
    done_at: str
    done_by: str
    label: str
    notes: str = "0"  # how many the step has, in all of the network's journals
    table_name: str = ""
    station_id: str = ""
    change: str = ""  # JSON
    undone_at: str = ""
    undone_by: str = ""


COLUMNS = tuple(item.name for item in fields(Note))


def now() -> str:
    """Give the time in UTC, as the journal spells it."""
    return dt.datetime.now(dt.timezone.utc).isoformat(timespec="microseconds")


def journal_beside(file: Path) -> Path:
    """Give the path of the hidden journal of a plain file."""
    return file.with_name(f".{file.name}.weir_rating_journal")


def read_journal_beside(file: Path) -> list[Note]:
    """Read the journal of a plain file. One that is missing or damaged is empty."""
    with suppress(OSError, ValueError, TypeError):
        return [Note(**row) for row in json.loads(journal_beside(file).read_text(encoding="utf-8"))]
    return []


def mark_of(cells: Iterable[Any], vertices: Iterable[str] = ()) -> str:
    """Give the checksum by which the journal knows a row."""
    return hashlib.sha256("\0".join([*map(_plain, cells), *vertices]).encode()).hexdigest()[:16]


def _plain(cell: Any) -> str:
    """Spell a cell in one way, however its store spells it."""
    text = clean_text(cell)
    if re.fullmatch(r"[-+]?\d*[.,]?\d+(e[-+]?\d+)?", text):
        return f"{float(text.replace(',', '.')):.10g}"
    if re.match(r"\d{4}[-/]\d\d[-/]\d\d", text):
        return re.sub(r"\D", "", text[:16]).ljust(12, "0")
    return {"true": "1", "false": "0"}.get(text.lower(), text)
