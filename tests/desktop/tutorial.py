"""The ten-minute tutorial, from the ZIP to a project that has been moved and opened again."""

import shutil

import qgis.utils
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsProject,
    QgsRenderContext,
)
from qgis.PyQt.QtCore import QDate, QEvent, QPoint
from qgis.PyQt.QtWidgets import QAction, QDialogButtonBox, QDockWidget

STATION = "EX03"


def run(desktop):
    yield from open_the_example(desktop)
    yield from look_at_a_station(desktop)
    yield from import_assess_and_adopt(desktop)
    yield from print_and_move(desktop)
    yield from leave(desktop)


def context_of(desktop, feature):
    layer = desktop.plugin.session.layers["stations"]
    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    context.setFeature(feature)
    return context


def symbol_colour(desktop):
    layer, feature, context = (
        desktop.plugin.session.layers["stations"],
        desktop.feature(STATION),
        QgsRenderContext(),
    )
    context.setExpressionContext(context_of(desktop, feature))
    renderer = layer.renderer().clone()
    renderer.startRender(context, layer.fields())
    colour = renderer.symbolForFeature(feature, context).color().name()
    renderer.stopRender(context)
    return colour


def open_the_example(desktop):
    desktop.record["heavy_at_start"] = sorted(
        {"pandas", "matplotlib"} & set(qgis.utils.sys.modules)
    )
    desktop.plugin.actions["dock"].trigger()
    yield desktop.quiet()
    desktop.shoot("welcome")
    yield from desktop.press(desktop.dock.buttons["example"])
    yield lambda: desktop.plugin.session.listing is not None
    yield from desktop.settle()
    desktop.record["worklist"] = [listed.legend_key for listed in desktop.dock.worklist.stations]
    desktop.record["stale_at_first"] = sum(
        listed.is_stale for listed in desktop.dock.worklist.stations
    )
    desktop.iface.messageBar().clearWidgets()
    yield from desktop.settle()
    desktop.shoot("network")


def look_at_a_station(desktop):
    dock, stations = desktop.dock, desktop.plugin.session.layers["stations"]
    stations.selectByIds([desktop.feature("EX21").id()])
    desktop.record["chosen_from_map"] = dock.view.assessment.station_id
    for tab in ("Silt", "Weir"):
        yield from desktop.press_tab(dock.view.tabs, tab)
        desktop.shoot(tab.lower(), dock)
    yield from desktop.choose(STATION)
    desktop.record["selected_from_list"] = [f["station_id"] for f in stations.selectedFeatures()]
    yield from desktop.settle()
    water = dock.view.water
    before = water.stage.value(), water.readout.text()
    canvas = water.plot.canvas
    yield from desktop.press(canvas, QPoint(canvas.width() // 2, int(canvas.height() * 0.3)))
    desktop.record["water"] = [before, (water.stage.value(), water.readout.text())]
    yield desktop.quiet()
    desktop.shoot("overview")
    window = desktop.iface.mainWindow()
    desktop.record["fits"] = window.screen().geometry().contains(window.geometry())
    for tab in ("Curves", "Timeline", "Table"):
        yield from desktop.press_tab(dock.view.tabs, tab)
        desktop.shoot(tab.lower(), dock)
    yield from desktop.press(dock.view.table.copy_button)
    desktop.record["copied"] = QgsApplication.clipboard().text().splitlines()[:2]
    yield from desktop.press_tab(dock.view.tabs, "Weir")
    yield from desktop.press(dock.worklist.search)
    yield from desktop.type("pool")
    desktop.record["searched"] = sorted(listed.entry.station_id for listed in dock.worklist.shown)
    yield from desktop.xdotool("key", "ctrl+a", "BackSpace")
    for theme in ("By rating error", "By silt", "By age", "By status"):
        yield from desktop.pick("map", theme)
        yield from desktop.settle()
        desktop.shoot(theme.lower().replace(" ", "_"))


def import_assess_and_adopt(desktop):
    dock = desktop.dock
    desktop.record["colours"] = [symbol_colour(desktop)]
    latest = dock.view.assessment.station.latest_survey
    rows = (
        f"{x:.2f};{z + 0.02 * (3 < x < 23):.3f}".replace(".", ",")
        for x, z in zip(latest.chainage, latest.elevation)
    )
    path = desktop.home / f"survey {QDate.currentDate().toString('yyyy-MM-dd')}.csv"
    path.write_text("Dist;RL\n" + "\n".join(rows))
    window = yield from desktop.add_file(path)
    yield from desktop.finish_import(window)
    feature = desktop.feature(STATION)
    desktop.record["after_import"] = (
        desktop.message,
        feature["status"],
        feature["stale"],
        feature["surveyed"] == QDate.currentDate(),
    )
    yield from desktop.press(dock.buttons["adopt"])
    dialog = yield from desktop.dialog()
    yield from desktop.press(dialog.note)
    yield from desktop.type("After the winter survey")
    desktop.shoot("adopt", dialog)
    yield from desktop.press(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))
    yield from desktop.settle()
    desktop.record["colours"].append(symbol_colour(desktop))
    feature, issued = desktop.feature(STATION), desktop.plugin.session.layers["rating_history"]
    desktop.record["after_adopt"] = feature["status"], feature["stale"], issued.featureCount()
    desktop.shoot("adopted")


def print_and_move(desktop):
    for entry in ("This station's report", "PDF of the network"):
        yield from desktop.pick("export", entry)
        yield from desktop.settle()
    project, folder = QgsProject.instance(), desktop.opened[0].parents[1]
    assert project.write(str(folder / "example.qgz"))
    project.clear()
    yield desktop.quiet()
    desktop.record["page_when_closed"] = desktop.dock.pages.currentIndex()
    moved = desktop.home / "moved é"
    shutil.move(folder, moved)
    desktop.record["pdfs"] = [moved / path.relative_to(folder) for path in desktop.opened]
    desktop.iface.addProject(str(moved / "example.qgz"))
    yield from desktop.settle()
    yield from desktop.choose(STATION)
    layer, feature = desktop.plugin.session.layers["stations"], desktop.feature(STATION)
    (action,) = layer.actions().actions("Feature")
    desktop.opened.clear()
    action.run(layer, feature, context_of(desktop, feature))
    yield from desktop.press(desktop.dock.buttons["report"])
    yield from desktop.settle()
    desktop.plugin.help_action.trigger()
    desktop.record["reopened"] = {
        "status": desktop.dock.view.assessment.status,
        "colour": symbol_colour(desktop),
        "stale": sum(listed.is_stale for listed in desktop.dock.worklist.stations),
        "opened": [path for path in desktop.opened if path.exists()],
        "flow": QgsExpression("weir_discharge(station_id, stage) / q_m3s").evaluate(
            context_of(desktop, feature)
        ),
    }


def leave(desktop):
    desktop.dock.buttons["assess"].click()
    QgsProject.instance().removeMapLayer(desktop.plugin.session.layers["stations"].id())
    yield from desktop.settle()
    desktop.record["removed_while_assessing"] = desktop.message
    desktop.record["page_without_stations"] = desktop.dock.pages.currentIndex()
    QgsProject.instance().clear()
    desktop.dock.buttons["example"].click()
    yield lambda: desktop.plugin.runner.is_busy
    qgis.utils.unloadPlugin("weir_rating")
    QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    yield desktop.quiet(lambda: not QgsApplication.taskManager().countActiveTasks())
    window = desktop.iface.mainWindow()
    menus = (desktop.iface.pluginMenu(), desktop.iface.pluginHelpMenu())
    desktop.record["left_behind"] = [
        *(dock.objectName() for dock in window.findChildren(QDockWidget, "WeirRatingDock")),
        *(action.text() for menu in menus for action in menu.actions() if "Weir" in action.text()),
        *(
            action.text()
            for action in window.findChildren(QAction)
            if action.toolTip() == "Weir Rating" and action.parent() is window
        ),
        *(
            p.id()
            for p in QgsApplication.processingRegistry().providers()
            if p.id() == "weirrating"
        ),
        *filter(QgsExpression.isFunctionName, ["weir_discharge"]),
    ]
