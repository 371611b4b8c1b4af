"""Where the dock puts the files that it makes."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingUtils,
)
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ..base.binding import reports_beside
from ..base.text import tr
from ..layers.source import file_of
from ..session.runner import Runner
from ..styles.project import add_missing_tables

GEOPACKAGES = "GeoPackage (*.gpkg)"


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

    def require_table(self, name: str) -> bool:
        """The user's own layers may lack a table; those lacking go in a GeoPackage of their own."""
        if name in self.session.layers:
            return True
        home = self._home_file
        path = home.with_name(f"{home.stem}_weir_rating.gpkg") if home else None
        path = path or self.ask_for_file(
            tr("A file for the tables that are lacking"), "weir_rating.gpkg"
        )
        return path is not None and self.runner.attempt(
            lambda: add_missing_tables(self.session.project, path)
        )

    def ask_for_file(self, title: str, name: str) -> Path | None:
        start = str(Path(self.session.project.homePath() or Path.home()) / name)
        options = QFileDialog.Option.DontConfirmOverwrite  # It is never overwritten.
        path, _ = QFileDialog.getSaveFileName(
            self.parent, title, start, GEOPACKAGES, options=options
        )
        return Path(path).with_suffix(".gpkg") if path else None
