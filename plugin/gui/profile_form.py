"""The one form for how a table is read: its columns, their units, and the rows that count."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import Any, Callable

from qgis.PyQt.QtCore import Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLabel, QLineEdit, QWidget

from ...rating_core.model.errors import InputError
from ...rating_core.model.open_unit import CHOICES_OF
from ...rating_core.model.schema.fields import Field
from ...rating_core.model.units import usual_name
from ...rating_core.readers.columns.cells import parse_numbers
from ...rating_core.readers.columns.matching import Matching
from ...rating_core.readers.columns.quality import Code
from ...rating_core.readers.columns.units import unit_of
from ...rating_core.readers.files.layout import NO_HEADER
from ...rating_core.readers.files.table import Table
from ...rating_core.readers.profiles import Profile
from ..application import date_order_labels, decimal_labels, tr
from ..storage.settings import DATE_ORDER_CHOICES, DECIMAL_CHOICES
from .widgets import WARNING_STYLE, explained, holding, row

Options = Sequence[tuple[Any, str]]  # each value, with its words
_WHOLE_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_ENCODINGS = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "shift_jis", "gbk")
_MOST_CODES = 12  # of those that are used; all that are not are listed


class _DropDown(QComboBox):
    """A list that ignores the wheel, so that scrolling the form never changes a choice."""

    def __init__(self) -> None:
        super().__init__(minimumContentsLength=8, maxVisibleItems=18)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        # Some styles would open a list of a thousand stations as tall as the screen.
        self.setStyleSheet("QComboBox { combobox-popup: 0; }")

    def wheelEvent(self, event: Any) -> None:
        event.ignore()


class ProfileForm(QWidget):
    """A form that shows a profile, and is made anew at each change.

    ``chosen`` carries what the user has set, by the setting's name. ``asked`` names the fields and
    settings that a question is about.
    """

    chosen = pyqtSignal(dict)
    refused = pyqtSignal(str)

    def __init__(self, profile: Profile, asked: Collection[str] = ()) -> None:
        super().__init__()
        self.profile, self.asked = profile, asked
        self.editors: dict[str, Any] = {}
        self._lines: dict[str, QLineEdit] = {}
        self._sent: dict[str, str] = {}
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 6, 0)
        self.rows.setVerticalSpacing(3)

    def add(self, name: str, title: str, editor: QWidget, beside: QWidget | None = None) -> None:
        """Add a row for an editor. Its label stands out if a question is about it."""
        label = QLabel(title, textFormat=Qt.TextFormat.PlainText)
        if name in self.asked:
            label.setStyleSheet(WARNING_STYLE)
        self.editors[name] = editor
        self.rows.addRow(label, holding(row(editor, beside, grows=editor)) if beside else editor)

    def box(self, options: Options, current: Any, pick: Callable[[Any], None]) -> QComboBox:
        """Make a list of options, which calls ``pick`` with the value that is chosen."""
        box, values = _DropDown(), [value for value, _ in options]
        box.addItems([words for _, words in options])
        box.setCurrentIndex(values.index(current) if current in values else -1)
        box.setToolTip(box.currentText())
        box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 24, 600))
        box.activated.connect(lambda index: pick(values[index]) if values else None)
        return box

    def add_choice(self, name: str, title: str, options: Options, current: Any) -> None:
        """Add a list of options for a setting."""
        self.add(
            name, title, self.box(options, current, lambda value: self.chosen.emit({name: value}))
        )

    def add_line(
        self, name: str, title: str, text: str, read: Callable[[str], Any], hint: str = ""
    ) -> None:
        """Add a line of text for a setting. ``read`` turns the text into its value."""
        line = QLineEdit(text, placeholderText=hint, cursorPosition=0)
        self.follow(line, name, read)
        self.add(name, title, line)

    def follow(self, line: QLineEdit, name: str, read: Callable[[str], Any]) -> None:
        """Send what is typed on Enter or on leaving the field; a whole date goes at once."""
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
        """Send whatever is typed and not yet sent."""
        for line in self._lines.values():
            line.returnPressed.emit()

    def take_over_from(self, old: ProfileForm) -> None:
        """Keep the focus, and whatever is half typed, of the same table's last form."""
        for name in self._lines.keys() & old._lines.keys():
            if old._lines[name].text() != old._sent[name]:
                self._lines[name].setText(old._lines[name].text())
        for name in self.editors.keys() & old.editors.keys():
            if old.editors[name].hasFocus():
                QTimer.singleShot(0, self.editors[name].setFocus)

    def add_file_settings(self, table: Table | None, wanted: Collection[str]) -> None:
        """Add those of the file's own settings that are wanted, asked about or set."""
        profile, shown = self.profile, {*wanted, *self.asked, *self.profile.settings}
        lines = [
            (number, f"{number}: {line[:70]}") for number, line in (table.top if table else ())
        ]
        found = [(None, tr("As the file shows"))]
        encodings = [("", found[0][1]), *((name, name) for name in _ENCODINGS)]
        for name, title, options in (
            ("header_row", tr("Header"), [*found, (NO_HEADER, tr("It has none")), *lines]),
            ("date_order", tr("Date order"), list(zip(DATE_ORDER_CHOICES, date_order_labels()))),
            ("decimal", tr("Decimal mark"), list(zip(DECIMAL_CHOICES, decimal_labels()))),
            ("encoding", tr("Encoding"), encodings),
        ):
            if name in shown:
                self.add_choice(name, title, options, getattr(profile, name))
        if "zone" in shown:
            hint = tr("as UTC+2 or Europe/Paris")
            self.add_line(
                "zone", tr("Time zone"), profile.zone, lambda text: Profile(zone=text).zone, hint
            )
        if "missing" in shown:
            figures = " ".join(f"{value:g}" for value in profile.missing)
            self.add_line("missing", tr("Stands for no value"), figures, _figures, tr("as -1"))

    def add_columns(
        self, matching: Matching, items: Sequence[Field], unitless: Collection[str] = ()
    ) -> None:
        """Add a choice of column for each field, and of unit unless it is among ``unitless``."""
        self.rows.addRow(QLabel(f"<b>{tr('Columns')}</b>"))
        for item in items:
            name = f"column of {item.name}" if item.name in self.editors else item.name
            box = self._column_box(matching, item.name, matching.columns.get(item.name))
            box.setToolTip(explained(item.meaning))
            has_unit = (
                item.kind in CHOICES_OF
                and item.name in matching.columns
                and item.name not in unitless
            )
            self.add(
                name, tr(item.label), box, self._unit_box(matching, item) if has_unit else None
            )
            if item.name == "time" and "time" in matching.columns:
                clock = self._column_box(matching, "clock", matching.time_parts.get("clock"))
                self.add("clock", tr("Time of day"), clock)

    def add_column_of_quality(self, matching: Matching) -> None:
        """Add the choice of the column that holds the codes of quality."""
        box = self._column_box(matching, "quality", next(iter(matching.quality), None))
        self.add("quality", tr("Quality"), box)

    def _column_box(self, matching: Matching, name: str, index: int | None) -> QComboBox:
        headers = matching.table.headers
        return self.box(
            [("", tr("(none)")), *((header, header) for header in headers)],
            "" if index is None else headers[index],
            lambda header: self.chosen.emit({"columns": {name: header}}),
        )

    def _unit_box(self, matching: Matching, item: Field) -> QComboBox:
        """Make the list of a column's units.

        It shows no unit where none is stated, so that a guess of metres is not seen as a fact.
        """
        choices, index = CHOICES_OF[item.kind], matching.columns[item.name]
        unit = usual_name(unit_of(matching.table, index, item, matching.profile))
        options = [
            (name, name if name in ("m", "cm", "mm", "dm", "ft", "in", "yd") else tr(words))
            for name, words in choices.items()
        ]
        if unit and unit not in choices:
            options.append((unit, unit))
        box = self.box(options, unit, lambda value: self.chosen.emit({"units": {item.name: value}}))
        box.setMinimumContentsLength(3)
        self.editors[f"unit of {item.name}"] = box
        return box

    def add_codes(self, codes: Sequence[Code]) -> None:
        """List the values of the columns of quality, each with its count, to be ticked."""
        if codes:
            self.rows.addRow(QLabel(f"<b>{tr('Use the rows marked')}</b>"))
        for place, code in enumerate(codes):
            if place < _MOST_CODES or not code.is_used or code.name in self.profile.codes:
                words = f"{code.name[:40]} ({code.count:,})".replace("&", "&&")
                tick = self.editors[f"code {code.name}"] = QCheckBox(words, checked=code.is_used)
                tick.clicked.connect(
                    lambda is_on, name=code.name: self.chosen.emit({"codes": {name: is_on}})
                )
                self.rows.addRow(tick)


def _figures(text: str) -> list[float]:
    values, faults = parse_numbers(
        text.replace(";", " ").replace(", ", " ").split(),
        "," if re.search(r"\d,\d", text) else ".",
        True,
    )
    if faults:
        raise InputError(faults[min(faults)])
    return list(map(float, values))
