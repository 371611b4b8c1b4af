"""Windows that list a network's problems, and its journal of changes."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import Any, Callable

from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from ...rating_core.model.errors import Problem, capitalised
from ...rating_core.model.labels import problem_sentence
from ..application import tr
from ..storage.stores.steps import Step, refusal_to_undo
from .widgets import button, column, dialog_buttons, paragraph, row


class ProblemsWindow(QDialog):
    """A list of the problems in the data. It stays open beside the panel, to be worked through."""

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


class ChangesDialog(QDialog):
    """A list of the journal's steps. Once it is accepted, ``chosen`` is the step to undo."""

    def __init__(self, parent: QWidget, steps: Sequence[Step]) -> None:
        super().__init__(parent, windowTitle=tr("History of changes"))
        self.steps, self.note = steps, paragraph()
        self.list = QTreeWidget(rootIsDecorated=False, currentItemChanged=self._show_step)
        self.list.setHeaderLabels([tr("When"), tr("Who"), tr("What"), tr("Undone")])
        for step in steps:
            note, title = step.first, capitalised(step.title)
            undone = f"{_local(note.undone_at)}, {note.undone_by}" if note.undone_at else ""
            QTreeWidgetItem(self.list, [_local(note.done_at), note.done_by, title, undone])
        for index in range(3):
            self.list.resizeColumnToContents(index)
        buttons = dialog_buttons(self, "writing")
        self.undo = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.undo.setText(tr("Undo this step"))
        self.undo.setAutoDefault(False)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setText(tr("Close"))
        self.setLayout(column(self.list, self.note, buttons, grows=self.list, margin=8))
        self.resize(720, 380)
        self._show_step()

    @property
    def chosen(self) -> Step | None:
        index = self.list.indexOfTopLevelItem(self.list.currentItem())
        return self.steps[index] if index >= 0 else None

    def _show_step(self, *_: object) -> None:
        step = self.chosen
        refusal = refusal_to_undo(step, self.steps) if step else ""
        lead = tr(
            "Edits, imports and issued ratings are listed. Edits with QGIS's own tools are not."
        )
        self.note.setText(refusal or lead)
        self.undo.setEnabled(step is not None and not refusal)


def _local(time: str) -> str:
    try:
        return f"{dt.datetime.fromisoformat(time).astimezone():%Y-%m-%d %H:%M}"
    except ValueError:
        return time
