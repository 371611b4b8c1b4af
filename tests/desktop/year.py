"""A manager's year at one station of the example, by real mouse and keyboard alone."""

import datetime as dt
import os

from qgis import processing
from qgis.core import QgsApplication, QgsMapRendererParallelJob
from qgis.PyQt.QtCore import QPoint, QThreadPool, QTimer
from qgis.PyQt.QtWidgets import (
    QAbstractScrollArea,
    QApplication,
    QLabel,
    QPushButton,
    QTextEdit,
    QWidget,
)
from tutorial import open_the_example

STATION, TODAY = "EX10", dt.date.today()


def run(desktop):
    yield from open_the_example(desktop)
    steps = (look_round, read_every_card, survey, gauge, issue_and_print, print_own_layout)
    for step in (
        *steps,
        redate_the_rating,
        export,
        slip,
        mend_a_datum,
        use_the_toolbox,
        start_again,
    ):
        yield from step(desktop)


def days_ago(days):
    return str(TODAY - dt.timedelta(days))


def agreed(desktop):
    """The status on the card, in the list and on the map, if they are one."""
    dock, feature = desktop.dock, desktop.feature(STATION)
    label = dock.worklist.tree.selectedItems()[0].text(1)
    assert dock.view.card.headline.text()[2:].startswith(label)
    assert (feature["status"], feature["stale"]) == (dock.view.assessment.status, 0)
    return label


def dot_of(desktop, station_id):
    canvas, layer = desktop.iface.mapCanvas(), desktop.plugin.session.layers["stations"]
    place = desktop.feature(station_id).geometry().asPoint()
    dot = canvas.getCoordinateTransform().transform(
        canvas.mapSettings().layerToMapCoordinates(layer, place)
    )
    return QPoint(round(dot.x()), round(dot.y()))


def colour_on_the_map(desktop, station_id):
    picture = desktop.iface.mapCanvas().viewport().grab().toImage()
    return picture.pixelColor(dot_of(desktop, station_id)).name()


def look_round(desktop):
    dock, canvas, found = desktop.dock, desktop.iface.mapCanvas(), desktop.record
    found["water"] = dock.overview.water.text()
    for key in ("due", "clear_pool"):
        yield from desktop.press(dock.overview.counts[key])
        found[key] = (
            dock.overview.counts[key].text(),
            [s.entry.station_id for s in dock.worklist.shown],
        )
    desktop.shoot("filtered")
    before = canvas.extent()
    yield from desktop.press(canvas.viewport(), dot_of(desktop, STATION))
    yield from desktop.settle()
    found["clicked"] = (
        agreed(desktop),
        canvas.extent() == before,
        colour_on_the_map(desktop, STATION),
    )
    desktop.shoot("clicked")
    desktop.plugin.session.layers["stations"].selectByIds([desktop.feature(STATION).id()])
    yield from desktop.settle()
    found["selected"] = colour_on_the_map(desktop, STATION)
    start = canvas.viewport().mapToGlobal(dot_of(desktop, "EX03"))
    drag = ("mousemove_relative", 15, 0, "sleep", 0.1) * 2
    yield from desktop.xdotool(
        "mousemove", start.x(), start.y(), "mousedown", 1, *drag, "mouseup", 1
    )
    yield from desktop.settle()
    moved = canvas.viewport().mapToGlobal(dot_of(desktop, "EX03")) - start
    found["dragged"] = dock.view.assessment.station_id, moved.x()


def is_whole(card, dock):
    labels = [
        label for label in card.findChildren(QLabel) if label.isVisible() and label.wordWrap()
    ]
    return (
        all(label.height() >= label.heightForWidth(label.width()) for label in labels)
        and card.visibleRegion().boundingRect() == card.rect()
        and not card.findChildren(QAbstractScrollArea)
        and QApplication.primaryScreen().geometry().contains(dock.window().geometry())
    )


def read_every_card(desktop):
    dock = desktop.dock
    card, found = dock.findChild(QWidget, "weirRatingVerdict"), {}
    yield from desktop.choose(dock.worklist.stations[0].entry.station_id)
    for _ in dock.worklist.stations:
        station_id = dock.view.assessment.station_id
        found[station_id] = is_whole(card, dock), card.text
        desktop.shoot(f"card_{station_id}", dock)
        yield from desktop.xdotool("key", "Down")
    desktop.record["cards"] = found
    yield from desktop.choose("EX03")
    if card.more.isVisible():
        yield from desktop.press(card.more)
        desktop.shoot("more", dock)
    desktop.record["every_finding"] = card.text + dock.view.lesser.toPlainText()
    yield from desktop.choose(STATION)
    yield from desktop.press_tab(dock.view.tabs, "Curves")
    yield from desktop.press(dock.view.curves.logarithmic, QPoint(8, 10))
    desktop.record["scales"] = [axes.get_yscale() for axes in dock.view.curves.plot.figure.axes]
    desktop.shoot("log_log", dock)


def paste(desktop, text):
    QApplication.clipboard().setText(text)
    yield from desktop.xdotool("key", "ctrl+v")


def on_timeline(desktop, words, command):
    timeline = desktop.dock.view.timeline
    row = next(i for i, m in enumerate(timeline.moments) if words in f"{m.date} {m.title}")
    yield from desktop.press_item(timeline.tree, timeline.tree.model().index(row, 1))
    yield from desktop.press(timeline.buttons[command])


def survey(desktop):
    view = desktop.dock.view
    last = view.assessment.station.latest_survey
    points = "".join(f"{x:.3f}\t{z:.3f}\n" for x, z in zip(last.chainage, last.elevation))
    path = desktop.home / f"{STATION} {days_ago(40)}.txt"
    path.write_text(f"Chainage\tLevel\n{points}")
    window = yield from desktop.add_file(path)
    yield from desktop.press(window.form.editors["date"].lineEdit())
    yield from desktop.xdotool("key", "ctrl+a")
    yield from desktop.type(days_ago(45), "Tab")
    window = yield from desktop.import_window()
    yield from desktop.finish_import(window)
    desktop.record["imported_on"] = view.assessment.surveyed
    yield from desktop.press_tab(view.tabs, "Timeline")
    yield from on_timeline(desktop, days_ago(45), "redate")
    dialog = yield from desktop.dialog()
    yield from desktop.type(days_ago(50), "Return")
    yield from desktop.settle()
    desktop.record["redated_to"] = view.assessment.surveyed
    yield from on_timeline(desktop, days_ago(50), "open")
    dialog = yield from desktop.dialog()
    yield from desktop.press_item(dialog.grid, dialog.grid.model().index(4, 1))
    level = round(last.elevation[4] + 0.01, 3)
    yield from desktop.type(str(level), "Return")
    desktop.shoot("survey", dialog)
    yield from desktop.confirm(dialog)
    desktop.record["corrected"] = view.assessment.station.latest_survey.elevation[4] - level
    yield from desktop.pick(view.timeline.buttons["add"], "A survey")
    dialog = yield from desktop.dialog()
    yield from desktop.type(days_ago(30))
    yield from desktop.press_item(dialog.grid, dialog.grid.model().index(0, 0))
    yield from paste(desktop, points)
    yield from desktop.confirm(dialog)
    pasted = view.assessment.surveyed
    yield from on_timeline(desktop, days_ago(30), "leave_out")
    yield from desktop.settle()
    desktop.record["left_out"] = pasted, view.assessment.surveyed, agreed(desktop)


def gauge(desktop):
    view = desktop.dock.view
    crest = view.assessment.station.levels[0]
    stages = [round(crest + head, 2) for head in (0.2, 0.4, 0.6)]
    flows = [round(flow, 3) for flow in view.assessment.ratings.latest.discharge(stages)]
    yield from desktop.pick(view.timeline.buttons["add"], "Gaugings")
    dialog = yield from desktop.dialog()
    yield from desktop.type(f"{days_ago(20)} 09:30\t{stages[0]}\tlots", "Return")
    rows = (
        f"{1000 * q}\t{days_ago(15 - n)}\t{100 * h}"
        for n, (h, q) in enumerate(zip(stages, flows))
        if n
    )
    yield from paste(desktop, "\n".join(["Flow (l/s)\tDate\tStage (cm)", *rows]))
    yield from desktop.xdotool("key", "Escape")
    desktop.record["asked"] = yield from desktop.answer("Go on editing")
    yield from desktop.confirm(dialog)
    desktop.record["refused"] = dialog.note.text()
    desktop.shoot("gaugings", dialog)
    yield from desktop.press_item(dialog.grid, dialog.grid.model().index(0, 2))
    yield from desktop.type(str(flows[0]))
    yield from desktop.confirm(dialog)
    kept = view.assessment.station.gaugings
    desktop.record["gauged"] = [*stages, *flows], [*kept.stage[-3:], *kept.discharge[-3:]]
    desktop.record["hour"] = kept.seconds[-3] % 86_400 / 3600
    desktop.shoot("timeline")


def issue_and_print(desktop):
    view = desktop.dock.view
    yield from desktop.press(view.card.next_step)
    dialog = yield from desktop.dialog()
    yield from desktop.press(dialog.name)
    yield from desktop.type("Hydrometry <b>desk")
    yield from desktop.confirm(dialog)
    desktop.record["issued"] = agreed(desktop)
    desktop.opened.clear()
    yield from on_timeline(desktop, "Rating issued", "open")
    yield from desktop.settle()
    for entry in ("This station's report", "PDF of the network"):
        yield from desktop.pick("export", entry)
        yield from desktop.settle()
    desktop.record["pdfs"] = list(desktop.opened)
    desktop.shoot("printed")


def print_own_layout(desktop):
    yield from desktop.pick("export", "Lay out")
    yield desktop.iface.openLayoutDesigners
    yield desktop.quiet()
    desktop.iface.openLayoutDesigners()[0].window().close()
    yield desktop.quiet()
    desktop.record["pdfs"][-1] = desktop.opened[-1].rename(desktop.home / "our map.pdf")
    yield from desktop.pick("export", "PDF of the network")
    yield from desktop.settle()
    desktop.record["own_layout"] = desktop.opened[-1]


def redate_the_rating(desktop):
    yield from on_timeline(desktop, "Rating issued", "redate")
    dialog = yield from desktop.dialog()
    desktop.shoot("redate_rating", dialog)
    yield from desktop.type(days_ago(10), "Return")
    yield from desktop.settle()
    issued = desktop.dock.view.assessment.entry.station.issued
    desktop.record["redated_rating"] = (
        sorted((str(each.valid_from), str(each.withdrawn_on)) for each in issued),
        len({each.rating for each in issued}),
        agreed(desktop),
    )
    desktop.shoot("redated_rating")


def made(desktop, name):
    window = yield from desktop.window("MadeWindow")
    desktop.shoot(name)
    yield from desktop.press(window.open)
    desktop.record[name] = window.text.toPlainText(), desktop.opened[-1]
    yield from desktop.press_named(window, "Close")


def export(desktop):
    path = desktop.home / "logger.csv"
    path.write_text(f"time,level\n{days_ago(9)} 00:00,40\n{days_ago(9)} 12:00,50\n")
    yield from desktop.press(desktop.dock.buttons["record"])
    dialog = yield from desktop.dialog()
    yield from desktop.press(dialog.file.lineEdit())
    yield from desktop.type(str(path), "Tab")
    yield from desktop.drop_down(dialog.unit, "Centimetres")
    desktop.shoot("record_dialog", dialog)
    yield from desktop.confirm(dialog)
    yield from made(desktop, "record")
    yield from desktop.pick("export", "Ratings for other")
    dialog = yield from desktop.dialog()
    yield from desktop.press(dialog.folder.lineEdit())
    yield from desktop.xdotool("key", "ctrl+a")
    yield from desktop.type(str(desktop.home / "for the model"), "Tab")
    desktop.shoot("export_dialog", dialog)
    yield from desktop.confirm(dialog)
    yield from made(desktop, "export")
    yield from desktop.pick("export", "Work plan")
    yield from desktop.choose_file(desktop.home / "plan.csv")
    yield from made(desktop, "plan")


def lifetime_of_idle_workers():
    """In seconds. The plugin keeps them for ever; a long run still waits out Qt's usual 30."""
    tasks = QgsApplication.taskManager()
    own_pools = [tasks.threadPool()] if hasattr(tasks, "threadPool") else []
    longest = max(pool.expiryTimeout() for pool in (QThreadPool.globalInstance(), *own_pools))
    return 32 if longest >= 0 or "WEIR_RATING_LONG" in os.environ else 0


def slip(desktop):
    """A wrong width is saved and undone. After all that, the map must still be drawn."""
    yield from desktop.press(desktop.dock.buttons["edit"])
    editor = yield from desktop.dialog()
    yield from desktop.press_tab(editor.tabs, "Crests")
    yield from desktop.press(editor.crest.editors["width"])
    yield from desktop.type("\b\b\b\b1.5", "Escape")
    yield from desktop.answer("Go on editing")
    yield from desktop.confirm(editor)
    slipped = agreed(desktop)
    desktop.shoot("slipped")
    bar = desktop.iface.messageBar()
    yield from desktop.press_named(bar, "Undo")
    yield from desktop.settle()
    desktop.record["undone"] = slipped, agreed(desktop)
    yield desktop.pause(lifetime_of_idle_workers())  # They would take a coordinate system along.
    job = QgsMapRendererParallelJob(desktop.iface.mapCanvas().mapSettings())
    job.start()
    yield lambda: not job.isActive()
    desktop.record["drawn"] = job.renderedImage().pixelColor(dot_of(desktop, STATION)).name()
    desktop.plugin.runner.undo("no such step")
    yield from desktop.settle()
    desktop.plugin.runner.say(desktop.message * 2, bar.currentItem().level())
    yield desktop.quiet()
    (read,) = (b for b in bar.currentItem().findChildren(QPushButton) if b.text() == "Read")
    picture = read.grab().toImage()
    row = picture.height() // 2
    shades = [picture.pixelColor(x, row).lightness() for x in range(4, picture.width() - 4)]
    desktop.record["read_button"] = max(shades) - min(shades)
    desktop.shoot("error")


def mend_a_datum(desktop):
    """The example's EX19 was surveyed from an assumed level."""
    view = desktop.dock.view
    yield from desktop.choose("EX19")
    before, after = (survey.elevation[0] for survey in view.assessment.entry.surveys)
    yield from desktop.press(view.card.next_step)
    yield from desktop.press(view.timeline.buttons["open"])
    dialog = yield from desktop.dialog()
    desktop.record["shifts"] = []
    for level in ("l0l.9", f"{after:.3f} m"):
        yield from desktop.press_item(dialog.grid, dialog.grid.model().index(0, 1))
        yield from desktop.type(level, "Return")
        yield from desktop.press_item(dialog.grid, dialog.grid.model().index(1, 1))
        yield from desktop.press(dialog.shift)
        yield desktop.quiet()
        yield from desktop.type(f"{before - after:.3f}", "Return")
        desktop.record["shifts"].append(dialog.note.text()[:19])
    yield from desktop.confirm(dialog)
    desktop.record["mended"] = desktop.feature("EX19")["status"]


def use_the_toolbox(desktop):
    dialog = processing.createAlgorithmDialog("weirrating:assess")
    dialog.show()
    yield desktop.quiet()
    yield from desktop.press(dialog.runButton())
    log = dialog.findChild(QTextEdit, "txtLog")
    yield lambda: "Loading resulting layers" in log.toPlainText()
    yield from desktop.settle()
    desktop.shoot("toolbox")
    desktop.record["toolbox"] = log.toPlainText()
    yield from desktop.press_named(dialog, "Close")
    desktop.record["fits_after"] = is_whole(desktop.dock.view.card, desktop.dock)


def start_again(desktop):
    dock = desktop.dock
    yield from desktop.pick("network", "Assess into a new layer")
    yield from desktop.settle()
    desktop.record["new_layer"] = desktop.iface.mapCanvas().layers()[0].name()
    desktop.record["toolbox"] += " ".join(desktop.plugin.runner.told[1])
    yield from desktop.press(dock.worklist.search)
    yield from desktop.type("reed")
    first = desktop.plugin.session.layers["stations"].id()
    QTimer.singleShot(0, desktop.plugin.actions["example"].trigger)
    desktop.record["asked_first"] = yield from desktop.answer("new project")
    yield from desktop.answer("Yes")  # QGIS asks about its scratch layers,
    yield from desktop.answer("Discard|without")  # and about the project.
    yield lambda: desktop.plugin.session.listing is not None
    yield from desktop.settle()
    is_new = desktop.plugin.session.layers["stations"].id() != first
    desktop.record["again"] = is_new, dock.worklist.search.text(), dock.overview.isVisible()
