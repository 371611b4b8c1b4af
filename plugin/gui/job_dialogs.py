"""Ask for a job's options, choose where its files go, and show what it has made."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsProcessingUtils,
)
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import QStandardPaths, Qt
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QFrame,
    QLineEdit,
    QTextBrowser,
    QWidget,
)

from ...rating_core.model.errors import InputError
from ..application import TITLE, open_file, tr
from ..mapping.project import add_missing_tables, bring_up_to_date
from ..runner import Runner
from ..storage.layers.location import file_of
from ..storage.settings import reports_beside
from .widgets import button, column, dialog_buttons, paragraph, row, typed_date, warning_line

GEOPACKAGES = "GeoPackage (*.gpkg)"
SIDE_FILE_ENDING = "_weir_rating.gpkg"


class _JobDialog(QDialog):
    """The base of the short dialogs that stand in for an algorithm's own."""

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
        """Add a list with the label, options and default of one of the algorithm's parameters."""
        definition, box = self.algorithm.parameterDefinition(name), QComboBox()
        box.addItems(definition.options())
        box.setCurrentIndex(definition.defaultValue())
        self.form.addRow(definition.description(), box)
        return box

    def refusal(self) -> str:
        """Say what must still be filled in; empty if nothing must."""
        is_whole = Path(self.folder.filePath()).is_absolute()
        return "" if is_whole else tr("Choose the folder to save in.")

    def accept(self) -> None:
        self.note.setText(self.refusal())
        if not self.note.text():
            super().accept()


class ExportDialog(_JobDialog):
    """A dialog that asks which stations to export or print, and where.

    ``choices`` are the sets of stations on offer, by their title. An empty one means all.
    """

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
        """Give the algorithm's parameters."""
        values = {"STATION_IDS": self.stations.currentData(), "FOLDER": self.folder.filePath()}
        if self.format is not None:
            values.update(
                FORMAT=self.format.currentIndex(), IN_FORCE=self.rating.currentIndex() == 1
            )
        return values


class RecordDialog(_JobDialog):
    """A dialog that asks for a stage record to correct.

    It is kept until the job succeeds, so that a refused file can be mended without typing it all
    again.
    """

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
                "", paragraph(tr("With no file, the station's own record is corrected."))
            )
        self.form.addRow(tr("Column of stages"), self.column)
        self.form.addRow(tr("Their unit"), self.unit)
        self.form.addRow(tr("Stage offset (m)"), self.offset)
        self.order, self.year = self.choice("DATE_ORDER"), self.choice("WATER_YEAR")
        self.form.addRow("", self.stepped)
        self.form.addRow(tr("Save in"), self.folder)

    def refusal(self) -> str:
        return (
            super().refusal()
            if self.has_record or self.file.filePath()
            else tr("Choose the file first.")
        )

    def values(self, known: Mapping[str, Any]) -> dict[str, Any]:
        """Give the algorithm's parameters, which add to the network's settings in ``known``."""
        unit, units = self.unit.currentData(), known["UNITS"]
        if unit:
            units += f"\nreadings.stage={unit}"
        return {
            "READINGS_FILE": self.file.filePath() or None,
            "STAGE_COLUMN": self.column.text(),
            "UNITS": units,
            "STAGE_OFFSET": self.offset.value(),
            "DATE_ORDER": self.order.currentIndex() or known["DATE_ORDER"],
            "WATER_YEAR": self.year.currentIndex(),
            "STEPPED": self.stepped.isChecked(),
            "FOLDER": self.folder.filePath(),
        }


class YearbookDialog(_JobDialog):
    """A dialog that asks which water year to print, and in what form.

    ``days`` are the record's first, the one in view, and its last.
    """

    def __init__(self, parent: QWidget, folder: Path, days: Sequence[dt.date]) -> None:
        super().__init__(parent, "yearbook", folder)
        self._days, self.year = days, QComboBox()
        self.month = self.choice("WATER_YEAR")
        self.form.addRow(tr("Water year"), self.year)
        self.format = self.choice("FORMAT")
        self.form.addRow(tr("Save in"), self.folder)
        self.month.currentIndexChanged.connect(self._list_years)
        self._list_years()

    def _list_years(self, *_: Any) -> None:
        month = self.month.currentIndex() + 1
        first, shown, last = (d.year if d.month >= month else d.year - 1 for d in self._days)
        self.year.clear()
        self.year.addItem(tr("Every year"), None)
        for year in range(first, last + 1):
            self.year.addItem(f"{year}/{(year + 1) % 100:02d}" if month > 1 else str(year), year)
        self.year.setCurrentIndex(1 + shown - first)

    def values(self) -> dict[str, Any]:
        """Give the algorithm's parameters."""
        return {
            "WATER_YEAR": self.month.currentIndex(),
            "YEAR": self.year.currentData(),
            "FORMAT": self.format.currentIndex(),
            "FOLDER": self.folder.filePath(),
        }


class SectionDialog(QDialog):
    """A dialog that asks about a section that was drawn over a raster."""

    def __init__(self, parent: QWidget, raster: str, has_weir: bool) -> None:
        super().__init__(parent, windowTitle=tr("A section from {}").format(raster))
        self.date, self.note = QLineEdit(placeholderText=tr("year-month-day")), warning_line()
        self.name = QLineEdit(placeholderText=tr("may be left empty"))
        self.distance = QDoubleSpinBox(decimals=1, maximum=200)
        self.distance.setSpecialValueText(
            tr("From the weir's line") if has_weir else tr("Not known")
        )
        form = QFormLayout()
        form.addRow(tr("The raster was surveyed on"), self.date)
        form.addRow(tr("Name of the section"), self.name)
        form.addRow(tr("Distance upstream (m)"), self.distance)
        self.setLayout(column(form, self.note, dialog_buttons(self, "importing"), margin=10))

    def accept(self) -> None:
        try:
            self.values()
        except InputError as error:
            self.note.setText(str(error))
        else:
            super().accept()

    def values(self) -> dict[str, Any]:
        """Give the algorithm's parameters. Raises `InputError` if the date cannot be read."""
        day, distance = typed_date(self.date.text().strip()), self.distance.value() or None
        return {"SURVEY_DATE": str(day), "SECTION": self.name.text().strip(), "DISTANCE": distance}


class MadeWindow(QDialog):
    """A window with a job's messages, and buttons to open what it made."""

    def __init__(self, parent: QWidget, lines: list[str], warnings: list[str], place: Path) -> None:
        super().__init__(parent, windowTitle=TITLE)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text = QTextBrowser(frameShape=QFrame.Shape.NoFrame)
        self.text.setPlainText("\n\n".join([*lines, *(f"⚠ {w}" for w in warnings)]))
        self.open = button(tr("Open"), lambda: open_file(place))
        folder = button(tr("Show the folder"), lambda: open_file(place.parent))
        folder.setHidden(place.is_dir())
        buttons = row(self.open, folder, None, button(tr("Close"), self.close))
        self.setLayout(column(self.text, buttons, grows=self.text, margin=8))
        self.resize(560, 300 if warnings or lines[1:] else 150)


def show_made(parent: QWidget, runner: Runner, place: str | Path) -> None:
    """Show the messages of the job that has just ended, and offer to open what it made."""
    lines, warnings = runner.told
    levels = Qgis.MessageLevel
    runner.say(lines[0], levels.Warning if warnings else levels.Success, file=Path(place))
    MadeWindow(parent, lines, warnings, Path(place)).show()


def open_made(runner: Runner, path: str | Path) -> None:
    """Open the page that the last job made, and show the job's message."""
    runner.say(runner.told[0][0], file=Path(path))
    open_file(path)


class Places:
    """Where the plugin puts what it makes for a network: reports, and tables that are lacking."""

    def __init__(self, runner: Runner, parent: QWidget) -> None:
        self.runner, self.session, self.parent = runner, runner.session, parent

    @property
    def _home_file(self) -> Path | None:
        """The stations' file or else the project's: what the plugin makes goes beside it."""
        stations = self.session.project.mapLayer(self.session.binding.layer_ids.get("stations", ""))
        saved = self.session.project.absoluteFilePath()
        return (file_of(stations) if stations is not None else None) or (
            Path(saved) if saved else None
        )

    @property
    def reports_folder(self) -> Path:
        return reports_beside(self._home_file or Path(QgsProcessingUtils.tempFolder()) / "network")

    def require_tables(self, *names: str) -> bool:
        """See that the network has these tables, and tell whether it now does.

        The user's own layers may lack tables; those go in a GeoPackage of their own.
        """
        project = self.session.project
        if not self.runner.attempt(lambda: bring_up_to_date(project)):
            return False
        if set(names) <= self.session.layers.keys():
            return True
        home = self._home_file
        path = home.with_name(f"{home.stem}{SIDE_FILE_ENDING}") if home else None
        start = Path(project.homePath() or Path.home()) / "weir_rating.gpkg"
        path = path or ask_for_file(
            self.parent, tr("A file for the tables that are lacking"), start
        )
        return path is not None and self.runner.attempt(
            lambda: add_missing_tables(project, path, names)
        )


def ask_for_file(parent: QWidget, title: str, start: Path) -> Path | None:
    """Ask for the path of a new GeoPackage; None if the user cancels."""
    options = QFileDialog.Option.DontConfirmOverwrite  # It is never overwritten.
    path, _ = QFileDialog.getSaveFileName(parent, title, str(start), GEOPACKAGES, options=options)
    return Path(path).with_suffix(".gpkg") if path else None


def documents_folder() -> Path:
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))


def unused_path(folder: Path, stem: str, suffix: str = "") -> Path:
    """Give a path in the folder that does not exist, with a number after the stem if need be."""
    stems = (f"{stem} {number}" if number > 1 else stem for number in count(1))
    paths = (folder / f"{each}{suffix}" for each in stems)
    return next(path for path in paths if not path.exists())
