"""The tutorial's main path, with a real mouse and keyboard: from a folder to a status map."""

from qgis.core import QgsProject, QgsRenderContext
from qgis.PyQt.QtWidgets import QToolButton


def run(desktop):
    yield from import_the_folder(desktop)
    desktop.record.update(map_and_panel(desktop), clicks=desktop.clicks)
    yield from change_a_setting(desktop)
    # The driver now ends QGIS at once: the project has never been saved.


def show_panel(desktop):
    widgets = desktop.plugin.actions["dock"].associatedWidgets()
    yield from desktop.press(next(each for each in widgets if isinstance(each, QToolButton)))
    yield lambda: desktop.dock is not None
    yield desktop.quiet()


def select(desktop, window, name):
    (row,) = (i for i, p in enumerate(window.files.proposals) if name in p.incoming.label)
    yield from desktop.press_item(window.files, window.files.model().index(row, 0))


def shoot_without_home(desktop, window, name, widget=None):
    """The manual's pictures do not show where they were made."""
    line = window.destination.line
    whole = line.text()
    line.setText(whole.replace(str(desktop.home), "~"))
    yield desktop.quiet()
    desktop.shoot(name, widget)
    line.setText(whole)


def import_the_folder(desktop):
    yield from show_panel(desktop)
    desktop.shoot("welcome")
    yield from desktop.press(desktop.dock.buttons["folder"])
    yield from desktop.choose_file(desktop.home / "Heron catchment")
    window = yield from desktop.import_window()
    desktop.record["asked"] = [p.incoming.label for p in window.files.proposals if p.questions]
    desktop.shoot("import_question")
    yield from desktop.drop_down(window.form.editors["station_id"], "MADE10")
    yield from desktop.import_window()
    for words in ("Feet", "XS-7"):
        yield from desktop.answer_with(window, words)
    desktop.record["still_asked"] = sum(bool(p.questions) for p in window.files.proposals)
    for name, picture in (("2010.csv", "import_survey"), ("Station list", "import_list")):
        yield from select(desktop, window, name)
        yield from shoot_without_home(desktop, window, picture, window)
    desktop.record["saved_early"] = window.destination.path.exists()
    yield from desktop.press(window.buttons["import"])
    yield lambda: desktop.plugin.session.listing is not None
    yield from desktop.settle()
    desktop.shoot("imported")


def map_and_panel(desktop):
    """What is drawn for each station in the map's view, and what the panel says."""
    layer, canvas = desktop.plugin.session.layers["stations"], desktop.iface.mapCanvas()
    view = canvas.mapSettings().mapToLayerCoordinates(layer, canvas.extent())
    context, renderer = (
        QgsRenderContext.fromMapSettings(canvas.mapSettings()),
        layer.renderer().clone(),
    )
    renderer.startRender(context, layer.fields())
    colours = {}
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        if view.contains(feature.geometry().asPoint()):
            colours[feature["station_id"]] = (
                renderer.symbolForFeature(feature, context).color().name()
            )
    renderer.stopRender(context)
    listed = desktop.dock.worklist.stations
    entry = desktop.plugin.session.listing.layers.network.entry("MADE10")
    return {
        "colours": colours,
        "filled": max(
            layer.extent().width() / view.width(), layer.extent().height() / view.height()
        ),
        "title": desktop.dock.title.text(),
        "list": [(each.entry.station_id, each.legend_key, each.is_stale) for each in listed],
        "own": [desktop.feature("MADE07")[name] for name in ("River", "input_Status")],
        "total_station": [
            (str(s.date)[:4], s.chainage[-1], s.elevation[0], s.elevation[-1])
            for s in entry.station.surveys
        ],
        "project_file": QgsProject.instance().fileName(),
    }


def change_a_setting(desktop):
    yield from desktop.pick("network", "Layers and settings")
    dialog = yield from desktop.dialog()
    yield from desktop.press(dialog.numbers[2])
    yield from desktop.xdotool("key", "ctrl+a")
    yield from desktop.type("7", "Return")
    yield from desktop.settle()
