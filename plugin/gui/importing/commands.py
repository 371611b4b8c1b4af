"""Open the import window and save what it shows, and guard the user's own files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QMessageBox, QWidget

from ....rating_core.importing.plan import ImportPlan
from ....rating_core.importing.proposal import Choices
from ....rating_core.importing.reading import Setting
from ....rating_core.model.errors import InputError
from ....rating_core.model.schema.tables import NETWORK_TABLES
from ....rating_core.readers.profiles import ReadOptions
from ...application import TITLE, tr
from ...jobs import Request, save, save_as_new, usual_systems
from ...mapping.project import (
    keep_settings,
    network_file_of,
    open_network,
    refresh_forms,
    zoom_to_network,
)
from ...progress import Progress
from ...runner import Runner
from ...storage.layers.coordinate_systems import GdalSystems
from ...storage.layers.layer_network import LayerNetwork
from ...storage.layers.live import require_writable
from ...storage.layers.location import file_of
from ...storage.settings import is_own_file
from ..job_dialogs import Places
from .window import ImportWindow

Start = Callable[[ImportWindow], None]


class ImportCommands:
    """The commands that import files, or copy the project's layers into a network's file."""

    def __init__(self, runner: Runner, parent: QWidget) -> None:
        self.runner, self.session, self.parent = runner, runner.session, parent
        self.places = Places(runner, parent)

    @property
    def own_files(self) -> list[QgsVectorLayer]:
        """The network's layers that are the user's own CSV files, workbooks or shapefiles."""
        return [layer for layer in self.session.layers.values() if is_own_file(file_of(layer))]

    @property
    def is_scattered(self) -> bool:
        """Whether the network is neither in a database nor in a GeoPackage of the plugin's."""
        layers = self.session.layers.values()
        in_database = all(layer.providerType() == "postgres" for layer in layers)
        return bool(layers) and not in_database and network_file_of(self.session.project) is None

    def import_files(self, paths: Sequence[Path] = (), station_id: str = "") -> None:
        """Open the import window on these files. With only a station, ask for its files."""

        def start(window: ImportWindow) -> None:
            if paths:
                window.add_paths(list(paths))
            elif station_id:
                window.ask_for_files()

        self._open(start, station_id)

    def import_folder(self) -> None:
        """Open the import window, and ask for a folder."""
        self._open(ImportWindow.ask_for_folder)

    def copy_in(self, start: Start | None = None) -> None:
        """Open the import window to copy the project's own layers into a new network."""
        options, layers = self.session.binding.options, self.session.layers
        said = {layer.id(): _choices_for(name, options) for name, layer in layers.items()}

        def add(window: ImportWindow) -> None:
            window.add_layers(layers.values(), said)
            if start:
                start(window)

        self._show(add, is_new=True)

    def may_write(self, what: str, *tables: str, instead: Start | None = None) -> bool:
        """Tell whether these tables may be written to, asking if they are the user's own files.

        The user may have the network copied instead. ``instead`` is then run on the import window.
        """
        layers = self.session.layers
        own = [layers[name] for name in tables if layers.get(name) in self.own_files]
        is_possible = all(map(_is_writable, own))
        if not own or (is_possible and self.session.binding.may_write_own_files):
            return True
        names = ", ".join(dict.fromkeys((file_of(layer) or Path()).name for layer in own))
        lead = tr("{} would write to your own {}.") if is_possible else tr("{} cannot write to {}.")
        offer = tr(
            "Weir Rating can copy the network into a file of its own, and leave yours as they are."
        )
        box = QMessageBox(
            QMessageBox.Icon.Question,
            TITLE,
            f"{lead.format(what, names)}\n\n{offer}",
            parent=self.parent,
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        copy = box.addButton(tr("Copy the network..."), QMessageBox.ButtonRole.AcceptRole)
        write = box.addButton(tr("Write to my files"), QMessageBox.ButtonRole.DestructiveRole)
        write.setVisible(is_possible)
        box.addButton(QMessageBox.StandardButton.Cancel)
        box.setDefaultButton(copy)
        box.exec()
        box.deleteLater()
        if box.clickedButton() is write:
            replace(self.session.binding, may_write_own_files=True).save(self.session.project)
        elif box.clickedButton() is copy:
            self.copy_in(instead)
        return box.clickedButton() is write

    def read_to_edit(self, what: str, *tables: str, results: bool = True) -> LayerNetwork | None:
        """Read the network afresh, to edit these tables; None if that cannot go ahead.

        ``what`` names the edit. It writes to the stations and surveys too, if it has ``results``.
        """
        self.session.invalidate()  # A colleague may have changed it.
        written = ("stations", "sections", *tables) if results else tables
        may_edit = self.runner.is_free() and self.may_write(what, *written)
        listing = may_edit and self.places.require_tables(*tables) and self.runner.read_if_free()
        return listing.layers if listing else None

    def _open(self, start: Start, station_id: str = "") -> None:
        tables = [spec.name for spec in NETWORK_TABLES]
        if not self.session.layers:
            self._show(start, is_new=True)
        elif self.may_write(tr("An import"), *tables, instead=start):
            self._show(start, is_new=False, station_id=station_id)

    def _show(self, start: Start, is_new: bool, station_id: str = "") -> None:
        project = self.session.project
        if not (self.runner.is_free() if is_new else self.runner.read_if_free()):
            return
        systems = usual_systems(project, None if is_new else network_file_of(project))
        setting = Setting(GdalSystems(), station_id=station_id, usual_systems=systems)
        layers = None if is_new else self.session.read_now().layers
        window = ImportWindow(self.parent, project, layers, setting)
        QTimer.singleShot(0, lambda: start(window))
        is_saved = False
        # A refusal, such as of a full disk, leaves the window's choices as they were.
        while not is_saved and window.exec() and window.plan:
            is_saved = self._begin_saving(window, window.plan)
        window.deleteLater()

    def _begin_saving(self, window: ImportWindow, plan: ImportPlan) -> bool:
        """Make any table that the import needs, start it, and tell whether it started."""
        if not window.destination.exists:
            self._save(window.request, zooms=True, new=window.destination.path)
        elif self.places.require_tables(*plan.state.changed_tables):
            self._save(window.request, zooms="stations" in plan.state.changed_tables)
        else:
            return False
        return True

    def _save(self, request: Request, zooms: bool, new: Path | None = None) -> None:
        """Import in the background: into the project's network, or into a ``new`` one."""
        project, binding, layers = self.session.project, self.session.binding, self.session.layers

        def work(feedback: Any) -> dict[str, Any]:
            progress, thresholds = Progress(feedback), binding.thresholds
            plan, summary, step, news = (
                save_as_new(request, new, thresholds, progress)
                if new
                else save(request, layers, binding, progress)
            )
            done = [proposal for proposal in plan.proposals if proposal.done]
            count = tr("Imported {} of {}.").format(len(done), len(plan.proposals))
            progress.tell(
                [f"{done[0].done[0] if len(plan.proposals) == len(done) == 1 else count} {summary}"]
            )
            stations = {s for proposal in done for s in proposal.stations}
            return {"stations": stations, "STEP": step, "CHANGED": "\n".join(news)}

        def show(results: dict[str, Any]) -> None:
            if new and new.exists() and self.runner.attempt(lambda: open_network(project, new)):
                self.runner.attempt(lambda: keep_settings(project))
            refresh_forms(project)
            if len(results["stations"]) == 1:
                (self.parent.wanted_station,) = results["stations"]
            if zooms:
                zoom_to_network(project)

        self.runner.start(tr("Importing files"), work, show)


def _is_writable(layer: QgsVectorLayer) -> bool:
    try:
        require_writable(layer)
    except InputError:
        return False
    return True


def _choices_for(table: str, options: ReadOptions) -> Choices:
    """Give what the project knows of one of its own layers, as choices for its import."""
    return Choices(profile=replace(options.profile_for(None, table), holds=table))
