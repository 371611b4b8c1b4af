"""Issue a rating, with the old against the new; or withdraw the one that was issued."""

from __future__ import annotations

import datetime as dt
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from ....rating_core.model.errors import InputError
from ....rating_core.model.labels import on_screen
from ....rating_core.model.rounding import fixed, flow_text
from ....rating_core.outputs.figures.curves import draw_curves
from ....rating_core.outputs.tables import calibration_text
from ....rating_core.verdict.assessment import Assessment
from ....rating_core.verdict.explanation import rating_name
from ....rating_core.verdict.issuing import (
    adopt,
    can_be_issued,
    can_withdraw,
    last_standing,
    old_against_new,
    overdue_text,
    withdraw,
)
from ....rating_core.verdict.wording import verdict
from ...application import tr
from ..plot import Plot
from ..widgets import column, dialog_buttons, holding, paragraph, row, typed_date, warning_line


class AdoptionDialog(QDialog):
    """A dialog with a tab to issue a rating, and one to withdraw it.

    Once it is accepted, ``job`` is the algorithm to run, with its parameters.
    """

    def __init__(self, parent: QWidget, assessment: Assessment, *, withdraws: bool = False) -> None:
        super().__init__(parent, windowTitle=tr("The rating of {}").format(assessment.station_id))
        self.assessment, today = assessment, str(assessment.as_of)
        self.job: tuple[str, dict[str, Any]] = ("", {})
        self.start, self.name, self.note = QLineEdit(today), QLineEdit(), QLineEdit()
        self.end, self.reason = QLineEdit(today), QLineEdit()
        self.tabs, self.refusal = QTabWidget(), warning_line()
        self.buttons = dialog_buttons(self, "issuing")
        if can_be_issued(assessment):
            self.tabs.addTab(self._issue_page(), tr("Issue the new rating"))
        if can_withdraw(assessment):
            self.tabs.addTab(self._withdraw_page(), tr("Withdraw the issued rating"))
        self.tabs.setCurrentIndex(self.tabs.count() - 1 if withdraws else 0)
        self.tabs.currentChanged.connect(self._name_the_button)
        self._name_the_button()
        self.setLayout(column(self.tabs, self.refusal, self.buttons, grows=self.tabs, margin=8))
        self.resize(860, 500)

    @property
    def _is_issuing(self) -> bool:
        return self.tabs.currentIndex() == 0 and can_be_issued(self.assessment)

    def _name_the_button(self, *_: Any) -> None:
        ok = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        ok.setText(tr("Issue") if self._is_issuing else tr("Withdraw"))
        self.refusal.clear()

    def _issue_page(self) -> QWidget:
        assessment, basis = self.assessment, self.assessment.ratings.basis
        old = rating_name(basis) if basis else tr("a rating that is not known")
        new = (
            tr("The rating of the survey of {}") if assessment.surveyed else tr("The latest rating")
        )
        lead = tr("{} would replace {}. Earlier days keep theirs.")
        text = lead.format(new.format(assessment.surveyed), old)
        is_calibrated = assessment.ratings.latest.pool.station.correction is not None
        if is_calibrated:
            text += "\n\n" + calibration_text(assessment)
        unsettled = ["cleared", "check_data", "shallow"]
        if not is_calibrated:
            unsettled.append("gaugings")
        if assessment.reason in unsettled:
            text += "\n\n" + tr("Issuing will not settle this. {}").format(verdict(assessment))
        elif overdue := overdue_text(assessment):
            text += "\n\n" + overdue
        form, plot = QFormLayout(), Plot()
        form.addRow(tr("In force from"), self.start)
        form.addRow(tr("Issued by"), self.name)
        form.addRow(tr("Note"), self.note)
        plot.show_figure(draw_curves, assessment)
        self.table = _comparison(assessment)
        left = holding(column(paragraph(text), self.table, form, None))
        left.setFixedWidth(400)
        return holding(row(left, plot, grows=plot, margin=6))

    def _withdraw_page(self) -> QWidget:
        station = self.assessment.entry.station
        last = last_standing(station) if station else None
        text = tr(
            "The rating issued from {0} will end, and the one before it will be in force again. "
            "Its row is kept. If it should never have been used, withdraw it from {0}."
        )
        form = QFormLayout()
        form.addRow(tr("No longer in force from"), self.end)
        form.addRow(tr("Note"), self.reason)
        return holding(
            column(paragraph(text.format(last and last.valid_from)), form, None, margin=6)
        )

    def accept(self) -> None:
        """Try the issue or the withdrawal, unsaved, and close if it is not refused.

        A refusal thus leaves what was typed in place.
        """
        try:
            day = _day(self.start if self._is_issuing else self.end)
            if self._is_issuing:
                adopt(self.assessment, True, valid_from=day)
                typed = {"ISSUED_BY": self.name.text(), "NOTE": self.note.text()}
                self.job = ("adopt", {"VALID_FROM": str(day), "DESPITE_POOL": True, **typed})
            else:
                withdraw(self.assessment, day)
                self.job = (
                    "withdrawrating",
                    {"WITHDRAWN_ON": str(day), "NOTE": self.reason.text()},
                )
        except InputError as error:
            self.refusal.setText(on_screen(error))
        else:
            super().accept()


def _day(line: QLineEdit) -> dt.date:
    return typed_date(line.text().strip())


def _comparison(assessment: Assessment) -> QTableWidget:
    """Make the table of the old rating's discharges against the new one's."""
    rows = old_against_new(assessment)
    table = QTableWidget(len(rows), 4, editTriggers=QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setHorizontalHeaderLabels(
        [tr("Stage (m)"), tr("Old (m³/s)"), tr("New (m³/s)"), tr("Change (%)")]
    )
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    table.verticalHeader().hide()
    height = table.fontMetrics().lineSpacing() + 8
    table.verticalHeader().setDefaultSectionSize(height)
    for index, (stage, old, new, change) in enumerate(rows):
        for place, text in enumerate(
            (fixed(stage, 2), flow_text(old), flow_text(new), fixed(change, 1, "+"))
        ):
            item = QTableWidgetItem(text)
            item.setTextAlignment(int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter))
            table.setItem(index, place, item)
    table.setFixedHeight(
        table.verticalHeader().length() + table.horizontalHeader().sizeHint().height() + 4
    )
    return table
