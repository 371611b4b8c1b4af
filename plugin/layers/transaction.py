"""Write to the user's layers all or nothing.

QGIS commits each layer on its own, and even one layer's commit can fail half done. So the
changes go to the providers in small steps, and each step leaves the step that reverses it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Callable

from qgis.PyQt import sip

from ..base.undo import LAST_WRITE
from .migration import migrate_files_of
from .writer import Change, Writer, require_writable

Apply = Callable[[Sequence[Change]], None]


def commit(
    changes: Sequence[Change], label: str = "", pulse: Callable[[], None] = lambda: None
) -> None:
    with all_or_nothing(label, pulse) as apply:
        apply(changes)


@contextmanager
def all_or_nothing(label: str = "", pulse: Callable[[], None] = lambda: None) -> Iterator[Apply]:
    """Make every change applied inside, or none. With a label, they can be undone as one.

    ``pulse`` is called between steps, and may raise to cancel.
    """
    writers: list[Writer] = []

    def apply(changes: Sequence[Change]) -> None:
        for change in changes:
            require_writable(change.layer)
        migrate_files_of([change.layer for change in changes])
        added = [Writer(change) for change in changes]
        writers.extend(added)
        try:
            for writer in added:
                for step in writer.steps():
                    pulse()
                    writer.call(step)
            pulse()
        finally:
            _refresh(added)

    try:
        yield apply
    except BaseException:
        _take_back(writers)
        raise
    if label and any(writer.is_in_project for writer in writers):
        LAST_WRITE.remember(label, partial(_undo, writers))
        return
    for writer in writers:
        writer.reversals.clear()  # They refer back to the writer, and would keep its layer open.


def _undo(writers: list[Writer]) -> None:
    for writer in writers:
        require_writable(writer.layer)
    _take_back(writers)


def _take_back(writers: list[Writer]) -> None:
    try:
        _reverse(writers)
    finally:
        _refresh(writers)


def _reverse(writers: list[Writer]) -> None:
    for writer in reversed(writers):
        while writer.reversals and not sip.isdeleted(writer.layer):
            writer.call(writer.reversals[-1])
            writer.reversals.pop()


def _refresh(writers: list[Writer]) -> None:
    for writer in writers:
        if not sip.isdeleted(writer.layer):
            writer.call(writer.refresh)
