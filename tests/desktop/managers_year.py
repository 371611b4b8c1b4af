"""A manager's year at a made-up office, with a real mouse: choose, print, measure and import."""

import datetime as dt
import sys
from pathlib import Path

from own_folder import show_panel
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtWidgets import QApplication

sys.path.append(str(Path(__file__).parents[1]))
from support.workbooks import write_workbook


def run(desktop):
    yield from import_the_office(desktop)
    yield from name_the_organisation(desktop)
    yield from look_through_the_list(desktop)
    yield from choose_the_work(desktop)
    yield from print_the_papers(desktop)
    yield from import_the_workbook(desktop)
    yield from look_at_a_station(desktop)


def import_the_office(desktop):
    yield from show_panel(desktop)
    yield from desktop.press(desktop.dock.buttons["folder"])
    yield from desktop.choose_file(desktop.home / "office")
    window = yield from desktop.import_window()
    yield from desktop.answer_with(window, window.answers[0].text())
    yield from desktop.press(window.buttons["import"])
    yield lambda: desktop.plugin.session.listing is not None
    yield from desktop.settle()
    desktop.shoot("first_map")
    root = QgsProject.instance().layerTreeRoot()
    desktop.record["tree"] = [[n.name(), n.isExpanded()] for n in root.children()[0].children()]
    desktop.record["background"] = [
        root.children()[-1].name(),
        desktop.dock.overview.streets.text(),
    ]


def fill_in(desktop, box, text):
    yield from desktop.press(box, QPoint(12, box.height() // 2))
    yield from desktop.xdotool("key", "ctrl+a")
    yield from desktop.type(text, "Tab")


def name_the_organisation(desktop):
    yield from desktop.pick("network", "Layers and settings")
    dialog = yield from desktop.dialog()
    desktop.record["first_tab"] = dialog.tabs.tabText(dialog.tabs.currentIndex())
    yield from fill_in(desktop, dialog.organisation, "Made-up Catchment Council")
    yield from fill_in(desktop, dialog.rates.currency, "US$")
    desktop.shoot("settings", dialog)
    yield from desktop.confirm(dialog)


def look_through_the_list(desktop):
    worklist = desktop.dock.worklist
    yield from desktop.pick(worklist.columns, "Est. desilting")
    yield from desktop.settle()
    header = worklist.tree.header()
    yield from desktop.press(header.viewport(), QPoint(header.sectionViewportPosition(3) + 20, 8))
    desktop.record["by_cost"] = [worklist.tree.topLevelItem(row).text(3) for row in range(8)]
    desktop.shoot("own_columns")
    yield from fill_in(desktop, worklist.search, "key with farmer")
    desktop.record["found"] = [each.entry.station_id for each in worklist.shown]
    worklist.search.clear()
    yield from desktop.pick(worklist.columns, "Est. desilting")
    yield from desktop.settle()
    yield from desktop.press(header.viewport(), QPoint(header.sectionViewportPosition(1) + 20, 8))


def ticked(dialog):
    lines = (line for line in dialog.lines if line.is_ticked)
    return [[line.need.entry.station_id, line.need.action, line.cost] for line in lines]


def tick(desktop, dialog, line):
    dialog.tree.scrollToItem(line.item)
    place = dialog.tree.visualItemRect(line.item)
    yield from desktop.press(dialog.tree.viewport(), QPoint(place.left() + 10, place.center().y()))


def choose_the_work(desktop):
    yield from desktop.press(desktop.dock.buttons["work"])
    dialog = yield from desktop.dialog()
    yield from fill_in(desktop, dialog.rates.rates["survey_rate"], "900")
    yield from fill_in(desktop, dialog.rates.rates["issue_rate"], "1500")
    yield from desktop.drop_down(dialog.rates.column, "Est. desilting")
    yield from fill_in(desktop, dialog.budget, "12000")
    yield from desktop.press_named(dialog, "Make a shortlist")
    desktop.record["shortlist"] = ticked(dialog)
    survey = next(line for line in dialog.lines if line.need.action == "survey")
    if not survey.is_ticked:
        yield from tick(desktop, dialog, survey)
    yield from tick(desktop, dialog, next(ln for ln in dialog.lines if ln.need.action == "issue"))
    desktop.record.update(chosen=ticked(dialog), total=dialog.total.text())
    desktop.record["surveyed"] = survey.need.entry.station_id
    dialog.tree.scrollToTop()
    desktop.shoot("programme", dialog)
    yield from desktop.confirm(dialog)


def print_the_papers(desktop):
    yield from desktop.press(desktop.dock.buttons["network_pdf"])
    yield from desktop.settle()
    desktop.record["report"] = desktop.opened[-1]
    yield from desktop.press(desktop.dock.buttons["field"])
    dialog = yield from desktop.dialog()
    desktop.record["trip"] = dialog.folder.filePath()
    yield from desktop.confirm(dialog)
    window = yield from desktop.window("MadeWindow")
    yield from desktop.press_named(window, "Close")


def import_the_workbook(desktop):
    """The first station to survey is found with 0.6 m more silt. The other lines stay empty."""
    from weir_rating.plugin.storage.layers.workbooks import read_with_gdal

    path = desktop.home.joinpath(desktop.record["trip"], "field workbook.xlsx")
    sheets = {name: [list(row) for row in rows] for name, rows, _ in read_with_gdal(path)}
    station = desktop.plugin.session.listing.layers.network.station(desktop.record["surveyed"])
    last, crest = station.surveys[-1], station.gauge_zero + station.levels[0]
    lines = [row for row in sheets["sections"] if row[0] == station.station_id]
    assert last.chainage.size <= len(lines)
    for line, x, z in zip(lines, last.chainage.tolist(), last.elevation.tolist()):
        day = dt.date.today() if line is lines[0] else None
        line[:] = [*[*line, None, None][:3], day, x, round(max(z, min(z + 0.6, crest - 0.1)), 3)]
    write_workbook(path, sheets)
    yield from desktop.press(desktop.dock.buttons["import_files"])
    window = yield from desktop.dialog()
    yield from desktop.press(window.buttons["files"])
    yield from desktop.choose_file(path)
    yield from desktop.import_window()
    desktop.record["sheets"] = {p.incoming.names[0]: p.outcome for p in window.files.proposals}
    desktop.shoot("workbook")
    yield from desktop.finish_import(window)
    desktop.record["message"] = desktop.message
    yield from desktop.press(desktop.dock.worklist.back)
    desktop.record["news"] = desktop.dock.overview.news.toPlainText()
    desktop.shoot("changed")
    works = desktop.plugin.session.layers["works"].getFeatures()
    desktop.record["done"] = [[w["station_id"], w["action"]] for w in works if w["state"] == "done"]


def look_at_a_station(desktop):
    worklist, view = desktop.dock.worklist, desktop.dock.view
    yield from desktop.press_item(worklist.tree, worklist.tree.model().index(2, 0))
    yield desktop.pause(QApplication.doubleClickInterval() / 1000)
    yield from desktop.press(worklist.steps[1])
    desktop.record["stepped_to"] = worklist.stations.index(worklist.current)
    yield from desktop.choose("MU02")
    yield from desktop.settle()
    desktop.record["drawing"] = view.water.plot.height()
    desktop.shoot("station")
    yield from desktop.press_tab(view.tabs, "Timeline")
    (index,) = (i for i, each in enumerate(view.timeline.moments) if each.table == "attachments")
    yield from desktop.press_item(view.timeline.tree, view.timeline.tree.model().index(index, 0))
    yield from desktop.press(view.timeline.buttons["open"])
    desktop.record["photograph"] = desktop.opened[-1]
    yield from desktop.pick("export", "This station's report")
    yield from desktop.settle()
    yield from desktop.press(desktop.dock.buttons["assess"])
    yield from desktop.settle()
