"""QGIS is started again with no project: reopen the network, and drop a file on the panel."""

import subprocess
from pathlib import Path

from own_folder import map_and_panel, show_panel
from qgis.PyQt.QtCore import QDate


def run(desktop):
    yield from show_panel(desktop)
    desktop.shoot("recent", desktop.dock)
    (recent,) = desktop.dock.welcome.recent
    yield from desktop.press(recent)
    yield from desktop.settle()
    desktop.record.update(map_and_panel(desktop))
    desktop.record["survey_years"] = desktop.plugin.session.binding.thresholds.survey_years
    yield from drop_an_undated_survey(desktop)
    yield from add_a_misnamed_file(desktop)


def surveys_of(desktop, station_id):
    entry = desktop.plugin.session.listing.layers.network.entry(station_id)
    return [str(survey.date) for survey in entry.surveys]


def drop_an_undated_survey(desktop):
    path = desktop.home / "MADE01 new.csv"
    path.write_text("0,1203\n0,1200.4\n2,1200.4\n4,1200.4\n4,1203\n")
    script = Path(__file__).with_name("file_manager.py")
    with subprocess.Popen(["/usr/bin/python3", script, path], stdout=subprocess.PIPE) as manager:
        x, y = map(int, manager.stdout.readline().split())
        target = desktop.dock.mapToGlobal(desktop.dock.rect().center())
        way = [(x + 40, y), (target.x() - 20, target.y()), (target.x(), target.y())]
        moves = [word for place in way for word in ("mousemove", *place, "sleep", 0.4)]
        yield from desktop.xdotool("mousemove", x, y, "mousedown", 1, *moves, "mouseup", 1)
        window = yield from desktop.import_window()
        manager.terminate()
    desktop.record["undated"] = window.files.current.lines[0], bool(window.files.current.done)
    desktop.shoot("import_undated")
    day = QDate.currentDate().addDays(-30).toString("yyyy-MM-dd")
    yield from desktop.press(window.form.editors["date"].lineEdit())
    yield from desktop.type(day)
    yield from desktop.import_window()
    desktop.shoot("import_dated")
    yield from desktop.finish_import(window)
    desktop.record["dropped"] = (
        surveys_of(desktop, "MADE01")[-1] == day,
        desktop.feature("MADE01")["status"],
    )
    desktop.shoot("dropped")
    desktop.plugin.actions["undo"].trigger()
    yield from desktop.settle()
    desktop.record["undone"] = (
        len(surveys_of(desktop, "MADE01")),
        desktop.feature("MADE01")["status"],
    )


def add_a_misnamed_file(desktop):
    path = desktop.home / "MADE02 gaugings.csv"
    path.write_text("Date,Stage,Flow (l/s)\n2024-02-01,0.2,680\n2024-03-01,0.4,1900\n")
    yield from desktop.choose("MADE05")
    window = yield from desktop.add_file(path)
    desktop.record["misnamed"] = window.files.current.lines[0]
    desktop.shoot("import_misnamed")
    yield from desktop.press(next(each for each in window.answers if "MADE02" in each.text()))
    yield from desktop.import_window()
    desktop.shoot("import_gaugings")
    yield from desktop.finish_import(window)
    gaugings = desktop.plugin.session.layers["gaugings"].getFeatures()
    desktop.record["gaugings"] = [(each["station_id"], each["discharge"]) for each in gaugings]
