"""A long GeoPackage table, read by the column, is just what QGIS reads by the feature."""

from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QDate
from support.layers import reread, run, saved, scratch, worked_layers
from weir_rating.plugin.storage.layers.long_tables import LEAST_ROWS, read_columns
from weir_rating.plugin.storage.layers.network_file import opened, select, transaction
from weir_rating.plugin.storage.layers.source import Source, read_features
from weir_rating.plugin.storage.stores import sqlite
from weir_rating.rating_core.model.schema.measurements import SECTIONS

TEXTS = ["W1", "", "NULL", 'a "b", c', "é\n\\", "007", "[1]"]


def long_table(folder, geometry, statement=""):
    dice = np.random.RandomState(0)
    rows = [
        {
            **(
                {"station_id": TEXTS[row % 7], "day": QDate(2020, 1, 1 + row % 28)}
                if row % 9
                else {}
            ),
            **({"level": float(dice.normal() * 10.0 ** dice.randint(-12, 12))} if row % 5 else {}),
            'a "count"': row - 5,
            "wkt": f"POINT Z ({row / 7} {row / 30} 2)" if row % 3 and geometry != "None" else "",
        }
        for row in range(LEAST_ROWS + 200)
    ]
    path = folder / "network.gpkg"
    saved({"T": scratch("t", rows, geometry)}, folder, "gpkg")
    with transaction(path) as store:
        for each in filter(None, ("DELETE FROM t WHERE fid % 11 = 0", statement)):
            store.ExecuteSQL(each)
    return Source.of(QgsVectorLayer(f"{path}|layername=t", "t", "ogr"))


def is_by_column(source):
    return read_columns(source.file, "t", source.fields.names(), lambda: None) is not None


def assert_reads_as_qgis_does(source):
    ours, theirs = (
        read_features(replace(source, is_whole_package=is_whole), SECTIONS, lambda: None)
        for is_whole in (True, False)
    )
    assert (list(ours.ids), ours.shapes, ours.table.headers) == (
        theirs.ids,
        theirs.shapes,
        theirs.table.headers,
    )
    assert repr(list(map(list, ours.table.columns))) == repr(theirs.table.columns)


@pytest.mark.parametrize("geometry", ["None", "PointZ"])
def test_every_cell_and_point_is_the_same(tmp_path, geometry):
    no_place = "UPDATE t SET geom = NULL WHERE fid % 3 = 1" * (geometry != "None")
    source = long_table(tmp_path, geometry, no_place)
    assert source.is_whole_package
    assert is_by_column(source)
    assert_reads_as_qgis_does(source)


@pytest.mark.parametrize(
    "cell",
    ["level = 'deep'", "level = 9e999", "day = '2020/01/02'", "day = '1931-05-06'", "day = 'June'"],
)
def test_a_cell_of_another_type_gives_what_qgis_makes_of_it(tmp_path, cell):
    assert_reads_as_qgis_does(long_table(tmp_path, "None", f"UPDATE t SET {cell} WHERE fid = 7"))


@pytest.mark.parametrize("filled", ["0", "fid = 606", "fid = 15", "fid > 1000"])
def test_a_column_that_is_mostly_empty_is_the_same(tmp_path, filled):
    source = long_table(tmp_path, "None", f"UPDATE t SET level = CASE WHEN {filled} THEN 1.5 END")
    assert is_by_column(source)
    assert_reads_as_qgis_does(source)


def test_an_empty_point_is_as_qgis_gives_it(tmp_path):
    assert_reads_as_qgis_does(long_table(tmp_path, "PointZ"))


def test_a_long_survey_gets_its_area_in_every_row(tmp_path):
    """A box as wide as the weir, 18 m. The rows of two dates are mingled."""
    points = [(4, 105), *((x, 99) for x in np.linspace(4, 22, LEAST_ROWS).tolist()), (22, 105)]
    rows = [
        {
            "station_id": "W2",
            "survey_date": QDate(year, 1, 1),
            "chainage": float(x),
            "elevation": float(z + rise),
        }
        for x, z in points
        for year, rise in ((2015, 0), (2025, 0.5))
    ]
    layers = {**worked_layers(weir_start=4.0), "SECTIONS": scratch("sections", rows)}
    layers = saved(layers, tmp_path, "gpkg")
    run("assess", layers, WRITE_BACK=True)
    crests = [row for row in reread(layers["CRESTS"]) if row["station_id"] == "W2"]
    deep = sum(row["width"] * (row["level"] - 99) for row in crests)
    areas = [row["ap_m2"] for row in reread(layers["SECTIONS"])]
    assert areas == pytest.approx([deep, deep - 0.5 * 18] * len(points))


@pytest.mark.parametrize("fails", [False, True])
def test_a_long_update_leaves_the_spatial_index_its_triggers(tmp_path, monkeypatch, fails):
    monkeypatch.setattr(sqlite, "_MANY_ROWS", 1)
    layers, during = saved(worked_layers(), tmp_path, "gpkg"), []
    query = "SELECT name, sql FROM sqlite_master WHERE name GLOB 'rtree_*' ORDER BY name"
    update = sqlite.SqliteStore._update

    def watched(store, *arguments):
        during.append(len(store._run(query)))
        update(store, *arguments)
        if fails:
            raise OSError("The disk is full")

    def triggers():
        with opened(Source.of(layers["STATIONS"]).file) as store:
            return select(store, query)

    before = triggers()
    monkeypatch.setattr(sqlite.SqliteStore, "_update", watched)
    with pytest.raises(QgsProcessingException) if fails else nullcontext():
        run("assess", layers, WRITE_BACK=True)
    assert min(during) == len(before) - 2
    assert triggers() == before
