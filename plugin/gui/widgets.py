"""Small pieces that the dock and its dialogs share."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Callable

from qgis.PyQt.QtCore import QRect, Qt
from qgis.PyQt.QtGui import QColor, QIcon, QPainter, QPixmap
from qgis.PyQt.QtWidgets import (
    QBoxLayout,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from ...rating_core.model.errors import InputError
from ...rating_core.model.labels import label_of
from ...rating_core.model.times import to_date
from ...rating_core.readers.columns.times import parse_times
from ..application import open_help, tr

PALE = "#8c8c8c"  # legible in both themes
WARNING_STYLE = "color: #d55e00; font-weight: bold"


def _filled(layout: QBoxLayout, items: tuple[Any, ...], grows: Any, margin: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, int(item is grows))
        else:
            layout.addWidget(item, int(item is grows))
    return layout


def row(*items: Any, grows: Any = None, margin: int = 0) -> QBoxLayout:
    """Lay out widgets and layouts side by side. None is a stretch; ``grows`` takes spare room."""
    return _filled(QHBoxLayout(), items, grows, margin)


def column(*items: Any, grows: Any = None, margin: int = 0) -> QBoxLayout:
    """Lay out widgets and layouts from top to bottom, as `row` does across."""
    return _filled(QVBoxLayout(), items, grows, margin)


def holding(layout: QLayout) -> QWidget:
    """Make a widget that holds a layout."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(widget: QWidget) -> QScrollArea:
    """Put a widget in a frameless area that scrolls."""
    area = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
    area.setWidget(widget)
    return area


def button(title: str, work: Callable[[], Any], tip: str = "") -> QPushButton:
    """Make a button that calls ``work`` with no arguments, and is not a dialog's default."""
    return QPushButton(title, clicked=lambda: work(), toolTip=tip, autoDefault=False)


def paragraph(text: str = "") -> QLabel:
    """Make a label that wraps. Its text is plain, so that users' words are never read as HTML."""
    label = QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def explained(meaning: str) -> str:
    """Word a field's meaning for the screen, with labels in place of the names in backticks."""
    return re.sub("`([^`]*)`", lambda code: label_of(code[1]), tr(meaning))


def warning_line() -> QLabel:
    """Make an empty label in the colour of a warning."""
    label = paragraph()
    label.setStyleSheet(WARNING_STYLE)
    return label


def menu_button(title: str, entries: Mapping[str, Callable[[], Any]]) -> QPushButton:
    """Make a button that opens a menu of commands, given by their titles."""
    opener = QPushButton(title, autoDefault=False)
    menu = QMenu(opener)
    for text, work in entries.items():
        menu.addAction(text).triggered.connect(lambda checked=False, work=work: work())
    opener.setMenu(menu)
    return opener


def narrow(*buttons: QPushButton) -> None:
    """Let buttons be as narrow as their text.

    A style's least width for a button is too much for a row of five in the dock.
    """
    for each in buttons:
        each.setMinimumWidth(each.fontMetrics().horizontalAdvance(each.text()) + 18)


def dialog_buttons(dialog: QDialog, help_page: str) -> QDialogButtonBox:
    """Make a dialog's OK and Cancel buttons, and a Help that opens a page of the manual."""
    kinds = QDialogButtonBox.StandardButton
    box = QDialogButtonBox(kinds.Ok | kinds.Cancel | kinds.Help)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    box.helpRequested.connect(lambda: open_help(help_page))
    return box


def symbol_icon(symbol: str, colour: str) -> QIcon:
    """Draw a character as an icon.

    It stands on a white disc in a selected row, where its colour might not show.
    """
    icon = QIcon()
    for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
        picture = QPixmap(32, 32)
        picture.fill(Qt.GlobalColor.transparent)
        painter = QPainter(picture)
        if mode == QIcon.Mode.Selected:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor("#ffffff"))
            painter.drawRoundedRect(0, 0, 32, 32, 10, 10)
        font = painter.font()
        font.setPixelSize(30)
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(QColor(colour))
        painter.drawText(QRect(0, 0, 32, 30), Qt.AlignmentFlag.AlignCenter, symbol)
        painter.end()
        icon.addPixmap(picture, mode)
    return icon


def typed_date(text: str) -> dt.date:
    """Read a typed date as a file's would be. Raises `InputError` unless it means just one day."""
    times = parse_times([text])
    if times.faults or math.isnan(times.clock[0]):
        raise InputError(tr("Write the date with its year first, as in 2024-03-31."))
    return to_date(times.clock[0])


def dropped_paths(event: Any) -> list[Path]:
    """List the local files and folders of a drag or a drop."""
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


def accept_as_copy(event: Any) -> list[Path]:
    """Accept a drop as a copy, and give its files.

    After a move, the program that they came from would delete them.
    """
    event.setDropAction(Qt.DropAction.CopyAction)
    event.accept()
    return dropped_paths(event)


def text_box(lines: int) -> QTextBrowser:
    """Make a box of so many lines. It scrolls, where a label would clip or stretch the dock."""
    box = QTextBrowser(frameShape=QFrame.Shape.NoFrame, openLinks=False)
    box.document().setDocumentMargin(3)
    box.setFixedHeight(lines * box.fontMetrics().lineSpacing() + 10)
    return box


def is_sure(parent: QWidget, title: str, text: str, going_on: str, going_back: str) -> bool:
    """Ask whether to go on with something that loses work. Going back is the default."""
    box = QMessageBox(QMessageBox.Icon.Question, title, text, parent=parent)
    sure = box.addButton(going_on, QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(box.addButton(going_back, QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is sure
