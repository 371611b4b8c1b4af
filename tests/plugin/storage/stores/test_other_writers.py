"""A write never costs a colleague their work, nor the user their edits, and reads whole tables."""

import codecs
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from qgis.core import (
    QgsField,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from qgis.PyQt.QtCore import QVariant
from support.build import WORKED
from support.layers import (
    Log,
    assess,
    meanwhile,
    reread,
    rows_of,
    run,
    scratch,
    worked_layers,
    worked_rows,
    write_back,
)
from support.stores import contents, in_postgis, inputs, with_history

AS_OF = "2026-01-01"
_ADD_STATUS = """import sys; from osgeo import ogr
file = ogr.Open(sys.argv[1], 1); layer = file.GetLayerByName("stations")
layer.CreateField(ogr.FieldDefn("status"))
for row in list(layer): row["status"] = "open"; layer.SetFeature(row)
del row, layer, file"""
STORES = ["gpkg", "shp", "csv", "postgis"]


def by_id(layer):
    return {row["station_id"]: row for row in reread(layer)}


def colleague_s(layers):
    return {
        key: QgsVectorLayer(each.source(), key, each.providerType()) for key, each in layers.items()
    }


def add_status(layers, store, server):
    """Behind the back of the open layer."""
    path = Path(layers["STATIONS"].source().partition("|")[0])
    if store == "postgis":
        server[1]("ALTER TABLE stations ADD status text; UPDATE stations SET status = 'open'")
    elif store == "csv":
        header, *lines = path.read_text().splitlines()
        path.write_text("\n".join([f"{header},status", *(f"{line},open" for line in lines)]))
    else:
        subprocess.run([sys.executable, "-c", _ADD_STATUS, path], check=True)


@pytest.mark.parametrize("store", STORES)
def test_a_column_that_a_colleague_has_added_is_theirs(stored, store, server):
    layers = stored(store)
    add_status(layers, store, server)
    write_back(layers)
    found = by_id(layers["STATIONS"])["W2"]
    assert (found["status"], found["wr_status"]) == ("open", "recalibrate")
    assert "wr_status" in layers["STATIONS"].fields().names()


@pytest.mark.parametrize("store", STORES)
def test_a_column_that_a_colleague_adds_during_the_run_stops_it(stored, store, server):
    layers = stored(store)
    with pytest.raises(QgsProcessingException, match="changed by someone else"):
        write_back(layers, meanwhile(lambda: add_status(layers, store, server)))
    found = by_id(layers["STATIONS"])["W2"]
    assert (found["status"], "drift_pct" in found) == ("open", False)


@pytest.mark.parametrize("store", STORES)
@pytest.mark.parametrize("mine", ["assess", "adopt"])
def test_a_run_does_not_write_over_a_colleague_s_adoption(stored, store, mine):
    layers = stored(store, with_history())
    theirs = []

    def adopt():
        run("adopt", colleague_s(layers), STATION_ID="W2", AS_OF=AS_OF)
        theirs.append(contents(layers))

    more = {"WRITE_BACK": True} if mine == "assess" else {"STATION_ID": "W2"}
    with pytest.raises(QgsProcessingException, match="changed by someone else"):
        run(mine, layers, meanwhile(adopt), AS_OF=AS_OF, **more)
    assert [contents(layers)] == theirs
    found = by_id(layers["STATIONS"])["W2"]
    assert (found["status"], found["rated_on"] is None) == ("ok", False)


@pytest.mark.parametrize("store", ["gpkg", "postgis"])
def test_a_colleague_s_work_at_another_station_is_no_obstacle(stored, store):
    layers = stored(store, with_history())
    write_back(layers)
    other = colleague_s(layers)["CRESTS"]
    widen = {1: {other.fields().indexOf("width"): 6.5}}
    log = meanwhile(lambda: other.dataProvider().changeAttributeValues(widen))
    assert run("adopt", layers, log, STATION_ID="W2", AS_OF=AS_OF)["STATUS"] == "ok"
    assert 6.5 in [row["width"] for row in reread(other)]


def test_a_csv_file_sorted_during_a_run_is_left_as_it_is(stored, tmp_path):
    layers, path = stored("csv"), tmp_path / "stations.csv"
    header, *lines = path.read_text().splitlines()
    turned = "\n".join([header, *reversed(lines), ""])
    with pytest.raises(QgsProcessingException, match="changed by someone else"):
        write_back(layers, meanwhile(lambda: path.write_text(turned)))
    assert path.read_text() == turned
    write_back(layers)
    assert [row["status"] for row in reread(layers["STATIONS"])] == ["recalibrate", "clear_pool"]


@pytest.mark.parametrize("store", ["gpkg", "postgis"])
def test_a_transaction_group_s_edits_are_neither_saved_nor_lost(stored, store, project):
    project.setAutoTransaction(True)
    layers = stored(store)
    crests, index = layers["CRESTS"], layers["CRESTS"].fields().indexOf("width")
    assert crests.startEditing()
    assert crests.changeAttributeValue(1, index, 6.5)
    with pytest.raises(QgsProcessingException, match="stop editing"):
        write_back(layers)
    assert (crests.isModified(), crests.getFeature(1)["width"]) == (True, 6.5)
    assert crests.rollBack()
    assert 6.5 not in [row["width"] for row in reread(crests)]
    write_back(layers)
    assert by_id(layers["STATIONS"])["W2"]["status"] == "recalibrate"


@pytest.mark.parametrize("store", ["memory", *STORES])
def test_a_filter_on_the_surveys_or_the_crests_changes_nothing(stored, store):
    layers = stored(store, with_history())
    date = next(name for name in layers["SECTIONS"].fields().names() if name.startswith("survey"))
    filters = {"SECTIONS": f"\"{date}\" < '2020-01-01'", "CRESTS": "type = 'crump'"}
    for key, text in filters.items():
        assert layers[key].setSubsetString(text)
    assert len(rows_of(layers["CRESTS"])) == 3
    write_back(layers)
    assert [row["status"] for row in by_id(layers["STATIONS"]).values()] == [
        "clear_pool",
        "recalibrate",
    ]
    assert {key: layers[key].subsetString() for key in filters} == filters
    layers["SECTIONS"].setSubsetString("")
    assert all(row["ap_m2"] for row in reread(layers["SECTIONS"]))


@pytest.mark.parametrize("store", ["memory", *STORES])
@pytest.mark.parametrize("how", ["filter", "selection"])
def test_a_part_of_the_stations_only_chooses_which_to_assess(stored, store, how, tmp_path):
    layers, log = stored(store), Log()
    stations, given = layers["STATIONS"], dict(layers)
    if how == "filter":
        assert stations.setSubsetString("\"station_id\" = 'W2'")
    else:
        stations.selectByExpression("station_id = 'W2'")
        given["STATIONS"] = QgsProcessingFeatureSourceDefinition(stations.id(), True)
    index = Path(write_back(given, log, REPORTS=str(tmp_path / "reports"))["INDEX"])
    stations.setSubsetString("")
    found = by_id(stations)
    assert (found["W1"]["status"] or None, found["W2"]["status"]) == (None, "recalibrate")
    assert "W1" not in log
    assert all(name in index.read_text(encoding="utf-8") for name in ("W1", "W2.html"))


def test_postgis_rows_are_found_by_a_key_that_is_text(server, project):
    layers = {key: in_postgis(layer, server[0]) for key, layer in worked_layers().items()}
    server[1](
        "ALTER TABLE stations DROP COLUMN id; ALTER TABLE stations ADD PRIMARY KEY (station_id)"
    )
    address = layers["STATIONS"].source().replace("key='id'", "key='station_id'")
    stations = layers["STATIONS"] = QgsVectorLayer(address, "stations", "postgres")
    assert stations.setSubsetString("station_id = 'W2'")
    write_back(layers)
    stations.setSubsetString("")
    assert {name: row["status"] for name, row in by_id(stations).items()} == {
        "W1": None,
        "W2": "recalibrate",
    }


@pytest.mark.parametrize("provider", ["ogr", "delimitedtext"])
def test_joined_and_virtual_fields_of_a_csv_layer_count(provider, tmp_path, project):
    shutil.copytree(WORKED, tmp_path, dirs_exist_ok=True)
    (tmp_path / "stations.csv").write_text("station_id,half,method\nW1,2,wrc\nW2,2,wrc\n")
    path = tmp_path / "stations.csv"
    stations = QgsVectorLayer(
        str(path) if provider == "ogr" else f"{path.as_uri()}?geomType=none", "s", provider
    )
    tops = scratch("tops", [{"code": "W2", "max_stage": 0.7}])
    project.addMapLayers([stations, tops])
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(tops)
    join.setJoinFieldName("code")
    join.setTargetFieldName("station_id")
    join.setPrefix("")
    assert stations.addJoin(join)
    stations.addExpressionField('2 * "half"', QgsField("weir_start", QVariant.Double))
    layers = {**worked_layers(), "STATIONS": stations}
    found = rows_of(assess(layers, WRITE_BACK=provider == "ogr")["OUTPUT"])[1]
    expected = rows_of(assess(worked_layers(max_stage=0.7))["OUTPUT"])[1]
    assert (float(found["max_stage"]), float(found["weir_start"])) == (0.7, 4)
    assert found["q_max"] == expected["q_max"]
    assert "max_stage" not in path.read_text(encoding="utf-8").splitlines()[0]
    assert {"max_stage", "weir_start"} <= set(stations.fields().names())


@pytest.mark.parametrize(("encoding", "mark"), [("utf-8-sig", codecs.BOM_UTF8), ("cp1252", b"")])
def test_a_csv_file_keeps_its_mark_its_spelling_and_its_mode(encoding, mark, tmp_path, project):
    path = tmp_path / "stations.csv"
    lines = [
        "station_id;name;weir_start;max_stage",
        '"W1";"Brück; ""alt""";4,0;1,20',
        "W2;007;4,0;1,20",
    ]
    path.write_bytes("\r\n".join([*lines, ""]).encode(encoding))
    path.chmod(0o664)
    layers = {**worked_layers(), "STATIONS": QgsVectorLayer(str(path), "stations", "ogr")}
    for _ in range(2):
        write_back(layers)
        written = path.read_bytes()
        assert written.startswith(mark + b"station_id;")
        after = written.decode(encoding).split("\r\n")
        assert [new[: len(old) + 1] for old, new in zip(lines, after)] == [
            f"{old};" for old in lines
        ]
    assert ";5,94" in after[2]
    assert (path.stat().st_mode & 0o777, [p.name for p in tmp_path.iterdir()]) == (
        0o664,
        [path.name],
    )


def test_a_shapefile_s_stale_index_goes_and_its_shapes_stay(stored, tmp_path):
    points = [
        {**row, "wkt": f"POINT Z ({row['chainage']} 0 {row['elevation']})"}
        for row in worked_rows("sections")
    ]
    layers = stored(
        "shp", {**worked_layers(), "SECTIONS": scratch("sections", points, "PointZ", "")}
    )
    assert layers["SECTIONS"].dataProvider().createSpatialIndex()
    shapes = (tmp_path / "sections.shp").stat().st_mtime_ns
    write_back(layers)
    assert (
        (tmp_path / "sections.qix").exists(),
        (tmp_path / "sections.shp").stat().st_mtime_ns,
    ) == (True, shapes)
    (tmp_path / "s.txt").write_text("0,102\n4,99.5\n22,99.5\n26,102\n")
    run(
        "importsurvey",
        layers,
        STATION_ID="W2",
        FILE=str(tmp_path / "s.txt"),
        SURVEY_DATE="2025-12-01",
    )
    assert (layers["SECTIONS"].featureCount(), (tmp_path / "sections.qix").exists()) == (
        len(points) + 4,
        False,
    )


def open_files():
    return {os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()}


@pytest.mark.parametrize("store", ["shp", "csv"])
@pytest.mark.parametrize("is_open_elsewhere", [False, True])
def test_where_an_open_file_cannot_be_replaced(
    stored, store, is_open_elsewhere, monkeypatch, tmp_path
):
    """As on Windows."""
    layers, replace = stored(store), os.replace
    stations = layers["STATIONS"]
    before, crs = inputs(layers), stations.crs()
    assert len(rows_of(stations)) == 2

    def as_on_windows(draft, target):
        if {str(draft), str(target)} & open_files():
            raise PermissionError(13, "The file is being used by another process")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    if is_open_elsewhere:
        with (
            next(tmp_path.glob("sections.[dc][bs][fv]")).open(),
            pytest.raises(QgsProcessingException, match="other programs"),
        ):
            write_back(layers)
    else:
        write_back(layers)
    assert (inputs(layers), stations.crs(), stations.providerType()) == (before, crs, "ogr")
    assert rows_of(stations)[1].get("status") == (None if is_open_elsewhere else "recalibrate")


def test_a_script_writes_back_to_paths_that_an_earlier_run_still_holds(monkeypatch, tmp_path):
    """As on Windows."""
    shutil.copytree(WORKED, tmp_path, dirs_exist_ok=True)
    paths, replace = {f.stem.upper(): str(f) for f in tmp_path.glob("*.csv")}, os.replace

    def as_on_windows(draft, target):
        if {str(draft), str(target)} & open_files():
            raise PermissionError(13, "The file is being used by another process")
        replace(draft, target)

    earlier = QgsProcessingContext()
    sys.modules["processing"].run(
        "weirrating:assess", {**paths, "OUTPUT": "memory:"}, context=earlier
    )
    assert paths["STATIONS"] in open_files()
    monkeypatch.setattr(os, "replace", as_on_windows)
    write_back(paths)
    assert rows_of(paths["STATIONS"])[1]["status"] == "recalibrate"


def test_a_geopackage_is_sound_after_a_write(stored, tmp_path):
    layers = stored("gpkg", with_history())
    run("adopt", layers, STATION_ID="W2", AS_OF=AS_OF)
    assert layers["RATING_HISTORY"].featureCount() == 1
    with closing(sqlite3.connect(tmp_path / "network.gpkg")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
