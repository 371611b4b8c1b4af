"""A network with decades of kept stage records, against the same network with none."""

from __future__ import annotations

import shutil
from functools import partial
from pathlib import Path

import numpy as np
from benchmarks.timing import by_turns, report, seconds
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from qgis.core import QgsProject
from support import manager
from support.build import WORKED
from support.layers import run
from weir_rating.plugin.mapping.project import open_network
from weir_rating.plugin.session import Session
from weir_rating.plugin.storage.settings import Binding

from rating_core import RatingHistory, read_network
from rating_core.outputs.figures.hydrograph import Hydrograph
from rating_core.outputs.figures.theme import Theme
from rating_core.records.packing import Series
from rating_core.records.traces import Traces

STATIONS, YEARS = 3, 30


def open_and_assess(path: Path) -> None:
    project = QgsProject.instance()
    open_network(project, path)
    session = Session(project)
    session.read_now()
    known = Binding.of(project).parameters(project)
    run(
        "assess",
        {name: known[name] for name in ("STATIONS", "CRESTS", "SECTIONS")},
        WRITE_BACK=True,
    )
    session.close()
    project.clear()


def panning_thirty_years(folder: Path) -> None:
    """Each frame thins the record and draws the figure, as a drag in the Record tab does."""
    history = RatingHistory(read_network(WORKED).station("W2"))
    frames = []
    for count in (YEARS * 43_830, 840):
        noise = np.random.RandomState(0).normal(0, 0.002, count)
        stage = 0.4 + 0.3 * np.sin(np.arange(count) / 700) + noise
        series = Series({"clock": 8e8 + 720.0 * np.arange(count), "stage": stage})
        canvas = FigureCanvasAgg(Figure(figsize=(9, 5), dpi=96))
        graph = Hydrograph(canvas.figure, Theme(), Traces.of(history, series), in_flow=False)
        frames.append(partial(_frame, graph, canvas))
    whole, week = by_turns(frames, 15)
    report(
        f"A frame of the hydrograph with {YEARS} years of 12-minute readings in view, "
        "against a week",
        f"{whole / week:.1f} times as long ({1000 * whole:.0f} ms)",
        "Smooth: 20 frames a second",
        is_met=whole <= 0.05,
    )


def _frame(graph: Hydrograph, canvas: FigureCanvasAgg) -> None:
    graph.show(*(time + 60 for time in graph.view))
    canvas.draw()


def kept_records(folder: Path) -> None:
    bare, full, files = folder / "bare.gpkg", folder / "full.gpkg", folder / "records"
    own = str(manager.write_folder(folder / "files"))
    run("importfiles", {"FOLDER": own, "NETWORK": str(bare), "OPEN": False})
    shutil.copy(bare, full)
    files.mkdir()
    times = np.datetime64("1995-01-01T00:00") + np.arange(YEARS * 43_830) * np.timedelta64(12, "m")
    for number in range(1, STATIONS + 1):
        noise = np.random.RandomState(number).normal(0, 0.002, times.size)
        stage = (0.4 + 0.3 * np.sin(np.arange(times.size) / 700) + noise).round(3)
        rows = map("{},{}".format, times.astype(str), stage)
        (files / f"MADE0{number}.csv").write_text("time,stage\n" + "\n".join(rows))
    parameters = {"FOLDER": str(files), "NETWORK": str(full), "OPEN": False}
    importing = seconds(lambda: run("importfiles", parameters))
    without, kept = by_turns([partial(open_and_assess, path) for path in (bare, full)], 9)
    report(
        f"Open and assess 40 stations, {STATIONS} with {YEARS} years of 12-minute readings, "
        "against none",
        f"{kept / without:.2f} times as long ({kept:.2f} s); the import took {importing:.0f} s "
        f"and added {(full.stat().st_size - bare.stat().st_size) / 1e6:.0f} MB",
        "1.2 times",
        is_met=kept <= 1.2 * without,
    )
