"""Each kind of thing on a timeline is changed by mouse and keyboard, in an imported network."""

import subprocess

from own_folder import show_panel
from qgis.PyQt.QtWidgets import QApplication, QInputDialog
from year import days_ago, is_whole, on_timeline

STATION = "007/Å"


def run(desktop):
    yield from import_the_folder(desktop, made_up_files(), STATION)
    for step in (gauging, clearing, agency_s_table, change_of_crest, issue_and_withdraw):
        yield from step(desktop)
    yield from convert_after_cancelling(desktop)
    yield from edit_after_a_colleague_s_renaming(desktop)


def made_up_files():
    """A notch beside a plate, in a deep pool, as a spreadsheet with decimal commas saves it."""
    bed = ((0, 213), (0.5, 210.4), (3, 210.1), (6.5, 210.5), (7, 213))
    tables = {
        "stations": ["station_id;name;lon;lat", f"{STATION};Made-up <Beck> & Co;10.5;59.9"],
        "crests": [
            "station_id;type;width;level;notch_angle",
            f"{STATION};v_notch;1.0;211.5;90",
            f"{STATION};thin_plate;4.0;212.0;",
        ],
        "sections": ["station_id;survey_date;chainage;elevation"]
        + [f"{STATION};{days_ago(days)};{x};{z}" for days in (900, 60) for x, z in bed],
        "gaugings": [
            "station_id;time;stage;discharge",
            f"{STATION};{days_ago(200)} 08:15;0.2;0.025",
            f"{STATION};{days_ago(100)} 14:00;0.3;0.068",
        ],
        "agency_ratings": ["station_id;valid_from;stage;discharge"]
        + [f"{STATION};{days_ago(800)};{h};{1.37 * h**2.5:.4f}" for h in (0.1, 0.2, 0.3, 0.4)],
    }
    return {f"{name}.csv": "\r\n".join(rows).replace(".", ",") for name, rows in tables.items()}


def import_the_folder(desktop, files, station_id):
    folder = desktop.home / "Made-up beck"
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_bytes(text.encode("cp1252"))
    yield from show_panel(desktop)
    yield from desktop.press(desktop.dock.buttons["folder"])
    yield from desktop.choose_file(folder)
    window = yield from desktop.import_window()
    yield from desktop.press(window.buttons["import"])
    yield lambda: desktop.plugin.session.listing is not None
    yield from desktop.settle()
    yield from desktop.choose(station_id)
    yield from desktop.press_tab(desktop.dock.view.tabs, "Timeline")


def note(desktop, name, table):
    """What the timeline now holds of this table."""
    yield from desktop.settle()
    view = desktop.dock.view
    assert is_whole(view.card, desktop.dock)
    assert desktop.feature(STATION)["status"] == view.assessment.status
    desktop.record[name] = [
        (each.date, each.title, each.is_left_out)
        for each in view.timeline.moments
        if each.table == table
    ]
    desktop.shoot(name)


def redate(desktop, words, text):
    yield from on_timeline(desktop, words, "redate")
    yield from desktop.dialog()
    yield from desktop.type(text, "Return")
    yield from desktop.settle()


def correct(desktop, words, cell, text):
    yield from on_timeline(desktop, words, "open")
    dialog = yield from desktop.dialog()
    yield from desktop.press_item(dialog.grid, dialog.grid.model().index(*cell))
    yield from desktop.type(text, "Return")
    yield from desktop.confirm(dialog)


def gauging(desktop):
    yield from redate(desktop, "0.025", f"{days_ago(210)} 07:00")
    yield from correct(desktop, "0.025", (0, 2), "0,026")
    yield from on_timeline(desktop, "0.068", "leave_out")
    yield from note(desktop, "gaugings", "gaugings")
    yield from on_timeline(desktop, "0.068", "leave_out")
    yield from desktop.settle()
    yield from on_timeline(desktop, "0.026", "remove")
    yield from note(desktop, "gauging_removed", "gaugings")


def clearing(desktop):
    yield from desktop.pick(desktop.dock.view.timeline.buttons["add"], "A clearing")
    dialog = yield from desktop.dialog()
    yield from desktop.type(days_ago(70), "Tab")
    yield from desktop.confirm(dialog)
    yield from redate(desktop, "Pool cleared", days_ago(80))
    yield from on_timeline(desktop, "Pool cleared", "open")
    dialog = yield from desktop.dialog()
    yield from desktop.press(dialog.form.editors["note"])
    yield from desktop.type("=by <b>digger")
    yield from desktop.confirm(dialog)
    yield from on_timeline(desktop, "Pool cleared", "remove")
    yield from note(desktop, "clearing_removed", "events")
    yield from desktop.press_named(desktop.iface.messageBar(), "Undo")
    yield from note(desktop, "clearing", "events")


def agency_s_table(desktop):
    yield from redate(desktop, "Agency's table", days_ago(700))
    yield from correct(desktop, "Agency's table", (3, 1), "0.14")
    yield from note(desktop, "table", "agency_ratings")
    rows = desktop.plugin.session.layers["agency_ratings"].getFeatures()
    desktop.record["table_top"] = max(row["discharge"] for row in rows)
    yield from on_timeline(desktop, "Agency's table", "remove")
    yield from note(desktop, "table_removed", "agency_ratings")


def change_of_crest(desktop):
    yield from desktop.pick(desktop.dock.view.timeline.buttons["add"], "A change of crest")
    yield lambda: isinstance(QApplication.activeModalWidget(), QInputDialog)
    yield desktop.quiet()
    editor = QApplication.activeModalWidget().parent()
    yield from desktop.type(days_ago(300), "Return")
    yield from desktop.press(editor.crest.editors["width"])
    yield from desktop.xdotool("key", "ctrl+a")
    yield from desktop.type("1.2")
    yield from desktop.confirm(editor)
    yield from redate(desktop, "Crests changed", days_ago(310))
    yield from note(desktop, "crests", "crests")
    yield from on_timeline(desktop, "Crests changed", "remove")
    yield from note(desktop, "crests_removed", "crests")


def issue_and_withdraw(desktop):
    yield from desktop.pick(desktop.dock.view.timeline.buttons["add"], "A rating")
    yield from desktop.confirm((yield from desktop.dialog()))
    yield from note(desktop, "issued", "rating_history")
    yield from on_timeline(desktop, "Rating issued", "open")
    yield from desktop.settle()
    desktop.record["certificate"] = desktop.opened[-1]
    yield from on_timeline(desktop, "Rating issued", "leave_out")
    yield from desktop.confirm((yield from desktop.dialog()))
    yield from note(desktop, "withdrawn", "rating_history")


def convert_after_cancelling(desktop):
    """The record is imported between two openings of the window that converts it."""
    yield from desktop.press(desktop.dock.buttons["record"])
    yield from desktop.press_named((yield from desktop.dialog()), "Cancel")
    path = desktop.home / "logger.csv"
    rows = (f"{days_ago(9)} {hour:02}:00,25\n" for hour in range(12))
    path.write_text("Time,Stage\n" + "".join(rows) + "\nLevels are in cm\n")
    window = yield from desktop.add_file(path)
    yield from desktop.finish_import((yield from desktop.answer_with(window, "Centimetres")))
    yield from desktop.press(desktop.dock.buttons["record"])
    yield from desktop.confirm((yield from desktop.dialog()))
    made = yield from desktop.window("MadeWindow")
    desktop.record["converted"] = made.text.toPlainText()
    desktop.shoot("converted")
    yield from desktop.press_named(made, "Close")


def edit_after_a_colleague_s_renaming(desktop):
    (path,) = desktop.home.glob("Documents/**/*.gpkg")
    rename = (
        "import sys; from osgeo import ogr; "
        "ogr.Open(sys.argv[1], 1).ExecuteSQL(\"UPDATE stations SET station_id = 'Other'\")"
    )
    subprocess.run(["python3", "-c", rename, path], check=True)
    yield from desktop.press(desktop.dock.buttons["edit"])
    yield desktop.quiet()
    desktop.record["renamed"] = QApplication.activeModalWidget() is None, desktop.message
