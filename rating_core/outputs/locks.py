"""Keep other writers out of a folder of plain files.

The lock is SQLite's, on an empty hidden file. So it is the same on every system, and it ends
with the process that holds it.
"""

from __future__ import annotations

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

LOCK_TIMEOUT = 5  # s, for another writer to finish
_NAME = ".weir_rating_lock"


@contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """Hold a folder for the block. Raises `OSError` if another writer keeps it too long."""
    path, deadline = folder / _NAME, time.monotonic() + LOCK_TIMEOUT
    while time.monotonic() < deadline:
        with _attempt(path) as is_held:
            if is_held:
                try:
                    yield
                finally:
                    with suppress(OSError):  # Windows removes no open file, and need not.
                        path.unlink()
                return
        time.sleep(0.02)
    raise OSError("someone else is writing to it")


@contextmanager
def _attempt(path: Path) -> Iterator[bool]:
    """Try for the lock once. It counts only if its last holder has not removed the file since."""
    with suppress(FileExistsError):
        path.touch(exist_ok=False)
        path.chmod(0o666)  # for a colleague to lock, if this process dies
    is_held = False
    with ExitStack() as stack:
        with suppress(sqlite3.OperationalError, FileNotFoundError):
            before = path.stat()
            database = stack.enter_context(closing(sqlite3.connect(path, timeout=0)))
            database.execute("PRAGMA journal_mode = OFF")
            database.execute("BEGIN EXCLUSIVE")
            is_held = os.path.samestat(before, path.stat())
        yield is_held
