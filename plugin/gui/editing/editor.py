"""Enter or edit a station, its crests and its surveys, beside a sketch that follows the typing."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsPointXY
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import (
    QInputDialog,
    QLabel,
    QLineEdit,
    QListWidget,
    QPlainTextEdit,
    QTabWidget,
    QWidget,
)

from ....rating_core.model.crests import CREST_TYPES
from ....rating_core.model.errors import InputError
from ....rating_core.model.labels import on_screen, problem_sentence
from ....rating_core.model.schema.fields import Kind
from ....rating_core.model.schema.structure import CRESTS, STATIONS, types_using
from ....rating_core.model.station import Station, formula_name
from ....rating_core.outputs.figures.weir import draw_sketch, draw_weir
from ....rating_core.rating.history import RatingHistory
from ...application import tr
from ...mapping.forms import USUAL_STATION_FIELDS
from ...runner import Runner
from ...storage.changes.change import Change
from ..plot import Plot
from ..widgets import button, column, dialog_buttons, holding, paragraph, row, scrolling, typed_date
from .field_form import FieldForm
from .saving import SavingDialog
from .station_draft import StationDraft
from .typed_rows import TypedRow


class StationEditor(SavingDialog):
    """The window in which a `StationDraft` is typed."""

    def __init__(
        self,
        parent: QWidget,
        runner: Runner,
        draft: StationDraft,
        map_centre: QgsPointXY | None = None,
    ) -> None:
        title = tr("Edit the station") if draft.entry else tr("New station")
        super().__init__(parent, title, runner, draft.layers)
        self.draft, self.sketch = draft, Plot()
        self.note.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        self._timer = QTimer(self, singleShot=True, interval=120, timeout=self.redraw)
        if map_centre is not None and draft.entry is None:
            draft.station.texts.update(
                longitude=f"{map_centre.x():.6f}", latitude=f"{map_centre.y():.6f}"
            )
        # A station that is on the map already is moved with QGIS's own tools.
        is_placed = draft.entry is not None and draft.layers.rows["stations"].source.is_spatial
        fields = [item for item in STATIONS.fields if not (is_placed and item.kind is Kind.DEGREES)]
        self.usual = FieldForm(item for item in fields if item.name in USUAL_STATION_FIELDS)
        self.more = FieldForm(item for item in fields if item.name not in USUAL_STATION_FIELDS)
        for form in (self.usual, self.more):
            form.set_texts(draft.station.texts)
            form.edited.connect(self._station_edited)
        self.usual.editors["station_id"].setEnabled(not draft.station.texts.get("station_id"))
        self.tabs = QTabWidget()
        self.pages: dict[str, QWidget] = {}
        self._add_page("stations", tr("Station"), scrolling(self.usual))
        self._add_page("crests", tr("Crests"), self._crests_page())
        self._add_page("sections", tr("Surveys"), self._surveys_page())
        self._add_page("more", tr("More"), scrolling(self.more))
        self.tabs.setMinimumWidth(460)
        preview = column(self.sketch, self.note, grows=self.sketch)
        self.setLayout(
            column(
                row(self.tabs, preview, grows=preview), dialog_buttons(self, "importing"), margin=8
            )
        )
        self.resize(1000, 540)
        self._list_crests(0)
        self._list_surveys()

    def _add_page(self, name: str, title: str, page: QWidget) -> None:
        self.pages[name] = page
        self.tabs.addTab(page, title)

    def turn_to(self, place: str) -> None:
        """Show the page of a table, or of a field given as table.field, if there is one."""
        table, _, name = place.partition(".")
        page = "more" if table == "stations" and name in self.more.editors else table
        if page in self.pages:
            self.tabs.setCurrentWidget(self.pages[page])

    def _crests_page(self) -> QWidget:
        self.crest_list = QListWidget(maximumHeight=125, currentRowChanged=self._show_crest)
        typed = [
            item for item in CRESTS.fields if item.name not in ("station_id", "crest", "valid_from")
        ]
        self.crest = FieldForm(
            sorted(typed, key=lambda item: len(types_using(item.name)) < len(CREST_TYPES))
        )
        self.crest.edited.connect(self._crest_edited)
        buttons = column(
            button(tr("Add"), self.add_crest),
            button(tr("Remove"), self.remove_crest),
            button(tr("Move left"), self.move_crest_left),
            button(
                tr("Rebuilt..."), self.rebuild, tr("Alter the crests from a date, and keep the old")
            ),
            None,
        )
        hint = paragraph(tr("From the left bank to the right, looking downstream."))
        form = scrolling(self.crest)
        return holding(column(hint, row(self.crest_list, buttons), form, grows=form, margin=6))

    def _surveys_page(self) -> QWidget:
        self.survey_list = QListWidget(maximumHeight=125)
        self.date = QLineEdit(placeholderText=tr("year-month-day"))
        self.pasted = QPlainTextEdit(
            placeholderText=tr(
                "Paste two columns from a spreadsheet: chainage and level, in metres."
            )
        )
        adding = row(
            QLabel(tr("Surveyed on")),
            self.date,
            None,
            button(tr("Add this survey"), self.add_survey),
        )
        listing = row(self.survey_list, column(button(tr("Remove"), self.remove_survey), None))
        return holding(column(listing, self.pasted, adding, grows=self.pasted, margin=6))

    def _station_edited(self) -> None:
        self.draft.station.texts.update(self.usual.texts(), **self.more.texts())
        self._timer.start()

    def add_crest(self) -> None:
        """Add a crest to the end of the list, with the type and the date of the last."""
        last = (
            self.draft.crests[-1].texts if self.draft.crests else {"type": next(iter(CREST_TYPES))}
        )
        self.draft.crests.append(TypedRow({n: last.get(n, "") for n in ("type", "valid_from")}))
        self._list_crests(len(self.draft.crests) - 1)

    def rebuild(self) -> None:
        """Ask when the weir was rebuilt, and copy its crests to be altered from that day."""
        question = tr("On what day was the weir rebuilt? (year-month-day)")
        typed, is_given = QInputDialog.getText(self, tr("Rebuilt"), question)
        count = len(self.draft.crests)
        try:
            if is_given:
                self.draft.rebuild(typed_date(typed.strip()))
                self._list_crests(count)
        except InputError as error:
            self.note.setText(str(error))

    def remove_crest(self) -> None:
        index = self.crest_list.currentRow()
        if index >= 0:
            del self.draft.crests[index]
            self._list_crests(max(index - 1, 0))

    def move_crest_left(self) -> None:
        """Swap the chosen crest with the one on its left, if both are of the same date."""
        index, crests = self.crest_list.currentRow(), self.draft.crests
        if index > 0 and crests[index - 1].built_on == crests[index].built_on:
            crests.insert(index - 1, crests.pop(index))
            self._list_crests(index - 1)

    def _crest_title(self, index: int) -> str:
        texts = self.draft.crests[index].texts
        kind = tr(CREST_TYPES[texts["type"]].label) if texts.get("type") in CREST_TYPES else "?"
        title = tr("{}. {}, {} m at {} m").format(
            texts["crest"], kind, texts.get("width") or "?", texts.get("level") or "?"
        )
        built_on = self.draft.crests[index].built_on
        return tr("From {}: {}").format(built_on, title) if built_on else title

    def _list_crests(self, current: int) -> None:
        self.draft.number_crests()
        self.crest_list.blockSignals(True)
        self.crest_list.clear()
        self.crest_list.addItems(
            [self._crest_title(index) for index in range(len(self.draft.crests))]
        )
        self.crest_list.setCurrentRow(current)
        self.crest_list.blockSignals(False)
        self._show_crest(self.crest_list.currentRow())
        self._timer.start()

    def _show_crest(self, index: int) -> None:
        self.crest.setVisible(index >= 0)
        if index >= 0:
            self.crest.set_texts(self.draft.crests[index].texts)
            self._show_needed_fields()

    def _show_needed_fields(self) -> None:
        kind = self.crest.editors["type"].currentData()
        self.crest.show_only(
            name for name in self.crest.editors if name == "type" or kind in types_using(name)
        )

    def _crest_edited(self) -> None:
        index = self.crest_list.currentRow()
        self._show_needed_fields()
        self.draft.crests[index].texts.update(self.crest.texts())
        self.crest_list.item(index).setText(self._crest_title(index))
        self._timer.start()

    def add_survey(self) -> None:
        """Add the pasted survey to the draft, or show why it is refused."""
        try:
            self._add_pasted_survey()
        except InputError as error:
            self._timer.stop()
            self.refuse(on_screen(error))

    def _add_pasted_survey(self) -> None:
        typed = self.date.text().strip()
        self.draft.paste_survey(self.pasted.toPlainText(), typed_date(typed) if typed else None)
        self.pasted.clear()
        self.date.clear()
        self._list_surveys()

    def remove_survey(self) -> None:
        if self.survey_list.currentRow() >= 0:
            del self.draft.surveys[self.survey_list.currentRow()]
            self._list_surveys()

    def _list_surveys(self) -> None:
        self.survey_list.clear()
        self.survey_list.addItems(
            [
                tr("{}: {} points").format(f"{s.date} {s.label}".strip(), s.chainage.size)
                for s in self.draft.surveys
            ]
        )
        self._timer.start()

    def redraw(self) -> None:
        """Draw the weir as it is typed, and show its first problems."""
        entry = self.draft.checked()
        texts = [problem_sentence(problem) for problem in entry.problems]
        if not self.draft.crests:
            texts = [tr("Add the weir's crests on the Crests tab.")]
        if entry.station is None:
            self.sketch.show_text(
                tr("The sketch appears when every crest\nhas its type, width and level.")
            )
        else:
            self._name_defaults(entry.station)
            try:
                history = RatingHistory(entry.station)
            except InputError as error:
                texts = [on_screen(error)]
                self.sketch.show_figure(draw_sketch, entry.station)
            else:
                texts = [problem_sentence(problem) for problem in history.warnings]
                self.sketch.show_figure(draw_weir, history)
        self.note.setStyleSheet("")
        self.note.setText("\n".join(texts[:2]))

    def _name_defaults(self, station: Station) -> None:
        """Show the method and the formula that the weir takes, where none is chosen."""
        if not station.names_method:
            self.more.name_default("method", station.method_words)
        shown = self.crest.texts()
        kind = CREST_TYPES.get(shown["type"])
        formulae = {crest.formula for crest in station.crests if crest.type is kind}
        if len(formulae) == 1 and not shown["formula"]:
            self.crest.name_default("formula", formula_name(*formulae))

    def state(self) -> Any:
        return self.draft.state, self.pasted.toPlainText().strip(), self.date.text().strip()

    def changes(self) -> tuple[str, list[Change]]:
        if self.pasted.toPlainText().strip():  # Pasted but not yet added: it must not be lost.
            self._add_pasted_survey()
        self._timer.stop()
        return self.draft.station.texts.get("station_id", ""), self.draft.changes()
