"""The stations by urgency, to filter, search and sort."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, Callable, NamedTuple

from qgis.gui import QgsFilterLineEdit
from qgis.PyQt.QtCore import QEvent, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor, QIcon
from qgis.PyQt.QtWidgets import (
    QApplication,
    QComboBox,
    QHeaderView,
    QMenu,
    QPushButton,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from ...rating_core.model.rounding import fixed
from ...rating_core.readers.files.cells import text_of
from ...rating_core.readers.network.building import Network
from ...rating_core.verdict.status import LOOKS, urgency
from ..application import tr
from ..listing import Listed
from .widgets import PALE, button, column, narrow, row, symbol_icon

_STATION, _STATUS, _ERROR, _FIRST_OWN = range(4)  # the columns


class Group(NamedTuple):
    """A set of stations to filter by. ``has`` tells whether a station is in it."""

    label: str
    icon: QIcon
    has: Callable[[Listed], bool]


def _is_shown_as(key: str | None, listed: Listed) -> bool:
    return listed.legend_key == key and not listed.is_in_doubt


def groups() -> dict[str, Group]:
    """Give the groups to filter by. Each station is in exactly one, besides "due" and "planned"."""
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
        "planned": Group(tr("Work planned"), QIcon(), lambda listed: listed.has_work_planned),
    }


class Worklist(QWidget):
    """The list of stations, with its search box and its filter."""

    chosen = pyqtSignal()
    filtered = pyqtSignal(str)
    zoom_wanted = pyqtSignal()
    columns_chosen = pyqtSignal(list)

    def __init__(self) -> None:
        super().__init__()
        self.stations: list[Listed] = []
        self._groups = groups()
        self._own: Mapping[str, Sequence[Any]] = {}  # the user's columns, by header
        self._columns: list[str] = []  # those of them that are shown
        self._order = _STATUS, Qt.SortOrder.AscendingOrder
        self.columns = QPushButton(tr("Columns"), toolTip=tr("Show columns of your own"))
        self.columns.setMenu(QMenu(self.columns))
        self.steps = [
            QToolButton(arrowType=arrow, toolTip=tip, clicked=partial(self._step, by))
            for by, arrow, tip in (
                (-1, Qt.ArrowType.UpArrow, tr("The station before")),
                (1, Qt.ArrowType.DownArrow, tr("The next station")),
            )
        ]
        self._click = QTimer(self, singleShot=True, timeout=self._stop_watching)
        self.back = button(tr("◀ Overview"), self.choose_none, tr("Back to the whole network"))
        narrow(self.back)
        self.search = QgsFilterLineEdit(placeholderText=tr("Search"), showSearchIcon=True)
        self.search.setMinimumWidth(60)  # The row must not widen the dock when a station is chosen.
        self.filter = QComboBox(minimumContentsLength=9)
        self.filter.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.tree = QTreeWidget(rootIsDecorated=False, uniformRowHeights=True, minimumHeight=40)
        header = self.tree.header()
        header.setStretchLastSection(False)
        header.setResizeContentsPrecision(50)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(*self._order)
        header.sortIndicatorChanged.connect(self._sort)
        self.search.textChanged.connect(self._apply_filter)
        self.filter.currentIndexChanged.connect(self._apply_filter)
        self.tree.itemSelectionChanged.connect(self.chosen)
        self.tree.pressed.connect(self._watch_for_a_second_click)
        controls = (self.back, *self.steps, self.search, self.filter, self.columns)
        self.setLayout(column(row(*controls, grows=self.search), self.tree))

    def _watch_for_a_second_click(self) -> None:
        """Watch the whole window, for the first click has shrunk the list from under the mouse."""
        self.window().windowHandle().installEventFilter(self)
        self._click.start(QApplication.doubleClickInterval())

    def _stop_watching(self) -> None:
        self.window().windowHandle().removeEventFilter(self)

    def eventFilter(self, watched: Any, event: Any) -> bool:
        is_second_click = bool(event.type() == QEvent.Type.MouseButtonDblClick)
        if is_second_click:
            self.zoom_wanted.emit()
        return is_second_click

    def offer_columns(self, network: Network | None, shown: Sequence[str]) -> None:
        """Offer a network's priority and own columns, and show those that are named."""
        priorities = network.parsed["stations"].texts("priority") if network else []
        self._own = {tr("Priority"): priorities} if any(priorities) else {}
        self._own = {**self._own, **(network.own_columns if network else {})}
        self._columns, menu = [name for name in self._own if name in shown], self.columns.menu()
        menu.clear()
        for name in self._own:
            action = menu.addAction(name.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(name in shown)
            action.triggered.connect(partial(self._toggle_column, name))
        self.columns.setEnabled(bool(self._own))

    def _toggle_column(self, name: str, *_: Any) -> None:
        self._columns = [each for each in self._own if (each in self._columns) != (each == name)]
        self._sort(*self._order)
        self.columns_chosen.emit(self._columns)

    def _sort(self, place: int, order: Any) -> None:
        self._order, current = (place, order), self.current
        self.show_stations(self.stations, current.entry.station_id if current else None)

    def _sort_key(self, listed: Listed) -> Any:
        """Give a station's place by the column to sort on. Numbers go first, and blanks last."""
        place, names = self._order[0], self._columns
        if place == _STATION:
            return listed.entry.station_id.casefold()
        if place == _ERROR:
            return -abs(listed.drift) if listed.drift is not None else 1.0
        if not 0 <= place - _FIRST_OWN < len(names):
            return urgency(listed.legend_key, listed.drift)
        cell = self._own[names[place - _FIRST_OWN]][listed.entry.row]
        if isinstance(cell, (int, float)):
            return 0, cell
        return 1 if text_of(cell) else 2, text_of(cell).casefold()

    def _step(self, by: int, *_: Any) -> None:
        """Choose the station before or after the chosen one, among those that are shown."""
        step = self.tree.itemBelow if by > 0 else self.tree.itemAbove
        item = step(self.tree.currentItem())
        if item is not None:
            self.tree.setCurrentItem(item)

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
        for each in (self.back, *self.steps, self.filter):
            each.setVisible(rows is not None)
        self.columns.setVisible(rows is None)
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
        is_reversed = self._order[1] == Qt.SortOrder.DescendingOrder
        self.stations = sorted(stations, key=self._sort_key, reverse=is_reversed)
        self.tree.setColumnCount(_FIRST_OWN + len(self._columns))
        self.tree.setHeaderLabels([tr("Station"), tr("Status"), tr("Error"), *self._columns])
        modes = QHeaderView.ResizeMode
        mode = modes.ResizeToContents if self._columns else modes.Stretch
        self.tree.header().setSectionResizeMode(_STATION, mode)
        self.tree.addTopLevelItems([self._filled(QTreeWidgetItem(), s) for s in self.stations])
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
        own = (text_of(self._own[name][listed.entry.row]) for name in self._columns)
        for place, text in enumerate((*texts, *own)):
            item.setText(place, text)
            if listed.legend_key == "not_set_up":
                item.setForeground(place, QColor(PALE))
        item.setTextAlignment(_ERROR, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        item.setIcon(_STATUS, group.icon)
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
            text = " ".join([item.text(0), *self._searched(listed)]).casefold() if words else ""
            item.setHidden(not (fits and all(word in text for word in words)))
        self.filtered.emit(wanted)

    def _searched(self, listed: Listed) -> Iterator[str]:
        """Yield a station's own cells: its words, and the figures of the columns that are shown."""
        for name, cells in self._own.items():
            if name in self._columns or isinstance(cells[listed.entry.row], str):
                yield text_of(cells[listed.entry.row])
