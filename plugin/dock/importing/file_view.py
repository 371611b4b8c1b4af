"""The chosen file as it is written: its notes, its first rows, and what each column is read as."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QPalette
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ....rating_core.files.cells import text_of
from ....rating_core.files.table import Table
from ....rating_core.problems.errors import listed
from ....rating_core.tables.matching import Matching
from ...application.text import tr
from ..widgets import column, paragraph

_ROWS, _COLUMNS = 30, 60
_NOTE_LINES = 3
_WIDEST = 180  # pixels
_IN_USE = QColor(0, 114, 178, 40)


class FileView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.notes = QPlainTextEdit(
            readOnly=True, toolTip=tr("The file's own notes. They are kept, and change no figure.")
        )
        self.cells = QTableWidget(
            editTriggers=QAbstractItemView.EditTrigger.NoEditTriggers, wordWrap=False
        )
        self.cells.verticalHeader().setDefaultSectionSize(self.fontMetrics().lineSpacing() + 4)
        self.unused = paragraph()
        self.setLayout(column(self.notes, self.cells, self.unused, grows=self.cells))

    def show_table(self, table: Table | None, matching: Matching | None) -> None:
        notes = table.notes if table is not None else []
        self.notes.setPlainText("\n".join(notes))
        self.notes.setFixedHeight(
            min(len(notes), _NOTE_LINES) * self.fontMetrics().lineSpacing() + 14
        )
        self.notes.setVisible(bool(notes))
        unused = matching.unused if matching else []
        self.unused.setText(tr("Not used for the rating: {}").format(listed(unused, 8)))
        self.unused.setVisible(bool(unused))
        self.cells.clear()
        self.cells.setColumnCount(0)
        self.cells.setRowCount(0)
        if table is not None:
            self._fill(table, matching.roles if matching else {})

    def _fill(self, table: Table, roles: dict[int, str]) -> None:
        grid, headers = self.cells, table.headers[:_COLUMNS]
        grid.setColumnCount(len(headers))
        grid.setRowCount(min(len(table), _ROWS))
        grid.setVerticalHeaderLabels([str(number) for number in table.row_numbers[:_ROWS]])
        grid.setHorizontalHeaderLabels(
            [f"{h}\n→ {tr(roles[i])}" if i in roles else f"{h}\n" for i, h in enumerate(headers)]
        )
        faded = self.palette().color(QPalette.ColorGroup.Disabled, QPalette.ColorRole.Text)
        for index, cells in enumerate(table.columns[:_COLUMNS]):
            for place, cell in enumerate(cells[:_ROWS]):
                item = QTableWidgetItem(
                    f"{cell:.12g}" if isinstance(cell, float) else text_of(cell)[:200]
                )
                is_used = index in roles
                item.setData(
                    Qt.ItemDataRole.BackgroundRole if is_used else Qt.ItemDataRole.ForegroundRole,
                    _IN_USE if is_used else faded,
                )
                grid.setItem(place, index, item)
            grid.resizeColumnToContents(index)
            grid.setColumnWidth(index, min(grid.columnWidth(index), _WIDEST))
