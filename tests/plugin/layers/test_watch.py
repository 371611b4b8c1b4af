"""A GeoPackage is read again before a write unless it is sure that nobody has written to it."""

import os
import shutil
import subprocess
import sys

import pytest
from qgis.core import QgsProcessingException
from support.layers import assess, meanwhile, reread
from weir_rating.plugin.layers.network_file import opened, select, transaction
from weir_rating.plugin.layers.watch import Watch
from weir_rating.plugin.stores import transaction as writing

WIDEN = "UPDATE crests SET width = width + 1"
_RUN = "import sys; from osgeo import ogr; f = ogr.Open(sys.argv[1], 1); f.ExecuteSQL(sys.argv[2])"


@pytest.fixture(params=["DELETE", "WAL"])
def network(request, stored, tmp_path):
    layers, path = stored("gpkg"), tmp_path / "network.gpkg"
    with opened(path, for_writing=True) as store:
        mode = select(store, f"PRAGMA journal_mode = {request.param}")
    assert mode == [[request.param.lower()]]
    return layers, path


def here(path, statement=WIDEN):
    with transaction(path) as store:
        store.ExecuteSQL(statement)


def elsewhere(path, statement=WIDEN):
    subprocess.run([sys.executable, "-c", _RUN, path, statement], check=True)


def test_reading_and_locking_are_no_change(network):
    layers, path = network
    watch = Watch(path)
    assert reread(layers["CRESTS"])
    with transaction(path) as store:
        store.ExecuteSQL(f"{WIDEN} WHERE 0")
        assert watch.close()
    assert not watch.close()


@pytest.mark.parametrize("write", [here, elsewhere])
def test_a_commit_is_seen_though_the_file_s_time_has_not_moved(network, write):
    path = network[1]
    watch, before = Watch(path), path.stat()
    write(path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert path.stat().st_size == before.st_size
    assert not watch.close()


def test_a_file_that_is_replaced_is_seen(stored, tmp_path):
    stored("gpkg")
    path, other = tmp_path / "network.gpkg", tmp_path / "other.gpkg"
    watch = Watch(path)
    shutil.copy(path, other)
    here(other)
    other.replace(path)
    assert not watch.close()


def test_a_file_that_cannot_be_opened_is_never_sure(tmp_path):
    assert not Watch(tmp_path / "gone.gpkg").close()


def assess_with(layers, work):
    log = meanwhile(work)
    assess(layers, log, OUTPUT=None, WRITE_BACK=True)
    assert not log.left


@pytest.mark.parametrize("is_touched", [False, True])
def test_only_a_file_that_was_written_to_is_read_twice(network, is_touched, monkeypatch):
    (layers, path), read, read_again = network, [], writing.read_again
    monkeypatch.setattr(writing, "read_again", lambda *given: read.append(1) or read_again(*given))
    assess_with(layers, lambda: is_touched and elsewhere(path, "CREATE TABLE notes (text)"))
    assert bool(read) == is_touched
    assert reread(layers["STATIONS"])[1]["status"] == "recalibrate"


@pytest.mark.parametrize("write", [here, elsewhere])
def test_a_crest_changed_during_the_run_stops_it(network, write):
    layers, path = network
    with pytest.raises(QgsProcessingException, match="changed by someone else"):
        assess_with(layers, lambda: write(path))
    assert "status" not in reread(layers["STATIONS"])[0]
