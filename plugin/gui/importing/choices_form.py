"""Show each guess about the chosen file, to be corrected, above the form of its profile."""

from __future__ import annotations

import re

from qgis.gui import QgsProjectionSelectionDialog
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox

from ....rating_core.importing.coordinates import Systems
from ....rating_core.importing.kinds import KINDS
from ....rating_core.importing.proposal import SITE_GRID, PlacesPreview, Proposal
from ....rating_core.importing.state import ImportState
from ....rating_core.importing.surveys.sections import SCATTERED, WHOLE_FILE
from ....rating_core.model.defaults import LEAVE_OUT
from ....rating_core.model.errors import InputError
from ....rating_core.model.units import LENGTH_UNITS
from ....rating_core.readers.columns.cells import parse_numbers
from ....rating_core.readers.columns.matching import Matching
from ...application import tr
from ...storage.layers.coordinate_systems import system_name
from ..profile_form import ProfileForm
from ..widgets import button, holding, row, typed_date

_DATED = ("crests", "agency_ratings", "rating_segments")
_SELDOM_CHOSEN = (
    "rating_history",
    "stage_records",
    "sources",
    "raster",
    "photograph",
    "attachments",
)
_FILE_SETTINGS = ("header_row", "date_order", "decimal", "encoding", "zone", "missing")
_PLACES = ("longitude", "latitude", "easting", "northing")
_OTHER_SYSTEM = "other"


class ChoicesForm(ProfileForm):
    """The form of one table to import: what it holds, its station, its date and its columns.

    ``widened`` says whether to show every choice, and ``forgotten`` asks to drop the answers.
    """

    widened = pyqtSignal(bool)
    forgotten = pyqtSignal()

    def __init__(
        self, proposal: Proposal, state: ImportState, systems: Systems, shows_all: bool
    ) -> None:
        super().__init__(proposal.profile, {question.about for question in proposal.questions})
        self.proposal = proposal
        self._add_kind()
        if proposal.kind in KINDS and not proposal.is_skipped:
            self._add_station(state)
            self._add_choices_of_its_kind()
            self._add_system(systems)
        usual = ("date_order", "decimal") if proposal.kind and proposal.left_out else ()
        self.add_file_settings(proposal.table, _FILE_SETTINGS if shows_all else usual)
        if proposal.matching is not None:
            self._add_matching(proposal.matching, shows_all)
        words = tr("Fewer choices") if shows_all else tr("More choices")
        self.more = button(words, lambda: self.widened.emit(not shows_all))
        tip = tr("Read this file, and those like it, as if nothing had been said of them.")
        self.forget = button(tr("Forget the answers"), self.forgotten.emit, tip)
        self.forget.setEnabled(bool(proposal.shared.settings or proposal.said.as_json()))
        self.rows.addRow(holding(row(self.more, self.forget)))

    def _add_kind(self) -> None:
        current = self.proposal.kind
        kinds = [
            (k, tr(label))
            for k, (label, _) in KINDS.items()
            if k not in _SELDOM_CHOSEN or k == current
        ]
        box = self.box(
            [*kinds, ("", tr("Leave it out"))],
            "" if self.proposal.is_skipped else current,
            lambda kind: self.chosen.emit(
                {"holds": kind, "is_wanted": True} if kind else {"is_wanted": False}
            ),
        )
        self.add("kind", tr("Kind of data"), box)

    def _add_station(self, state: ImportState) -> None:
        if self.proposal.names_its_stations or "stations" in (self.proposal.kind or ""):
            return
        rows = sorted(state.stations.items())
        options = [(s, f"{s}  {row.values.get('name', '')}".strip()) for s, row in rows]
        self.add_choice("station_id", tr("Station"), options, self.proposal.chosen.station_id)

    def _add_choices_of_its_kind(self) -> None:
        proposal = self.proposal
        columns = proposal.matching.columns if proposal.matching else {}
        if proposal.kind == "readings":
            self._add_offset(tr("Add to each stage (m)"))
        elif proposal.kind in _DATED and "valid_from" not in columns:
            hint, date = tr("the start, or year-month-day"), str(proposal.chosen.date or "")
            self.add_line("date", tr("Valid from"), date, _date, hint)
        elif proposal.kind == "photograph":
            date = str(proposal.chosen.date or "")
            self.add_line("date", tr("Taken on"), date, _date, tr("year-month-day"))
        elif proposal.kind == "raster":
            self._add_section_and_date()
            self._add_offset(tr("Add to each level (m)"))
        elif proposal.kind == "sections":
            self._add_section_and_date()
            banks = [(False, tr("Left bank, looking downstream")), (True, tr("Right bank"))]
            self.add_choice("from_right", tr("Began on"), banks, bool(proposal.chosen.from_right))
            has_rod = {"rod", "foresight"} & columns.keys() and "elevation" not in columns
            self._add_offset(tr("Instrument level (m)") if has_rod else tr("Add to each level (m)"))
            if "code" in columns:
                codes = LEAVE_OUT if self.profile.leave_out is None else self.profile.leave_out
                self.add_line("leave_out", tr("Codes to leave out"), codes, str)

    def _add_section_and_date(self) -> None:
        proposal, date = self.proposal, self.proposal.chosen.date
        if len(proposal.sections) > 1 or proposal.section == SCATTERED:
            options = [
                *((name, name) for name in proposal.sections),
                (WHOLE_FILE, tr("All as one")),
                (SCATTERED, tr("None: they are scattered soundings")),
            ]
            self.add_choice("section", tr("Section at the gauge"), options, proposal.section)
        columns = proposal.matching.columns if proposal.matching else {}
        if len(proposal.sections) > 1 and "upstream" not in columns:
            given = [self.profile.distances.get(name) for name in proposal.sections]
            text = "" if None in given else "; ".join(f"{each:g}" for each in given)
            hint = "; ".join(proposal.sections)
            self.add_line("distances", tr("Distances upstream (m)"), text, self._distances, hint)
        if not proposal.dates_its_rows:
            dates = list(dict.fromkeys(filter(None, [date, *proposal.dates])))
            self.add_choice("date", tr("Surveyed on"), [(d, str(d)) for d in dates], date)
            box = self.editors["date"]
            box.setEditable(True)
            box.setCompleter(None)
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            box.lineEdit().setPlaceholderText(tr("year-month-day"))
            self.follow(box.lineEdit(), "date", _date)
        if "surveyed_by" not in columns:
            self.add_line("surveyed_by", tr("Surveyed by"), proposal.said.surveyed_by or "", str)

    def _distances(self, text: str) -> dict[str, float | None]:
        """Read a distance for each section, in their order."""
        names, typed = self.proposal.sections, re.split(r";\s*|,\s+|\s+", text) if text else []
        if typed and len(typed) != len(names):
            raise InputError(tr("Give {} distances, with ; between them.").format(len(names)))
        return dict(zip(names, map(_metres, typed)))

    def _add_offset(self, title: str) -> None:
        offset = self.proposal.chosen.level_offset
        self.add_line("level_offset", title, "" if offset is None else f"{offset:.10g}", _metres)

    def _add_system(self, systems: Systems) -> None:
        proposal = self.proposal
        if not proposal.has_eastings:
            return
        names = dict.fromkeys(filter(None, [proposal.chosen.crs, *proposal.systems]))
        none = tr("A site grid") if proposal.kind == "sections" else tr("None: no positions")
        options = [(name, systems.label(name)) for name in names]
        options += [(SITE_GRID, none), (_OTHER_SYSTEM, tr("Another..."))]
        self.add(
            "crs",
            tr("Coordinate system"),
            self.box(options, proposal.chosen.crs, self._pick_system),
        )

    def _pick_system(self, system: str) -> None:
        if system != _OTHER_SYSTEM:
            self.chosen.emit({"crs": system})
            return
        dialog = QgsProjectionSelectionDialog(self.window())
        is_picked = dialog.exec() and dialog.crs().isValid()
        self.chosen.emit({"crs": system_name(dialog.crs())} if is_picked else {})
        dialog.deleteLater()

    def _add_matching(self, matching: Matching, shows_all: bool) -> None:
        proposal = self.proposal
        wanted = {*matching.columns, *self.profile.columns}
        wanted |= set(self.asked) - self.editors.keys()  # One about the station is of no column.
        if "elevation" in self.asked:
            wanted.add("rod")  # Either will do.
        if isinstance(proposal.preview, PlacesPreview) and not proposal.preview.read:
            wanted.update(_PLACES)
        items = [f for f in matching.spec.fields if shows_all or f.required or f.name in wanted]
        # A coordinate system knows its own unit.
        has_system = proposal.chosen.crs or proposal.kind != "sections"
        self.add_columns(matching, items, _PLACES if has_system else ())
        if shows_all and proposal.kind in ("readings", "gaugings", "sections"):
            self.add_column_of_quality(matching)
        self.add_codes(proposal.codes)


def _date(text: str) -> object:
    return typed_date(text) if text else None


def _metres(text: str) -> float | None:
    values, faults = parse_numbers([text], "," if "," in text else ".", True, units=LENGTH_UNITS)
    if faults:
        raise InputError(faults[0])
    return float(values[0]) if values[0] == values[0] else None
