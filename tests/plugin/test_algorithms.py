"""The other algorithms, the network file and the expression functions."""

import datetime as dt
import sqlite3
import subprocess
import zipfile
from contextlib import closing

import numpy as np
import pytest
from osgeo import gdal, osr
from qgis.core import QgsApplication, QgsExpression, QgsProcessingException
from support import by_hand
from support.layers import (
    LATEST_AP,
    Log,
    assess,
    drawn_sections,
    on_the_ground,
    reread,
    rows_of,
    run,
    saved,
    scratch,
    worked_layers,
    worked_rows,
)
from weir_rating.plugin.application import dependencies
from weir_rating.plugin.application.resources import ROOT
from weir_rating.plugin.settings.binding import Binding

import rating_core
from rating_core.rating.stored import rating_text

NEW = "TEMPORARY_OUTPUT"
RATED, LATEST = 9.82547, 11.15813  # W2 at stage 0.8, from worked_network_expected.csv


@pytest.fixture
def new_network(tmp_path, project):
    run("createnetwork", {"OUTPUT": str(tmp_path / "new.gpkg")})
    return {name.upper(): layer for name, layer in Binding.of(project).layers(project).items()}


def test_every_algorithm_and_parameter_has_help():
    algorithms = QgsApplication.processingRegistry().providerById("weirrating").algorithms()
    assert len(algorithms) == 23
    for algorithm in algorithms:
        assert algorithm.shortHelpString()
        assert (ROOT / "help" / algorithm.helpUrl().rpartition("/")[2]).exists()
        assert [p.name() for p in algorithm.parameterDefinitions() if not p.help()] == []


def test_a_new_network_has_tables_relations_and_a_version(new_network, project, tmp_path):
    assert len(new_network) == 11
    assert [relation.isValid() for relation in project.relationManager().relations().values()] == [
        True
    ] * 10
    with pytest.raises(QgsProcessingException, match="exists already"):
        run("createnetwork", {"OUTPUT": str(tmp_path / "new.gpkg")})
    project.clear()
    with closing(sqlite3.connect(tmp_path / "new.gpkg")) as database:
        assert database.execute("SELECT version FROM weir_rating_format").fetchall() == [(2,)]
        assert database.execute("PRAGMA foreign_key_list(crests)").fetchone()[2] == "stations"
        database.executescript("UPDATE weir_rating_format SET version = 3")
    with pytest.raises(QgsProcessingException, match="Update Weir Rating"):
        assess(
            {
                name: f"{tmp_path / 'new.gpkg'}|layername={name.lower()}"
                for name in ("STATIONS", "CRESTS")
            }
        )


def test_the_example_reads_without_qgis_too(tmp_path):
    path = run("example", {"FOLDER": str(tmp_path), "OPEN": False})["OUTPUT"]
    stored = [row["status"] for row in rows_of(f"{path}|layername=stations")]
    assert [
        assessment.status for assessment in rating_core.assess(rating_core.read_network(path))
    ] == stored
    assert "The flow record" in (tmp_path / "example_reports" / "EX03.html").read_text(
        encoding="utf-8"
    )


@pytest.mark.parametrize("form", ["LineStringZ", "PointZ"])
def test_a_gnss_survey_joins_drawn_sections_on_their_axis(tmp_path, form):
    layers = {**worked_layers(), "SECTIONS": drawn_sections(form, "EPSG:3857")}
    latest = [row for row in worked_rows("sections") if row["station_id"] == "W1"][-1:-13:-1]
    shots = [
        (*on_the_ground(27.9, -25.8, row["chainage"], 0.2, "EPSG:2052")[::-1], row["elevation"])
        for row in latest
    ]
    (tmp_path / "s.csv").write_text(
        "X,Y,Z\n" + "\n".join(",".join(map(str, shot)) for shot in shots)
    )
    log = Log()
    run(
        "importsurvey",
        layers,
        log,
        STATION_ID="W1",
        FILE=str(tmp_path / "s.csv"),
        SURVEY_DATE="2025-12-01",
        CRS="EPSG:2052",
    )
    row = rows_of(assess(layers)["OUTPUT"])[0]
    assert (row["surveyed"].month(), row["ap_m2"]) == (12, pytest.approx(LATEST_AP, rel=1e-3))
    assert "axes were exchanged" in log


def test_a_section_sampled_from_a_raster(tmp_path):
    raster = gdal.GetDriverByName("GTiff").Create(
        str(tmp_path / "bed.tif"), 300, 20, 1, gdal.GDT_Float32
    )
    x0, y0 = on_the_ground(27.9, -25.8, 0, 0, "EPSG:32735")
    raster.SetGeoTransform((x0 - 2, 0.1, 0, y0 + 1, 0, -0.1))
    raster.SetProjection(osr.GetUserInputAsWKT("EPSG:32735"))
    bed = [(0, 102), (4, 99), (22, 99.6), (26, 102)]
    levels = np.interp(np.arange(300) * 0.1 - 1.95, *zip(*bed))
    raster.GetRasterBand(1).WriteRaster(
        0, 0, 300, 20, np.tile(levels, 20).astype("float32").tobytes()
    )
    del raster
    line = scratch(
        "line",
        [{"n": 1, "wkt": f"LINESTRING ({x0} {y0}, {x0 + 26} {y0})"}],
        "LineString",
        "EPSG:32735",
    )
    layers = worked_layers()
    run(
        "samplesection",
        layers,
        STATION_ID="W1",
        RASTER=str(tmp_path / "bed.tif"),
        LINE=line,
        SURVEY_DATE="2025-12-01",
    )
    strips = ((100.3, -99, 10), (100, 10, 13), (100.6, 13, 99))
    expected = sum(by_hand.area_below(bed, *strip) for strip in strips)
    assert rows_of(assess(layers)["OUTPUT"])[0]["ap_m2"] == pytest.approx(expected, rel=0.005)


def test_discharge_from_a_layer_with_details():
    readings = scratch(
        "readings",
        [
            {"station_id": "W2", "stage": 0.8, "discharge": 1.0, "tailwater": t}
            for t in (0.0, 0.79, 0.9)
        ],
    )
    free, reduced, drowned = rows_of(
        run("discharge", worked_layers(), READINGS=readings, DETAILS=True, OUTPUT=NEW)["OUTPUT"]
    )
    assert (free["discharge"], free["input_discharge"], free["pe_m"]) == pytest.approx(
        (LATEST, 1, 0.3304), rel=1e-3
    )
    assert free["share_1"] + free["share_2"] + free["share_3"] == pytest.approx(100, abs=0.01)
    assert reduced["discharge"] < LATEST
    assert "submerged" in reduced["flags"]
    assert (drowned["discharge"], "drowned" in drowned["flags"]) == (None, True)


def test_a_logger_s_file_is_converted_and_its_volume_written(tmp_path):
    (tmp_path / "log.csv").write_text("Date;Time;Peil\n2025-06-01;00:00;80\n2025-06-01;01:00;80\n")
    layers = worked_layers()
    given = {
        **layers,
        "READINGS_FILE": str(tmp_path / "log.csv"),
        "STATION_ID": "W2",
        "STAGE_COLUMN": "Peil",
        "UNITS": "readings.stage=cm",
    }
    assert [
        row["discharge"] for row in rows_of(run("discharge", given, OUTPUT=NEW)["OUTPUT"])
    ] == pytest.approx([LATEST] * 2, rel=1e-3)
    run("record", given, FOLDER=str(tmp_path / "out"))
    untouched, converted = reread(layers["STATIONS"])
    assert untouched["miss_m3"] is None
    assert (converted["miss_m3"], converted["miss_pct"]) == pytest.approx(
        (3600 * (LATEST - RATED), 100 * (1 - RATED / LATEST)), rel=0.01
    )
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "W2.record.html",
        "annual.csv",
        "daily.csv",
        "monthly.csv",
        "series.csv",
    ]


@pytest.mark.parametrize(
    ("unit", "foot", "column"), [(1, 1.0, "flow_cfs"), (0, 0.3048, "discharge")]
)
def test_rod_flows(unit, foot, column):
    readings = scratch(
        "rod",
        [{"reading": 0.5 * foot, "width": 2 * foot, "ends": ends} for ends in ("No", "Yes", "?")],
    )
    rows = rows_of(
        run("rodflows", {"READINGS": readings}, UNIT=unit, CONTRACTED_FIELD="ends", OUTPUT=NEW)[
            "OUTPUT"
        ]
    )
    assert [row[column] / foot**3 for row in rows[:2]] == pytest.approx([2.303, 2.202], abs=0.0005)
    assert [row["flags"] for row in rows] == ["out_of_range", "out_of_range", "missing"]


def test_gaugings_and_an_agency_s_table_from_files(tmp_path):
    (tmp_path / "g.csv").write_text(
        "datetime,stage,q\n"
        + "".join(f"2025-06-01 0{i}:00,0.8,{LATEST * f}\n" for i, f in enumerate((1.09, 1.11, 1.1)))
    )
    (tmp_path / "t.csv").write_text(f"stage,flow\n0,0\n0.8,{RATED}\n")
    files = {"GAUGINGS_FILE": str(tmp_path / "g.csv"), "RATING_FILE": str(tmp_path / "t.csv")}
    results = run("gaugings", worked_layers(), STATION_ID="W2", OUTPUT=NEW, RESIDUALS=NEW, **files)
    (row,) = rows_of(results["OUTPUT"])
    assert (row["bias_pct"], row["agency_pct"]) == pytest.approx(
        (10, 100 * (RATED / LATEST - 1)), abs=0.02
    )
    assert [r["residual_pct"] for r in rows_of(results["RESIDUALS"])] == pytest.approx(
        [9, 11, 10], abs=0.02
    )


def test_forecast_dig_and_history():
    layers = worked_layers()
    assert "three surveys" in rows_of(run("forecast", layers, OUTPUT=NEW)["OUTPUT"])[0]["message"]
    dug = run("dig", layers, STATION_ID="W2", POOL_LENGTH=10, OUTPUT=NEW, RATINGS=NEW)
    (row,) = rows_of(dug["OUTPUT"])
    assert (row["dig_m3"], row["drift_then"]) == pytest.approx((10 * row["dig_m2"], -2), abs=0.02)
    assert rows_of(dug["RATINGS"])[80]["discharge"] > LATEST
    rows = rows_of(run("ratinghistory", layers, STATION_ID="W2", OUTPUT=NEW)["OUTPUT"])
    assert [row["discharge"] for row in rows if row["stage"] == 0.8] == pytest.approx(
        [RATED, LATEST], rel=1e-3
    )


def test_adopting_is_one_step_that_can_be_reproduced_and_undone(tmp_path, project):
    layers = {
        **worked_layers(),
        "RATING_HISTORY": scratch(
            "history", [dict.fromkeys(("station_id", "adopted_on", "rating", "inputs"), "")]
        ),
    }
    layers = saved(layers, tmp_path, "gpkg")
    project.addMapLayers(list(layers.values()))
    with pytest.raises(QgsProcessingException, match="too shallow"):
        run("adopt", layers, STATION_ID="W1", AS_OF="2026-01-01")
    assert run("adopt", layers, STATION_ID="W2", AS_OF="2026-01-01")["STATUS"] == "ok"
    row, issued = reread(layers["STATIONS"])[1], reread(layers["RATING_HISTORY"])[-1]
    assert (row["status"], row["rated_on"].toPyDate()) == ("ok", dt.date(2025, 6, 1))
    assert (issued["method"], issued["version"], issued["adopted_on"]) == (
        "wrc",
        rating_core.__version__,
        "2026-01-01",
    )
    assert rating_text(rating_core.reproduce(issued)) == issued["rating"]
    assert rows_of(assess(layers)["OUTPUT"])[1]["inputs_key"] == row["inputs_key"]
    run("undo", layers, AS_OF="2026-01-01")
    row, history = reread(layers["STATIONS"])[1], reread(layers["RATING_HISTORY"])
    assert (row["rated_on"], row["status"], len(history)) == (None, "recalibrate", 1)


def test_exports_and_a_formula_that_stays_text_in_xlsx(tmp_path):
    rows = {
        name: [
            {**row, "station_id": row["station_id"].replace("W2", "=1+1")}
            for row in worked_rows(name)
        ]
        for name in ("stations", "crests", "sections")
    }
    layers = {name.upper(): scratch(name, table) for name, table in rows.items()}
    files = [
        file
        for form in range(6)
        for file in run("export", layers, FORMAT=form, FOLDER=str(tmp_path))["FILES"]
    ]
    assert len(files) == len(list(tmp_path.iterdir())) == 7
    assert rows_of(str(tmp_path / "ratings.xlsx"))[121 + 80]["discharge"] == pytest.approx(
        LATEST, rel=1e-3
    )
    with zipfile.ZipFile(tmp_path / "ratings.xlsx") as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")
        assert b"=1+1" in book.read("xl/sharedStrings.xml")


def test_a_pdf_for_each_station(tmp_path):
    files = run("stationpdf", worked_layers(name="<b>x"), FOLDER=str(tmp_path))["FILES"]
    assert len(files) == 2
    assert "W1 <b>x" in subprocess.check_output(["pdftotext", files[0], "-"], text=True)


def test_expressions_follow_the_project_s_network(project):
    layers = worked_layers()
    project.addMapLayers(list(layers.values()))
    Binding({name.lower(): layer.id() for name, layer in layers.items()}).save(project)

    def value(text):
        expression = QgsExpression(text)
        result = expression.evaluate()
        return expression.evalErrorString() or result

    assert value("weir_discharge('W2', 0.8)") == pytest.approx(LATEST, rel=1e-3)
    assert value("weir_discharge('W2', 0.8, to_date('2015-06-01'))") == pytest.approx(
        RATED, rel=1e-3
    )
    assert value(f"weir_stage('W2', {LATEST})") == pytest.approx(0.8, abs=1e-4)
    assert value("weir_flags('W2', -1)") == "below_crest"
    assert 4 < value("weir_uncertainty('W2', 0.8)") < 4.5
    assert value("weir_discharge('W2', NULL) IS NULL")
    assert "no station 'W9'" in value("weir_discharge('W9', 1)")
    layers["CRESTS"].startEditing()
    layers["CRESTS"].deleteFeatures([4, 5, 6])
    assert "no crests" in value("weir_discharge('W2', 0.8)")
    layers["CRESTS"].rollBack()


def test_a_missing_package_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(dependencies, "PACKAGES", ("numpy", "absent_package"))
    with pytest.raises(QgsProcessingException, match="apt-get install python3-absent_package"):
        assess(worked_layers())
