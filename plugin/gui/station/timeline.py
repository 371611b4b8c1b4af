"""The list of all that has happened at a station, with buttons to change it."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QSize, pyqtSignal
from qgis.PyQt.QtGui import QColor, QFont
from qgis.PyQt.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from ....rating_core.outputs.timeline import RECORD, Moment
from ...application import tr
from ..widgets import PALE, button, column, menu_button, narrow, row, symbol_icon

_SYMBOLS = {
    "sections": ("◡", "#b08536"),
    "gaugings": ("≈", "#2a8fd0"),
    "checks": ("✓", "#009e73"),
    "record_edits": ("✎", PALE),
    RECORD: ("∿", "#2a8fd0"),
    "crests": ("⊓", PALE),
    "attachments": ("▣", PALE),
    "events": ("⚑", PALE),
    "stations": ("⚑", PALE),
}
_NOT_REDATED = ("", "tailwater_ratings", "record_edits", RECORD)
_RATING = ("§", "#d55e00")


class TimelineView(QWidget):
    """The Timeline tab.

    ``wanted`` gives the name of a method of `TimelineCommands`, and the moment or the table to add
    to.
    """

    wanted = pyqtSignal(str, object)
    record_wanted = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.moments: list[Moment] = []
        self._icons = {look: symbol_icon(*look) for look in (*_SYMBOLS.values(), _RATING)}
        self.tree = QTreeWidget(rootIsDecorated=False, uniformRowHeights=True, headerHidden=True)
        self.tree.setColumnCount(2)
        self.tree.setColumnWidth(0, self.fontMetrics().horizontalAdvance("0000-00-00") + 40)
        self.tree.setIconSize(QSize(14, 14))
        self.tree.setMinimumHeight(50)
        self.tree.currentItemChanged.connect(self._update_buttons)
        self.tree.itemActivated.connect(lambda: self._ask("open"))
        additions = {
            tr("Gaugings..."): "gaugings",
            tr("Check readings..."): "checks",
            tr("A survey..."): "sections",
            tr("A clearing, a new gauge zero or a note..."): "events",
            tr("A change of crest..."): "crests",
            tr("A tailwater curve..."): "tailwater_ratings",
            tr("A rating, issued from the latest survey..."): "rating_history",
            tr("A photograph, or anything else in a file..."): "",
        }
        adding = {
            title: partial(self.wanted.emit, "add", kind) for title, kind in additions.items()
        }
        self.buttons = {
            "add": menu_button(tr("Add"), adding),
            "open": button(tr("View or correct"), partial(self._ask, "open")),
            "redate": button(tr("Re-date"), partial(self._ask, "redate")),
            "leave_out": button(tr("Leave out"), partial(self._ask, "leave_out")),
            "remove": button(tr("Remove"), partial(self._ask, "remove")),
        }
        narrow(*list(self.buttons.values())[1:])
        self.setLayout(column(self.tree, row(*self.buttons.values()), grows=self.tree))

    @property
    def current(self) -> Moment | None:
        index = self.tree.currentIndex().row()
        return self.moments[index] if 0 <= index < len(self.moments) else None

    def show_moments(self, moments: list[Moment]) -> None:
        self.moments = moments
        self.tree.clear()
        self.tree.addTopLevelItems([self._item(moment) for moment in moments])
        self._update_buttons()

    def turn_to(self, table: str) -> None:
        """Choose the first moment that comes from this table, if there is one."""
        index = next((i for i, moment in enumerate(self.moments) if moment.table == table), None)
        if index is not None:
            self.tree.setCurrentItem(self.tree.topLevelItem(index))
            self.tree.setFocus()

    def _item(self, moment: Moment) -> QTreeWidgetItem:
        undated = tr("At first") if moment.date_field == "valid_from" else tr("No date")
        is_marked = moment.is_left_out and moment.table != "rating_history"
        title = tr("{} (left out)").format(moment.title) if is_marked else moment.title
        item = QTreeWidgetItem([str(moment.date or undated), title])
        item.setIcon(0, self._icons[_SYMBOLS.get(moment.table, _RATING)])
        if moment.is_left_out:
            for place in range(2):
                item.setForeground(place, QColor(PALE))
                item.setFont(
                    place, QFont(self.font().family(), self.font().pointSize(), italic=True)
                )
        return item

    def _ask(self, command: str) -> None:
        if self.current is not None and self.current.table == RECORD:
            self.record_wanted.emit()
        elif self.current is not None:
            self.wanted.emit(command, self.current)

    def _update_buttons(self, *_: Any) -> None:
        """Enable and name the buttons to suit the current moment."""
        table, is_out = (
            (self.current.table, self.current.is_left_out) if self.current else ("", False)
        )
        is_issued, buttons = table == "rating_history", self.buttons
        buttons["open"].setEnabled(bool(table))
        titles = {"rating_history": tr("Certificate"), "attachments": tr("Open")}
        buttons["open"].setText(titles.get(table, tr("View or correct")))
        is_withdrawn = is_issued and is_out
        buttons["redate"].setEnabled(table not in _NOT_REDATED and not is_withdrawn)
        is_last_weir = table == "crests" and sum(m.table == table for m in self.moments) == 1
        # What has been issued is a matter of record.
        buttons["remove"].setEnabled(
            table not in ("", RECORD) and not is_issued and not is_last_weir
        )
        buttons["leave_out"].setEnabled(
            table in ("gaugings", "sections") or (is_issued and not is_out)
        )
        buttons["leave_out"].setText(
            tr("Withdraw") if is_issued else tr("Use again") if is_out else tr("Leave out")
        )
