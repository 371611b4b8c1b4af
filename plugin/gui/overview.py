"""The panel with no station chosen: a welcome, or where the network stands."""

from __future__ import annotations

import html
from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QGridLayout, QPushButton, QWidget

from ...rating_core.model.rounding import rough_volume
from ..application import open_help, tr
from ..listing import Listed
from ..storage.settings import recent_networks
from .export_commands import ExportCommands
from .network_commands import NetworkCommands
from .widgets import button, column, holding, paragraph, row, text_box
from .worklist import Group, groups


class Welcome(QWidget):
    """The page for a project with no network, with the ways to start."""

    def __init__(self, commands: NetworkCommands) -> None:
        super().__init__()
        self.commands = commands
        self.recent: list[QPushButton] = []
        importer = commands.importer
        self.buttons = {
            "folder": button(tr("Import a folder..."), importer.import_folder),
            "files": button(tr("Import files or layers..."), importer.import_files),
            "open": button(tr("Open a network..."), commands.open_network),
            "new": button(tr("Start an empty one..."), commands.new_network),
            "example": button(tr("Open the example"), commands.open_example),
            "tutorial": button(tr("Ten-minute tutorial"), partial(open_help, "tutorial")),
        }
        folder, files, opening, new, example, tutorial = self.buttons.values()
        self._recent = column()
        own = tr(
            "Start from your own station list, crests and surveys, or drop them on this panel. "
            "They are copied into one network file, and never changed."
        )
        parts = (
            column(paragraph(own), row(folder, files)),
            column(paragraph(tr("Or go on with a network.")), self._recent, row(opening, new)),
            column(paragraph(tr("Or look round a made-up catchment.")), row(example, tutorial)),
        )
        lead = paragraph(tr("See which gauging weirs have silted enough to need a new rating."))
        layout = column(lead, *map(holding, parts), None, margin=10)
        layout.setSpacing(18)
        self.setLayout(layout)

    def show_recent(self) -> None:
        """Show a button for each network that was opened lately."""
        while self.recent:
            self.recent[-1].hide()
            self.recent.pop().deleteLater()
        for path in recent_networks():
            self.recent.append(self._recent_button(path))
            self._recent.addWidget(self.recent[-1])

    def _recent_button(self, path: Path) -> QPushButton:
        name = self.fontMetrics().elidedText(path.stem, Qt.TextElideMode.ElideMiddle, 300)
        title = tr("Open {}").format(name.replace("&", "&&"))
        return button(
            title, partial(self.commands.open_path, path), f"<p>{html.escape(str(path))}</p>"
        )


class Overview(QWidget):
    """A button with the count of each group of stations, and the water that is missed.

    ``filtered`` gives the key of the group that is pressed, or "" for all.
    """

    filtered = pyqtSignal(str)

    def __init__(self, commands: NetworkCommands, exports: ExportCommands) -> None:
        super().__init__()
        self._groups, self._grid = groups(), QGridLayout(spacing=3)
        self.counts = {key: self._count(key, group) for key, group in self._groups.items()}
        self.water, self.news = paragraph(), text_box(4)
        self.news.hide()
        self.buttons = {
            "work": button(tr("Choose the work..."), commands.choose_work, tr("Within a budget")),
            "field": button(tr("Field sheets..."), partial(exports.ask_and_run, "fieldsheets")),
            "network_pdf": button(tr("Network report"), exports.network_pdf, tr("As a PDF")),
        }
        tip = tr("Its tiles are fetched from the internet")
        self.streets = button(tr("Add OpenStreetMap"), commands.add_openstreetmap, tip)
        water = row(self.water, self.streets, grows=self.water)
        self.setLayout(column(self._grid, water, self.news, row(*self.buttons.values())))

    def show_news(self, lines: str) -> None:
        """Show what the last import or assessment changed, if anything."""
        self.news.setPlainText(f"{tr('What changed:')}\n{lines}")
        self.news.setVisible(bool(lines))

    def _count(self, key: str, group: Group) -> QPushButton:
        count = QPushButton(group.icon, "", self, checkable=True)
        count.setStyleSheet("text-align: left; padding: 3px 6px")
        count.clicked.connect(partial(self._press, key))
        return count

    def _press(self, key: str, is_down: bool) -> None:
        self.filtered.emit(key if is_down else "")

    def show_filter(self, wanted: str) -> None:
        """Show the button of this group as pressed, and no other."""
        for key, count in self.counts.items():
            count.setChecked(key == wanted)

    def show_stations(self, stations: Sequence[Listed]) -> None:
        """Show the counts and the missed water of these stations."""
        tally = Counter(
            key for key, group in self._groups.items() for s in stations if group.has(s)
        )
        shown = [key for key in self.counts if tally[key] or (key == "due" and stations)]
        for key, count in self.counts.items():
            self._grid.removeWidget(count)
            count.setVisible(key in shown)
        for place, key in enumerate(shown):
            self.counts[key].setText(f"{self._groups[key].label}: {tally[key]}")
            self._grid.addWidget(self.counts[key], *divmod(place, 2))
        self.water.setText(_water_text(stations))


def _water_text(stations: Sequence[Listed]) -> str:
    yearly = [s.missed_a_year for s in stations if s.missed_a_year is not None]
    recorded = [s.missed_in_record for s in stations if s.missed_in_record is not None]
    if yearly:
        return _missed(tr("Water missed: about {} a year, at the {} with a stage record."), yearly)
    if recorded:
        return _missed(tr("Water missed: about {}, at the {} with a corrected record."), recorded)
    return tr("Water missed: not known. Import a year of stage records to see it.")


def _missed(template: str, volumes: list[float]) -> str:
    """Word the total of the volumes missed, and apart from it the total over-reported.

    Water that one station adds does not make up for what another misses.
    """
    stations = tr("{} stations").format(len(volumes)) if volumes[1:] else tr("one station")
    missed, added = (sum(v for v in volumes if sign * v > 0) for sign in (1, -1))
    over = tr(" Over-reported: about {}.").format(rough_volume(added)) if added else ""
    return template.format(rough_volume(missed), stations) + over
