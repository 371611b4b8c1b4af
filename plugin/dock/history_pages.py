"""The editor's pages for what has happened at a station: its events and its gaugings."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QListWidget, QListWidgetItem, QWidget

from ...rating_core.tables.schema import EVENTS
from ..base.text import tr
from .field_form import FieldForm
from .typed_rows import TypedRow
from .widgets import button, column, paragraph, row

_KINDS = dict(EVENTS.by_name["kind"].options)


class EventsPage(QWidget):
    edited = pyqtSignal()

    def __init__(self, events: list[TypedRow]) -> None:
        super().__init__()
        self.events = events
        events.sort(key=lambda event: event.texts.get("date", ""))
        self.list = QListWidget(currentRowChanged=self._show)
        self.form = FieldForm(item for item in EVENTS.fields if item.name != "station_id")
        self.form.edited.connect(self._keep)
        buttons = column(button(tr("Add"), self.add), button(tr("Remove"), self.remove), None)
        hint = paragraph(tr("Each clearing of the pool, and each move of the gauge zero."))
        self.setLayout(column(hint, row(self.list, buttons), self.form, margin=6))
        self._list(0)

    def add(self) -> None:
        self.events.append(TypedRow({"kind": "cleared"}))
        self._list(len(self.events) - 1)
        self.form.editors["date"].setFocus()

    def remove(self) -> None:
        index = self.list.currentRow()
        if index >= 0:
            del self.events[index]
            self._list(max(index - 1, 0))

    def _list(self, current: int) -> None:
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems([_event_title(event) for event in self.events])
        self.list.setCurrentRow(current)
        self.list.blockSignals(False)
        self._show(self.list.currentRow())
        self.edited.emit()

    def _show(self, index: int) -> None:
        self.form.setVisible(index >= 0)
        if index >= 0:
            self.form.set_texts(self.events[index].texts)
            self._show_needed_fields()

    def _show_needed_fields(self) -> None:
        is_move = self.form.editors["kind"].currentData() == "gauge_zero"
        self.form.show_only(name for name in self.form.editors if name != "value" or is_move)

    def _keep(self) -> None:
        event = self.events[self.list.currentRow()]
        self._show_needed_fields()
        event.texts.update(self.form.texts())
        self.list.currentItem().setText(_event_title(event))
        self.edited.emit()


def _event_title(event: TypedRow) -> str:
    date, kind, level, note = (event.texts.get(n, "") for n in ("date", "kind", "value", "note"))
    what = tr(_KINDS.get(kind, "?"))
    parts = (tr("{} to {} m").format(what, level) if level else what, note)
    return f"{date or '?'}: {'. '.join(filter(None, parts))}"


class GaugingsPage(QWidget):
    """A gauging that is left out stays in its table, marked as not to be used."""

    def __init__(self, gaugings: list[TypedRow]) -> None:
        super().__init__()
        self.gaugings, self.list = gaugings, QListWidget()
        gaugings.sort(key=lambda gauging: gauging.texts.get("time", ""))
        states = Qt.CheckState
        for gauging in gaugings:
            day, stage, flow = (gauging.texts.get(n, "?") for n in ("time", "stage", "discharge"))
            item = QListWidgetItem(tr("{}: {} m³/s at stage {} m").format(day, flow, stage))
            item.setCheckState(
                states.Unchecked if gauging.texts.get("use") == "no" else states.Checked
            )
            self.list.addItem(item)
        self.list.itemChanged.connect(self._keep)
        hint = paragraph(
            tr("Untick a gauging to leave it out. It is kept, and can be ticked again.")
        )
        self.setLayout(column(hint, self.list, margin=6))

    def _keep(self, item: QListWidgetItem) -> None:
        is_used = item.checkState() == Qt.CheckState.Checked
        self.gaugings[self.list.row(item)].texts["use"] = "yes" if is_used else "no"
