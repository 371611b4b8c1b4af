"""The stations' labels, as QGIS places them on a crowded map of made-up stations."""

import numpy as np
import pytest
from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings, QgsPointXY, QgsRectangle
from qgis.PyQt.QtCore import QSize
from support.layers import scratch
from weir_rating.plugin.mapping.stations import label_layer, style_stations
from weir_rating.rating_core import ReadOptions

PLACES = [QgsPointXY(x, y) for x, y in np.random.RandomState(0).uniform(50, 550, (60, 2))]
NAME = "A made-up weir with a very long name"


@pytest.fixture
def stations(project):
    rows = [{"station_id": f"M{n}", "name": NAME, "wkt": at.asWkt()} for n, at in enumerate(PLACES)]
    layer = scratch("stations", rows, "Point", "EPSG:3857")
    style_stations(layer, ReadOptions())
    return layer


def labels_on(*layers):
    settings = QgsMapSettings()
    settings.setLayers(list(layers))
    settings.setOutputSize(QSize(600, 600))
    settings.setExtent(QgsRectangle(0, 0, 600, 600))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.takeLabelingResults().labelsWithinRect(settings.visibleExtent())


def test_a_long_name_ends_in_an_ellipsis(stations):
    names = {label.labelText.split("\n")[1] for label in labels_on(stations)}
    assert names == {"A made-up weir with a very lon…"}


def test_no_label_hides_a_station(stations):
    boxes = [label.labelRect for label in labels_on(stations)]
    assert boxes
    assert not [place for place in PLACES if any(box.contains(place) for box in boxes)]


def test_rivers_cost_no_station_its_label(stations):
    lines = [{"wkt": f"LINESTRING ({x} 0, {x} 600)"} for x in range(0, 600, 40)]
    rivers = scratch("rivers", lines, "LineString", "EPSG:3857")
    label_layer(rivers, "''", along=True)
    assert len(labels_on(stations, rivers)) == len(labels_on(stations))
