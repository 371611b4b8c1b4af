"""A project of format 1 is opened, and its history is written by mouse and keyboard."""

from history import OK, outcome
from own_folder import show_panel


def run(desktop):
    yield from open_and_assess(desktop)
    yield from record_a_clearing(desktop)
    yield from leave_out_a_gauging(desktop)
    yield from import_a_dated_table(desktop)
    yield from issue_as_told(desktop)
    yield from mend_a_slip(desktop)


def assess(desktop):
    yield from desktop.press(desktop.dock.buttons["assess"])
    yield from desktop.settle()


def note(desktop, name, station_id):
    desktop.record[name] = outcome(desktop, station_id)[0], desktop.dock.view.card.next_step.text()
    desktop.shoot(name)


def open_and_assess(desktop):
    network = desktop.home / "old" / "network.gpkg"
    before = network.read_bytes()
    yield from show_panel(desktop)
    yield from desktop.xdotool("key", "ctrl+o")
    yield from desktop.choose_file(network.with_name("project.qgz"))
    yield lambda: desktop.plugin.session.listing is not None
    yield from desktop.settle()
    yield from desktop.choose("W1")
    desktop.shoot("opened")
    desktop.record["opened"] = [listed.is_stale for listed in desktop.dock.worklist.stations]
    desktop.record["untouched"] = network.read_bytes()[100:] == before[100:]  # past the header
    yield from assess(desktop)
    note(desktop, "assessed", "W1")


def record_a_clearing(desktop):
    view = desktop.dock.view
    yield from desktop.press_tab(view.tabs, "Timeline")
    yield from desktop.pick(view.timeline.buttons["add"], "A clearing")
    dialog = yield from desktop.dialog()
    yield from desktop.xdotool("key", "Return")
    desktop.record["undated_event"] = dialog.note.text()
    yield from desktop.type("2025-11-20")
    desktop.shoot("event", dialog)
    yield from desktop.confirm(dialog)
    note(desktop, "cleared", "W1")


def add_file(desktop, name, text):
    path = desktop.home / name
    path.write_text(text)
    return (yield from desktop.add_file(path))


def leave_out_a_gauging(desktop):
    """The table that was issued gives 1.89, 4.92 and 11.16 m³/s; the last gauging is a slip."""
    rows = ["2026-01-05,0.4,1.91", "2026-01-12,0.6,4.85", "2026-01-19,0.8,11.3"]
    rows += ["2026-01-22,0.4,1.86", "2026-01-24,0.6,4.99", "2026-01-26,0.6,9.4"]
    yield from desktop.choose("W2")
    window = yield from add_file(desktop, "gaugings.csv", "\n".join(["date,stage,flow", *rows]))
    yield from desktop.finish_import(window)
    note(desktop, "wild", "W2")
    yield from desktop.press(desktop.dock.view.card.next_step)
    desktop.shoot("gaugings")
    yield from desktop.press(desktop.dock.view.timeline.buttons["leave_out"])
    yield from desktop.settle()
    note(desktop, "left_out", "W2")
    gaugings = desktop.plugin.session.layers["gaugings"].getFeatures()
    desktop.record["unused"] = [row["discharge"] for row in gaugings if row["use"] == "no"]


def import_a_dated_table(desktop):
    """A fifth lower than the one that was issued."""
    flows = (0.145, 0.42, 0.775, 1.51, 2.63, 3.93, 6.12, 8.93, 12.3, 16.0)
    rows = [f"{(place + 1) / 10},{flow}" for place, flow in enumerate(flows)]
    window = yield from add_file(desktop, "rating.csv", "\n".join(["stage,discharge", *rows]))
    yield from desktop.press(window.form.editors["date"])
    yield from desktop.type("2026-02-01", "Tab")
    window = yield from desktop.import_window()
    desktop.shoot("holds_from", window)
    yield from desktop.finish_import(window)
    basis = desktop.dock.view.assessment.ratings.basis
    desktop.record["in_force"] = basis.source, basis.date
    note(desktop, "agency", "W2")


def issue_as_told(desktop):
    yield from desktop.press(desktop.dock.view.card.next_step)
    dialog = yield from desktop.dialog()
    yield from desktop.press(dialog.name)
    yield from desktop.type("Hydrometry desk")
    desktop.shoot("issue", dialog)
    yield from desktop.press(dialog.buttons.button(OK))
    yield from desktop.settle()
    note(desktop, "issued", "W2")


def mend_a_slip(desktop):
    """As if typed into the attribute table."""
    stations = desktop.plugin.session.layers["stations"]
    slip = {stations.fields().indexOf("tailwater_bed"): 250.0}
    stations.dataProvider().changeAttributeValues({desktop.feature("W2").id(): slip})
    stations.reload()
    yield from desktop.settle()
    yield from desktop.settle()
    note(desktop, "slip", "W2")
    desktop.record["slip_shown"] = desktop.dock.view.card.text
    yield from desktop.press(desktop.dock.view.card.next_step)
    editor = yield from desktop.dialog()
    desktop.shoot("mend", editor)
    desktop.record["turned_to"] = editor.tabs.tabText(editor.tabs.currentIndex())
