"""The problems in a network's data, each in full, and a way to its station."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Callable

from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ...rating_core.problems.errors import Problem
from ...rating_core.tables.labels import problem_sentence
from ..application.text import tr
from .widgets import button, column, paragraph, row


class ProblemsWindow(QDialog):
    """It stays open beside the panel, to be worked through."""

    def __init__(
        self, parent: QWidget, problems: Sequence[Problem], choose: Callable[[str], None]
    ) -> None:
        super().__init__(parent, windowTitle=tr("Problems in the data"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.problems = sorted(problems, key=lambda problem: not problem.is_error)
        self.table = table = QTableWidget(len(problems), 3)
        table.setHorizontalHeaderLabels([tr("Station"), tr("Kind"), tr("Problem")])
        table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        table.setTextElideMode(Qt.TextElideMode.ElideNone)
        table.verticalHeader().hide()
        for index, problem in enumerate(self.problems):
            kind = tr("Error") if problem.is_error else tr("Warning")
            for place, text in enumerate((problem.station_id, kind, problem_sentence(problem))):
                table.setItem(index, place, QTableWidgetItem(text))
        table.resizeColumnsToContents()
        table.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        table.cellClicked.connect(lambda index, _: choose(self.problems[index].station_id))
        self._wrapping = QTimer(
            self, singleShot=True, interval=0, timeout=table.resizeRowsToContents
        )
        hint = paragraph(tr("An error stops its station. Click a problem to open the station."))
        closing = row(hint, button(tr("Close"), self.close), grows=hint)
        self.setLayout(column(table, closing, grows=table, margin=8))
        self.resize(640, 420)

    def resizeEvent(self, event: Any) -> None:
        self._wrapping.start()
