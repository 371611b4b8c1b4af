"""What a job has made, and where: said first, with a button to open it."""

from __future__ import annotations

from pathlib import Path

from qgis.core import Qgis
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QFrame, QTextBrowser, QWidget

from ..application.resources import open_file
from ..application.text import TITLE, tr
from ..session.runner import Runner
from .widgets import button, column, row


class MadeWindow(QDialog):
    def __init__(self, parent: QWidget, lines: list[str], warnings: list[str], place: Path) -> None:
        super().__init__(parent, windowTitle=TITLE)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text = QTextBrowser(frameShape=QFrame.Shape.NoFrame)
        self.text.setPlainText("\n\n".join([*lines, *(f"⚠ {w}" for w in warnings)]))
        self.open = button(tr("Open"), lambda: open_file(place))
        folder = button(tr("Show the folder"), lambda: open_file(place.parent))
        folder.setHidden(place.is_dir())
        buttons = row(self.open, folder, None, button(tr("Close"), self.close))
        self.setLayout(column(self.text, buttons, grows=self.text, margin=8))
        self.resize(560, 300 if warnings or lines[1:] else 150)


def show_made(parent: QWidget, runner: Runner, place: str | Path) -> None:
    """For the job that has just ended."""
    lines, warnings = runner.told
    levels = Qgis.MessageLevel
    runner.say(lines[0], levels.Warning if warnings else levels.Success, file=Path(place))
    MadeWindow(parent, lines, warnings, Path(place)).show()


def open_made(runner: Runner, path: str | Path) -> None:
    """For a page that was asked for to be read."""
    runner.say(runner.told[0][0], file=Path(path))
    open_file(path)
