"""A network that is undone, packaged, synced, merged with a field copy, or left by a crash."""

import os
import shutil
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing

import pygeodiff
import pytest
from osgeo import ogr
from qgis.core import (
    QgsApplication,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsVectorLayerUtils,
)
from qgis.PyQt.QtCore import QThread
from support.build import DATA, WORKED
from support.layers import Log, rows_of, run, write_back
from weir_rating.plugin import jobs
from weir_rating.plugin.algorithms.work import data
from weir_rating.plugin.mapping.project import open_network
from weir_rating.plugin.storage.layers.geopackage import upgrade_network_file
from weir_rating.plugin.storage.layers.layer_network import layers_in
from weir_rating.rating_core.model.schema.tables import NETWORK_TABLES

import rating_core
from rating_core.cli import main

GAUGING = "INSERT INTO gaugings (station_id, stage, discharge) VALUES ('{}', 0.4, 1.9)"


def imported(network, folder=WORKED, **more):
    log = Log()
    run("importfiles", {"FOLDER": str(folder), "NETWORK": str(network), "OPEN": False}, log, **more)
    return log


def folder_with(parent, **files):
    (parent / "more").mkdir(exist_ok=True)
    for name, text in files.items():
        (parent / "more" / f"{name}.csv").write_text(text)
    return parent / "more"


def parameters(network):
    layers = layers_in(network, NETWORK_TABLES)
    return {
        name.upper(): layers[name] for name in ("stations", "crests", "sections", "rating_history")
    }


def edit(network, statement):
    """As QGIS or QField does, through GDAL and with foreign keys on."""
    store = ogr.Open(str(network), 1)
    store.ExecuteSQL("PRAGMA foreign_keys = ON")
    store.ExecuteSQL(statement)


def table(network, name):
    return rows_of(f"{network}|layername={name}")


def copied(network, name):
    with closing(sqlite3.connect(network)) as database:
        database.execute("VACUUM INTO ?", (str(network.with_name(name)),))
    return network.with_name(name)


@pytest.fixture
def network(tmp_path):
    imported(tmp_path / "n.gpkg")
    return tmp_path / "n.gpkg"


@pytest.mark.parametrize(
    "typed",
    [
        ["UPDATE stations SET bank_level = 103 WHERE station_id = 'W3'"],
        ["ALTER TABLE stations ADD COLUMN owner TEXT", "UPDATE stations SET owner = 'Us'"],
        [GAUGING.format("W3")],
    ],
)
def test_an_import_is_not_undone_once_its_station_has_gained_anything(network, typed):
    imported(network, folder_with(network.parent, stations="station_id,name\nW3,Heron\n"))
    for statement in typed:
        edit(network, statement)
    with pytest.raises(QgsProcessingException, match="was not undone"):
        run("undo", parameters(network))
    assert [row["station_id"] for row in table(network, "stations")] == ["W1", "W2", "W3"]


@pytest.mark.parametrize("is_of_format_2", [False, True])
def test_a_rating_from_the_command_line_is_the_step_that_undo_takes_back(network, is_of_format_2):
    if is_of_format_2:
        edit(network, "DROP TABLE weir_rating_journal")
    assert main(["adopt", str(network), "--station", "W2"]) == 0
    assert len(table(network, "rating_history")) == 1
    run("undo", parameters(network))
    assert (len(table(network, "rating_history")), len(table(network, "stations"))) == (0, 2)


def test_a_rating_added_to_a_folder_is_undone_too(tmp_path):
    shutil.copytree(WORKED, tmp_path, dirs_exist_ok=True)
    assert main(["adopt", str(tmp_path), "--station", "W2"]) == 0
    run("undo", {file.stem.upper(): str(file) for file in tmp_path.glob("*.csv")})
    assert not rating_core.read_network(tmp_path).station("W2").issued


def test_two_runs_on_one_geopackage_issue_once(network):
    command = [sys.executable, "-m", "rating_core", "adopt", network, "--station", "W2"]
    runs = [subprocess.Popen(command, cwd=DATA.parents[1]) for _ in range(3)]
    assert sum(each.wait() == 0 for each in runs) == len(table(network, "rating_history")) == 1


@pytest.mark.parametrize(
    ("point", "station_id"),
    [("28.0002 -25.7001", "W2"), ("27.9 -25.8003", "W1"), ("28.01 -25.7", None)],
)
def test_a_digitised_point_takes_the_nearest_station_or_none(network, project, point, station_id):
    sections = open_network(project, network)["sections"]
    place = QgsGeometry.fromWkt(f"POINT Z ({point} 99)")
    feature = QgsVectorLayerUtils.createFeature(
        sections, place, {}, sections.createExpressionContext()
    )
    assert (feature["station_id"] or None) == station_id
    setup = sections.editorWidgetSetup(sections.fields().indexOf("station_id"))
    assert setup.config()["AllowNULL"]


_KILLED_IN_MID_COMMIT = """import os, sqlite3, sys
database = sqlite3.connect(sys.argv[1])
database.executescript("PRAGMA journal_mode = DELETE; PRAGMA cache_size = 1")
database.execute("UPDATE crests SET width = 1")
database.execute("INSERT INTO gaugings (station_id) VALUES (zeroblob(2000000))")
os.kill(os.getpid(), 9)"""


@pytest.mark.parametrize("next_run", ["check", "import"])
def test_a_write_that_was_killed_is_rolled_back(network, next_run):
    killed = copied(network, "killed.gpkg")
    subprocess.run([sys.executable, "-c", _KILLED_IN_MID_COMMIT, killed])
    assert killed.with_name("killed.gpkg-journal").stat().st_size
    if next_run == "check":
        assert main(["check", str(killed)]) == 0
    else:
        imported(killed)
    assert rating_core.read_network(killed).station("W2").width == 18


def test_an_import_that_dies_leaves_no_network(tmp_path, monkeypatch):
    seen = []
    monkeypatch.setattr(jobs, "commit", lambda *_: seen.append(list(tmp_path.iterdir())) or 1 / 0)
    with pytest.raises(QgsProcessingException):
        imported(tmp_path / "n.gpkg")
    assert seen == [[]]


def test_a_packaged_network_is_imported_into(network, project):
    from qgis.analysis import QgsNativeAlgorithms

    registry, package = QgsApplication.processingRegistry(), network.with_name("package.gpkg")
    if not registry.providerById("native"):
        registry.addProvider(QgsNativeAlgorithms())
    layers = list(open_network(project, network).values())
    sys.modules["processing"].run("native:package", {"LAYERS": layers, "OUTPUT": str(package)})
    imported(
        package,
        folder_with(network.parent, gaugings="station_id,date,stage,flow\nW2,2025-01-01,0.4,1.9\n"),
    )
    station = rating_core.read_network(package).station("W2")
    assert (len(station.surveys), list(station.gaugings.discharge)) == (2, [1.9])


def issue(office):
    run("adopt", parameters(office), STATION_ID="W2", VALID_FROM="2026-06-01")


def import_a_list(office):
    log = imported(
        office, folder_with(office.parent, stations="station_id,name,Owner\nW3,Heron,Us\n")
    )
    assert "Add its columns" in log


def rename(office):
    edit(office, "UPDATE stations SET station_id = 'X2' WHERE station_id = 'W2'")
    write_back(parameters(office))
    assert "W2" not in {row["station_id"] for row in table(office, "crests")}


@pytest.mark.parametrize("is_migrated", [False, True])
@pytest.mark.parametrize("office_wins", [False, True])
@pytest.mark.parametrize("work", [issue, import_a_list, rename])
def test_the_office_s_work_merges_with_a_field_worker_s(network, work, office_wins, is_migrated):
    if is_migrated:
        network = shutil.copy(DATA / "format_2" / "network.gpkg", network.with_name("old.gpkg"))
        upgrade_network_file(network)
    base, field = copied(network, "base.gpkg"), copied(network, "field.gpkg")
    work(network)
    edit(field, GAUGING.format("W2"))
    pushed, rebased = (copied(network, "office.gpkg"), field)[:: 1 if office_wins else -1]
    conflicts = base.with_name("conflicts.json")
    pygeodiff.GeoDiff().rebase(*map(str, (base, pushed, rebased, conflicts)))
    merged = rating_core.read_network(rebased)
    station = merged.station("X2" if work is rename else "W2")
    assert (list(station.gaugings.discharge), len(station.crests)) == ([1.9], 3)
    assert not conflicts.exists()


def test_a_column_is_added_once_that_is_agreed(network):
    folder = folder_with(network.parent, stations="station_id,Owner\nW2,Us\n")
    imported(network, folder, PROFILE='{"answers": {"new columns": "add"}}')
    assert table(network, "stations")[1]["Owner"] == "Us"


def test_a_conflicted_copy_is_noticed(network):
    copy = copied(network, "n (conflicted copy 2026-03-01).gpkg")
    assert [copy.name in each.text for each in rating_core.read_network(network).problems] == [True]


def test_reading_a_geopackage_keeps_this_process_s_lock_on_it(network):
    network = copied(network, "locked.gpkg")
    write = (
        "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('BEGIN IMMEDIATE')"
    )
    with closing(sqlite3.connect(network)) as holder:
        holder.execute("BEGIN IMMEDIATE")
        rating_core.read_network(network)
        other = subprocess.run([sys.executable, "-c", write, network], capture_output=True)
    assert b"locked" in other.stderr


def test_in_a_model_the_project_is_changed_on_its_own_thread(tmp_path, project, monkeypatch):
    """A model of QGIS 3.22 runs all three steps of an algorithm on its worker's thread."""
    threads = []
    monkeypatch.setattr(data, "open_network", lambda *_: threads.append(QThread.currentThread()))

    def work():
        context = QgsProcessingContext()
        context.setProject(project)
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(
            "weirrating:createnetwork"
        )
        algorithm.run({"OUTPUT": os.fspath(tmp_path / "n.gpkg")}, context, Log())

    worker = threading.Thread(target=work)
    worker.start()
    while worker.is_alive():
        QgsApplication.processEvents()
    assert threads == [project.thread()]
