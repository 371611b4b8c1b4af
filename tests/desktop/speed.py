"""Times for the benchmark: the plugin's start, choosing a station and dragging the water."""

import gc
import sys
import time

import qgis.utils
from qgis.PyQt.QtWidgets import QApplication


def timed(work):
    start = time.perf_counter()
    work()
    for _ in range(2):  # Once for the drawing that the work asked for, and once to paint it.
        QApplication.processEvents()
    return time.perf_counter() - start


def start_afresh(desktop):
    """As at any start but the first: its bytecode is on disk, and none of it is in memory."""
    qgis.utils.unloadPlugin("weir_rating")
    for name in [name for name in sys.modules if name.startswith("weir_rating")]:
        del sys.modules[name]
    gc.collect()  # What was unloaded is no part of a real start.
    yield desktop.pause(1)
    start = time.perf_counter()
    assert qgis.utils.loadPlugin("weir_rating")
    assert qgis.utils.startPlugin("weir_rating")
    return time.perf_counter() - start


def run(desktop):
    desktop.record["starts"] = []
    for _ in range(3):
        desktop.record["starts"].append((yield from start_afresh(desktop)))
    desktop.plugin.actions["example"].trigger()
    yield lambda: desktop.plugin.session.listing is not None
    yield from desktop.settle()
    start = time.perf_counter()
    yield lambda: not desktop.dock.prefetcher.is_busy
    desktop.record["prefetch"] = time.perf_counter() - start
    names = [listed.entry.station_id for listed in desktop.dock.worklist.stations]
    times = desktop.record["choosing"] = {name: [] for name in names}
    for name in names * 3:
        times[name].append(timed(lambda name=name: desktop.dock.worklist.choose_station(name)))
        yield desktop.pause(0.3)
    desktop.dock.worklist.choose_station("EX03")
    yield desktop.pause(0.3)
    stage = desktop.dock.view.water.stage
    desktop.record["frames"] = 100 / sum(
        timed(lambda n=n: stage.setValue(0.1 + n / 70)) for n in range(100)
    )
