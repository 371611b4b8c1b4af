"""What an export or a record's conversion needs to be asked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from ..application.text import tr
from .widgets import column, dialog_buttons, paragraph, warning_line


class _JobDialog(QDialog):
    def __init__(self, parent: QWidget, name: str, folder: Path) -> None:
        super().__init__(parent)
        self.algorithm = QgsApplication.processingRegistry().createAlgorithmById(
            f"weirrating:{name}"
        )
        self.setWindowTitle(self.algorithm.displayName())
        self.form, self.note = QFormLayout(), warning_line()
        self.folder = QgsFileWidget()
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.folder.setFilePath(str(folder))
        lead = paragraph(self.algorithm.shortHelpString())
        buttons = dialog_buttons(self, self.algorithm.page)
        self.setLayout(column(lead, self.form, self.note, None, buttons, margin=10))
        self.setMinimumWidth(560)

    def choice(self, name: str) -> QComboBox:
        """As the algorithm has it."""
        definition, box = self.algorithm.parameterDefinition(name), QComboBox()
        box.addItems(definition.options())
        box.setCurrentIndex(definition.defaultValue())
        self.form.addRow(definition.description(), box)
        return box

    def lack(self) -> str:
        is_whole = Path(self.folder.filePath()).is_absolute()
        return "" if is_whole else tr("Choose the folder to save in.")

    def accept(self) -> None:
        self.note.setText(self.lack())
        if not self.note.text():
            super().accept()


class ExportDialog(_JobDialog):
    """``choices`` are the sets of stations on offer, by their title; an empty one is all."""

    def __init__(
        self, parent: QWidget, name: str, folder: Path, choices: Mapping[str, Sequence[str]]
    ) -> None:
        super().__init__(parent, name, folder)
        self.stations = QComboBox()
        for title, station_ids in choices.items():
            self.stations.addItem(title, "\n".join(station_ids))
        self.form.addRow(tr("Stations"), self.stations)
        self.format, self.rating = None, QComboBox()
        if name == "export":
            self.format = self.choice("FORMAT")
            self.rating.addItems([tr("That of the latest survey"), tr("The one in force")])
            self.form.addRow(tr("Rating"), self.rating)
        self.form.addRow(tr("Save in"), self.folder)

    def values(self) -> dict[str, Any]:
        values = {"STATION_IDS": self.stations.currentData(), "FOLDER": self.folder.filePath()}
        if self.format is not None:
            values.update(
                FORMAT=self.format.currentIndex(), IN_FORCE=self.rating.currentIndex() == 1
            )
        return values


class RecordDialog(_JobDialog):
    """Kept until it succeeds, so that a refused file can be mended without typing it all again."""

    def __init__(self, parent: QWidget, folder: Path, *, has_record: bool) -> None:
        super().__init__(parent, "record", folder)
        self.has_record, self.file = has_record, QgsFileWidget()
        self.column = QLineEdit(placeholderText=tr("only if it is not recognised"))
        self.unit = QComboBox()
        self.unit.addItem(tr("As the file says"), "")
        for unit, title in (
            ("m", tr("Metres")),
            ("cm", tr("Centimetres")),
            ("mm", tr("Millimetres")),
            ("ft", tr("Feet")),
        ):
            self.unit.addItem(title, unit)
        self.offset = QDoubleSpinBox(decimals=3, minimum=-10_000, maximum=10_000, singleStep=0.01)
        self.stepped = QCheckBox(tr("Hold each survey until the next"))
        self.form.addRow(tr("Stage record"), self.file)
        if has_record:
            self.form.addRow(
                "", paragraph(tr("With no file, the station's own record is converted."))
            )
        self.form.addRow(tr("Column of stages"), self.column)
        self.form.addRow(tr("Their unit"), self.unit)
        self.form.addRow(tr("Stage offset (m)"), self.offset)
        self.order, self.year = self.choice("DATE_ORDER"), self.choice("WATER_YEAR")
        self.form.addRow("", self.stepped)
        self.form.addRow(tr("Save in"), self.folder)

    def lack(self) -> str:
        return (
            super().lack()
            if self.has_record or self.file.filePath()
            else tr("Choose the file first.")
        )

    def values(self, known: Mapping[str, Any]) -> dict[str, Any]:
        """``known`` are the network's own settings, which these add to."""
        unit = self.unit.currentData()
        return {
            "READINGS_FILE": self.file.filePath() or None,
            "STAGE_COLUMN": self.column.text(),
            "UNITS": known["UNITS"] + f"\nreadings.stage={unit}" * bool(unit),
            "STAGE_OFFSET": self.offset.value(),
            "DATE_ORDER": self.order.currentIndex() or known["DATE_ORDER"],
            "WATER_YEAR": self.year.currentIndex(),
            "STEPPED": self.stepped.isChecked(),
            "FOLDER": self.folder.filePath(),
        }
