"""A station's tailwater curve: typed, or made from readings or from a section, and then saved."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtWidgets import QDoubleSpinBox, QFileDialog, QLabel

from ....rating_core.hydraulics.manning import Reach, curve_from_section
from ....rating_core.importing.surveys.placing import downstream_section
from ....rating_core.model.errors import InputError, capitalised
from ....rating_core.model.history import TailwaterCurve, curve_fault
from ....rating_core.model.schema.measurements import SURVEY_FILE
from ....rating_core.readers.readings import stream_readings
from ....rating_core.readers.tables import read_table
from ....rating_core.records.tailwater import curve_from_readings
from ...application import tr
from ...progress import Progress
from ...storage.changes.change import Change
from ..widgets import button, column, paragraph, row
from .dated_rows import RowsDialog
from .typed_rows import checked_values


class TailwaterDialog(RowsDialog):
    """The grid of a tailwater curve, with buttons that fill it from a file."""

    def lay_out(self) -> None:
        self.slope = QDoubleSpinBox(decimals=5, maximum=0.2, singleStep=0.001, specialValueText=" ")
        self.roughness = QDoubleSpinBox(
            decimals=3, maximum=0.3, singleStep=0.005, specialValueText=" "
        )
        self.from_section = button(tr("From a section..."), self._from_section)
        self.from_readings = button(tr("From readings of both levels..."), self._from_readings)
        reach = (QLabel(tr("Slope")), self.slope, QLabel(tr("Manning's n")), self.roughness)
        makers = row(self.from_readings, None, *reach, self.from_section)
        lead = paragraph(
            tr("The river's level just below the weir, as a stage on the station's gauge.")
        )
        grid = self.grid_with_hint(self.saved)
        self.setLayout(column(lead, grid, makers, self.note, self.buttons, grows=grid, margin=8))
        self.resize(720, 440)
        self.grid.setFocus()

    def _from_readings(self) -> None:
        network, station_id = self.layers.network, self.entry.station_id

        def make(path: Path, progress: Progress) -> TailwaterCurve:
            record = progress.cancellable(stream_readings(path, network.options_for_files()))
            return curve_from_readings(network, station_id, record)

        self._fill(tr("A record of stage and tailwater"), make)

    def _from_section(self) -> None:
        network = self.layers.network
        try:
            reach = Reach(self.slope.value(), self.roughness.value())
        except InputError as error:
            self.refuse(str(error))
            return

        def make(path: Path, progress: Progress) -> TailwaterCurve:
            table = read_table(path, SURVEY_FILE, network.options_for_files())
            section = downstream_section(table, self.entry.station_id, network.options_for_files())
            return curve_from_section(network.station(self.entry.station_id), section, reach)

        self._fill(tr("A section of the river below the weir"), make)

    def _fill(self, title: str, make: Callable[[Path, Progress], TailwaterCurve]) -> None:
        """Ask for a file, make a curve from it in the background, and show that in the grid."""
        name, _ = QFileDialog.getOpenFileName(self, title)

        def show(results: dict[str, Any]) -> None:
            self.setEnabled(True)
            self.note.clear()
            self.grid.show_lines([[f"{v:.6g}" for v in each.values()] for each in results["rows"]])

        if name and self.runner.is_free():
            self.setEnabled(False)
            self.runner.start(
                title,
                lambda feedback: {"rows": make(Path(name), Progress(feedback)).as_rows()},
                show,
                self.refuse,
            )

    def changes(self) -> tuple[str, list[Change]]:
        rows, station = self.grid.rows(), self.entry.station
        if rows and station is not None:
            values = checked_values(self.spec, [typed.texts for typed in rows])
            flow, level = np.array(sorted((v["discharge"], v["tailwater"]) for v in values)).T
            if fault := curve_fault(flow, level, station.levels[0]):
                raise InputError(capitalised(fault))
        return super().changes()
