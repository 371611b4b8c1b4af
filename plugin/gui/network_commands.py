"""What the menus do to the network as a whole."""

from __future__ import annotations

import datetime as dt
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox, QWidget

from ...rating_core.model.errors import InputError
from ...rating_core.verdict.assessment import assess_each, entry_problems
from ...rating_core.verdict.programme import Need, needs_of
from ..application import TITLE, tr
from ..jobs import reports_are_quick
from ..mapping.backgrounds import add_openstreetmap
from ..mapping.project import keep_settings, open_network, zoom_to_network
from ..mapping.stations import style_stations
from ..progress import Progress
from ..runner import Runner
from ..storage.layers.network_file import is_network_file
from .importing.commands import ImportCommands
from .job_dialogs import (
    GEOPACKAGES,
    SIDE_FILE_ENDING,
    Places,
    ask_for_file,
    documents_folder,
    unused_path,
)
from .matching import MatchingDialog
from .network_dialogs import ChangesDialog, ProblemsWindow
from .programme import ProgrammeDialog


class NetworkCommands:
    """The commands that open, make, assess, check and style a network."""

    def __init__(self, iface: Any, runner: Runner, parent: QWidget) -> None:
        self.iface, self.runner, self.session, self.parent = iface, runner, runner.session, parent
        self.places = Places(runner, parent)
        self.importer = ImportCommands(runner, parent)

    def _make_room_for_example(self) -> bool:
        """Offer a new project if this one has layers, and tell whether the example may open.

        The user's own project is not to be filled with made-up layers unasked.
        """
        if not self.session.project.mapLayers():
            return True
        text = tr("The example opens in a new project. You will be asked to save this one.")
        box = QMessageBox(QMessageBox.Icon.Question, TITLE, text, parent=self.parent)
        new = box.addButton(tr("Open it in a new project"), QMessageBox.ButtonRole.AcceptRole)
        box.addButton(QMessageBox.StandardButton.Cancel)
        box.exec()
        box.deleteLater()
        return box.clickedButton() is new and bool(self.iface.newProject(True))

    def open_example(self) -> None:
        """Make the example network in the user's documents, and open it."""
        if not self.runner.is_free() or not self._make_room_for_example():
            return
        folder = unused_path(documents_folder(), f"{TITLE} example")

        def show(results: dict[str, Any]) -> None:
            self.zoom_to_network()
            self.runner.say(
                tr("The example is in {}. Choose a station in the list.").format(folder)
            )

        self.runner.run("example", {"FOLDER": str(folder)}, show)

    def import_files(self) -> None:
        self.importer.import_files()

    def new_network(self) -> None:
        """Ask for a file, and make an empty network in it."""
        start = Path(self.session.project.homePath() or Path.home()) / "network.gpkg"
        path = ask_for_file(self.parent, tr("New network"), start)
        if path:
            self.runner.run("createnetwork", {"OUTPUT": str(path)})

    def open_network(self) -> None:
        """Ask for a network's file, and open it."""
        path, _ = QFileDialog.getOpenFileName(self.parent, tr("Open a network"), "", GEOPACKAGES)
        if path:
            self.open_path(Path(path))

    def open_path(self, path: Path) -> None:
        """Open a network's file.

        Any other GeoPackage is offered for import, with the list of stations that it was made
        beside.
        """
        if is_network_file(path):
            if self.runner.attempt(lambda: open_network(self.session.project, path)):
                self.zoom_to_network()
            return
        stem = path.name.removesuffix(SIDE_FILE_ENDING)
        lists = [path.with_name(stem + end) for end in (".shp", ".gpkg", ".csv", ".xlsx", ".txt")]
        self.importer.import_files([*[file for file in lists if file.is_file()][:1], path])

    def match_layers(self) -> None:
        """Let the user choose the network's layers and settings."""
        dialog = MatchingDialog(self.parent, self.session.project, self.session.listing)
        if dialog.exec():
            self.session.bind(dialog.binding)
            if "crests" not in dialog.binding.layer_ids:
                self.places.require_tables("crests")
            self.runner.attempt(lambda: keep_settings(self.session.project))
        dialog.deleteLater()

    def zoom_to_network(self) -> None:
        zoom_to_network(self.session.project)

    def assess(self) -> None:
        """Assess the stations and write their results, with reports if those are quick to draw."""
        may_write = self.importer.may_write(tr("Assessing"), "stations", "sections")
        if may_write and self.runner.is_free() and self.places.require_tables():
            listing = self.session.listing
            is_quick = listing is None or reports_are_quick(listing.layers.network.entries)
            reports = str(self.places.reports_folder) if is_quick else None
            self.runner.run("assess", {"WRITE_BACK": True, "REPORTS": reports}, warns=False)

    def choose_work(self) -> None:
        """Find what each station needs, in the background, and open the programme's window."""
        layers = self.importer.read_to_edit(tr("Choosing work"), "works", results=False)
        if layers is None:
            return
        thresholds, this_year = self.session.binding.thresholds, dt.date.today().year

        def work(feedback: Any) -> dict[str, Any]:
            progress, entries = Progress(feedback), layers.chosen
            needs: dict[int, list[Need]] = {this_year: [], this_year + 1: []}
            for done, assessment in enumerate(assess_each(entries, None, thresholds)):
                progress.progress(100 * done / len(entries))
                for year, own in needs.items():
                    own += needs_of(assessment, year)
            return {"needs": needs}

        def show(results: dict[str, Any]) -> None:
            dialog = ProgrammeDialog(self.parent, self.runner, layers, results["needs"])
            if dialog.exec():
                self.keep(office=dialog.office)

        # The window waits for the job's task to end, for it starts a job of its own.
        self.runner.start(
            tr("Finding the work"), work, lambda found: QTimer.singleShot(0, partial(show, found))
        )

    def keep(self, **choices: Any) -> None:
        """Change some fields of the project's `Binding`, and keep them with the network."""
        replace(self.session.binding, **choices).save(self.session.project)
        with suppress(InputError):  # A network that is only read keeps them in the project.
            keep_settings(self.session.project)

    def add_openstreetmap(self) -> None:
        add_openstreetmap(self.session.project)

    def assess_to_new_layer(self) -> None:
        """Assess into a scratch layer, for a network that cannot or should not be written to."""

        def show(results: dict[str, Any]) -> None:
            layer, project = self.runner.take_layer(results["OUTPUT"]), self.session.project
            layer.setName(tr("Assessed stations"))
            style_stations(layer, self.session.binding.options)
            project.addMapLayer(layer, False)
            project.layerTreeRoot().insertLayer(0, layer)

        self.runner.run("assess", {"OUTPUT": "TEMPORARY_OUTPUT"}, show, warns=False)

    def show_changes(self) -> None:
        """Show the journal, and undo the step that the user chooses."""
        self.session.invalidate()  # A colleague may have added to it.
        if listing := self.runner.read_if_free():
            dialog = ChangesDialog(self.parent, listing.steps)
            if dialog.exec() and dialog.chosen:
                self.runner.undo(dialog.chosen.first.action)
            dialog.deleteLater()

    def check(self) -> None:
        """Check the network's data in the background, and list any problems."""
        if not self.runner.read_if_free():
            return
        layers = self.session.read_now().layers

        def work(feedback: Any) -> dict[str, Any]:
            progress = Progress(feedback)
            found = [
                p for entry in progress.cancellable(layers.chosen) for p in entry_problems(entry)
            ]
            found += layers.network.problems
            errors = sum(problem.is_error for problem in found)
            progress.tell([tr("Errors: {}. Warnings: {}.").format(errors, len(found) - errors)])
            return {"problems": found}

        def show(results: dict[str, Any]) -> None:
            if results["problems"]:
                choose = self.parent.worklist.choose_station
                ProblemsWindow(self.parent, results["problems"], choose).show()

        self.runner.start(tr("Checking the network"), work, show)

    def style_map(self, theme: str) -> None:
        """Style the stations by a theme, and keep that choice with the network."""
        binding = self.session.binding
        style_stations(self.session.layers["stations"], binding.options, theme, binding.thresholds)
        with suppress(InputError):  # A network that is only read can still be looked at.
            keep_settings(self.session.project, theme=theme)
