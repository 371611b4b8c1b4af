"""Whether anyone has written to a GeoPackage, which spares reading it again before a write."""

from __future__ import annotations

from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from ...rating_core.files import stamp_of
from ...rating_core.problems import InputError
from .network_file import gdal_failures, opened, select


class Watch:
    """Start it before the reading. It holds a connection, but no lock, until it is closed."""

    def __init__(self, file: Path) -> None:
        self._file, self._stack, self._store = file, ExitStack(), None
        with suppress(InputError):  # The reading will tell of that.
            self._store = self._stack.enter_context(opened(file))
        self._first = self._state()

    def _state(self) -> list[Any] | None:
        """SQLite counts other connections' commits; the stamp shows a file that is replaced."""
        if self._store is not None:
            with suppress(OSError, RuntimeError), gdal_failures():
                version = select(self._store, "PRAGMA data_version")
                return [version, stamp_of(self._file)] if version else None
        return None

    def close(self) -> bool:
        """True if the file is surely as it was. A closed watch is never sure."""
        is_untouched = self._first is not None and self._state() == self._first
        self._store = None
        self._stack.close()
        return is_untouched
