"""A GeoPackage is read again before a write, in either of its journal modes."""

import subprocess
import sys

import pytest
from qgis.core import QgsProcessingException
from support.layers import assess, meanwhile, reread
from weir_rating.plugin.storage.layers.network_file import opened, select, transaction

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


def assess_with(layers, work):
    log = meanwhile(work)
    assess(layers, log, OUTPUT=None, WRITE_BACK=True)
    assert not log.left


@pytest.mark.parametrize("write", [here, elsewhere])
def test_a_crest_changed_during_the_run_stops_it(network, write):
    layers, path = network
    with pytest.raises(QgsProcessingException, match="changed by someone else"):
        assess_with(layers, lambda: write(path))
    assert "status" not in reread(layers["STATIONS"])[0]
