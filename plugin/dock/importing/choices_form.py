"""Each guess about the chosen table, as a drop-down."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, Callable

from qgis.gui import QgsProjectionSelectionDialog
from qgis.PyQt.QtCore import Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QLabel, QLineEdit, QWidget

from ....rating_core.importing import (
    KINDS,
    LEAVE_OUT,
    SITE_GRID,
    WHOLE_FILE,
    Holdings,
    PlacesPreview,
    Proposal,
    Systems,
)
from ....rating_core.problems import InputError
from ....rating_core.quantities import FLOW_UNITS, LENGTH_UNITS
from ....rating_core.schema import Field, Kind
from ....rating_core.tables import parse_numbers
from ...application.text import tr
from ...layers.coordinate_systems import system_name
from ...settings.binding import DATE_ORDER_CHOICES, DECIMAL_CHOICES
from ...settings.labels import date_order_labels, decimal_labels
from ..widgets import button, holding, row, typed_date

Options = Sequence[tuple[Any, str]]  # each value, with its words
_DATED = ("crests", "agency_ratings", "rating_segments")
_OTHER_SYSTEM = "other"
_WHOLE_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_ENCODINGS = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "shift_jis", "gbk")


class _DropDown(QComboBox):
    """The wheel scrolls the form, and never changes a choice on the way."""

    def __init__(self) -> None:
        super().__init__(minimumContentsLength=8, maxVisibleItems=18)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        # Some styles would open a list of a thousand stations as tall as the screen.
        self.setStyleSheet("QComboBox { combobox-popup: 0; }")

    def wheelEvent(self, event: Any) -> None:
        event.ignore()


def _units(kind: Kind) -> Options:
    if kind is Kind.FLOW:
        return [("m3s", "m³/s"), ("ls", "l/s"), ("cfs", "ft³/s"), ("m3h", "m³/h"), ("mld", "Ml/d")]
    return [(unit, unit) for unit in ("m", "cm", "mm", "ft", "in")] + [("usft", tr("US ft"))]


class ChoicesForm(QWidget):
    """Made anew for each proposal. ``chosen`` carries changes of its `Choices`."""

    chosen = pyqtSignal(dict)
    refused = pyqtSignal(str)
    widened = pyqtSignal(bool)

    def __init__(
        self, proposal: Proposal, holdings: Holdings, systems: Systems, shows_all: bool
    ) -> None:
        super().__init__()
        self.proposal = proposal
        self.editors: dict[str, Any] = {}
        self._lines: dict[str, QLineEdit] = {}
        self._sent: dict[str, str] = {}
        self._asked = {name for question in proposal.questions for name in question.subjects}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 6, 0)
        self._form.setVerticalSpacing(3)
        words = tr("Fewer choices") if shows_all else tr("More choices")
        self.more = button(words, lambda: self.widened.emit(not shows_all))
        chosen = proposal.chosen
        kinds = [(name, tr(label)) for name, (label, _) in KINDS.items()]
        usual = [
            k
            for k in kinds
            if k[0] not in ("rating_history", "stage_records") or k[0] == chosen.kind
        ]
        self._choice("kind", tr("Holds"), [*usual, (LEAVE_OUT, tr("Leave it out"))], chosen.kind)
        if chosen.kind in KINDS:
            self._add_station(holdings)
            self._add_survey_choices()
            self._add_system(systems)
            self._add_spellings(shows_all)
            self._add_columns(shows_all)
        elif shows_all:
            self._add_encoding()
        self._form.addRow("", self.more)

    def _add(self, name: str, title: str, editor: QWidget, beside: QWidget | None = None) -> None:
        label = QLabel(title, textFormat=Qt.TextFormat.PlainText)
        if name in self._asked:
            label.setStyleSheet("color: #d55e00; font-weight: bold")
        self.editors[name] = editor
        self._form.addRow(label, holding(row(editor, beside, grows=editor)) if beside else editor)

    def _box(self, options: Options, current: Any, pick: Callable[[Any], None]) -> QComboBox:
        box, values = _DropDown(), [value for value, _ in options]
        box.addItems([words for _, words in options])
        box.setCurrentIndex(values.index(current) if current in values else -1)
        box.setToolTip(box.currentText())
        box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 24, 600))
        box.activated.connect(lambda index: pick(values[index]) if values else None)
        return box

    def _choice(self, name: str, title: str, options: Options, current: Any) -> None:
        box = self._box(options, current, lambda value: self.chosen.emit({name: value}))
        self._add(name, title, box)

    def _typed(self, line: QLineEdit, name: str, read: Callable[[str], Any]) -> None:
        """What is typed counts on Enter or on leaving the field; a whole date counts at once."""
        self._lines[name], self._sent[name] = line, line.text()

        def finish() -> None:
            if line.text() != self._sent[name]:
                self._sent[name] = line.text()
                try:
                    self.chosen.emit({name: read(line.text().strip())})
                except InputError as error:
                    self.refused.emit(str(error))

        line.editingFinished.connect(finish)
        line.returnPressed.connect(finish)
        line.textEdited.connect(lambda text: finish() if _WHOLE_DATE.fullmatch(text) else None)

    def finish_typing(self) -> None:
        for line in self._lines.values():
            line.returnPressed.emit()

    def take_over_from(self, old: ChoicesForm) -> None:
        """The focus, and whatever is half typed, of the same table's last form."""
        for name in self._lines.keys() & old._lines.keys():
            if old._lines[name].text() != old._sent[name]:
                self._lines[name].setText(old._lines[name].text())
        for name in self.editors.keys() & old.editors.keys():
            if old.editors[name].hasFocus():
                QTimer.singleShot(0, self.editors[name].setFocus)

    def _add_station(self, holdings: Holdings) -> None:
        if self.proposal.names_its_stations or "stations" in (self.proposal.chosen.kind or ""):
            return
        rows = sorted(holdings.stations.items())
        options = [(s, f"{s}  {row.values.get('name', '')}".strip()) for s, row in rows]
        self._choice("station_id", tr("Station"), options, self.proposal.chosen.station_id)

    def _add_survey_choices(self) -> None:
        proposal, chosen = self.proposal, self.proposal.chosen
        if chosen.kind != "sections":
            if chosen.kind == "readings":
                self._add_offset(tr("Add to each stage (m)"))
            if chosen.kind in _DATED and "valid_from" not in chosen.columns:
                line = QLineEdit(
                    str(chosen.date or ""), placeholderText=tr("the start, or year-month-day")
                )
                self._typed(line, "date", lambda text: typed_date(text) if text else None)
                self._add("date", tr("Holds from"), line)
            return
        if len(proposal.sections) > 1:
            options = [
                *((name, name) for name in proposal.sections),
                (WHOLE_FILE, tr("All as one")),
            ]
            self._choice("section", tr("Section"), options, chosen.section)
        if not proposal.dates_its_rows:
            dates = list(dict.fromkeys(filter(None, [chosen.date, *proposal.dates])))
            self._choice("date", tr("Surveyed on"), [(d, str(d)) for d in dates], chosen.date)
            box = self.editors["date"]
            box.setEditable(True)
            box.setCompleter(None)
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            box.lineEdit().setPlaceholderText(tr("year-month-day"))
            self._typed(box.lineEdit(), "date", lambda text: typed_date(text) if text else None)
        banks = [(False, tr("Left bank, looking downstream")), (True, tr("Right bank"))]
        self._choice("from_right", tr("Began on"), banks, bool(chosen.from_right))
        has_rod = "rod" in chosen.columns and "elevation" not in chosen.columns
        self._add_offset(tr("Instrument level (m)") if has_rod else tr("Add to each level (m)"))
        if "code" in chosen.columns:
            codes = QLineEdit(chosen.leave_out, toolTip=tr("Shots so coded are not on the bed."))
            codes.setCursorPosition(0)
            self._typed(codes, "leave_out", str)
            self._add("leave_out", tr("Codes to leave out"), codes)

    def _add_offset(self, title: str) -> None:
        offset = self.proposal.chosen.level_offset
        line = QLineEdit("" if offset is None else f"{offset:.10g}")
        self._typed(line, "level_offset", _metres)
        self._add("level_offset", title, line)

    def _add_system(self, systems: Systems) -> None:
        proposal = self.proposal
        if not proposal.has_eastings:
            return
        names = dict.fromkeys(filter(None, [proposal.chosen.crs, *proposal.systems]))
        none = tr("A site grid") if proposal.chosen.kind == "sections" else tr("None: no positions")
        options = [(name, systems.label(name)) for name in names]
        options += [(SITE_GRID, none), (_OTHER_SYSTEM, tr("Another..."))]
        box = self._box(options, proposal.chosen.crs, self._pick_system)
        self._add("crs", tr("Coordinate system"), box)

    def _pick_system(self, system: str) -> None:
        if system != _OTHER_SYSTEM:
            self.chosen.emit({"crs": system})
            return
        dialog = QgsProjectionSelectionDialog(self.window())
        is_picked = dialog.exec() and dialog.crs().isValid()
        self.chosen.emit({"crs": system_name(dialog.crs())} if is_picked else {})
        dialog.deleteLater()

    def _add_spellings(self, shows_all: bool) -> None:
        said, has_faults = self.proposal.said, bool(self.proposal.left_out)
        for name, title, values, labels in (
            ("date_order", tr("Date order"), DATE_ORDER_CHOICES, date_order_labels()),
            ("decimal", tr("Decimal mark"), DECIMAL_CHOICES, decimal_labels()),
        ):
            if shows_all or has_faults or name in self._asked or getattr(said, name):
                self._choice(name, title, list(zip(values, labels)), getattr(said, name))
        if shows_all:
            self._add_encoding()

    def _add_encoding(self) -> None:
        options = [("", tr("As the file shows")), *((name, name) for name in _ENCODINGS)]
        self._choice("encoding", tr("Encoding"), options, self.proposal.said.encoding)

    def _add_columns(self, shows_all: bool) -> None:
        spec, proposal = self.proposal.spec, self.proposal
        if spec is None:
            return
        self._form.addRow(QLabel(f"<b>{tr('Columns')}</b>"))
        is_unplaced = isinstance(proposal.preview, PlacesPreview) and not proposal.preview.read
        for item in spec.fields:
            is_wanted = item.required or item.name in (
                *self._asked,
                *proposal.chosen.columns,
                *proposal.said.columns,
            )
            # A question about the station is not one about a column.
            is_wanted &= item.name not in self.editors or item.name in proposal.chosen.columns
            is_wanted |= item.name == "rod" and "elevation" in self._asked  # Either will do.
            is_place = item.name in ("longitude", "latitude", "easting", "northing")
            if shows_all or is_wanted or (is_place and is_unplaced):
                self._add_column(item)

    def _add_column(self, item: Field) -> None:
        chosen, name = self.proposal.chosen, item.name
        options = [("", tr("(none)")), *((header, header) for header in self.proposal.headers)]
        box = self._box(
            options,
            chosen.columns.get(name, ""),
            lambda header: self.chosen.emit({"columns": {name: header}}),
        )
        unit = None
        is_own_unit = name in ("easting", "northing") and (chosen.crs or chosen.kind != "sections")
        if item.kind in (Kind.LENGTH, Kind.FLOW) and chosen.columns.get(name) and not is_own_unit:
            units, factors = _units(item.kind), {**LENGTH_UNITS, **FLOW_UNITS}
            factor = factors.get(chosen.units.get(name, ""), None if name in self._asked else 1.0)
            current = next((value for value, _ in units if factors[value] == factor), None)
            if current is None and factor is not None:  # The file's own is a rare one.
                current = chosen.units[name]
                units = [*units, (current, current)]
            unit = self._box(
                units, current, lambda value: self.chosen.emit({"units": {name: value}})
            )
            unit.setMinimumContentsLength(3)
            self.editors[f"unit of {name}"] = unit
        self._add(f"column of {name}" if name in self.editors else name, tr(item.label), box, unit)


def _metres(text: str) -> float | None:
    values, faults = parse_numbers([text], "," if "," in text else ".", True, units=LENGTH_UNITS)
    if faults:
        raise InputError(faults[0])
    return float(values[0]) if values[0] == values[0] else None
