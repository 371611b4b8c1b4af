"""The stations by urgency, to filter and search."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from qgis.gui import QgsFilterLineEdit
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QIcon
from qgis.PyQt.QtWidgets import QComboBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from ...rating_core.outputs.formatting import fixed
from ...rating_core.verdict.status import LOOKS
from ..base.text import tr
from ..session.listing import Listed
from .widgets import column, row, symbol_icon

_STALE = "stale"
_PALE = "#8c8c8c"  # legible in both themes


class Worklist(QWidget):
    chosen = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.stations: Sequence[Listed] = ()
        self._icons = {key: symbol_icon(look.symbol, look.colour) for key, look in LOOKS.items()}
        self.search = QgsFilterLineEdit(placeholderText=tr("Search"), showSearchIcon=True)
        self.filter = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.tree = QTreeWidget(rootIsDecorated=False, uniformRowHeights=True, minimumHeight=85)
        self.tree.setHeaderLabels([tr("Station"), tr("Status"), tr("Drift (%)")])
        header = self.tree.header()
        header.setStretchLastSection(False)
        header.setResizeContentsPrecision(50)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.search.textChanged.connect(self._apply_filter)
        self.filter.currentIndexChanged.connect(self._apply_filter)
        self.tree.currentItemChanged.connect(self.chosen)
        self.setLayout(column(row(self.search, self.filter, grows=self.search), self.tree))

    @property
    def current(self) -> Listed | None:
        index = self.tree.currentIndex().row()
        return self.stations[index] if index >= 0 else None

    def show_stations(self, stations: Sequence[Listed], keep: str | None) -> None:
        """``keep`` is the station_id to leave chosen. No signal is sent."""
        self.tree.blockSignals(True)
        self.tree.clear()
        self.stations = stations
        self.tree.addTopLevelItems([self._item(listed) for listed in stations])
        self._fill_filter()
        index = next(
            (i for i, listed in enumerate(stations) if listed.entry.station_id == keep), None
        )
        if index is not None:
            self.choose(index)
        self.tree.blockSignals(False)

    def choose(self, index: int) -> None:
        item = self.tree.topLevelItem(index)
        if item.isHidden():
            self.search.clear()
            self.filter.setCurrentIndex(0)
        self.tree.setCurrentItem(item)
        self.tree.scrollToItem(item)

    def _item(self, listed: Listed) -> QTreeWidgetItem:
        status = tr(LOOKS[listed.legend_key].label) if listed.legend_key else tr("Not assessed")
        name = f"{listed.entry.station_id}  {listed.entry.name}"
        item = QTreeWidgetItem(
            [
                name,
                tr("Stale: assess again") if listed.is_stale else status,
                fixed(listed.drift, 1, "+"),
            ]
        )
        item.setTextAlignment(2, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        if listed.legend_key:
            item.setIcon(1, self._icons[listed.legend_key])
        if listed.legend_key == "not_set_up":
            for place in range(3):
                item.setForeground(place, QColor(_PALE))
        return item

    def _fill_filter(self) -> None:
        before, counts = (
            self.filter.currentData(),
            Counter(listed.legend_key for listed in self.stations),
        )
        counts[_STALE] = sum(listed.is_stale for listed in self.stations)
        labels = {
            **{status: tr(look.label) for status, look in LOOKS.items()},
            _STALE: tr("Stale"),
        }
        self.filter.blockSignals(True)
        self.filter.clear()
        self.filter.addItem(tr("All stations ({})").format(len(self.stations)))
        for key in (key for key in labels if counts[key]):
            self.filter.addItem(
                self._icons.get(key, QIcon()), f"{labels[key]} ({counts[key]})", key
            )
        self.filter.setCurrentIndex(max(self.filter.findData(before), 0))
        self.filter.blockSignals(False)
        self._apply_filter()

    def _apply_filter(self) -> None:
        words, wanted = self.search.text().casefold().split(), self.filter.currentData()
        for index, listed in enumerate(self.stations):
            item = self.tree.topLevelItem(index)
            fits = (
                not wanted or wanted == listed.legend_key or (wanted == _STALE and listed.is_stale)
            )
            item.setHidden(not (fits and all(word in item.text(0).casefold() for word in words)))
