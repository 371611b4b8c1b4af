"""Real QGIS, with this checkout loaded as the plugin. Without QGIS these tests fail."""

import gc
import importlib

import pytest
from headless import import_checkout
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from support.layers import worked_layers
from support.postgis import postgis_server
from support.stores import in_store

import_checkout()


@pytest.fixture(scope="session")
def loaded_plugin(qgis_app, qgis_processing):
    plugin = import_checkout().classFactory(None)
    plugin.initProcessing()
    # As under qgis_process; QGIS 3.44 cannot take the stand-in that pytest-qgis puts there.
    importlib.import_module("processing.gui.Postprocessing").iface = None
    yield plugin
    plugin.unload()
    # PyQGIS keeps a refused run's frames, and so a test's layers, which would crash the exit.
    for item in gc.get_objects():
        if type(item) is QgsVectorLayer and not sip.isdeleted(item) and sip.ispyowned(item):
            sip.delete(item)


@pytest.fixture(autouse=True)
def project(loaded_plugin):
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture(scope="session")
def server():
    with postgis_server() as started:
        yield started


@pytest.fixture
def stored(request, tmp_path, project):
    """Puts layers, by default the worked ones, in a kind of store and in the project."""

    def stored(store, layers=None):
        server = request.getfixturevalue("server") if store == "postgis" else None
        layers = in_store(store, layers or worked_layers(), tmp_path, server)
        project.addMapLayers(list(layers.values()))
        return layers

    return stored
