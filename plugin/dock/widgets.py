"""Small pieces that the dock and its dialogs share."""

from __future__ import annotations

from typing import Any, Callable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QBoxLayout,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ..base.resources import open_help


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
    """Widgets and layouts side by side; None is a stretch."""
    return _filled(QHBoxLayout(), items, grows, margin)


def column(*items: Any, grows: Any = None, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, grows, margin)


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
    area.setWidget(widget)
    return area


def button(title: str, work: Callable[[], Any], tip: str = "") -> QPushButton:
    return QPushButton(title, clicked=lambda: work(), toolTip=tip, autoDefault=False)


def paragraph(text: str = "") -> QLabel:
    """Plain text that wraps, so that users' words are never read as HTML."""
    label = QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def dialog_buttons(dialog: QDialog, help_page: str) -> QDialogButtonBox:
    kinds = QDialogButtonBox.StandardButton
    box = QDialogButtonBox(kinds.Ok | kinds.Cancel | kinds.Help)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    box.helpRequested.connect(lambda: open_help(help_page))
    return box
