"""What the Export menu does for many stations."""

from __future__ import annotations

import datetime as dt
from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ..application import TITLE, tr
from ..mapping.printing.layout import (
    fill_the_map,
    network_layout,
    own_layout,
    sheets_of,
    suits_a_layout_table,
)
from ..mapping.printing.network_map import NetworkMap
from ..mapping.printing.network_pdf import write_network_pdf
from ..mapping.printing.pages import write_pdf
from ..progress import Progress
from ..runner import Runner
from .job_dialogs import ExportDialog, Places, open_made, show_made
from .worklist import Worklist


class ExportCommands:
    """The commands that export or print several stations."""

    def __init__(self, iface: Any, runner: Runner, parent: QWidget, worklist: Worklist) -> None:
        self.iface, self.runner, self.session, self.parent = iface, runner, runner.session, parent
        self.places, self.worklist = Places(runner, parent), worklist

    def _station_choices(self, name: str) -> dict[str, list[str]]:
        """Give the sets of stations to offer, by title. An empty one means all."""
        current, shown, every = self.worklist.current, self.worklist.shown, self.worklist.stations
        planned, choices = [each.entry.station_id for each in every if each.has_work_planned], {}
        if planned and name == "fieldsheets":
            choices[tr("The {} with work planned").format(len(planned))] = planned
        if current is not None:
            choices[tr("Only {}").format(current.entry.station_id)] = [current.entry.station_id]
        if 0 < len(shown) < len(every):
            title = tr("The {} in the list").format(len(shown))
            choices[title] = [listed.entry.station_id for listed in shown]
        return {**choices, tr("All {}").format(len(every)): []}

    def ask_and_run(self, name: str) -> None:
        """Ask for the stations and a folder, and run the algorithm of this name on them."""
        inside = {"export": "exports", "fieldsheets": f"field trip {dt.date.today()}"}
        folder = self.places.reports_folder / inside.get(name, "")
        dialog = ExportDialog(self.parent, name, folder, self._station_choices(name))

        def show(results: dict[str, Any]) -> None:
            files = results["FILES"]
            show_made(self.parent, self.runner, results["FOLDER"] if files[1:] else files[0])

        if dialog.exec():
            self.runner.run(name, dialog.values(), show)
        dialog.deleteLater()

    def work_plan(self) -> None:
        """Ask for a file, and write the work plan to it."""
        start = self.places.reports_folder.parent / "work plan.xlsx"
        kinds = "Excel (*.xlsx);;CSV (*.csv)"
        name, kind = QFileDialog.getSaveFileName(
            self.parent, tr("Save the work plan"), str(start), kinds
        )
        if name:
            has_ending = Path(name).suffix.lower() in (".xlsx", ".csv")
            path = name if has_ending else name + (".csv" if "csv" in kind else ".xlsx")
            self.runner.run(
                "workplan", {"OUTPUT": path}, lambda _: show_made(self.parent, self.runner, path)
            )

    def network_pdf(self) -> None:
        """Write the network's report as a PDF, and open it."""
        if not self.runner.read_if_free():
            return
        write, path = self._network_writer(), self.places.reports_folder / "network.pdf"

        def work(feedback: Any) -> dict[str, Any]:
            progress = Progress(feedback)
            file = write(path=path, progress=progress.progress)
            progress.tell([tr("Wrote the network's report to {}.").format(file)])
            return {"file": file}

        self.runner.start(
            tr("Printing the network"), work, lambda r: open_made(self.runner, r["file"])
        )

    def _network_writer(self) -> Callable[..., Path]:
        """Give a function that writes the PDF, from the project's own layout if it has one."""
        project, stations = self.session.project, self.session.layers["stations"]
        layers, binding = self.session.read_now().layers, self.session.binding
        layout = own_layout(project, stations)
        if layout is None:
            picture = NetworkMap(project, stations, layers.chosen)
            return partial(write_network_pdf, layers, binding, picture)
        fill_the_map(layout, stations)
        is_small = suits_a_layout_table(stations)
        sheets = sheets_of(layout, with_worklist=is_small)
        if is_small and sheets:
            return partial(write_pdf, "", title=TITLE, sheets=sheets)
        return partial(write_network_pdf, layers, binding, sheets)

    def edit_layout(self) -> None:
        """Open the network's print layout in QGIS's designer."""
        layout = network_layout(self.session.project, self.session.layers["stations"])
        self.iface.openLayoutDesigner(layout)
