"""The panel of a project that has no network."""

from __future__ import annotations

import html
from functools import partial
from pathlib import Path

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QPushButton, QWidget

from ..application.resources import open_help
from ..application.text import tr
from ..settings.recent import recent_networks
from .network_commands import NetworkCommands
from .widgets import button, column, holding, paragraph, row


class Welcome(QWidget):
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
