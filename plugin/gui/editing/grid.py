"""Rows of a table to type in, or to paste from a spreadsheet."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from ....rating_core.model.errors import InputError
from ....rating_core.model.schema.fields import TableSpec
from ....rating_core.model.units import LEVEL_DECIMALS
from ....rating_core.readers.columns.cells import clean_text
from ....rating_core.readers.columns.parsing import parse_table
from ....rating_core.readers.files.table import table_of
from ....rating_core.readers.formats import read_pasted
from ....rating_core.readers.headers import is_known
from ....rating_core.readers.profiles import ReadOptions
from ...application import tr
from ..widgets import explained
from .typed_rows import TypedRow


class Grid(QTableWidget):
    """An editable table of some of a `TableSpec`'s fields.

    There is always an empty row at the end. A row that is emptied counts as removed.
    """

    edited = pyqtSignal()
    refused = pyqtSignal(str)

    def __init__(self, spec: TableSpec, names: Sequence[str], rows: Sequence[TypedRow]) -> None:
        super().__init__(len(rows) + 1, len(names))
        fields = tuple(spec.by_name[name] for name in names)
        self.spec, self.names, self._rows = replace(spec, fields=fields), names, list(rows)
        self.setHorizontalHeaderLabels([tr(item.caption) for item in fields])
        for place, item in enumerate(fields):
            self.horizontalHeaderItem(place).setToolTip(explained(item.meaning))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().lineSpacing() + 8)
        self._fill(0, 0, [[typed.texts.get(name, "") for name in names] for typed in rows])
        self.setCurrentCell(0, 0)
        self.itemChanged.connect(self._keep_a_row_free)

    def rows(self) -> list[TypedRow]:
        """Give the rows that are not empty."""
        found = []
        for index in range(self.rowCount()):
            texts = dict(zip(self.names, self._texts(index)))
            old = self._rows[index] if index < len(self._rows) else TypedRow()
            if any(texts.values()):
                found.append(replace(old, texts={**old.texts, **texts}))
        return found

    def show_lines(self, lines: Sequence[Sequence[str]]) -> None:
        """Show these lines in place of all that is there."""
        self.clearContents()
        self._fill(0, 0, lines)

    def add_to_column(self, place: int, amount: float) -> None:
        """Add an amount to every value of a column, or to none if one cannot be read.

        The values are read as saving reads them. One that was passed over would stay on the old
        datum.
        """
        name, lines = self.names[place], map(self._texts, range(self.rowCount()))
        table = table_of(tr("the table"), dict(zip(self.names, zip(*lines))))
        try:
            parsed = parse_table(table, self.spec, ReadOptions())
            for fault in (fault for fault in parsed.faults if fault.field == name):
                raise InputError(fault.text)
        except InputError as error:
            self.refused.emit(tr("Nothing was shifted: {}").format(error))
            return
        for index, value in enumerate(parsed.numbers(name)):
            if not math.isnan(value):
                self.item(index, place).setText(f"{round(value + amount, LEVEL_DECIMALS):.10g}")

    def _texts(self, index: int) -> list[str]:
        items = (self.item(index, place) for place in range(self.columnCount()))
        return [item.text().strip() if item else "" for item in items]

    def _keep_a_row_free(self, *_: Any) -> None:
        if any(self._texts(self.rowCount() - 1)):
            self.insertRow(self.rowCount())
        self.edited.emit()

    def _fill(self, top: int, left: int, lines: Sequence[Sequence[str]]) -> None:
        self.blockSignals(True)
        self.setRowCount(max(self.rowCount(), top + len(lines) + 1))
        for index, cells in enumerate(lines, start=top):
            for place, text in enumerate(cells, start=left):
                self.setItem(index, place, QTableWidgetItem(text))
        self.blockSignals(False)

    def closeEditor(self, editor: Any, hint: Any) -> None:
        """End the editing of a cell, first adding the row that Tab may move on to."""
        self._keep_a_row_free()
        super().closeEditor(editor, hint)

    def keyPressEvent(self, event: Any) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            for item in self.selectedItems():
                item.setText("")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # It must not press OK.
            self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), 0)
        else:
            super().keyPressEvent(event)

    def paste(self) -> None:
        """Paste the clipboard from the current row down, or send ``refused``."""
        try:
            left, lines = self._pasted(QApplication.clipboard().text())
        except InputError as error:
            self.refused.emit(str(error))
            return
        self._fill(max(self.currentRow(), 0), left, lines)
        self.edited.emit()

    def _pasted(self, text: str) -> tuple[int, list[list[str]]]:
        """Split pasted text into lines of cells, and give the column where they start.

        Columns with headers go where they belong, in metres. Others start at the current cell.
        """
        options, left = ReadOptions(), max(self.currentColumn(), 0)
        table = read_pasted(tr("What was pasted"), text)
        if table.has_header and any(map(is_known, table.headers)):
            parsed = parse_table(table, self.spec, options)
            rows = (TypedRow.of(parsed, row).texts for row in range(len(parsed)))
            return 0, [[texts.get(name, "") for name in self.names] for texts in rows]
        lines = [line.split("\t") for line in text.strip("\r\n").splitlines()]
        if "\t" not in text and 1 < len(table.headers) == self.columnCount() - left:
            lines = [list(map(clean_text, cells)) for cells in zip(*table.columns)]
        if left + max(map(len, lines)) > self.columnCount():
            raise InputError(tr("That has more columns than fit. Copy their headers with them."))
        return left, lines
