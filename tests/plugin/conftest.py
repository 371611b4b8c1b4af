"""Real QGIS, with this checkout loaded as the plugin. Without QGIS these tests fail."""

import pytest
from headless import import_checkout
from qgis.core import QgsProject

import_checkout()


@pytest.fixture(scope="session")
def loaded_plugin(qgis_app, qgis_processing):
    plugin = import_checkout().classFactory(None)
    plugin.initProcessing()
    yield plugin
    plugin.unload()


@pytest.fixture(autouse=True)
def project(loaded_plugin):
    yield QgsProject.instance()
    QgsProject.instance().clear()
