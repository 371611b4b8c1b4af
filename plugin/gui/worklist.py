"""The stations by urgency, to filter and search."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from functools import partial
from typing import Any, Callable, NamedTuple

from qgis.gui import QgsFilterLineEdit
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QIcon
from qgis.PyQt.QtWidgets import QComboBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from ...rating_core.model.rounding import fixed
from ...rating_core.verdict.status import LOOKS
from ..application import tr
from ..listing import Listed
from .widgets import PALE, button, column, narrow, row, symbol_icon


class Group(NamedTuple):
    """A set of stations to filter by. ``has`` tells whether a station is in it."""

    label: str
    icon: QIcon
    has: Callable[[Listed], bool]


def _is_shown_as(key: str | None, listed: Listed) -> bool:
    return listed.legend_key == key and not listed.is_in_doubt


def groups() -> dict[str, Group]:
    """Give the groups to filter by. Each station is in exactly one, leaving aside "due"."""
    year = dt.date.today().year
    return {
        **{
            key: Group(
                tr(look.label), symbol_icon(look.symbol, look.colour), partial(_is_shown_as, key)
            )
            for key, look in LOOKS.items()
        },
        "stale": Group(tr("Out of date: press Assess"), QIcon(), lambda listed: listed.is_in_doubt),
        "new": Group(tr("Not assessed"), QIcon(), partial(_is_shown_as, None)),
        "due": Group(tr("To survey in {}").format(year), QIcon(), lambda s: s.is_due_in(year)),
    }


class Worklist(QWidget):
    """The list of stations, with its search box and its filter."""

    chosen = pyqtSignal()
    filtered = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.stations: list[Listed] = []
        self._groups = groups()
        self.back = button(tr("◀ Overview"), self.choose_none, tr("Back to the whole network"))
        narrow(self.back)
        self.search = QgsFilterLineEdit(placeholderText=tr("Search"), showSearchIcon=True)
        self.filter = QComboBox(minimumContentsLength=17)
        self.filter.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.tree = QTreeWidget(rootIsDecorated=False, uniformRowHeights=True, minimumHeight=40)
        self.tree.setHeaderLabels([tr("Station"), tr("Status"), tr("Drift")])
        header = self.tree.header()
        header.setStretchLastSection(False)
        header.setResizeContentsPrecision(50)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.search.textChanged.connect(self._apply_filter)
        self.filter.currentIndexChanged.connect(self._apply_filter)
        self.tree.itemSelectionChanged.connect(self.chosen)
        self.setLayout(
            column(row(self.back, self.search, self.filter, grows=self.search), self.tree)
        )

    @property
    def current(self) -> Listed | None:
        """The chosen station, if there is one."""
        rows = self.tree.selectionModel().selectedRows()
        return self.stations[rows[0].row()] if rows else None

    @property
    def shown(self) -> list[Listed]:
        """The stations that the filter and the search leave."""
        return [s for i, s in enumerate(self.stations) if not self.tree.topLevelItem(i).isHidden()]

    def make_room(self, rows: int | None) -> None:
        """Shrink to so many rows, and show the button to the overview. None shows them all."""
        self.back.setVisible(rows is not None)
        self.filter.setVisible(rows is not None)
        self.tree.setHeaderHidden(rows is not None)
        height = max(self.tree.sizeHintForRow(0), 16) * (rows or 0) + 2 * self.tree.frameWidth()
        self.tree.setMinimumHeight(height if rows else 40)
        self.tree.setMaximumHeight(height if rows else 2**20)
        self.layout().activate()
        for item in self.tree.selectedItems():
            self.tree.scrollToItem(item)

    def show_stations(self, stations: Sequence[Listed], keep: str | None) -> None:
        """List the stations, and choose that with the id ``keep``. ``chosen`` is not sent."""
        self.tree.blockSignals(True)
        self.tree.clear()
        self.stations = list(stations)
        self.tree.addTopLevelItems([self._filled(QTreeWidgetItem(), s) for s in stations])
        self._fill_filter()
        self.choose_station(keep)
        self.tree.blockSignals(False)

    def renew_current(self, listed: Listed) -> None:
        """Show new figures in the chosen station's row."""
        (index,) = (each.row() for each in self.tree.selectionModel().selectedRows())
        before, self.stations[index] = self.stations[index], listed
        self._filled(self.tree.topLevelItem(index), listed)
        if any(group.has(before) != group.has(listed) for group in self._groups.values()):
            self._fill_filter()

    def choose_station(self, station_id: str | None) -> None:
        """Choose the station with this id, if it is listed."""
        found = (
            i for i, listed in enumerate(self.stations) if listed.entry.station_id == station_id
        )
        index = next(found, None)
        if index is not None:
            self.choose(index)

    def choose(self, index: int) -> None:
        """Choose a station by its place, clearing the filter and the search if they hide it."""
        item = self.tree.topLevelItem(index)
        if item.isHidden():
            self.show_all()
        self.tree.setCurrentItem(item)
        self.tree.scrollToItem(item)

    def choose_none(self) -> None:
        self.tree.selectionModel().clear()

    def show_all(self) -> None:
        """Clear the filter and the search."""
        self.search.clear()
        self.filter_by("")

    def filter_by(self, key: str) -> None:
        """Show only the group with this key; all stations if the filter has no such group."""
        self.filter.setCurrentIndex(max(self.filter.findData(key), 0))

    def _filled(self, item: QTreeWidgetItem, listed: Listed) -> QTreeWidgetItem:
        group = self._groups["stale" if listed.is_in_doubt else listed.legend_key or "new"]
        drift = (
            "" if listed.drift is None or listed.is_in_doubt else f"{fixed(listed.drift, 1, '+')} %"
        )
        texts = (f"{listed.entry.station_id}  {listed.entry.name}", group.label, drift)
        for place, text in enumerate(texts):
            item.setText(place, text)
            if listed.legend_key == "not_set_up":
                item.setForeground(place, QColor(PALE))
        item.setTextAlignment(2, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        item.setIcon(1, group.icon)
        return item

    def _fill_filter(self) -> None:
        before = self.filter.currentData()
        self.filter.blockSignals(True)
        self.filter.clear()
        self.filter.addItem(tr("All stations ({})").format(len(self.stations)), "")
        for key, group in self._groups.items():
            count = sum(map(group.has, self.stations))
            if count or key == "due":
                self.filter.addItem(group.icon, f"{group.label} ({count})", key)
        self.filter_by(before)
        self.filter.blockSignals(False)
        self._apply_filter()

    def _apply_filter(self, *_: Any) -> None:
        words, wanted = self.search.text().casefold().split(), self.filter.currentData() or ""
        for index, listed in enumerate(self.stations):
            item = self.tree.topLevelItem(index)
            fits = not wanted or self._groups[wanted].has(listed)
            item.setHidden(not (fits and all(word in item.text(0).casefold() for word in words)))
        self.filtered.emit(wanted)
