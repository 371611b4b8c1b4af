"""Windows for one thing on a timeline: a survey, gaugings, a rating, an event or an edit."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QFormLayout, QInputDialog, QLineEdit, QWidget

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.measurements import SECTIONS
from ....rating_core.model.schema.tables import SPECS
from ....rating_core.model.station import Entry
from ....rating_core.model.survey import Survey
from ....rating_core.model.vocabulary import EditAction
from ....rating_core.outputs.figures.weir import draw_weir
from ....rating_core.outputs.timeline import Moment
from ....rating_core.rating.history import RatingHistory
from ....rating_core.readers.columns.times import parse_times
from ....rating_core.readers.network.stage_record import edit_fault
from ...application import tr
from ...runner import Runner
from ...storage.changes.change import Change
from ...storage.changes.inputs import InputWriter, add_survey
from ...storage.layers.layer_network import LayerNetwork
from ..plot import Plot
from ..widgets import button, column, dialog_buttons, paragraph, row, typed_date
from .field_form import FieldForm
from .grid import Grid
from .saving import SavingDialog
from .station_draft import StationDraft
from .typed_rows import TypedRow, checked_values, row_changes

_COLUMNS = {
    "gaugings": ("time", "stage", "discharge", "uncertainty_pct"),
    "checks": ("time", "stage", "note"),
    "agency_ratings": ("stage", "discharge"),
    "rating_segments": ("stage_from", "stage_to", "c", "zero", "b"),
    "tailwater_ratings": ("discharge", "tailwater"),
    "sections": ("chainage", "elevation"),
}


class MomentDialog(SavingDialog):
    """The base of the windows that edit one moment of a timeline. A new one has no rows."""

    def __init__(
        self, parent: QWidget, runner: Runner, layers: LayerNetwork, entry: Entry, moment: Moment
    ) -> None:
        super().__init__(parent, f"{entry.station_id}: {tr(moment.title)}", runner, layers)
        self.entry, self.moment, self.spec = entry, moment, SPECS[moment.table]
        parsed = layers.network.parsed[moment.table]
        self.saved = [TypedRow.of(parsed, index) for index in moment.rows]
        self.lay_out()

    def lay_out(self) -> None:
        """Make the window's widgets."""
        raise NotImplementedError

    def written(self, rows: list[TypedRow], **shared: str) -> tuple[str, list[Change]]:
        """Give the station's id, and the changes that put ``rows`` in place of the moment's.

        Every row takes the ``shared`` texts.
        """
        key = {"station_id": self.entry.station_id, **shared}
        return key["station_id"], row_changes(self.layers, self.spec, rows, self.moment.rows, key)


class RowsDialog(MomentDialog):
    """A moment's rows, in a grid to type or paste in."""

    def lay_out(self) -> None:
        self.setLayout(column(self.grid_with_hint(self.saved), self.note, self.buttons, margin=8))
        self.resize(640, 420)
        self.grid.setFocus()

    def grid_with_hint(self, rows: list[TypedRow]) -> Any:
        """Make the grid and the window's buttons, and give the grid's layout, with its hint."""
        self.grid = Grid(self.spec, _COLUMNS[self.moment.table], rows)
        self.grid.refused.connect(self.refuse)
        self.buttons = dialog_buttons(self, "panel")
        hint = paragraph(tr("Type, or paste from a spreadsheet. Empty a row to take it out."))
        paste = button(tr("Paste"), self.grid.paste)
        paste.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return column(row(hint, paste, grows=hint), self.grid, grows=self.grid)

    def state(self) -> Any:
        return [typed.texts for typed in self.grid.rows()]

    def changes(self) -> tuple[str, list[Change]]:
        is_dated = self.moment.date_field == "valid_from" and self.moment.date
        shared = {"valid_from": str(self.moment.date)} if is_dated else {}
        return self.written(self.grid.rows(), **shared)


class SurveyDialog(RowsDialog):
    """A survey's points, beside a drawing of them.

    A survey with coordinates is stored afresh, and keeps them if its chainages are the same.
    """

    def lay_out(self) -> None:
        moment, self.plot = self.moment, Plot()
        in_use = () if moment.is_left_out else self.entry.surveys
        self.survey = next((each for each in in_use if each.rows[0] in moment.rows), None)
        self.is_mapped = self.survey is not None and self.survey.plan is not None
        if self.survey and self.is_mapped:
            points = zip(self.survey.chainage, self.survey.elevation)
            self.saved = [
                TypedRow({"chainage": f"{x:.3f}", "elevation": f"{z:.3f}"}) for x, z in points
            ]
        self.date = QLineEdit(str(moment.date or ""), placeholderText=tr("year-month-day"))
        form = QFormLayout()
        form.addRow(tr("Surveyed on"), self.date)
        self.date.setReadOnly(bool(moment.rows))
        self.about = FieldForm(
            SECTIONS.by_name[name] for name in ("section", "distance", "surveyed_by")
        )
        self.about.layout().setContentsMargins(0, 0, 0, 0)
        if self.survey:
            own = {**self.survey.identity, "surveyed_by": self.survey.surveyed_by}
            self.about.set_texts(
                {name: f"{v:g}" if isinstance(v, float) else str(v) for name, v in own.items()}
            )
        self.shift = button(
            tr("Shift a whole column..."), self._shift, tr("To another datum or origin")
        )
        left = column(form, self.about, self.grid_with_hint(self.saved), self.shift)
        self.setLayout(
            column(row(left, self.plot, grows=self.plot), self.note, self.buttons, margin=8)
        )
        self.grid.setMinimumWidth(320)
        self.resize(900, 480)
        self._timer = QTimer(self, singleShot=True, interval=200, timeout=self._redraw)
        self.grid.edited.connect(self._timer.start)
        self.date.textEdited.connect(lambda: self._timer.start())
        self._redraw()
        (self.grid if moment.rows else self.date).setFocus()

    def _shift(self) -> None:
        """Ask for an amount, and add it to every value of the current column.

        This is for a survey on another datum, or taped from another origin.
        """
        place = max(self.grid.currentColumn(), 0)
        question = tr("Add to every value of “{}”:").format(
            self.grid.horizontalHeaderItem(place).text()
        )
        metres, is_given = QInputDialog.getDouble(self, tr("Shift"), question, 0, -1e4, 1e4, 3)
        if is_given:
            self.note.clear()  # An earlier refusal would have the user shift it twice.
            self.grid.add_to_column(place, metres)

    def state(self) -> Any:
        return self.date.text().strip(), self.about.texts(), super().state()

    def _drafted(self) -> tuple[StationDraft, Survey]:
        """Give the station with the typed section, which is checked as an imported one is."""
        draft, day = StationDraft(self.layers, self.entry), typed_date(self.date.text().strip())
        draft.surveys = [each for each in draft.surveys if each is not self.survey]
        held, about = list(draft.surveys), self.about.texts()
        rows = [{**typed.texts, **about, "survey_date": str(day)} for typed in self.grid.rows()]
        points = checked_values(SECTIONS, rows) if rows else []
        names = {
            "chainage": "chainage (m)",
            "elevation": "elevation (m)",
            "section": "section",
            "distance": "distance upstream (m)",
        }
        lines = ("\t".join(str(point.get(name, "")) for name in names) for point in points)
        imported = draft.paste_survey("\n".join(["\t".join(names.values()), *lines]), day)
        if not set(held) <= set(draft.surveys):
            text = tr(
                "There is a survey of {} already. Correct it, or give this section its "
                "own distance."
            )
            raise InputError(text.format(day), ErrorKind.CONFLICT)
        source = self.survey.source if self.survey else ""
        return draft, replace(imported.survey, surveyed_by=about["surveyed_by"], source=source)

    def _redraw(self) -> None:
        with suppress(InputError):
            station = self._drafted()[0].checked().station
            if station is not None:
                history = RatingHistory(station, typed_date(self.date.text().strip()))
                self.plot.show_figure(draw_weir, history)
                return
        self.plot.show_text(
            tr("The survey is drawn when it has its date,\nand its points suit the weir.")
        )

    def changes(self) -> tuple[str, list[Change]]:
        if self.moment.rows and self.state() == self._opened_with:
            return "", []
        day = typed_date(self.date.text().strip())
        if self.moment.rows and not self.is_mapped:
            about = self.about.texts()
            was = self._opened_with[1]
            changed = {name: text for name, text in about.items() if text != was[name]}
            rows = [replace(typed, texts={**typed.texts, **changed}) for typed in self.grid.rows()]
            return self.written(rows, survey_date=str(day), **{n: t for n, t in about.items() if t})
        _, survey = self._drafted()
        old = self.survey
        if old and old.chainage.size == survey.chainage.size:
            is_same = np.allclose(old.chainage, survey.chainage, rtol=0, atol=1e-3)
            survey = replace(survey, chainage=old.chainage, plan=old.plan) if is_same else survey
        writer = InputWriter.of(self.layers, SECTIONS)
        writer.delete(self.moment.rows)
        add_survey(writer, self.entry.station_id, survey)
        return self.entry.station_id, [writer.change]


class _FormDialog(MomentDialog):
    """The base of the forms for a moment that is one row, whose ``value`` is not always needed."""

    def lay_out_form(self, new: Mapping[str, str], first_field: str, help_page: str) -> None:
        """Make the form. A new row starts with the ``new`` texts."""
        self.typed = self.saved[0] if self.saved else TypedRow(dict(new))
        self.form = FieldForm(item for item in self.spec.fields if item.name != "station_id")
        self.form.set_texts(self.typed.texts)
        self.form.edited.connect(self._show_needed_fields)
        self._show_needed_fields()
        buttons = dialog_buttons(self, help_page)
        self.setLayout(column(self.form, self.note, None, buttons, margin=8))
        self.form.editors[first_field].setFocus()
        self.resize(460, 230)

    def _show_needed_fields(self) -> None:
        texts = self.form.texts()
        has_value = texts.get("kind", "note") != "note" or texts.get("action") == EditAction.SHIFT
        self.form.show_only(name for name in texts if name != "value" or has_value)

    def state(self) -> Any:
        return self.form.texts()


class EventDialog(_FormDialog):
    """A form for one event: a clearing, a new gauge zero or a note."""

    def lay_out(self) -> None:
        self.lay_out_form({"kind": "cleared"}, "date", "panel")

    def changes(self) -> tuple[str, list[Change]]:
        texts = self.form.texts()
        if texts["kind"] == "gauge_zero" and not texts["value"]:
            raise InputError(tr("Give the gauge zero's new level."), ErrorKind.MISSING)
        return self.written([replace(self.typed, texts=texts)])


class RecordEditDialog(_FormDialog):
    """A form for one edit of the stage record. A new one starts with the ``proposed`` texts."""

    def __init__(self, *arguments: Any, proposed: Mapping[str, str] | None = None) -> None:
        self._proposed = dict(proposed or {})
        super().__init__(*arguments)

    def lay_out(self) -> None:
        self.lay_out_form(self._proposed, "note", "records")

    def changes(self) -> tuple[str, list[Change]]:
        texts = self.form.texts()
        (values,) = checked_values(self.spec, [texts], self.layers.network.options.date_order)
        start, end = parse_times([values["time_from"], values.get("time_to", "")]).instants
        if fault := edit_fault(values, start, end):
            raise InputError(tr(fault))
        return self.written([replace(self.typed, texts=texts)])
