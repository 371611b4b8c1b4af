"""A list in the project as delimited text, in eastings; and a file of tables made beside a list."""

from own_folder import show_panel
from qgis.core import QgsCoordinateReferenceSystem, QgsProject
from qgis.PyQt.QtCore import QTimer, QUrl

LIST = """Station,Name,Easting,Northing
Z9A001,Mill (made up),510000,7220000
Z9A002,Reed (made up),520000,7210000
Z9A003,Otter (made up),530000,7215000
Z9A004,Heron (made up),525000,7725000
"""


def run(desktop):
    path = desktop.home / "master.csv"
    path.write_text(LIST)
    address = f"{QUrl.fromLocalFile(str(path)).toString()}?type=csv&geomType=none"
    desktop.iface.addVectorLayer(address, "master", "delimitedtext")
    yield from show_panel(desktop)
    yield from bind_and_edit(desktop)
    desktop.record["list_is_unchanged"] = path.read_text() == LIST
    yield from open_the_side_file(desktop)


def bind_and_edit(desktop):
    QTimer.singleShot(0, desktop.plugin.actions["layers"].trigger)
    (yield from desktop.dialog()).accept()
    yield from desktop.settle()
    yield from desktop.choose("Z9A001")
    desktop.shoot("bound")
    yield from desktop.press(desktop.dock.buttons["edit"])
    desktop.record["before_editing"] = yield from desktop.answer("Copy the network")
    window = yield from desktop.import_window()
    desktop.record["asked"] = [window.files.current.lines[0]]
    yield from desktop.drop_down(window.form.editors["crs"], "Another")
    yield desktop.quiet()
    dialog = yield from desktop.dialog()
    dialog.setCrs(QgsCoordinateReferenceSystem("EPSG:32735"))
    dialog.accept()
    yield desktop.quiet()
    yield from desktop.import_window()
    desktop.record["asked"].append(window.files.current.lines[0])
    desktop.shoot("far")
    yield from desktop.press(window.buttons["import"])
    yield from desktop.answer("Go back")
    yield from desktop.press(window.answers[-1])
    yield from desktop.import_window()
    yield from desktop.finish_import(window)
    features = desktop.plugin.session.layers["stations"].getFeatures()
    desktop.record["places"] = [feature.geometry().asWkt(2) for feature in features]
    desktop.record["title"] = desktop.dock.title.text()
    desktop.shoot("copied")


def open_the_side_file(desktop):
    QgsProject.instance().clear()
    yield from desktop.settle()
    yield from desktop.press(desktop.dock.buttons["open"])
    yield from desktop.choose_file(desktop.home / "master_weir_rating.gpkg")
    window = yield from desktop.import_window()
    desktop.record["side_file"] = [each.incoming.label for each in window.files.proposals]
    desktop.shoot("side_file")
