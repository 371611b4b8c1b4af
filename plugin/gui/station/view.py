"""The chosen station: its verdict, then a tab for each view of it."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QCheckBox,
    QHeaderView,
    QSizePolicy,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QTextBrowser,
    QWidget,
)

from ....rating_core.model.flags import flag_labels
from ....rating_core.outputs.figures.curves import draw_curves, draw_log_curves
from ....rating_core.outputs.figures.timeline import draw_pool_history
from ....rating_core.outputs.timeline import moments_of
from ....rating_core.rating.stored import rating_text
from ....rating_core.readers.network.building import Network
from ....rating_core.verdict.assessment import Assessment
from ...application import tr
from ..plot import Plot
from ..widgets import button, column, paragraph, row, text_box
from .card import VerdictCard
from .pool import PoolView
from .record import RecordView
from .timeline import TimelineView
from .water import WaterView

_LEAST_FOR_TABS = 310  # pixels of height


class _CurvesView(QWidget):
    """The Curves tab: the station's ratings, on plain or logarithmic axes."""

    calibration_wanted = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.plot = Plot()
        self.logarithmic = QCheckBox(tr("Log-log, to see the low flows"), toggled=self._rescale)
        self.calibrate = button(tr("Calibration..."), self.calibration_wanted.emit)
        self.setLayout(
            column(self.plot, row(self.logarithmic, None, self.calibrate), grows=self.plot)
        )

    def show_station(self, assessment: Assessment) -> None:
        self._assessment, is_log = assessment, self.logarithmic.isChecked()
        self.plot.show_figure(draw_log_curves if is_log else draw_curves, assessment)

    def _rescale(self, *_: Any) -> None:
        self.plot.show_text("")  # Its axes are not to be used again.
        self.show_station(self._assessment)


class _SiltView(QWidget):
    """The Silt tab: the pool's history, its forecast and what to dig."""

    def __init__(self) -> None:
        super().__init__()
        self.plot, self.text = Plot(), text_box(2)
        self.setLayout(column(self.plot, self.text, grows=self.plot))

    def show_station(self, assessment: Assessment) -> None:
        outlook, dig = assessment.outlook, assessment.dig
        if assessment.surveyed:
            self.plot.show_figure(draw_pool_history, assessment.ratings, outlook)
        else:
            self.plot.show_text(tr("This station has no survey."))
        survey = (
            tr("Survey again by {}.").format(assessment.next_survey)
            if assessment.next_survey
            else ""
        )
        silt = assessment.silt.summary if assessment.silt else ""
        texts = (outlook.summary, survey, silt, dig.summary if dig.bed else "")
        self.text.setPlainText(" ".join(filter(None, texts)))


class _TableView(QWidget):
    """The Table tab: the latest rating, to read or to copy."""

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
    """The verdict card above the station's tabs. Only the tab in view is drawn."""

    def __init__(self) -> None:
        super().__init__()
        self.card, self.tabs = VerdictCard(), QTabWidget(documentMode=True)
        self.water, self.curves, self.timeline = WaterView(), _CurvesView(), TimelineView()
        self.record, self.pool = RecordView(), PoolView()
        self.table, self.lesser = _TableView(), QTextBrowser(visible=False)
        for view, title in (
            (self.water, tr("Weir")),
            (self.pool, tr("Pool")),
            (self.curves, tr("Curves")),
            (self.record, tr("Record")),
            (self.timeline, tr("Timeline")),
            (_SiltView(), tr("Silt")),
            (self.table, tr("Table")),
        ):
            self.tabs.addTab(view, title)
        self.assessment: Assessment | None = None
        self._drawn: set[int] = set()
        self._own_tab = 0  # the one that the user last turned to
        self.tabs.currentChanged.connect(self._turn_to)
        self.card.more.toggled.connect(self._show_lesser)
        self.setLayout(column(self.card, self.tabs, self.lesser))
        # The pictures give way, so that a small screen never cuts the card or the buttons.
        for each in (self.tabs, self.lesser):
            each.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)

    def show_station(self, assessment: Assessment, network: Network, is_stale: bool) -> None:
        """Show a station. One that cannot be rated has only its timeline."""
        self.assessment, self._network, self._drawn = assessment, network, set()
        self.card.show_station(assessment, is_stale)
        self._fit_card()
        self.tabs.blockSignals(True)
        wanted = self.tabs.widget(self._own_tab) if assessment.history else self.timeline
        has_sections = assessment.history is not None and bool(assessment.station.visits)
        self.tabs.setTabVisible(self.tabs.indexOf(self.pool), has_sections)
        wanted = self.water if wanted is self.pool and not has_sections else wanted
        for index in range(self.tabs.count()):
            is_timeline = self.tabs.widget(index) is self.timeline
            self.tabs.setTabEnabled(index, is_timeline or assessment.history is not None)
        self.tabs.setCurrentWidget(wanted)
        self.tabs.blockSignals(False)
        self._draw_tab(self.tabs.currentIndex())
        if self.record.large.isVisible():
            self._draw_tab(self.tabs.indexOf(self.record))

    def show_record(self) -> None:
        """Turn to the Record tab."""
        self.tabs.setCurrentWidget(self.record)

    def show_timeline(self, table: str) -> None:
        """Turn to the timeline, at the first moment that comes from this table."""
        self.card.more.setChecked(False)
        self.tabs.setCurrentWidget(self.timeline)
        self._own_tab = self.tabs.currentIndex()
        self.timeline.turn_to(table)

    def resizeEvent(self, event: Any) -> None:
        self._fit_card()

    def _fit_card(self) -> None:
        self.card.fit(self.width(), self.height() - _LEAST_FOR_TABS)
        self.layout().activate()  # Now, or the picture is drawn at its old size and then again.
        self.lesser.setPlainText("\n".join(f"• {text}" for text in self.card.lesser))
        if not self.card.lesser:
            self.card.more.setChecked(False)

    def _show_lesser(self, is_open: bool) -> None:
        self.lesser.setVisible(is_open)
        self.tabs.setVisible(not is_open)

    def _turn_to(self, index: int) -> None:
        self._own_tab = index
        self._draw_tab(index)

    def _draw_tab(self, index: int) -> None:
        if self.assessment is None or index in self._drawn:
            return
        self._drawn.add(index)
        if self.tabs.widget(index) is self.timeline:
            self.timeline.show_moments(moments_of(self._network, self.assessment.entry))
        elif self.tabs.widget(index) is self.record:
            self.record.show_station(self.assessment, self._network)
        else:
            self.tabs.widget(index).show_station(self.assessment)
