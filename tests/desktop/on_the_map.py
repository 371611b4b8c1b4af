"""A station is placed on a drone's raster, its weir and a section are drawn, and its silt shown."""

import sys
from pathlib import Path

from own_timeline import import_the_folder
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QPoint

sys.path.append(str(Path(__file__).parents[1]))
from support import pools

FILES = {
    "stations.csv": "station_id,name,longitude,latitude\nP0,Far Weir,28.2,-26.1\n",
    "crests.csv": "station_id,type,width,level,pool_depth\nP0,crump,6,100,1.5\n",
}


def run(desktop):
    yield from import_the_folder(desktop, FILES, "P0")
    raster, project = desktop.home / "drone 2025-06-20.tif", QgsProject.instance()
    pools.write_raster(raster, "bar")
    layer = project.addMapLayer(QgsRasterLayer(str(raster), "Drone"), False)
    project.layerTreeRoot().addLayer(layer)
    canvas = desktop.iface.mapCanvas()
    to_map = QgsCoordinateTransform(
        QgsCoordinateReferenceSystem("EPSG:4326"), project.crs(), project
    )
    view = QgsRectangle(*pools.degrees(-3, 47), *pools.degrees(17, -8))
    canvas.setExtent(to_map.transformBoundingBox(view))
    canvas.refresh()
    yield from desktop.settle()

    def click_at(*places):
        for x, y in places:
            dot = canvas.getCoordinateTransform().transform(
                to_map.transform(QgsPointXY(*pools.degrees(x, y)))
            )
            yield from desktop.press(canvas.viewport(), QPoint(round(dot.x()), round(dot.y())))

    yield from desktop.pick("map", "Place a new station")
    yield from click_at((7, 0))
    yield from set_up(desktop, (yield from desktop.dialog()))
    yield from desktop.pick("map", "Draw this station's weir")
    yield from click_at((2, 0), (12, 0))
    yield from desktop.settle()

    tape = desktop.home / "P1 2015-06-20.csv"
    tape.write_text(pools.tape([4, 13, 22, 31, 40]))
    yield from desktop.finish_import((yield from desktop.add_file(tape)))
    yield from desktop.pick("map", "Draw a section")
    yield from click_at((0, 4), (14, 4))
    dialog = yield from desktop.dialog()
    yield from desktop.type("2025-06-20")
    desktop.shoot("section")
    yield from desktop.confirm(dialog)
    station = desktop.dock.view.assessment.station
    desktop.record["place"] = [float(station.site.place.x[0]), float(station.site.place.y[0])]
    desktop.record["drawn"] = [
        station.surveys[-1].distance,
        desktop.dock.view.assessment.ratings.pools[-1].ap,
    ]

    later = raster.with_name("drone 2026-06-20.tif")
    pools.write_raster(later, "wedge")
    window = yield from desktop.add_file(later)
    desktop.shoot("raster")
    yield from desktop.finish_import(window)
    project.removeMapLayer(layer)
    yield from look_at_the_silt(desktop)


def set_up(desktop, editor):
    yield from desktop.press(editor.usual.editors["station_id"])
    yield from desktop.type("P1")
    yield from desktop.press_tab(editor.tabs, "Crests")
    yield from desktop.press_named(editor, "Add")
    for name, text in (("width", "10"), ("level", "100")):
        yield from desktop.press(editor.crest.editors[name])
        yield from desktop.xdotool("key", "ctrl+a")
        yield from desktop.type(text)
    yield from desktop.confirm(editor)


def look_at_the_silt(desktop):
    canvas, tree = desktop.iface.mapCanvas(), desktop.dock.worklist.tree
    canvas.zoomScale(100_000)
    yield from desktop.settle()
    row = tree.viewport().mapToGlobal(tree.visualItemRect(tree.currentItem()).center())
    yield from desktop.xdotool(
        "mousemove", row.x(), row.y(), "click", "--repeat", 2, "--delay", 60, 1
    )
    yield desktop.pause()
    yield from desktop.settle()
    layers = QgsProject.instance().mapLayers().values()
    desktop.record["layers"] = {each.name(): each.featureCount() for each in layers}
    desktop.record["scale"] = canvas.scale()
    pool = desktop.dock.view.pool
    yield from desktop.press_tab(desktop.dock.view.tabs, "Pool")
    yield from desktop.press(pool.buttons["next"])
    desktop.shoot("pool")
    yield from desktop.press(pool.buttons["rate"])
    yield from desktop.settle()
    desktop.record["rated_on"] = pool.title.text()
