"""Layers for the plugin's tests, and running its algorithms on them."""

import importlib

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate

from .build import WORKED, read_csv

NEW = "TEMPORARY_OUTPUT"
TEXT_FIELDS = {"method", "station_id", "name", "dividing_walls", "type"}
# From tests/data/worked_network_expected.csv.
LATEST_AP, RATED_AP = 5.9479, 22.5056
RATED_FLOW, LATEST_FLOW = 9.82547, 11.15813  # W2 at stage 0.8
TOP_FLOWS = {"W1": 32.37559, "W2": 31.02311}


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines = []

    def pushInfo(self, text):
        self.lines.append(text)

    pushWarning = pushInfo

    def __contains__(self, words):
        return any(words in line for line in self.lines)


def meanwhile(work):
    """A feedback that does the work once, when the network has been read."""
    log, left = Log(), [work]
    log.setProgress = lambda percent: left.pop()() if left and percent >= 20 else None
    log.left = left
    return log


def run(name, parameters, feedback=None, **more):
    processing = importlib.import_module("processing")
    return processing.run(f"weirrating:{name}", {**parameters, **more}, feedback=feedback or Log())


def assess(layers, feedback=None, **more):
    return run(
        "assess", {"AS_OF": "2026-01-01", "OUTPUT": "TEMPORARY_OUTPUT", **layers}, feedback, **more
    )


def scratch(name, rows, geometry="None", crs="EPSG:4326"):
    """A row's "wkt" is its geometry."""
    kinds = {str: "string", float: "double", int: "integer", QDate: "date"}
    columns = {
        key: kinds[type(value)] for row in rows for key, value in row.items() if key != "wkt"
    }
    fields = "".join(
        f"&field={key}:{kind}" + "(0,0)" * (kind == "string") for key, kind in columns.items()
    )
    layer = QgsVectorLayer(f"{geometry}?crs={crs}{fields}", name, "memory")
    features = []
    for row in rows:
        features.append(QgsFeature(layer.fields()))
        features[-1].setAttributes([row.get(key) for key in columns])
        features[-1].setGeometry(QgsGeometry.fromWkt(row.get("wkt", "")))
    assert layer.dataProvider().addFeatures(features)[0]
    return layer


def worked_rows(name):
    def typed(key, text):
        if key == "survey_date":
            return QDate.fromString(text, "yyyy-MM-dd")
        return text if key in TEXT_FIELDS else float(text)

    rows = [
        {key: typed(key, text) for key, text in row.items()}
        for row in read_csv(WORKED / f"{name}.csv")
    ]
    for row in rows if name == "stations" else ():
        row["wkt"] = f"POINT ({row.pop('longitude')} {row.pop('latitude')})"
    return rows


def worked_layers(**station_fields):
    stations = [{**row, **station_fields} for row in worked_rows("stations")]
    return {
        "STATIONS": scratch("stations", stations, "Point"),
        "CRESTS": scratch("crests", worked_rows("crests")),
        "SECTIONS": scratch("sections", worked_rows("sections")),
    }


def saved(layers, folder, suffix):
    """The layers in files: one for them all where the format allows."""
    stored = {}
    for key, layer in layers.items():
        is_shared = suffix in ("gpkg", "xlsx")
        is_bare_table = suffix == "shp" and not layer.isSpatial()
        path = folder / f"{'network' if is_shared else layer.name()}.{suffix}"
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName = (
            QgsVectorFileWriter.driverForExtension(suffix),
            layer.name(),
        )
        if path.exists():
            options.actionOnExistingFile = (
                QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
            )
        assert (
            QgsVectorFileWriter.writeAsVectorFormatV3(
                layer, str(path), layer.transformContext(), options
            )[0]
            == 0
        )
        stored[key] = (
            f"{path}|layername={layer.name()}"
            if is_shared
            else str(path.with_suffix(".dbf") if is_bare_table else path)
        )
    return {key: QgsVectorLayer(address, key.lower(), "ogr") for key, address in stored.items()}


def rows_of(layer):
    layer = QgsVectorLayer(layer, "", "ogr") if isinstance(layer, str) else layer
    names = layer.fields().names()
    return [
        {name: None if value == NULL else value for name, value in zip(names, f.attributes())}
        for f in layer.getFeatures()
    ]


def reread(layer):
    """From its store, and not from what the open layer remembers."""
    is_stored = layer.providerType() != "memory"
    return rows_of(QgsVectorLayer(layer.source(), "", layer.providerType()) if is_stored else layer)


def on_the_ground(longitude, latitude, chainage, aside, crs):
    """A point of a section that runs north-east, through a projection that keeps true distance."""
    local = QgsCoordinateReferenceSystem(
        f"PROJ:+proj=aeqd +lat_0={latitude} +lon_0={longitude} +datum=WGS84"
    )
    transform = QgsCoordinateTransform(
        local, QgsCoordinateReferenceSystem(crs), QgsProject.instance()
    )
    point = transform.transform(0.6 * chainage - 0.8 * aside, 0.8 * chainage + 0.6 * aside)
    return point.x(), point.y()


def drawn_sections(form, crs, named=True):
    """The worked surveys as 3D lines or points. The later is walked backwards, and wanders."""
    surveys = {}
    for row in worked_rows("sections"):
        is_later = row["survey_date"].year() > 2020
        place = (27.9, -25.8) if row["station_id"] == "W1" else (28.0, -25.7)
        x, y = on_the_ground(*place, row["chainage"], 0.4 * (-1) ** row["chainage"] * is_later, crs)
        points = surveys.setdefault((row["station_id"], row["survey_date"]), [])
        points.insert(0 if is_later else len(points), f"{x!r} {y!r} {row['elevation']}")
    rows = []
    for (station_id, date), points in surveys.items():
        key = {"survey_date": date, **({"station_id": station_id} if named else {})}
        shapes = (
            [f"POINT Z ({p})" for p in points]
            if form == "PointZ"
            else [f"LINESTRING Z ({', '.join(points)})"]
        )
        rows += [{**key, "wkt": wkt} for wkt in shapes]
    return scratch("sections", rows, form, crs)


def write_back(layers, feedback=None, **more):
    return assess(layers, feedback, OUTPUT=None, WRITE_BACK=True, **more)
