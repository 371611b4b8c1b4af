"""A station's history by mouse and keyboard: issue, withdraw, rebuild, and import equations."""

from qgis.PyQt.QtWidgets import QApplication, QDialogButtonBox, QInputDialog
from tutorial import open_the_example

OK = QDialogButtonBox.StandardButton.Ok


def run(desktop):
    yield from open_the_example(desktop)
    yield from issue_and_withdraw(desktop)
    yield from rebuild(desktop)
    yield from import_equations(desktop)
    yield from calibrate(desktop)
    yield from drown(desktop)


def outcome(desktop, station_id):
    feature = desktop.feature(station_id)
    return feature["reason"] or feature["status"], feature["stale"]


def issue_and_withdraw(desktop):
    yield from desktop.choose("EX26")
    yield from desktop.press(desktop.dock.buttons["adopt"])
    dialog = yield from desktop.dialog()
    yield from desktop.press(dialog.buttons.button(OK))
    yield from desktop.settle()
    desktop.record["issued"] = outcome(desktop, "EX26")
    yield from desktop.press(desktop.dock.buttons["adopt"])
    dialog = yield from desktop.dialog()
    yield from desktop.press(dialog.buttons.button(OK))
    desktop.record["twice"] = dialog.refusal.text()
    desktop.shoot("twice", dialog)
    tabs = dialog.tabs.tabBar()
    yield from desktop.press(tabs, tabs.tabRect(1).center())
    desktop.shoot("withdraw", dialog)
    yield from desktop.press(dialog.buttons.button(OK))
    yield from desktop.settle()
    desktop.record["withdrawn"] = outcome(desktop, "EX26")


def rebuild(desktop):
    yield from desktop.choose("EX02")
    yield from desktop.press_tab(desktop.dock.view.tabs, "Timeline")
    yield from desktop.pick(desktop.dock.view.timeline.buttons["add"], "A change of crest")
    yield lambda: isinstance(QApplication.activeModalWidget(), QInputDialog)
    yield desktop.quiet()
    editor = QApplication.activeModalWidget().parent()
    yield from desktop.type(str(desktop.dock.view.assessment.as_of), "Return")
    yield from desktop.press(editor.crest.editors["width"])
    yield from desktop.xdotool("key", "ctrl+a")
    yield from desktop.type("3.5")
    yield desktop.quiet()
    desktop.shoot("rebuilt", editor)
    yield from desktop.confirm(editor)
    weirs = desktop.dock.view.assessment.station.weirs
    desktop.record["rebuilt"] = (
        outcome(desktop, "EX02"),
        [[c.width for c in w.crests] for w in weirs],
    )


def import_equations(desktop):
    yield from desktop.choose("EX12")
    path = desktop.home / "equations.csv"
    path.write_text("From stage,To stage,C,a,b\n0.05,0.3,7.4,0.05,1.5\n0.3,1.3,25,-0.15,1.9\n")
    window = yield from desktop.add_file(path)
    desktop.shoot("equations", window)
    yield from desktop.press_named(window, "Q = c (stage + offset)^b")
    window = yield from desktop.import_window()
    yield from desktop.finish_import(window)
    segments = desktop.plugin.session.layers["rating_segments"].getFeatures()
    desktop.record["equations"] = outcome(desktop, "EX12"), [row["zero"] for row in segments]
    desktop.shoot("history_done")


def calibrate(desktop):
    card, steps = desktop.dock.view.card, []
    yield from desktop.choose("EX27")
    for picture in ("calibration", "calibrated_issue"):
        steps.append(card.next_step.text())
        yield from desktop.press(card.next_step)
        dialog = yield from desktop.dialog()
        desktop.shoot(picture, dialog)
        yield from desktop.confirm(dialog)
    desktop.record["calibrated"] = steps, outcome(desktop, "EX27")


def drown(desktop):
    view, path = desktop.dock.view, desktop.home / "below.csv"
    yield from desktop.choose("EX01")
    zero = view.assessment.station.gauge_zero
    path.write_text(f"chainage,level\n0,{zero + 1}\n1,{zero - 0.1}\n2,{zero - 0.1}\n3,{zero + 1}")
    yield from desktop.pick(view.timeline.buttons["add"], "A tailwater")
    dialog = yield from desktop.dialog()
    for box, text in ((dialog.slope, "0.002"), (dialog.roughness, "0.035")):
        yield from desktop.press(box)
        yield from desktop.xdotool("key", "ctrl+a")
        yield from desktop.type(text)
    yield from desktop.press(dialog.from_section)
    yield from desktop.choose_file(path)
    yield lambda: dialog.grid.rowCount() > 10
    desktop.shoot("tailwater", dialog)
    yield from desktop.confirm(dialog)
    desktop.record["drowned"] = [each.kind for each in view.assessment.findings]
    yield from desktop.press_tab(view.tabs, "Curves")
    for station_id in ("EX01", "EX28", "EX29", "EX30"):
        yield from desktop.choose(station_id)
        desktop.shoot(f"curves_{station_id}", desktop.dock)
