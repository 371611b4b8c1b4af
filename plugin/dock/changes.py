"""The journal: who changed what and when, with any step to undo."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QTreeWidget, QTreeWidgetItem, QWidget

from ..application.text import tr
from ..stores.steps import Step, refusal_to_undo
from .widgets import column, dialog_buttons, paragraph


class ChangesDialog(QDialog):
    """Once accepted, ``chosen`` is the step to undo."""

    def __init__(self, parent: QWidget, steps: Sequence[Step]) -> None:
        super().__init__(parent, windowTitle=tr("History of changes"))
        self.steps, self.note = steps, paragraph()
        self.list = QTreeWidget(rootIsDecorated=False, currentItemChanged=self._show_step)
        self.list.setHeaderLabels([tr("When"), tr("Who"), tr("What"), tr("Undone")])
        for step in steps:
            note, title = step.first, step.title[:1].upper() + step.title[1:]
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
