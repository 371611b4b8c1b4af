"""A form for some of a table's fields. It holds text, which the core checks as it would a file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from ....rating_core.model.labels import default_label
from ....rating_core.model.schema.fields import Field, Kind
from ...application import tr
from ..widgets import explained


class FieldForm(QWidget):
    """An editor for each field: a list for a choice, and a line of text for the rest."""

    edited = pyqtSignal()

    def __init__(self, fields: Iterable[Field]) -> None:
        super().__init__()
        self.editors: dict[str, QComboBox | QLineEdit] = {}
        self._shown: set[str] = set()
        self._form = QFormLayout(self)
        self._form.setVerticalSpacing(3)
        for item in fields:
            editor = self.editors[item.name] = self._editor(item)
            editor.setToolTip(explained(item.meaning))
            caption = tr(item.caption)
            self._form.addRow(f"{caption} *" if item.required else caption, editor)
            self._shown.add(item.name)

    def _editor(self, item: Field) -> QComboBox | QLineEdit:
        if item.kind in (Kind.CHOICE, Kind.YES_NO):
            box = QComboBox(minimumContentsLength=14)
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            for value, label in (
                [] if item.required else [("", default_label(item))]
            ) + item.options:
                box.addItem(tr(label), value)
            box.currentIndexChanged.connect(self.edited)
            return box
        hint = tr("year-month-day") if item.kind is Kind.DATE else ""
        empty = default_label(item) if item.default else tr("may be left empty")
        line = QLineEdit(placeholderText=hint if item.required else empty)
        line.textChanged.connect(self.edited)
        return line

    def name_default(self, name: str, words: str) -> None:
        """Show what the default of a choice comes to, now that the weir is known."""
        self.editors[name].setItemText(0, tr("Default: {}").format(words))

    def texts(self) -> dict[str, str]:
        """Give each field's text, by name. A hidden field is empty."""
        return {name: self._text(name) if name in self._shown else "" for name in self.editors}

    def _text(self, name: str) -> str:
        editor = self.editors[name]
        if isinstance(editor, QComboBox):
            return editor.currentData() or ""
        return editor.text().strip()

    def set_texts(self, texts: Mapping[str, str]) -> None:
        """Fill in the fields, without sending ``edited``."""
        self.blockSignals(True)
        for name, editor in self.editors.items():
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(editor.findData(texts.get(name, "")))
            else:
                editor.setText(texts.get(name, ""))
        self.blockSignals(False)

    def show_only(self, names: Iterable[str]) -> None:
        """Show these fields, and hide the rest."""
        self._shown = set(names)
        for name, editor in self.editors.items():
            editor.setVisible(name in self._shown)
            self._form.labelForField(editor).setVisible(name in self._shown)
