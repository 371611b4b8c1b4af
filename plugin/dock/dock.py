"""The dock: a welcome until the project has a network, then the worklist and one station."""

from __future__ import annotations

import html
from functools import partial
from typing import Any, Callable

from qgis.core import Qgis, QgsVectorLayer
from qgis.gui import QgsDockWidget
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QMenu, QProgressBar, QPushButton, QSplitter, QStackedWidget, QWidget

from ...rating_core.jobs import assess_each
from ...rating_core.tables.labels import labelled
from ...rating_core.verdict.assessment import Assessment
from ..base.resources import open_help
from ..base.text import TITLE, tr
from ..layers.location import file_of
from ..layers.network_file import is_network_file
from ..session.runner import Runner
from ..session.session import Session
from ..styles.renderers import themes
from .adoption import can_issue, can_withdraw
from .network_commands import NetworkCommands
from .station_commands import StationCommands
from .station_view import StationView
from .welcome import Welcome
from .widgets import accept_as_copy, button, column, dropped_paths, holding, paragraph, row
from .worklist import Worklist

MenuEntries = dict[str, Callable[[], Any]]


class Dock(QgsDockWidget):
    def __init__(self, iface: Any, session: Session, runner: Runner) -> None:
        super().__init__(TITLE)
        self.setObjectName("WeirRatingDock")
        self.iface, self.session, self.runner = iface, session, runner
        self.commands = NetworkCommands(iface, runner, self)
        self.station_commands = StationCommands(iface, runner, self)
        self.wanted_station: str | None = None  # to choose once the network is read again
        self.welcome = Welcome(self.commands)
        self.buttons: dict[str, QPushButton] = dict(self.welcome.buttons)
        self.setAcceptDrops(True)
        self._stations: QgsVectorLayer | None = None
        self._listing: Any = None
        self._is_selecting = False
        self.worklist, self.view, self.problem = Worklist(), StationView(), paragraph()
        self.pages = QStackedWidget()
        self.pages.addWidget(self.welcome)
        self.pages.addWidget(self._work_page())
        self.bar = QProgressBar()
        self.progress = holding(row(self.bar, self._button("cancel", tr("Cancel"), runner.cancel)))
        self.setWidget(holding(column(self.pages, self.progress, grows=self.pages, margin=3)))
        self.worklist.chosen.connect(self._choose_from_list)
        self.view.step_wanted.connect(partial(self._with_station, self.station_commands.take_step))
        session.changed.connect(self._show_network)
        runner.progress.connect(self._show_progress)
        self._show_progress(0 if runner.is_busy else -1)
        self._show_network()

    def disconnect_all(self) -> None:
        self.session.changed.disconnect(self._show_network)
        self.runner.progress.disconnect(self._show_progress)
        self._follow(None)

    def _button(self, name: str, title: str, work: Callable[[], Any], tip: str = "") -> QPushButton:
        self.buttons[name] = button(title, work, tip)
        return self.buttons[name]

    def _menu(self, name: str, title: str, entries: MenuEntries) -> QPushButton:
        self.buttons[name], menu = QPushButton(title), QMenu(self)
        for text, work in entries.items():
            menu.addAction(text).triggered.connect(lambda checked=False, work=work: work())
        self.buttons[name].setMenu(menu)
        return self.buttons[name]

    def _work_page(self) -> QWidget:
        commands, own = self.commands, self.station_commands
        paper: MenuEntries = {
            tr("PDF of this station"): partial(self._with_station, own.pdf),
            tr("PDF of every station"): commands.every_pdf,
            tr("PDF of the network"): commands.network_pdf,
            tr("Edit the network's layout..."): commands.edit_layout,
            tr("Ratings for other programs..."): commands.export,
        }
        network: MenuEntries = {
            tr("New station..."): own.edit_station,
            tr("Check for problems"): commands.check,
            tr("History of changes..."): commands.show_changes,
            tr("Zoom to the network"): commands.zoom_to_network,
            tr("Assess into a new layer..."): commands.assess_to_new_layer,
            tr("Layers and settings..."): commands.match_layers,
            tr("Manual"): open_help,
        }
        top = row(
            self._button(
                "assess",
                tr("Assess"),
                commands.assess,
                tr("Assess every station, and update the map"),
            ),
            self._button(
                "import_files",
                tr("Import"),
                commands.import_files,
                tr("Any number of files, of any stations"),
            ),
            self._menu(
                "map",
                tr("Map"),
                {title: partial(commands.style_map, key) for key, title in themes().items()},
            ),
            self._menu("export", tr("Export"), paper),
            self._menu("network", tr("Network"), network),
        )
        actions = (
            (
                "edit",
                tr("Edit"),
                own.edit_station,
                tr("The station, its crests, surveys and events"),
            ),
            (
                "import",
                tr("Add files"),
                own.import_files,
                tr("Its surveys, gaugings, rating or record"),
            ),
            ("record", tr("Convert record"), own.convert_record, tr("Stages to flows and volumes")),
            (
                "adopt",
                tr("Adopt"),
                own.adopt,
                tr("Issue the rating of the latest survey, or withdraw one"),
            ),
            ("report", tr("Report"), own.open_report, tr("Open it in the browser")),
        )
        buttons = [
            self._button(n, title, partial(self._with_station, work), tip)
            for n, title, work, tip in actions
        ]
        self.station_buttons = holding(row(*buttons))
        for name in ("edit", "adopt", "report"):
            self.buttons[name].setMinimumWidth(
                self.fontMetrics().horizontalAdvance(self.buttons[name].text()) + 16
            )
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.worklist)
        splitter.addWidget(self.view)
        splitter.setSizes([1500, 3600])
        self.title = paragraph()
        self.title.setStyleSheet("font-weight: bold")
        offer = paragraph(tr("This network lies in layers of your own."))
        copy = self._button("copy_in", tr("Copy them into one file..."), commands.importer.copy_in)
        self.offer = holding(row(offer, copy, grows=offer))
        parts = (self.title, self.offer, top, self.problem, splitter, self.station_buttons)
        return holding(column(*parts, grows=splitter))

    def dragEnterEvent(self, event: Any) -> None:
        event.setAccepted(bool(dropped_paths(event)))

    def dropEvent(self, event: Any) -> None:
        """Later, for the program that the files came from waits until this returns."""
        paths = accept_as_copy(event)
        if len(paths) == 1 and is_network_file(paths[0]):
            QTimer.singleShot(0, partial(self.commands.open_path, paths[0]))
        elif paths:
            QTimer.singleShot(0, partial(self.commands.importer.import_files, paths))

    def _with_station(self, work: Callable[[Assessment], None]) -> None:
        if self.view.assessment is None:
            self.runner.say(tr("Choose a station first."), Qgis.MessageLevel.Info)
        else:
            work(self.view.assessment)

    def _show_progress(self, percent: float) -> None:
        self.progress.setVisible(percent >= 0)
        self.bar.setValue(int(max(percent, 0)))

    def _show_network(self) -> None:
        listing, layers = self.session.listing, self.session.layers
        self.pages.setCurrentIndex(int(bool(layers)))
        self._follow(layers.get("stations"))
        self._show_title()
        is_empty = listing is not None and not listing.stations
        self.problem.setText(
            tr("There are no stations yet. Press Import, or choose Network, then New station.")
            if is_empty
            else labelled(self.session.problem)
        )
        self.problem.setVisible(bool(self.problem.text()))
        if listing is not self._listing or listing is None:
            self._listing = listing
            self.worklist.show_stations(listing.stations if listing else (), self.wanted_station)
            self._show_station()

    def _show_title(self) -> None:
        listing, stations = self.session.listing, self.session.layers.get("stations")
        self.offer.setVisible(self.commands.importer.is_scattered)
        if stations is None:
            self.welcome.show_recent()
            return
        file, entries = file_of(stations), listing.layers.network.entries if listing else ()
        set_up = tr("{} of {} set up").format(sum(e.is_set_up for e in entries), len(entries))
        name = file.stem if file else stations.name()
        self.title.setText(f"{name}: {set_up}" if entries else name)
        self.title.setToolTip(f"<p>{html.escape(str(file or name))}</p>")

    def _follow(self, stations: QgsVectorLayer | None) -> None:
        if self._stations is not None and not sip.isdeleted(self._stations):
            self._stations.selectionChanged.disconnect(self._choose_from_map)
        self._stations = stations
        if stations is not None:
            stations.selectionChanged.connect(self._choose_from_map)

    def _choose_from_map(self, *_: Any) -> None:
        if self._is_selecting or self._stations is None:
            return
        selected = set(self._stations.selectedFeatureIds())
        index = next(
            (i for i, s in enumerate(self.worklist.stations) if s.feature_id in selected), None
        )
        if index is not None:
            self._is_selecting = True
            self.worklist.choose(index)
            self._is_selecting = False

    def _choose_from_list(self) -> None:
        listed, stations = self.worklist.current, self.session.layers.get("stations")
        self._show_station()
        if (
            listed
            and listed.feature_id is not None
            and stations is not None
            and not self._is_selecting
        ):
            self._is_selecting = True
            stations.selectByIds([listed.feature_id])
            self._is_selecting = False
            canvas = self.iface.mapCanvas()
            place = canvas.mapSettings().layerExtentToOutputExtent(
                stations, stations.boundingBoxOfSelected()
            )
            if stations.isSpatial() and not canvas.extent().contains(place.center()):
                canvas.panToSelected(stations)

    def _show_station(self) -> None:
        listed, assessment = self.worklist.current, None
        if listed is not None:
            self.wanted_station = listed.entry.station_id
            (assessment,) = assess_each([listed.entry], None, self.session.binding.thresholds)
        self.view.show_station(assessment, listed is not None and listed.is_stale)
        self.station_buttons.setEnabled(assessment is not None)
        history = assessment.history if assessment else None
        self.buttons["record"].setEnabled(history is not None)
        self.buttons["adopt"].setEnabled(
            assessment is not None and (can_issue(assessment) or can_withdraw(assessment))
        )
