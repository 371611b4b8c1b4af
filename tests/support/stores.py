"""The worked network in each kind of store, and what those hold."""

from qgis.core import QgsVectorLayer, QgsVectorLayerExporter

from rating_core.model.schema.results import LAYER_RESULTS, RECORD_RESULTS

from .layers import reread, saved, scratch, worked_layers

RESULTS = {field.name for field in (*LAYER_RESULTS, *RECORD_RESULTS)}


def with_history(**station_fields):
    """The worked layers, and an empty table of issued ratings."""
    history = scratch(
        "history", [dict.fromkeys(("station_id", "adopted_on", "rating", "inputs"), "")]
    )
    history.dataProvider().truncate()
    return {**worked_layers(**station_fields), "RATING_HISTORY": history}


def in_postgis(layer, address, key="id"):
    table = (
        f'{address} key=\'{key}\' table="public"."{layer.name()}"' + " (geom)" * layer.isSpatial()
    )
    code, text = QgsVectorLayerExporter.exportLayer(
        layer, table, "postgres", layer.crs(), False, {"overwrite": True}
    )
    assert code == 0, text
    return QgsVectorLayer(table, layer.name(), "postgres")


def in_store(store, layers, folder, server=None):
    """Beside shapefiles, which cannot hold an issued rating, those go in a GeoPackage."""
    if store == "postgis":
        server[1]("DROP TABLE IF EXISTS weir_rating_journal")
        return {key: in_postgis(layer, server[0]) for key, layer in layers.items()}
    if store == "memory":
        return layers
    apart = {key: layers[key] for key in layers if store == "shp" and key == "RATING_HISTORY"}
    rest = {key: layer for key, layer in layers.items() if key not in apart}
    return {**saved(rest, folder, store), **saved(apart, folder, "gpkg")}


def contents(layers):
    return {key: sorted(map(repr, reread(layer))) for key, layer in layers.items()}


def inputs(layers):
    """In their order, without results or empty cells."""
    return {
        key: [
            {
                name: cell
                for name, cell in row.items()
                if name not in RESULTS and cell not in (None, "")
            }
            for row in sorted(reread(layer), key=lambda row: row.get("id", 0))
        ]
        for key, layer in layers.items()
    }
