"""The network's print layout."""

import re
import subprocess

from qgis.core import QgsLayoutItemLegend, QgsRectangle
from support.layers import assess, saved, worked_layers
from support.untouched import refused
from weir_rating.plugin.mapping.printing.layout import fill_the_map, network_layout, sheets_of
from weir_rating.plugin.mapping.printing.pages import write_pdf


def test_a_layout_s_worklist_goes_on_past_a_very_long_name(tmp_path, project):
    layers = worked_layers()
    stations = layers["STATIONS"]
    name = stations.fields().indexOf("name")
    stations.dataProvider().changeAttributeValues(
        {f.id(): {name: "Long name " * 400} for f in stations.getFeatures()}
    )
    project.addMapLayers(list(layers.values()))
    assess(layers, WRITE_BACK=True)
    layout = network_layout(project, stations)
    file = write_pdf("", tmp_path / "n.pdf", "", sheets_of(layout, with_worklist=True))
    text = subprocess.check_output(["pdftotext", "-f", "2", file, "-"], text=True)
    assert {"W1", "W2"} <= set(text.split())


def test_a_layout_s_legend_holds_the_stations_alone(project):
    layers = worked_layers()
    project.addMapLayers(list(layers.values()))
    items = network_layout(project, layers["STATIONS"]).items()
    (legend,) = (each for each in items if isinstance(each, QgsLayoutItemLegend))
    project.addMapLayer(worked_layers()["SECTIONS"])
    assert legend.model().rootGroup().findLayerIds() == [layers["STATIONS"].id()]


def test_a_layout_s_map_is_never_left_empty(tmp_path, project):
    stations = saved(worked_layers(), tmp_path, "gpkg")["STATIONS"]
    project.addMapLayer(stations)
    layout = network_layout(project, stations)
    layout.referenceMap().zoomToExtent(QgsRectangle(-50, 50, -49, 51))
    project.layerTreeRoot().findLayer(stations).setItemVisibilityChecked(False)
    fill_the_map(layout, stations)
    assert layout.referenceMap().extent().contains(stations.extent())
    assert project.layerTreeRoot().findLayer(stations).isVisible()


def test_a_large_network_s_layout_has_no_table_and_an_old_one_s_is_left_out(
    tmp_path, project, monkeypatch
):
    layers = worked_layers()
    project.addMapLayers(list(layers.values()))
    assess(layers, WRITE_BACK=True)
    layout = network_layout(project, layers["STATIONS"])
    assert len(sheets_of(layout, with_worklist=True)) == 2
    sheets = sheets_of(layout, with_worklist=False)
    file = write_pdf("<p>Our own list</p>", tmp_path / "network.pdf", "", sheets)
    first, second, _ = subprocess.check_output(["pdftotext", file, "-"], text=True).split("\f")
    assert ("Gauging weirs" in first, "Our own list" in second) == (True, True)
    sizes = subprocess.check_output(["pdfinfo", "-l", "2", file], text=True)
    assert re.findall(r"size: +(\d+) x (\d+)", sizes) == [("842", "595"), ("595", "842")]
    project.layoutManager().removeLayout(layout)
    with refused(tmp_path, "layout was removed"):
        write_pdf("", file, "", sheets)
    monkeypatch.setattr("weir_rating.plugin.mapping.printing.layout.MOST_LISTED", 1)
    assert network_layout(project, layers["STATIONS"]).pageCollection().pageCount() == 1
