"""Define what every kind of store does in a write, and the SQL and journal code they share."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import astuple, replace
from typing import Any, Callable

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.outputs.journal import COLUMNS, Note, now
from ...application import tr
from .edits import Edits
from .journal import KEPT_STEPS, Entries, user_name

CheckCancelled = Callable[[], None]


class Store:
    """A place that keeps tables, such as a database, with one write's edits to them.

    Nothing shows until `commit`, and leaving ``stack`` before that undoes all.
    """

    def __init__(self, tables: Sequence[Edits], stack: ExitStack) -> None:
        self.tables, self.stack = tables, stack
        self.writing = tables[0].name  # the table to name in a failure
        self.has_journal = True

    def lock(self) -> None:
        """Keep other writers out."""

    def write(self, entries: Entries, check_cancelled: CheckCancelled) -> None:
        """Write the edits and the journal's entries, without yet making them show."""
        raise NotImplementedError

    def commit(self) -> None:
        """Make what was written permanent."""
        raise NotImplementedError


def changed_meanwhile(name: str) -> InputError:
    """Make the error for a table that someone else has changed since it was read."""
    text = tr("{} was changed by someone else meanwhile, so nothing was written. Try again.")
    return InputError(text.format(name), ErrorKind.CHANGED_MEANWHILE)


def literal(value: Any) -> str:
    """Spell a value in SQL, for SQLite or for PostgreSQL with standard strings."""
    if value is None:
        return "NULL"
    if isinstance(value, (bool, int, float)):
        return repr(int(value) if isinstance(value, bool) else value).replace("inf", "9e999")
    if isinstance(value, bytes):
        return f"x'{value.hex()}'"
    text = value.isoformat() if isinstance(value, dt.date) else str(value)
    return "'" + text.replace("\0", "").replace("'", "''") + "'"


def sql(*parts: object) -> str:
    """Join the parts of a statement.

    Every name in it must have been through `identifier`, and every value through `literal`.
    """
    return " ".join(map(str, parts))


def journal_statements(table: str, entries: Entries) -> list[str]:
    """Give the SQL that writes the entries to a database's journal, the quoted ``table``."""
    statements, notes = [], entries.notes
    for start in range(0, len(notes), 200):
        rows = (
            f"({', '.join(map(literal, astuple(note)))})" for note in notes[start : start + 200]
        )
        statements.append(
            sql("INSERT INTO", table, f"({', '.join(COLUMNS)})", "VALUES", ", ".join(rows))
        )
    if entries.undone:
        who = f"undone_at = {literal(now())}, undone_by = {literal(user_name())}, change = ''"
        statements.append(
            sql("UPDATE", table, "SET", who, "WHERE action =", literal(entries.undone))
        )
    if notes:
        times = sql("SELECT DISTINCT done_at FROM", table, "WHERE change <> '' ORDER BY 1 DESC")
        last = f"({times} LIMIT 1 OFFSET {KEPT_STEPS})"
        statements.append(
            sql("UPDATE", table, "SET change = '' WHERE change <> '' AND done_at <=", last)
        )
    return statements


def journal_query(table: str, action: str) -> str:
    """Give the SQL that reads a journal.

    Only the notes of ``action`` come with their change; the others have "1" if they keep one.
    """
    change = f"CASE WHEN action = {literal(action)} OR change = '' THEN change ELSE '1' END"
    return sql("SELECT", ", ".join(change if n == "change" else n for n in COLUMNS), "FROM", table)


def journal_after(notes: Sequence[Note], entries: Entries) -> list[Note]:
    """Apply the entries to a journal that is kept as a list, and give the new list."""
    undone = {"undone_at": now(), "undone_by": user_name(), "change": ""}
    after = [replace(n, **undone) if n.action == entries.undone else n for n in notes]
    after += entries.notes
    kept = set(sorted({note.done_at for note in after if note.change})[-KEPT_STEPS:])
    return [note if note.done_at in kept else replace(note, change="") for note in after]
