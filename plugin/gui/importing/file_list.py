"""The tables to import, each beside what will become of it."""

from __future__ import annotations

import html
from collections.abc import Sequence

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTreeWidget, QTreeWidgetItem

from ....rating_core.importing.incoming import Incoming
from ....rating_core.importing.kinds import KINDS
from ....rating_core.importing.proposal import Proposal
from ...application import tr
from ..widgets import symbol_icon

# Those that need the user come first.
_OUTCOMES = {
    "question": ("?", "#d55e00"),
    "left_out": ("✖", "#8e2a72"),
    "warning": ("!", "#e69f00"),
    "ready": ("✔", "#009e73"),
    "skipped": ("–", "#8c8c8c"),
}


class FileList(QTreeWidget):
    """The list of the tables to import.

    A table keeps the place that it first took, so that none moves under the pointer.
    """

    def __init__(self) -> None:
        super().__init__(rootIsDecorated=False, uniformRowHeights=True, minimumHeight=120)
        self.setHeaderLabels(
            [tr("File"), tr("Kind of data"), tr("Station"), tr("Date"), tr("Result")]
        )
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.proposals: list[Proposal] = []
        self._icons: dict[str, QIcon] = {
            name: symbol_icon(*look) for name, look in _OUTCOMES.items()
        }

    @property
    def current(self) -> Proposal | None:
        index = self.currentIndex().row()
        return self.proposals[index] if 0 <= index < len(self.proposals) else None

    @property
    def chosen(self) -> list[Proposal]:
        """The proposals that are selected; or if none is, the current one."""
        rows = sorted(index.row() for index in self.selectionModel().selectedRows())
        return [self.proposals[row] for row in rows] or list(filter(None, [self.current]))

    def choose(self, table: Incoming) -> None:
        """Make a table's row the current one."""
        index = [proposal.incoming for proposal in self.proposals].index(table)
        self.setCurrentItem(self.topLevelItem(index))

    def show_proposals(self, proposals: Sequence[Proposal]) -> None:
        """List the proposals, with new tables first. No signal is sent."""
        chosen, scrolled = self.current, self.verticalScrollBar().value()
        selected = {proposal.incoming for proposal in self.chosen}
        places = {proposal.incoming: place for place, proposal in enumerate(self.proposals)}
        kinds, outcomes = [*KINDS], [*_OUTCOMES]

        def order(proposal: Proposal) -> tuple[int, int, int]:
            if proposal.incoming in places:
                return places[proposal.incoming], 0, 0
            kind = kinds.index(proposal.kind) if proposal.kind in kinds else len(kinds)
            return -1, outcomes.index(proposal.outcome), kind

        self.blockSignals(True)
        self.clear()
        self.proposals = sorted(proposals, key=order)
        self.addTopLevelItems([self._item(proposal) for proposal in self.proposals])
        for place, most in enumerate((300, 190, 130, 110)):
            self.setColumnWidth(place, min(max(self.sizeHintForColumn(place) + 12, 70), most))
        tables = [proposal.incoming for proposal in self.proposals]
        if chosen and chosen.incoming in tables and set(tables) <= places.keys():
            self.choose(chosen.incoming)
            for place in (place for place, table in enumerate(tables) if table in selected):
                self.topLevelItem(place).setSelected(True)
            self.verticalScrollBar().setValue(scrolled)
        elif tables:
            self.choose(tables[0])
        self.blockSignals(False)

    def _item(self, proposal: Proposal) -> QTreeWidgetItem:
        chosen, stations, dates = proposal.chosen, proposal.stations, proposal.dates
        several = tr("{} stations").format(len(stations))
        dated = str(dates[0]) if len(dates) == 1 else tr("{} dates").format(len(dates))
        item = QTreeWidgetItem(
            [
                proposal.incoming.label,
                tr(KINDS[proposal.kind][0]) if proposal.kind in KINDS else "",
                several if len(stations) > 1 else "".join(stations),
                dated if proposal.dates_its_rows else str(chosen.date or ""),
                next(iter(proposal.lines), ""),
            ]
        )
        item.setIcon(4, self._icons[proposal.outcome])
        for place in (0, 4):
            item.setToolTip(place, f"<p>{html.escape(item.text(place))}</p>")
        return item
