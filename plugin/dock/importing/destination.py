"""Where an import goes: the open network, or a new file."""

from __future__ import annotations

import re
from pathlib import Path

from qgis.PyQt.QtWidgets import QLabel, QLineEdit, QWidget

from ...application.text import TITLE, tr
from ...layers.network import LayerNetwork
from ..places import ask_for_file, documents_folder, unused_path
from ..widgets import button, paragraph, row


class Destination(QWidget):
    def __init__(self, layers: LayerNetwork | None) -> None:
        super().__init__()
        self.exists, self.line = layers is not None, QLineEdit()
        if layers is not None:
            source = layers.rows["stations"].source
            self.setLayout(
                row(paragraph(tr("Into the network {}").format(source.file or source.name)))
            )
        else:
            title, change = QLabel(tr("Save the network as")), button(tr("Change..."), self._ask)
            self.setLayout(row(title, self.line, change, grows=self.line))

    @property
    def path(self) -> Path:
        text = self.line.text().strip()
        return Path(text if text.lower().endswith(".gpkg") else f"{text}.gpkg").expanduser()

    def suggest(self, name: str) -> None:
        """Never among the user's own files."""
        if not self.line.text():
            stem = re.sub(r'[\\/:*?"<>|]', " ", name).strip(" .") or tr("network")
            self.line.setText(str(unused_path(documents_folder() / TITLE, stem, ".gpkg")))

    def _ask(self) -> None:
        path = ask_for_file(self, tr("New network"), self.path)
        if path:
            self.line.setText(str(path))

    def refusal(self) -> str:
        if self.exists:
            return ""
        if not self.path.is_absolute():
            return tr("Choose where to save the network.")
        if self.path.exists():
            return tr(
                "{} exists already. Choose a new name; or open it first, to add to it."
            ).format(self.path.name)
        return ""
