"""Results written into the user's own layers: all of them, or nothing."""

import subprocess
import sys
from contextlib import contextmanager

import pytest
from qgis.core import QgsProcessingException
from support.layers import (
    LATEST_AP,
    Log,
    reread,
    run,
    scratch,
    worked_layers,
    worked_rows,
    write_back,
)
from support.stores import contents, inputs
from weir_rating.plugin.jobs import Request, save
from weir_rating.plugin.progress import Progress
from weir_rating.plugin.storage.layers.coordinate_systems import GdalSystems
from weir_rating.plugin.storage.layers.incoming import incoming_files
from weir_rating.plugin.storage.settings import Binding
from weir_rating.plugin.storage.stores.files import FileStore
from weir_rating.plugin.storage.stores.sqlite import SqliteStore
from weir_rating.rating_core import ReadOptions
from weir_rating.rating_core.importing.reading import Setting


def station(layers, station_id="W2"):
    return next(row for row in reread(layers["STATIONS"]) if row["station_id"] == station_id)


def deepen_the_latest_survey(sections):
    index = sections.fields().indexFromName("elevation")
    changes = {
        f.id(): {index: float(f[index]) - 0.2}
        for f in sections.getFeatures()
        if "2025" in str(f[index - 2]) and float(f[index]) < 101
    }
    assert sections.dataProvider().changeAttributeValues(changes)


@pytest.mark.parametrize("store", ["memory", "gpkg", "shp", "csv", "postgis"])
def test_a_second_run_updates_the_same_fields(stored, store):
    layers = stored(store)
    write_back(layers)
    first = station(layers)
    assert (first["status"], float(first["ap_m2"])) == (
        "recalibrate",
        pytest.approx(LATEST_AP, rel=1e-4),
    )
    assert min(float(row["ap_m2"]) for row in reread(layers["SECTIONS"])) == pytest.approx(
        LATEST_AP, rel=1e-4
    )
    deepen_the_latest_survey(layers["SECTIONS"])
    before = inputs(layers)
    write_back(layers)
    assert list(station(layers)) == list(first)
    assert float(station(layers)["ap_m2"]) > LATEST_AP + 2
    assert not any(name.startswith("wr_") for name in layers["SECTIONS"].fields().names())
    assert inputs(layers) == before
    assert "status" in layers["STATIONS"].fields().names()


def test_the_user_s_own_fields_are_kept_unless_asked(stored):
    layers = worked_layers(Status="open")
    layers["SECTIONS"] = scratch(
        "sections", [{**row, "ap_m2": 1.0, "pe_m": 2.0} for row in worked_rows("sections")]
    )
    layers = stored("gpkg", layers)
    for _ in range(2):
        write_back(layers)
        assert (station(layers)["Status"], station(layers)["wr_status"]) == ("open", "recalibrate")
        assert {(row["ap_m2"], row["pe_m"]) for row in reread(layers["SECTIONS"])} == {(1, 2)}
    asked = worked_layers(Status="open")
    write_back(asked, OVERWRITE=True)
    assert station(asked)["Status"] == "recalibrate"


def test_a_reason_of_the_user_s_own_is_kept_in_a_layer_that_format_1_assessed(stored):
    old_results = {"status": "ok", "drift_pct": 0.0, "drift_at": 0.0, "used_meth": "wrc"}
    layers = stored("gpkg", worked_layers(reason="drought study", **old_results))
    for _ in range(2):
        write_back(layers)
        found = station(layers)
        assert (found["status"], found["wr_reason"]) == ("recalibrate", "pool")
        assert found["reason"] == "drought study"


def test_the_user_s_own_style_is_kept_beside_ours(stored):
    layers = stored("memory")
    write_back(layers)
    assert layers["STATIONS"].renderer().type() == "categorizedSymbol"
    layers["STATIONS"].styleManager().setCurrentStyle("Before Weir Rating")
    assert layers["STATIONS"].renderer().type() == "singleSymbol"


def test_a_station_that_falls_into_error_loses_its_old_numbers(stored):
    layers = stored("gpkg")
    write_back(layers)
    layers["CRESTS"].dataProvider().deleteFeatures([4, 5, 6])
    write_back(layers)
    assert (station(layers)["status"], station(layers)["q_max"]) == ("error", None)
    assert {row["ap_m2"] for row in reread(layers["SECTIONS"]) if row["station_id"] == "W2"} == {
        None
    }


def assert_refused(layers, words):
    before = contents(layers)
    with pytest.raises(QgsProcessingException, match=words):
        write_back(layers)
    assert contents(layers) == before


@pytest.mark.parametrize("store", ["gpkg", "shp"])
def test_a_cancel_while_writing(stored, store, monkeypatch):
    layers, log = stored(store), Log()
    before = contents(layers)
    kind = SqliteStore if store == "gpkg" else FileStore
    write = kind.write
    monkeypatch.setattr(kind, "write", lambda *arguments: (write(*arguments), log.cancel()))
    assert write_back(layers, log) == {}
    assert contents(layers) == before


def test_a_failure_part_way_in_a_geopackage(stored, tmp_path):
    layers = stored("gpkg")
    write_back(layers)
    deepen_the_latest_survey(layers["SECTIONS"])
    trigger = (
        "CREATE TRIGGER refuse BEFORE UPDATE ON sections WHEN "
        "NEW.fid = 40 BEGIN SELECT RAISE(ABORT, 'no'); END"
    )
    with another_program(tmp_path / "network.gpkg", trigger):
        assert_refused(layers, "sections could not be written")


def test_a_failure_part_way_in_postgis(stored, server):
    layers = stored("postgis")
    server[1]("ALTER TABLE sections ADD CONSTRAINT refuse CHECK (chainage < 26) NOT VALID")
    assert_refused(layers, "sections could not be written")


@contextmanager
def another_program(path, sql):
    script = (
        "import sqlite3, sys; db = sqlite3.connect(sys.argv[1]); "
        "db.execute(sys.argv[2]); print(flush=True); sys.stdin.read()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script, path, sql], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as other:
        assert other.stdout.readline()
        yield


def test_a_locked_geopackage(stored, tmp_path):
    layers = stored("gpkg")
    before = contents(layers)
    with (
        another_program(tmp_path / "network.gpkg", "BEGIN IMMEDIATE"),
        pytest.raises(QgsProcessingException, match="other programs"),
    ):
        write_back(layers)
    assert contents(layers) == before


def test_a_read_only_file(stored, tmp_path):
    layers = stored("shp")
    (tmp_path / "sections.dbf").chmod(0o444)
    assert_refused(layers, "read-only")


def test_a_workbook_is_never_rewritten(stored):
    assert_refused(stored("xlsx"), "formulas")


def test_unsaved_edits_are_neither_saved_nor_lost(stored):
    layers = stored("gpkg")
    stations, index = layers["STATIONS"], layers["STATIONS"].fields().indexFromName("name")
    stations.startEditing()
    stations.changeAttributeValue(1, index, "typed")
    assert_refused(layers, "unsaved edits")
    assert stations.getFeature(1)["name"] == "typed"
    stations.commitChanges(False)
    write_back(layers)
    assert (station(layers)["status"], stations.isEditable()) == ("recalibrate", True)
    stations.rollBack()


def test_files_are_imported_into_postgis_and_undone(stored, tmp_path):
    layers = stored("postgis")
    (tmp_path / "W2 2025-12-01.csv").write_text("0,102\n4,99.5\n22,99.5\n26,102\n")
    (tmp_path / "list.csv").write_text("Site,Lat,Long,River\nW3,-25.6,28.1,Heron\n")
    agreed = ReadOptions(profile={"answers": {"new columns": "add"}})
    before, request = (
        inputs(layers),
        Request(incoming_files([tmp_path], None), Setting(GdalSystems(), options=agreed)),
    )
    by_table = {name.lower(): layer for name, layer in layers.items()}
    save(request, by_table, Binding(), Progress(None))
    assert (station(layers)["surveyed"].month(), station(layers, "W3")["River"]) == (12, "Heron")
    run("undo", layers)
    assert inputs(layers) == before


@pytest.mark.parametrize("store", ["gpkg", "postgis"])
def test_an_imported_survey_can_replace_another_and_be_undone(stored, store, tmp_path):
    layers = stored(store)
    (tmp_path / "s.csv").write_text("0,102\n4,99.5\n22,99.5\n26,102\n")

    def levels():
        rows = reread(layers["SECTIONS"])
        return sorted(
            row["elevation"]
            for row in rows
            if row["station_id"] == "W2" and row["survey_date"].year() == 2025
        )

    before = levels()
    run(
        "importsurvey",
        layers,
        STATION_ID="W2",
        FILE=str(tmp_path / "s.csv"),
        SURVEY_DATE="2025-06-01",
        REPLACE=True,
    )
    assert levels() == [99.5, 99.5, 102, 102]
    run("undo", layers)
    assert levels() == before
