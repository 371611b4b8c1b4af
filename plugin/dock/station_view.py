"""The chosen station: its verdict, then a tab for each view of it."""

from __future__ import annotations

import html

import numpy as np
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QFrame,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QTextBrowser,
    QWidget,
)

from ...rating_core.base.flags import flag_labels
from ...rating_core.outputs.figures.curves import draw_curves
from ...rating_core.outputs.figures.timeline import draw_pool_history
from ...rating_core.rating.stored import rating_text
from ...rating_core.verdict.assessment import Assessment
from ...rating_core.verdict.status import LOOKS
from ...rating_core.verdict.wording import shown_message
from ..base.text import tr
from .next_step import next_step
from .plot import Plot
from .water import WaterView
from .widgets import button, column, paragraph, row


def _text_box(lines: int) -> QTextBrowser:
    """Scrolls, where a label would clip or stretch the dock."""
    box = QTextBrowser(frameShape=QFrame.Shape.NoFrame, openLinks=False)
    box.document().setDocumentMargin(3)
    box.setFixedHeight(lines * box.fontMetrics().lineSpacing() + 10)
    return box


class _CurvesView(Plot):
    def show_station(self, assessment: Assessment) -> None:
        self.show_figure(draw_curves, assessment)


class _HistoryView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot, self.text = Plot(), _text_box(3)
        self.setLayout(column(self.plot, self.text, grows=self.plot))

    def show_station(self, assessment: Assessment) -> None:
        outlook, dig = assessment.outlook, assessment.dig
        if assessment.surveyed:
            self.plot.show_figure(draw_pool_history, assessment.ratings, outlook)
        else:
            self.plot.show_text(tr("This station has no survey."))
        survey = (
            tr("Survey again by {}.").format(outlook.next_survey) if outlook.next_survey else ""
        )
        self.text.setPlainText(f"{outlook.summary} {survey} {dig.summary if dig.bed else ''}")


class _TableView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table = QTableWidget(0, 3, editTriggers=QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setHorizontalHeaderLabels([tr("Stage (m)"), tr("Q (m³/s)"), tr("Cautions")])
        self.table.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().lineSpacing() + 6)
        self.basis, self._text = paragraph(), ""
        self.copy_button = button(
            tr("Copy"), self.copy, tr("Copy the table, to paste into a spreadsheet")
        )
        self.setLayout(
            column(self.table, row(self.basis, self.copy_button, grows=self.basis, margin=2))
        )

    def show_station(self, assessment: Assessment) -> None:
        rating = assessment.ratings.latest
        self._text = rating_text(rating).replace(",", "\t")
        rows = [line.split("\t") for line in self._text.splitlines()[1:]]
        flags = rating.flags(np.array([float(cells[0]) for cells in rows]))
        self.table.setRowCount(len(rows))
        for index, (cells, bits) in enumerate(zip(rows, flags)):
            for place, cell in enumerate((*cells[:2], ", ".join(map(tr, flag_labels(bits))))):
                self.table.setItem(index, place, QTableWidgetItem(cell))
        surveyed = assessment.surveyed
        self.basis.setText(
            tr("On the survey of {}").format(surveyed) if surveyed else tr("With no survey")
        )

    def copy(self) -> None:
        QApplication.clipboard().setText(self._text)


class StationView(QWidget):
    """Only the tab in view is drawn."""

    step_wanted = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.verdict, self.tabs = _text_box(4), QTabWidget(documentMode=True)
        self.water, self.table = WaterView(), _TableView()
        views = (self.water, _CurvesView(), _HistoryView(), self.table)
        for view, title in zip(views, (tr("Weir"), tr("Curves"), tr("History"), tr("Table"))):
            self.tabs.addTab(view, title)
        self.assessment: Assessment | None = None
        self._drawn: set[int] = set()
        self.tabs.currentChanged.connect(self._draw_tab)
        self.next_step = button("", self.step_wanted.emit)
        self.setLayout(column(self.verdict, self.next_step, self.tabs, None, grows=self.tabs))
        self.layout().setStretch(3, 0)

    def show_station(self, assessment: Assessment | None, is_stale: bool = False) -> None:
        self.assessment, self._drawn = assessment, set()
        self.tabs.setVisible(assessment is not None and assessment.history is not None)
        self.next_step.setVisible(assessment is not None)
        if assessment is None:
            self.verdict.setPlainText(tr("Choose a station in the list, or select one on the map."))
            return
        self.next_step.setText(next_step(assessment).title)
        look, entry = LOOKS[assessment.legend_key], assessment.entry
        stale = f" <i>{tr('The map is out of date until you assess.')}</i>" if is_stale else ""
        title = html.escape(f"{entry.station_id} {entry.name}")
        symbol = f'<span style="color: {look.colour}">{look.symbol}</span>'
        self.verdict.setHtml(
            f"<b>{symbol} {title}</b>{stale}<br>{html.escape(shown_message(assessment))}"
        )
        self._draw_tab(self.tabs.currentIndex())

    def _draw_tab(self, index: int) -> None:
        if self.assessment is not None and self.assessment.history and index not in self._drawn:
            self._drawn.add(index)
            self.tabs.widget(index).show_station(self.assessment)
