"""The dock: a welcome until the project has a network; then that network, or one station."""

from __future__ import annotations

import html
from collections.abc import Mapping
from functools import partial
from typing import Any, Callable

from qgis.core import Qgis
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QProgressBar, QPushButton, QStackedWidget, QWidget

from ...rating_core.verdict.assessment import Assessment
from ...rating_core.verdict.issuing import can_be_issued, can_withdraw
from ..application import TITLE, open_help, tr
from ..mapping.backgrounds import lacks_a_detailed_background
from ..mapping.map_link import MapLink
from ..mapping.renderers import themes
from ..runner import Runner
from ..session import Session
from ..storage.layers.location import file_of
from ..storage.layers.network_file import is_network_file
from .export_commands import ExportCommands
from .map_commands import MapCommands
from .network_commands import NetworkCommands
from .overview import Overview, Welcome
from .prefetch import Prefetcher
from .station.card import next_step
from .station.commands import StationCommands
from .station.timeline_commands import TimelineCommands
from .station.view import StationView
from .widgets import (
    accept_as_copy,
    button,
    column,
    dropped_paths,
    holding,
    menu_button,
    narrow,
    paragraph,
    row,
)
from .worklist import Worklist

# A dock taller than this lists more stations above the card.
_SMALL_DOCK_HEIGHT = 620  # pixels
_PIXELS_PER_EXTRA_ROW = 55


class Dock(QgsDockWidget):
    """The plugin's panel, which joins the list, the station's view, the map and the commands."""

    def __init__(self, iface: Any, session: Session, runner: Runner) -> None:
        super().__init__(TITLE)
        self.setObjectName("WeirRatingDock")
        self.iface, self.session, self.runner = iface, session, runner
        self.worklist, self.view, self.problem = Worklist(), StationView(), paragraph()
        self.commands = NetworkCommands(iface, runner, self)
        self.station_commands = StationCommands(iface, runner, self)
        self.exports = ExportCommands(iface, runner, self, self.worklist)
        self._timeline_commands = TimelineCommands(self.station_commands)
        self.map_link = MapLink(iface.mapCanvas(), self)
        self.prefetcher = Prefetcher()
        self.map_commands = MapCommands(self.station_commands, self.prefetcher)
        self.overview, self.welcome = Overview(self.commands, self.exports), Welcome(self.commands)
        self.buttons: dict[str, QPushButton] = {**self.welcome.buttons, **self.overview.buttons}
        self.wanted_station: str | None = None  # to choose once the network is read again
        self._listing: Any = None
        self._network_id = ""
        self.setAcceptDrops(True)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.welcome)
        self.pages.addWidget(self._work_page())
        self.bar = QProgressBar()
        self.progress = holding(row(self.bar, self._button("cancel", tr("Cancel"), runner.cancel)))
        self.setWidget(holding(column(self.pages, self.progress, grows=self.pages, margin=3)))
        self.worklist.chosen.connect(self._choose_from_list)
        self.worklist.filtered.connect(self.overview.show_filter)
        self.overview.filtered.connect(self.worklist.filter_by)
        self.map_link.picked.connect(self._choose_from_map)
        self.view.card.step_wanted.connect(partial(self._with_station, self._take_step))
        self.view.curves.calibration_wanted.connect(
            partial(self._with_station, self.station_commands.calibrate)
        )
        self.view.timeline.wanted.connect(self._use_timeline)
        self.view.timeline.record_wanted.connect(self.view.show_record)
        self.view.record.wanted.connect(self._use_timeline)
        self.view.pool.wanted.connect(self._use_timeline)
        zoom = partial(self._with_station, self.map_commands.zoom_to_pool)
        self.worklist.zoom_wanted.connect(zoom)
        self.worklist.columns_chosen.connect(lambda names: self.commands.keep(listed_columns=names))
        session.changed.connect(self._show_network)
        runner.progress.connect(self._show_progress)
        runner.news.connect(self.overview.show_news)
        self._show_progress(0 if runner.is_busy else -1)
        self._show_network()
        session.renews = True
        session.invalidate()

    def disconnect_all(self) -> None:
        """Stop following the session, the runner and the map, before the dock is deleted."""
        self.session.changed.disconnect(self._show_network)
        self.runner.progress.disconnect(self._show_progress)
        self.runner.news.disconnect(self.overview.show_news)
        self.map_link.close()
        self.map_commands.close()
        self.prefetcher.close()

    def _button(self, name: str, title: str, work: Callable[[], Any], tip: str = "") -> QPushButton:
        self.buttons[name] = button(title, work, tip)
        return self.buttons[name]

    def _menu(self, name: str, title: str, entries: Mapping[str, Callable[[], Any]]) -> QPushButton:
        self.buttons[name] = menu_button(title, entries)
        return self.buttons[name]

    def _work_page(self) -> QWidget:
        self.title = paragraph()
        self.title.setStyleSheet("font-weight: bold")
        offer = paragraph(tr("This network lies in layers of your own."))
        copy = self._button(
            "copy_in", tr("Copy them into one file..."), self.commands.importer.copy_in
        )
        self.offer = holding(row(offer, copy, grows=offer))
        self.summary = holding(column(self.title, self.offer, self.problem, self.overview))
        self.station_buttons = self._station_buttons()
        parts = (
            self._network_buttons(),
            self.summary,
            self.worklist,
            self.view,
            self.station_buttons,
        )
        return holding(column(*parts, grows=self.view))

    def _network_buttons(self) -> Any:
        commands, own, exports = self.commands, self.station_commands, self.exports
        exporting: dict[str, Callable[[], Any]] = {
            tr("This station's report as PDF"): partial(self._with_station, own.pdf),
            tr("This station's rating certificate"): partial(self._with_station, own.certificate),
            tr("This station's digging plan"): partial(self._with_station, own.digging_plan),
            tr("Reports as PDF..."): partial(exports.ask_and_run, "stationpdf"),
            tr("Rating certificates..."): partial(exports.ask_and_run, "certificate"),
            tr("Ratings for other programs..."): partial(exports.ask_and_run, "export"),
            tr("Field sheets..."): partial(exports.ask_and_run, "fieldsheets"),
            tr("Work plan..."): exports.work_plan,
            tr("PDF of the network"): exports.network_pdf,
            tr("Lay out the network's PDF yourself..."): exports.edit_layout,
        }
        network: dict[str, Callable[[], Any]] = {
            tr("New station..."): own.edit_station,
            tr("Choose the work..."): commands.choose_work,
            tr("Check for problems"): commands.check,
            tr("History of changes..."): commands.show_changes,
            tr("Zoom to the network"): commands.zoom_to_network,
            tr("Assess into a new layer"): commands.assess_to_new_layer,
            tr("Layers and settings..."): commands.match_layers,
            tr("Manual"): open_help,
        }
        maps = {title: partial(commands.style_map, key) for key, title in themes().items()}
        on_map = self.map_commands
        drawing: dict[str, Callable[[], Any]] = {
            tr("Zoom to this station's pool"): partial(self._with_station, on_map.zoom_to_pool),
            tr("Place a new station"): on_map.place_station,
            tr("Draw this station's weir"): partial(self._with_station, on_map.draw_weir),
            tr("Draw a section over a raster"): partial(self._with_station, on_map.draw_section),
            tr("Add OpenStreetMap, from the internet"): commands.add_openstreetmap,
        }
        assessing = tr("Assess every station, and update the map")
        importing = tr("Any files, of any stations")
        return row(
            self._button("assess", tr("Assess"), commands.assess, assessing),
            self._button("import_files", tr("Import"), commands.import_files, importing),
            self._menu("map", tr("Map"), {**maps, **drawing}),
            self._menu("export", tr("Export"), exporting),
            self._menu("network", tr("Network"), network),
        )

    def _station_buttons(self) -> QWidget:
        own = self.station_commands
        actions: dict[str, tuple[str, Callable[[Assessment], None], str]] = {
            "edit": (tr("Edit"), own.edit_station, tr("The station, its crests and its surveys")),
            "import": (
                tr("Add files"),
                own.import_files,
                tr("Surveys, gaugings, ratings or records"),
            ),
            "record": (tr("Correct record"), own.correct_record, tr("Stages to flows and volumes")),
            "adopt": (tr("Issue"), own.adopt, tr("Issue a new rating, or withdraw one")),
            "report": (tr("Report"), own.open_report, tr("Open it in the browser")),
        }
        buttons = [
            self._button(name, title, partial(self._with_station, work), tip)
            for name, (title, work, tip) in actions.items()
        ]
        narrow(*buttons)
        return holding(row(*buttons))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._make_room()

    def _make_room(self) -> None:
        """Show either the summary or the chosen station, and size the list to suit."""
        is_station = self.view.assessment is not None
        for each in (self.view, self.station_buttons):
            each.setVisible(is_station)
        self.summary.setVisible(not is_station)
        rows = 1 + max(self.height() - _SMALL_DOCK_HEIGHT, 0) // _PIXELS_PER_EXTRA_ROW
        self.worklist.make_room(rows if is_station else None)

    def dragEnterEvent(self, event: Any) -> None:
        event.setAccepted(bool(dropped_paths(event)))

    def dropEvent(self, event: Any) -> None:
        """Open a dropped network, or import dropped files.

        That is put off, for the program that the files came from waits until this returns.
        """
        paths = accept_as_copy(event)
        if len(paths) == 1 and is_network_file(paths[0]):
            QTimer.singleShot(0, partial(self.commands.open_path, paths[0]))
        elif paths:
            QTimer.singleShot(0, partial(self.commands.importer.import_files, paths))

    def _with_station(self, work: Callable[[Assessment], None]) -> None:
        """Run a command on the chosen station, or ask the user to choose one."""
        if self.view.assessment is None:
            self.runner.say(tr("Choose a station first."), Qgis.MessageLevel.Info)
        else:
            work(self.view.assessment)

    def _show_progress(self, percent: float) -> None:
        self.progress.setVisible(percent >= 0)
        self.bar.setValue(int(max(percent, 0)))

    def _take_step(self, assessment: Assessment) -> None:
        """Run the command that the verdict card offers as the next step."""
        step, own = next_step(assessment), self.station_commands
        commands: dict[str, Callable[[Assessment], None]] = {
            "edit": partial(own.edit_station, place=step.place),
            "timeline": lambda _: self.view.show_timeline(step.place),
            "import": own.import_files,
            "adopt": own.adopt,
            "calibrate": own.calibrate,
            "report": own.open_report,
        }
        commands[step.command](assessment)

    def _use_timeline(self, command: str, subject: Any) -> None:
        self._with_station(lambda found: getattr(self._timeline_commands, command)(found, subject))

    def _show_network(self) -> None:
        listing, stations = self.session.listing, self.session.layers.get("stations")
        self.pages.setCurrentIndex(int(stations is not None))
        self.map_link.follow(stations)
        network_id = "" if stations is None else stations.id()
        if network_id != self._network_id:
            if self._network_id:
                self.wanted_station = None
            self._network_id = network_id
            self.worklist.show_all()
            self.overview.show_news("")
        self._show_title()
        is_empty = listing is not None and not listing.stations
        self.problem.setText(
            tr("There are no stations yet. Press Import, or choose Network, then New station.")
            if is_empty
            else self.session.problem
        )
        self.problem.setVisible(bool(self.problem.text()))
        self.overview.setVisible(listing is not None and not is_empty)
        self.overview.streets.setVisible(lacks_a_detailed_background(self.session.project))
        if listing is not self._listing or listing is None:
            self._listing = listing
            network = listing.layers.network if listing else None
            self.worklist.offer_columns(network, self.session.binding.listed_columns)
            self.worklist.show_stations(listing.stations if listing else (), self.wanted_station)
            self.prefetcher.prefetch(self.worklist.stations, self.session.binding.thresholds)
            self._show_choice()
            self.map_commands.look_again()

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

    def _choose_from_map(self, feature_id: int) -> None:
        found = (
            i for i, listed in enumerate(self.worklist.stations) if listed.feature_id == feature_id
        )
        index = next(found, None)
        if index is not None:
            self.worklist.choose(index)
            self.map_link.mark(feature_id)

    def _choose_from_list(self) -> None:
        listed = self.worklist.current
        self.wanted_station = listed.entry.station_id if listed else None
        self._show_choice()

    def _show_choice(self) -> None:
        """Show the station that is chosen in the list, or the overview if none is."""
        listed = self.worklist.current
        self.map_link.mark(listed.feature_id if listed else None)
        if listed is None:
            self.view.assessment = None
            self.view.record.large.close()
            self.overview.show_stations(self.worklist.stations)
        else:
            assessment = self.prefetcher.assessment(listed.entry, self.session.binding.thresholds)
            listed = listed.after(assessment)
            self.worklist.renew_current(listed)
            self.view.show_station(assessment, self._listing.layers.network, listed.is_stale)
            self.buttons["record"].setEnabled(assessment.history is not None)
            self.buttons["adopt"].setEnabled(can_be_issued(assessment) or can_withdraw(assessment))
        self._make_room()
