"""weirrating:assess on layers of every kind."""

import csv
import gc
import importlib
import shutil
import weakref

import pytest
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
)
from support.build import WORKED
from support.layers import (
    LATEST_AP,
    RATED_AP,
    TOP_FLOWS,
    Log,
    assess,
    drawn_sections,
    reread,
    rows_of,
    run,
    saved,
    scratch,
    worked_layers,
    worked_rows,
    write_back,
)

from rating_core.verdict.status import LOOKS


def assert_worked_results(output):
    rows = rows_of(output)
    assert [row["status"] for row in rows] == ["clear_pool", "recalibrate"], rows[0]["message"]
    for row, flow in zip(rows, TOP_FLOWS.values()):
        assert (row["ap_m2"], row["q_max"]) == pytest.approx((LATEST_AP, flow), rel=1e-3)
        assert row["silt_pct"] == pytest.approx(100 * (1 - LATEST_AP / RATED_AP), abs=0.05)


def test_outputs_and_reports(tmp_path):
    out = {
        "OUTPUT": str(tmp_path / "out.gpkg"),
        "RATINGS": str(tmp_path / "r.csv"),
        "REPORTS": str(tmp_path / "reports"),
    }
    results = assess(worked_layers(), POOLS="TEMPORARY_OUTPUT", **out)
    assert_worked_results(results["OUTPUT"])
    assert [row["report"] for row in rows_of(results["OUTPUT"])] == [
        "reports/W1.html",
        "reports/W2.html",
    ]
    assert (tmp_path / "reports" / "W1.html").exists()
    assert len(rows_of(results["RATINGS"])) == 2 * 121
    assert sorted({row["ap_m2"] for row in rows_of(results["POOLS"])}) == pytest.approx(
        [LATEST_AP, RATED_AP], rel=1e-4
    )


@pytest.mark.parametrize("form", ["LineStringZ", "PointZ"])
@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:32735",
        "EPSG:4326",
        "EPSG:3857",
        "PROJ:+proj=utm +zone=35 +south +datum=WGS84 +units=us-ft",
        "EPSG:2052",
    ],
    ids=["utm", "degrees", "web mercator", "feet", "lo27"],
)
def test_drawn_sections_in_any_crs_join_their_nearest_station(form, crs):
    assert_worked_results(
        assess({**worked_layers(), "SECTIONS": drawn_sections(form, crs, named=False)})["OUTPUT"]
    )


def test_sections_out_of_reach_are_reported():
    log, layers = (
        Log(),
        {**worked_layers(), "SECTIONS": drawn_sections("LineStringZ", "EPSG:4326", named=False)},
    )
    layers["STATIONS"] = scratch(
        "stations", [{**row, "wkt": "POINT (27 -25)"} for row in worked_rows("stations")], "Point"
    )
    assert assess(layers, log)["ERRORS"] == 2
    assert "no station within 100 m" in log


def test_lines_without_z_name_their_cause():
    flat = scratch(
        "sections",
        [
            {
                "station_id": "W1",
                "survey_date": "2020-01-01",
                "wkt": "LINESTRING (27.9 -25.8, 27.9003 -25.8)",
            }
        ],
        "LineString",
    )
    assert (
        "geometry with Z"
        in rows_of(assess({**worked_layers(), "SECTIONS": flat})["OUTPUT"])[0]["message"]
    )


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "csv", "xlsx"])
def test_each_format_is_read(tmp_path, suffix):
    layers = worked_layers()
    if suffix in ("gpkg", "shp"):
        layers["SECTIONS"] = drawn_sections("LineStringZ", "EPSG:32735")
    assert_worked_results(assess(saved(layers, tmp_path, suffix))["OUTPUT"])


def test_csv_files_with_titles_and_decimal_commas_become_points(tmp_path):
    for file in WORKED.iterdir():
        text = "Made-up network\n\n" + file.read_text().replace(",", ";").replace(".", ",")
        (tmp_path / file.name).write_text(text, encoding="cp1252")
    output = assess({name: str(tmp_path / f"{name.lower()}.csv") for name in worked_layers()})[
        "OUTPUT"
    ]
    assert_worked_results(output)
    assert next(output.getFeatures()).geometry().asWkt(1) == "Point (27.9 -25.8)"


def test_a_delimited_text_layer_keeps_its_leading_zeros(tmp_path):
    for file in WORKED.iterdir():
        (tmp_path / file.name).write_text(file.read_text().replace("W1", "007").replace("W2", "7"))
    address = (tmp_path / "stations.csv").as_uri()
    address += "?type=csv&detectTypes=yes&xField=longitude&yField=latitude&crs=EPSG:4326"
    layers = {name: str(tmp_path / f"{name.lower()}.csv") for name in worked_layers()}
    output = assess({**layers, "STATIONS": QgsVectorLayer(address, "stations", "delimitedtext")})[
        "OUTPUT"
    ]
    assert_worked_results(output)
    assert [row["station_id"] for row in rows_of(output)] == ["007", "7"]


def test_fields_can_be_matched_and_a_selection_used(project):
    rows = [
        {"Kode" if key == "station_id" else key: value for key, value in row.items()}
        for row in worked_rows("stations")
    ]
    stations = project.addMapLayer(scratch("stations", rows, "Point"))
    stations.selectByIds([2])
    layers = {
        **worked_layers(),
        "STATIONS": QgsProcessingFeatureSourceDefinition(stations.id(), True),
    }
    with pytest.raises(QgsProcessingException, match="no column for station_id"):
        assess(layers)
    (row,) = rows_of(assess(layers, FIELDS="stations.station_id=Kode")["OUTPUT"])
    assert (row["Kode"], row["status"]) == ("W2", "recalibrate")


def test_the_output_is_styled_and_names_stay_text(project, tmp_path):
    layers = worked_layers(name='<b>&"[% 1+1 %]')
    parameters = {
        **layers,
        "OUTPUT": str(tmp_path / "a" / "out.gpkg"),
        "REPORTS": str(tmp_path / "a" / "reports"),
    }
    importlib.import_module("processing").runAndLoadResults("weirrating:assess", parameters)
    (layer,) = project.mapLayers().values()
    categories = layer.renderer().categories()
    assert [category.label() for category in categories[:-1]] == [
        look.label for look in LOOKS.values()
    ]
    shapes = {
        (c.symbol().symbolLayer(0).properties()["name"], c.symbol().angle())
        for c in categories[:-1]
    }
    assert len(shapes) == len(LOOKS) - 1  # Not set up is a small, pale circle.
    assert layer.labelsEnabled()
    assert (
        layer.attributeDisplayName(layer.fields().indexFromName("drift_pct")) == "Rating error (%)"
    )
    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    context.setFeature(next(layer.getFeatures()))
    assert '&lt;b&gt;&amp;"[% 1+1 %]' in QgsExpression.replaceExpressionText(
        layer.mapTipTemplate(), context
    )
    (action,) = layer.actions().actions()
    assert QgsExpression.replaceExpressionText(action.command(), context) == str(
        tmp_path / "a" / "reports" / "W1.html"
    )


def test_a_formula_stays_text_in_csv_output(tmp_path):
    assess(worked_layers(name="=1+1"), OUTPUT=str(tmp_path / "out.csv"))
    with open(tmp_path / "out.csv", encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["name"] == "'=1+1"


def test_an_output_never_replaces_its_input(tmp_path):
    layers = saved(worked_layers(), tmp_path, "gpkg")
    with pytest.raises(QgsProcessingException, match="holds the input"):
        assess(layers, OUTPUT=str(tmp_path / "network.gpkg"))
    assert len(rows_of(f"{tmp_path / 'network.gpkg'}|layername=crests")) == 6


def test_a_refused_run_lets_go_of_its_sources(tmp_path):
    layers = saved(worked_layers(), tmp_path, "gpkg")
    with pytest.raises(QgsProcessingException, match="holds the input"):
        assess(layers, OUTPUT=str(tmp_path / "network.gpkg"))
    gc.collect()
    call = importlib.import_module("weir_rating.plugin.algorithms.work.call").Call
    kept = [item for item in gc.get_objects() if type(item) is call]
    assert not [item for item in kept if str(tmp_path) in str(item.parameters.get("OUTPUT"))]


def test_a_finished_run_leaves_no_layer_open(tmp_path):
    """A script that ends with a layer still open crashes as QGIS exits."""
    layers = saved(worked_layers(), tmp_path, "gpkg")
    references = [weakref.ref(layer) for layer in layers.values()]
    gc.disable()
    try:
        assess(layers, WRITE_BACK=True, REPORTS=str(tmp_path / "reports"))
        del layers
        assert [reference() for reference in references] == [None] * 3
    finally:
        gc.enable()


def test_progress_rises_and_a_cancel_leaves_the_old_output(tmp_path):
    assess(worked_layers(), OUTPUT=str(tmp_path / "out.gpkg"))
    old, log, heard = shutil.copy(tmp_path / "out.gpkg", tmp_path / "old"), Log(), []
    log.progressChanged.connect(
        lambda percent: (heard.append(percent), percent > 50 and log.cancel())
    )
    assert assess(worked_layers(name="new"), log, OUTPUT=str(tmp_path / "out.gpkg")) == {}
    assert len(heard) > 1
    assert heard == sorted(heard)
    assert (tmp_path / "out.gpkg").read_bytes() == old.read_bytes()


def test_check_lists_every_problem_at_its_station():
    crests = worked_rows("crests")
    crests[0]["width"], crests[1]["type"], crests[5]["station_id"] = -1.0, "ogee", "W9"
    results = run(
        "check", {**worked_layers(), "CRESTS": scratch("crests", crests)}, OUTPUT="TEMPORARY_OUTPUT"
    )
    found = [
        (f["station_id"], f["severity"], f["field"], f.hasGeometry())
        for f in results["OUTPUT"].getFeatures()
    ]
    assert sorted(found) == [
        ("W1", "error", "type", True),
        ("W1", "error", "width", True),
        ("W9", "warning", "station_id", False),
    ]


def test_silt_entered_beside_a_survey_takes_the_green_from_its_station(tmp_path):
    shots = ((0.0, 3.0), (0.0, -1.0), (4.0, -1.0), (4.0, 3.0))
    survey = {"station_id": "A", "survey_date": "2025-06-01", "silt_depth": 0.0}
    crest = {"station_id": "A", "type": "crump", "width": 4.0, "level": 0.0, "pool_depth": 1.0}
    tables = {
        "stations": [{"station_id": "A"}],
        "crests": [crest],
        "sections": [{**survey, "chainage": x, "elevation": z} for x, z in shots],
    }
    layers = saved({n.upper(): scratch(n, rows) for n, rows in tables.items()}, tmp_path, "gpkg")
    write_back(layers)
    assert reread(layers["STATIONS"])[0]["status"] == "ok"
    store = layers["SECTIONS"].dataProvider()
    assert store.changeAttributeValues({2: {store.fieldNameIndex("silt_depth"): 0.6}})
    write_back(layers)
    (station,) = reread(layers["STATIONS"])
    assert station["reason"] == "check_data"
    assert "'silt_depth'" in station["message"]
