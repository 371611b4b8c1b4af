"""From an agency's station list alone to a rated station and a corrected record."""

from qgis.core import QgsFeature, QgsGeometry, QgsProject, QgsVectorFileWriter, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDialog


def run(desktop):
    yield from match_a_shapefile(desktop)
    yield from type_in_the_weir(desktop)
    yield from assess_and_convert(desktop)
    yield from start_from_nothing(desktop)


def match_a_shapefile(desktop):
    scratch = QgsVectorLayer(
        "Point?crs=EPSG:4326&field=Kode:string&field=Site Name:string&field=Status:string",
        "",
        "memory",
    )
    feature = QgsFeature(scratch.fields())
    feature.setAttributes(["007", "<b>O'Kiep (made up)", "open"])
    feature.setGeometry(QgsGeometry.fromWkt("POINT (24 -30)"))
    scratch.dataProvider().addFeatures([feature])
    path = str(desktop.home / "list.shp")
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "ESRI Shapefile"
    QgsVectorFileWriter.writeAsVectorFormatV3(scratch, path, scratch.transformContext(), options)
    desktop.iface.addVectorLayer(path, "Gauges", "ogr").setName("Gauges")
    desktop.plugin.actions["dock"].trigger()
    QTimer.singleShot(0, desktop.plugin.actions["layers"].trigger)
    dialog = yield from desktop.dialog()
    columns = dialog.pages["stations"].form.editors
    dialog.accept()
    desktop.record["matching"] = columns["name"].currentText(), dialog.note.text()
    yield from desktop.drop_down(columns["station_id"], "Kode")
    desktop.shoot("matching", dialog)
    dialog.accept()
    yield from desktop.settle()
    yield from desktop.choose("007")
    desktop.record["without_crests"] = desktop.dock.view.card.text


def type_in_the_weir(desktop):
    yield from desktop.press(desktop.dock.buttons["edit"])
    desktop.record["asked_first"] = yield from desktop.answer("Write to my files")
    editor = yield from desktop.dialog()
    desktop.shoot("editor_station", editor)
    editor.tabs.setCurrentIndex(1)
    for width, level in (("3", "100"), ("6,5", "100,3")):
        editor.add_crest()
        editor.crest.editors["type"].setCurrentText("V-notch")
        shown = [name for name, box in editor.crest.editors.items() if box.isVisible()]
        editor.crest.editors["type"].setCurrentText("Crump")
        QTest.keyClicks(editor.crest.editors["width"], width)
        QTest.keyClicks(editor.crest.editors["level"], level)
    desktop.record["notch_fields"] = shown
    editor.tabs.setCurrentIndex(2)
    for years, bed in ((6, 98.8), (1, 99.5)):
        editor.pasted.setPlainText(f"0\t102\n2\t{bed}\n7\t{bed - 0.2}\n11\t{bed}\n13\t102\n")
        editor.add_survey()
        desktop.record["undated_paste"] = editor.note.text()
        day = QDate.currentDate().addYears(-years).toString("yyyy-MM-dd")
        desktop.record.setdefault("typed_dates", []).append(day)
        yield from desktop.press(editor.date)
        yield from desktop.type(day)
        editor.add_survey()
    yield desktop.quiet()
    desktop.shoot("editor_surveys", editor)
    editor.tabs.setCurrentIndex(1)
    yield desktop.quiet()
    desktop.shoot("editor", editor)
    yield from desktop.confirm(editor)
    (entry,) = desktop.plugin.session.listing.layers.network.entries
    desktop.record["saved_dates"] = [survey.date for survey in entry.surveys]
    desktop.record["widths"] = [
        f["width"] for f in desktop.plugin.session.layers["crests"].getFeatures()
    ]


def assess_and_convert(desktop):
    dock = desktop.dock
    yield from desktop.press(dock.buttons["assess"])
    yield from desktop.settle()
    feature = desktop.feature("007", "Kode")
    desktop.record["assessed"] = feature["Status"], feature["wr_status"]
    desktop.shoot("own_layers")
    day = QDate.currentDate().addYears(-2).toString("yyyy-MM-dd")
    (desktop.home / "logger.csv").write_text(f"time,RIVS\n{day} 00:00,0.5\n{day} 01:00,0.6\n")
    desktop.record["record_messages"] = []
    for column in ("", "RIVS"):
        yield from desktop.press(dock.buttons["record"])
        dialog = yield from desktop.dialog()
        yield from desktop.press(dialog.column if column else dialog.file.lineEdit())
        yield from desktop.type(column or str(desktop.home / "logger.csv"), "Tab")
        desktop.shoot("convert", dialog)
        yield from desktop.confirm(dialog)
        desktop.record["record_messages"].append(desktop.message)
        desktop.shoot(f"converted{column}")
    yield from desktop.press_named((yield from desktop.window("MadeWindow")), "Close")
    stations = desktop.plugin.session.layers["stations"]
    desktop.record["has_volume"] = "miss_m3" in stations.fields().names()
    desktop.record["to_undo"] = desktop.plugin.actions["undo"].text()
    drift = desktop.feature("007", "Kode")["drift_pct"]
    own = desktop.plugin.session.binding
    yield from desktop.press(dock.worklist.back)
    yield from desktop.press(dock.buttons["copy_in"])
    window = yield from desktop.import_window()
    desktop.shoot("copy_in")
    yield from desktop.finish_import(window)
    copy = desktop.feature("007")
    desktop.record["copied"] = (
        *(dock.title.text(), dock.offer.isVisible(), copy["status"], copy["input_Status"]),
        copy["drift_pct"] == drift,
    )
    desktop.plugin.session.bind(own)
    yield from desktop.settle()
    crests = desktop.plugin.session.layers["crests"]
    crests.startEditing()
    crests.changeAttributeValue(1, crests.fields().indexFromName("width"), 300.0)
    crests.commitChanges()
    yield from desktop.settle()
    yield from desktop.settle()
    edited = desktop.feature("007", "Kode")
    desktop.record["after_table_edit"] = edited["wr_status"], edited["stale"]
    yield from desktop.pick("network", "Check")
    yield from desktop.settle()
    window = yield from desktop.window("ProblemsWindow")
    yield from desktop.press_item(window.table, window.table.model().index(0, 2))
    desktop.shoot("problems")
    desktop.record["problems"] = window.table.item(0, 2).text(), dock.view.assessment.station_id
    yield from desktop.press_named(window, "Close")


def start_from_nothing(desktop):
    QgsProject.instance().clear()
    desktop.plugin.runner.run("createnetwork", {"OUTPUT": str(desktop.home / "new.gpkg")})
    yield from desktop.settle()
    desktop.record["empty_network"] = desktop.dock.problem.text()
    yield from desktop.pick("network", "New station")
    editor = yield from desktop.dialog()
    for name, text in (("station_id", "N1"), ("longitude", "24"), ("latitude", "-30")):
        editor.usual.editors[name].setText(text)
    editor.add_crest()
    for name, text in (("width", "2"), ("level", "0"), ("pool_depth", "1")):
        editor.crest.editors[name].setText(text)
    editor.accept()
    yield from desktop.settle()
    desktop.record["new_station"] = (
        desktop.dock.view.assessment.status,
        desktop.feature("N1").geometry().asWkt(),
    )
    layers = desktop.plugin.session.layers
    for name in ("stations", "crests"):
        form: QDialog = desktop.iface.getFeatureForm(layers[name], next(layers[name].getFeatures()))
        form.show()
        yield desktop.quiet()
        desktop.shoot(f"form_{name}", form)
        form.close()
