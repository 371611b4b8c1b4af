"""A survey is removed by mistake and the network assessed. On the next day it is brought back."""

from history import outcome
from old_project import assess
from own_folder import show_panel
from qgis.core import QgsProject


def run(desktop):
    yield from show_panel(desktop)
    if desktop.dock.welcome.recent:
        yield from next_day(desktop)
    else:
        yield from first_day(desktop)


def surveys(desktop, station_id):
    return len(desktop.plugin.session.listing.layers.network.entry(station_id).surveys)


def open_editor(desktop, station_id):
    yield from desktop.choose(station_id)
    yield from desktop.press(desktop.dock.buttons["edit"])
    return (yield from desktop.dialog())


def first_day(desktop):
    desktop.dock.commands.open_path(desktop.home / "old" / "network.gpkg")
    yield lambda: desktop.plugin.session.listing is not None
    yield from desktop.settle()
    editor = yield from open_editor(desktop, "W1")
    yield from desktop.press_tab(editor.tabs, "Surveys")
    yield from desktop.press_item(editor.survey_list, editor.survey_list.model().index(1, 0))
    yield from desktop.press_named(editor.pages["sections"], "Remove")
    yield from desktop.confirm(editor)
    editor = yield from open_editor(desktop, "W2")
    yield from desktop.press(editor.usual.editors["name"])
    yield from desktop.type(" <b>& co")
    yield from desktop.confirm(editor)
    desktop.record["removed"] = surveys(desktop, "W1"), outcome(desktop, "W1")[0]

    # A filter hides the silted survey from the map, and must not hide it from the verdict.
    desktop.plugin.session.layers["sections"].setSubsetString("survey_date < '2020-01-01'")
    yield from assess(desktop)
    desktop.record["filtered"] = outcome(desktop, "W2")[0]


def next_day(desktop):
    yield from desktop.press(desktop.dock.welcome.recent[0])
    yield from desktop.settle()
    desktop.record["offered"] = desktop.plugin.actions["undo"].text()
    yield from desktop.pick("network", "History of changes")
    dialog = yield from desktop.dialog()
    yield from desktop.press_item(dialog.list, dialog.list.model().index(1, 0))
    desktop.shoot("changes")
    yield from desktop.press(dialog.undo)
    yield from desktop.settle()
    desktop.record["undone"] = surveys(desktop, "W1"), outcome(desktop, "W1"), desktop.message
    desktop.record["kept"] = desktop.feature("W2")["name"], QgsProject.instance().fileName()
    yield from desktop.pick("network", "History of changes")
    dialog = yield from desktop.dialog()
    yield from desktop.press_item(dialog.list, dialog.list.model().index(1, 0))
    desktop.record["again"] = dialog.undo.isEnabled(), dialog.note.text()
    desktop.shoot("undone")
