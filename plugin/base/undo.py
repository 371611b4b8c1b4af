"""The last write to the project's layers, kept so that it can be taken back."""

from __future__ import annotations

from typing import Callable

from qgis.PyQt.QtCore import QObject, pyqtSignal


class LastWrite(QObject):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.label = ""
        self.count = 0
        self._undo: Callable[[], None] | None = None

    @property
    def can_undo(self) -> bool:
        return self._undo is not None

    def remember(self, label: str, undo: Callable[[], None] | None) -> None:
        self.label, self._undo = label, undo
        self.count += 1
        self.changed.emit()

    def forget(self) -> None:
        self.remember("", None)

    def undo(self) -> None:
        """Raises `InputError`, and can be tried again, if a layer cannot be written now."""
        if self._undo is not None:
            self._undo()
            self.forget()


LAST_WRITE = LastWrite()
