"""A technician imports a logger's file, cleans it in the Record tab, and prints its year."""

import subprocess

import numpy as np
from own_timeline import import_the_folder
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtWidgets import QApplication

STATION = "MADE-9"
TIMES = np.datetime64("2024-10-01T00:00") + np.arange(366 * 48) * np.timedelta64(30, "m")
DAYS = np.arange(TIMES.size) / 48
TRUE = (
    0.3 + 0.1 * np.sin(DAYS / 40) + 0.5 * np.exp(-(DAYS % 45) / 2) * (1 - np.exp(-(DAYS % 45) * 6))
)
LOGGED = TRUE + 0.04 * np.minimum(DAYS / 200, 1) + 0.15 * (DAYS >= 300)
LOGGED[2000] += 1.0
FILES = {
    "stations.csv": "station_id,name,lon,lat,max_stage,Catchment area (km2)\n"
    f"{STATION},Cold Beck,-3,54,1.5,85",
    "crests.csv": f"station_id,type,width,level,pool_depth\n{STATION},crump,6,100,1.5",
    f"{STATION} logger.csv": "Time,Level (m)\n"
    + "".join(f"{time},{stage:.3f}\n" for time, stage in zip(TIMES, LOGGED)),
}
CHECKS = "".join(f"{TIMES[row]}\t{TRUE[row]:.3f}\n" for row in range(740, 13_000, 2160))


def run(desktop):
    yield from import_the_folder(desktop, FILES, STATION)
    view = desktop.dock.view.record
    yield from desktop.press_tab(desktop.dock.view.tabs, "Record")
    note(desktop, "raw")
    yield from desktop.press(view.buttons["next"])
    note(desktop, "spike")

    yield from desktop.pick(view.buttons["edit"], "Add check readings")
    dialog = yield from desktop.dialog()
    QApplication.clipboard().setText(CHECKS)
    yield from desktop.press_named(dialog, "Paste")
    desktop.shoot("checks")
    yield from desktop.confirm(dialog)

    yield from desktop.press(view.buttons["enlarge"])
    yield from desktop.press(view.buttons["next"])
    note(desktop, "step")
    yield from desktop.pick(view.buttons["edit"], "Shift")
    dialog = yield from desktop.dialog()
    yield from desktop.type("Knocked by a branch")
    desktop.shoot("shift")
    yield from desktop.confirm(dialog)
    desktop.record["greatest_error"] = float(np.abs(view.graph.traces.used - TRUE).max())

    yield from exclude_a_period(desktop, view)
    yield from desktop.press(view.in_flow)
    note(desktop, "flow")
    yield from desktop.press(view.buttons["yearbook"])
    dialog = yield from desktop.dialog()
    desktop.shoot("yearbook")
    yield from desktop.confirm(dialog)
    desktop.record["page"] = subprocess.check_output(
        ["pdftotext", "-layout", desktop.opened[-1], "-"], text=True
    )
    view.large.close()
    yield from desktop.press_tab(desktop.dock.view.tabs, "Timeline")
    desktop.record["timeline"] = [moment.title for moment in desktop.dock.view.timeline.moments]
    desktop.shoot("timeline")


def exclude_a_period(desktop, view):
    canvas = view.plot.canvas
    left, right = (
        canvas.mapToGlobal(QPoint(int(canvas.width() * share), canvas.height() // 2))
        for share in (0.4, 0.5)
    )

    def drag(button):
        yield from desktop.xdotool("mousemove", left.x(), left.y(), "mousedown", button)
        yield from desktop.xdotool("mousemove", right.x(), right.y())
        yield from desktop.xdotool("mouseup", button)

    views = [view.graph.view]
    yield from desktop.xdotool("mousemove", right.x(), right.y(), *("click", 5) * 8)
    views.append(view.graph.view)
    yield from drag(3)
    desktop.record["views"] = [*views, view.graph.view]
    yield from drag(1)
    desktop.record["period"] = view.period
    desktop.shoot("record", view.large)
    yield from desktop.pick(view.buttons["edit"], "Exclude")
    yield from desktop.confirm((yield from desktop.dialog()))
    desktop.record["left_out"] = int(np.isnan(view.graph.traces.used).sum())


def note(desktop, name):
    desktop.record[name] = desktop.dock.view.record.text.toPlainText()
    desktop.shoot(name)
