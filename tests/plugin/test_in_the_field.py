"""The project in the field, by QGIS's offline editing; and its papers and its map."""

import base64
import datetime as dt
import subprocess

import pytest
from PIL import Image
from qgis.core import (
    QgsExpressionContextScope,
    QgsGeometry,
    QgsOfflineEditing,
    QgsPointXY,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from qgis.PyQt.QtGui import QImage
from support import pools
from support.build import days_ago
from support.importing import write_files
from support.layers import Log, rows_of, run
from weir_rating.plugin.listing import reader_of
from weir_rating.plugin.mapping.backgrounds import add_openstreetmap
from weir_rating.plugin.mapping.printing.network_map import NetworkMap
from weir_rating.plugin.storage.settings import Binding

import rating_core

FILES = {
    "stations.csv": pools.STATIONS + "P2,28.3,-26.2\n",
    "crests.csv": pools.CRESTS,
    "works.csv": f"station_id,year,action,counts_from\nP1,2020,survey,{days_ago(9)}\n",
    **{f"P1 {days_ago(days)}.csv": pools.tape([4]) for days in (2000, 100)},
}


def imported(folder, files):
    log = Log()
    write_files(folder, files)
    parameters = {"FOLDER": str(folder), "NETWORK": str(folder.parent / "n.gpkg")}
    return run("importfiles", parameters, log, OUTPUT="TEMPORARY_OUTPUT")["STEP"], log


@pytest.fixture
def layers(project, tmp_path):
    imported(tmp_path / "in", FILES)
    return Binding.of(project).layers(project)


def added_at_the_weir(layer, **typed):
    """As a phone adds a row: with the form's defaults, and its own position as a variable."""
    context, scope = layer.createExpressionContext(), QgsExpressionContextScope()
    here = QgsGeometry.fromPointXY(QgsPointXY(28.0002, -26.0001))
    scope.setVariable("position_coordinate", here)
    context.appendScope(scope)
    values = {layer.fields().indexFromName(name): value for name, value in typed.items()}
    place = here.coerceToType(layer.wkbType())[0] if layer.isSpatial() else QgsGeometry()
    assert layer.startEditing()
    assert layer.addFeature(QgsVectorLayerUtils.createFeature(layer, place, values, context))
    assert layer.commitChanges()


def test_rows_that_are_added_offline_come_back_with_their_station_and_time(
    project, layers, tmp_path
):
    project.write(str(tmp_path / "n.qgz"))
    editing, ids = QgsOfflineEditing(), [layer.id() for layer in layers.values()]
    container = QgsOfflineEditing.ContainerType.GPKG
    assert editing.convertToOfflineProject(str(tmp_path), "phone.gpkg", ids, False, container)
    offline = Binding.of(project).layers(project)
    assert "phone.gpkg" in offline["gaugings"].source()
    added_at_the_weir(offline["gaugings"], stage=0.3, discharge=3.0)
    added_at_the_weir(offline["checks"], stage=0.31)
    added_at_the_weir(offline["attachments"], path="DCIM/1.jpg")
    for chainage, level in ((0, 102), (2, 99), (7, 99), (12, 99), (14, 102)):
        added_at_the_weir(offline["sections"], chainage=chainage, elevation=level)
    editing.synchronize()
    entry = rating_core.read_network(tmp_path / "n.gpkg").entry("P1")
    assert entry.station.gaugings.discharge.tolist() == [3.0]
    assert entry.station.surveys[-1].date == entry.attachments[0].date == dt.date.today()
    assert entry.attachments[0].file == tmp_path / "DCIM" / "1.jpg"
    (check,) = rows_of(f"{tmp_path / 'n.gpkg'}|layername=checks")
    assert (check["station_id"], check["time"][:10]) == ("P1", str(dt.date.today()))


def test_the_forms_are_short_and_results_cannot_be_typed_over(layers):
    for name in ("sections", "gaugings", "checks", "attachments"):
        assert len(layers[name].editFormConfig().tabs()[0].children()) <= 6
    form, index = layers["stations"].editFormConfig(), layers["stations"].fields().indexFromName
    assert [form.readOnly(index(name)) for name in ("status", "drift_pct", "name")] == [1, 1, 0]


def test_an_import_tells_what_changed_and_its_undoing_plans_the_work_again(
    project, layers, tmp_path
):
    def state():
        return rows_of(f"{tmp_path / 'n.gpkg'}|layername=works")[0]["state"]

    silted = "chainage,elevation\n0,102\n2,99.3\n7,99.3\n12,99.3\n14,102\n"
    step, log = imported(tmp_path / "next", {f"P1 {days_ago(1)}.csv": silted})
    assert "What changed: P1: Rating holds to Needs a new rating; P1: “Survey the pool” is" in log
    assert state() == "done"
    run("undo", Binding.of(project).parameters(project), STEP=step)
    assert state() == "planned"


def test_a_photograph_is_copied_beside_the_network_and_shows_in_the_report(layers, tmp_path):
    (tmp_path / "camera").mkdir()
    Image.new("RGB", (900, 600), "green").save(tmp_path / "camera" / "P1 gauge.png")
    imported(tmp_path / "camera", {})
    (tmp_path / "camera" / "P1 gauge.png").unlink()
    assert rating_core.read_network(tmp_path / "n.gpkg").entry("P1").attachments[0].file.is_file()
    assert "data:image/jpeg" in (tmp_path / "n_reports" / "P1.html").read_text(encoding="utf-8")


def test_each_station_of_the_example_has_a_sheet_of_one_page_and_gdal_reads_the_gpx(
    project, tmp_path
):
    run("example", {"FOLDER": str(tmp_path)})
    parameters = Binding.of(project).parameters(project)
    pdf, _, gpx = run("fieldsheets", parameters, FOLDER=str(tmp_path / "trip"))["FILES"]
    text = subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True).stdout
    stations = {row["station_id"] for row in rows_of(project.mapLayer(parameters["STATIONS"]))}
    assert text.count("page 1 of 1") == text.count("\f") == len(stations)
    points = QgsVectorLayer(f"{gpx}|layername=waypoints", "", "ogr")
    assert {row["name"] for row in rows_of(points)} >= {s for s in stations if s.startswith("EX")}


def test_the_map_of_the_network_s_pdf_shows_each_station_in_its_colour(project, layers):
    binding = Binding.of(project)
    entries = reader_of(layers, binding.options, binding.thresholds, False)(abs).layers.chosen
    found = rating_core.assess(rating_core.read_network(layers["stations"].source().split("|")[0]))
    outcomes = {each.entry.row: (each.station_id, each.outcome) for each in found}
    picture = NetworkMap(project, layers["stations"], entries).drawn(outcomes)
    image = QImage.fromData(base64.b64decode(picture.source.partition(",")[2]))
    places = ((x, y) for x in range(0, image.width(), 9) for y in range(0, image.height(), 9))
    assert {image.pixelColor(x, y).name() for x, y in places} >= {"#009e73", "#f1f0e4"}


def test_no_layer_is_from_the_internet_until_it_is_asked_for(project, layers):
    assert {layer.providerType() for layer in project.mapLayers().values()} == {"ogr"}
    for _ in range(2):
        add_openstreetmap(project)  # There is no canvas, so no tile is fetched.
    names = [node.name() for node in project.layerTreeRoot().children()]
    assert names == ["n", "© OpenStreetMap contributors", "World map"]
