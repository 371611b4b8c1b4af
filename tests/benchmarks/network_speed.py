"""A national network, from GeoPackage to written attributes."""

import shutil
import struct

import numpy as np
from benchmarks.core_speed import SIZES
from benchmarks.timing import report, seconds
from osgeo import ogr, osr
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QDate
from support.layers import run
from weir_rating.plugin.application.compat import new_field
from weir_rating.rating_core.outputs.attributes import SECTION_RESULTS
from weir_rating.rating_core.outputs.field_names import LAYER_RESULTS

STATIONS, SURVEYS, POINTS = 1500, 5, 200


def write_network(path, count, as_lines):
    """Made-up stations, each with its own pool."""
    store, grid = ogr.GetDriverByName("GPKG").CreateDataSource(str(path)), osr.SpatialReference()
    grid.ImportFromEPSG(32735)

    def table(name, geometry, **fields):
        layer = store.CreateLayer(name, grid if geometry != ogr.wkbNone else None, geometry)
        for field, kind in {"station_id": ogr.OFTString, **fields}.items():
            layer.CreateField(ogr.FieldDefn(field, kind))

        def add(*values, shape=None):
            feature = ogr.Feature(layer.GetLayerDefn())
            for index, value in enumerate(values):
                feature.SetField(index, value)
            feature.SetGeometry(shape)
            layer.CreateFeature(feature)

        return add

    real, random = ogr.OFTReal, np.random.RandomState(0)
    add_station = table("stations", ogr.wkbPoint, weir_start=real)
    add_crest = table("crests", ogr.wkbNone, type=ogr.OFTString, width=real, level=real)
    form = {} if as_lines else {"chainage": real, "elevation": real}
    add_section = table(
        "sections",
        ogr.wkbLineString25D if as_lines else ogr.wkbNone,
        survey_date=ogr.OFTDate,
        **form,
    )
    store.StartTransaction()
    x = np.linspace(0, 31, POINTS)
    for number in range(count):
        name, east, north = (
            f"MADE-UP-{number}",
            300_000 + 3000 * (number % 120),
            7e6 + 3000 * (number // 120),
        )
        add_station(name, 4.0, shape=ogr.CreateGeometryFromWkt(f"POINT ({east} {north})"))
        for width, level in SIZES:
            add_crest(name, ("thin_plate", "crump")[number % 2], width, 100 + level)
        depth, silting = random.uniform(1, 2), random.uniform(0, 0.15)
        for survey in range(SURVEYS):
            bed = 100 - depth + silting * survey + random.normal(0, 0.03, POINTS)
            z, date = (
                np.maximum(bed, 103 - 1.2 * np.minimum(x, 31 - x)).round(3),
                f"{2005 + 5 * survey}-06-01",
            )
            if as_lines:
                wkb = (
                    struct.pack("<BII", 1, 1002, POINTS)
                    + np.column_stack([east + x, north + 0 * x, z]).tobytes()
                )
                add_section(name, date, shape=ogr.CreateGeometryFromWkb(wkb))
            for point in () if as_lines else zip(x.tolist(), z.tolist()):
                add_section(name, date, *point)
    store.CommitTransaction()
    store.Destroy()


def layers_in(path):
    return {
        name.upper(): QgsVectorLayer(f"{path}|layername={name}", name, "ogr")
        for name in ("stations", "crests", "sections")
    }


def only_read_and_write(path):
    layers = layers_in(path)
    read = {
        name: [(f.id(), f.attributes(), f.geometry()) for f in layer.getFeatures()]
        for name, layer in layers.items()
    }
    samples = {str: "some words", float: 1.5, int: 0}
    for name, results in (("STATIONS", LAYER_RESULTS), ("SECTIONS", SECTION_RESULTS)):
        provider = layers[name].dataProvider()
        first = provider.fields().count()
        assert provider.addAttributes([new_field(result.name, result.kind) for result in results])
        values = {
            first + i: samples.get(result.kind, QDate(2025, 6, 1))
            for i, result in enumerate(results)
        }
        assert provider.changeAttributeValues({feature[0]: values for feature in read[name]})


def assess(path):
    assert run("assess", layers_in(path), WRITE_BACK=True)["ERRORS"] == 0


def national_network(folder):
    for as_lines, form in ((False, "rows of chainage"), (True, "3D lines")):
        write_network(folder / f"{form}.gpkg", STATIONS, as_lines)
        copies = [shutil.copy(folder / f"{form}.gpkg", folder / f"{form} {n}.gpkg") for n in (1, 2)]
        plain, ours = (
            seconds(lambda c=copies: only_read_and_write(c[0])),
            seconds(lambda c=copies: assess(c[1])),
        )
        text = f"{ours / plain:.1f} times as long ({ours:.1f} s and {plain:.2f} s)"
        report(
            f"Assess 1,500 stations, surveys as {form}, against reading and writing alone",
            text,
            "3 times",
            ours <= 3 * plain,
        )
    write_network(folder / "large.gpkg", 10 * STATIONS, as_lines=True)
    large = seconds(lambda: assess(folder / "large.gpkg"))
    report(
        "15,000 stations, against 1,500",
        f"{large / ours:.1f} times as long ({large:.0f} s)",
        "11 times",
        large <= 11 * ours,
    )
