"""Where the dock puts the files that it makes."""

from __future__ import annotations

from itertools import count
from pathlib import Path

from qgis.core import (
    QgsProcessingUtils,
)
from qgis.PyQt.QtCore import QStandardPaths
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ..application.text import tr
from ..layers.location import file_of
from ..session.runner import Runner
from ..settings.binding import reports_beside
from ..styles.project import add_missing_tables, bring_up_to_date

GEOPACKAGES = "GeoPackage (*.gpkg)"
SIDE_FILE_ENDING = "_weir_rating.gpkg"


class Places:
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
        """The user's own layers may lack tables; those go in a GeoPackage of their own."""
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
    options = QFileDialog.Option.DontConfirmOverwrite  # It is never overwritten.
    path, _ = QFileDialog.getSaveFileName(parent, title, str(start), GEOPACKAGES, options=options)
    return Path(path).with_suffix(".gpkg") if path else None


def documents_folder() -> Path:
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))


def unused_path(folder: Path, stem: str, suffix: str = "") -> Path:
    paths = (folder / f"{stem}{f' {number}' * (number > 1)}{suffix}" for number in count(1))
    return next(path for path in paths if not path.exists())
