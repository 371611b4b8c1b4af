"""A national network, from GeoPackage to written attributes."""

from __future__ import annotations

import shutil
import struct
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from benchmarks.core_speed import SIZES
from benchmarks.timing import report_ratio, seconds
from osgeo import ogr, osr
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QDate
from support.layers import run
from weir_rating.plugin.compat import new_field
from weir_rating.plugin.storage.layers.geopackage import create_network_file
from weir_rating.plugin.storage.layers.network_file import transaction
from weir_rating.rating_core.model.schema.results import LAYER_RESULTS, SECTION_RESULTS

STATIONS, SURVEYS, POINTS = 1500, 5, 200
CHAINAGE = np.linspace(0, 31, POINTS)


def _made_up(
    stations: int,
) -> Iterator[tuple[str, float, float, str, list[tuple[str, np.ndarray]]]]:
    """Made up: each one's id, place and type of crest, and the date and levels of each survey."""
    random = np.random.RandomState(0)
    for number in range(stations):
        depth, silting, surveys = random.uniform(1, 2), random.uniform(0, 0.15), []
        for survey in range(SURVEYS):
            bed = 100 - depth + silting * survey + random.normal(0, 0.03, POINTS)
            banks = 103 - 1.2 * np.minimum(CHAINAGE, 31 - CHAINAGE)
            surveys.append((f"{2005 + 5 * survey}-06-01", np.maximum(bed, banks).round(3)))
        east, north = 300_000 + 3000 * (number % 120), 7e6 + 3000 * (number // 120)
        yield f"MADE-UP-{number}", east, north, ("thin_plate", "crump")[number % 2], surveys


def _add(layer: Any, shape: Any = None, **values: Any) -> None:
    feature = ogr.Feature(layer.GetLayerDefn())
    for name, value in values.items():
        feature[name] = value
    feature.SetGeometry(shape)
    layer.CreateFeature(feature)


def write_with_lines(path: Path, stations: int) -> None:
    """A user's own GeoPackage, with its surveys as 3D lines."""
    store, grid = ogr.GetDriverByName("GPKG").CreateDataSource(str(path)), osr.SpatialReference()
    grid.ImportFromEPSG(32735)

    def table(name: str, geometry: int, **fields: int) -> Any:
        layer = store.CreateLayer(name, grid if geometry != ogr.wkbNone else None, geometry)
        for field, kind in {"station_id": ogr.OFTString, **fields}.items():
            layer.CreateField(ogr.FieldDefn(field, kind))
        return layer

    points = table("stations", ogr.wkbPoint, weir_start=ogr.OFTReal)
    crests = table("crests", ogr.wkbNone, type=ogr.OFTString, width=ogr.OFTReal, level=ogr.OFTReal)
    sections = table("sections", ogr.wkbLineString25D, survey_date=ogr.OFTDate)
    store.StartTransaction()
    for name, east, north, kind, surveys in _made_up(stations):
        place = ogr.CreateGeometryFromWkt(f"POINT ({east} {north})")
        _add(points, place, station_id=name, weir_start=4.0)
        for width, level in SIZES:
            _add(crests, station_id=name, type=kind, width=width, level=100 + level)
        for date, z in surveys:
            xyz = np.column_stack([east + CHAINAGE, north + 0 * z, z]).tobytes()
            line = ogr.CreateGeometryFromWkb(struct.pack("<BII", 1, 1002, POINTS) + xyz)
            _add(sections, line, station_id=name, survey_date=date)
    store.CommitTransaction()
    store.Destroy()


def write_with_rows(path: Path, stations: int) -> None:
    """The same stations in a network that the plugin made, with rows of chainage."""
    create_network_file(path)
    with transaction(path) as store:
        points, crests = map(store.GetLayerByName, ("stations", "crests"))
        for name, east, north, kind, surveys in _made_up(stations):
            place = ogr.CreateGeometryFromWkt(f"POINT ({east / 1e5 + 22} {north / 1e5 - 97})")
            _add(points, place, station_id=name, weir_start=4.0)
            for width, level in SIZES:
                _add(crests, station_id=name, type=kind, width=width, level=100 + level)
            for date, z in surveys:
                rows = ", ".join(f"('{name}', '{date}', {x:.3f}, {y})" for x, y in zip(CHAINAGE, z))
                columns = "station_id, survey_date, chainage, elevation"
                store.ExecuteSQL(f"INSERT INTO sections ({columns}) VALUES {rows}")


def layers_in(path: Path) -> dict[str, QgsVectorLayer]:
    return {
        name.upper(): QgsVectorLayer(f"{path}|layername={name}", name, "ogr")
        for name in ("stations", "crests", "sections")
    }


def only_read_and_write(path: Path) -> None:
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


def assess(path: Path) -> None:
    if run("assess", layers_in(path), WRITE_BACK=True)["ERRORS"]:
        raise RuntimeError(f"{path.name} has stations in error.")


def _change_ten(path: Path, turn: int) -> None:
    with transaction(path) as store:
        chosen = ", ".join(f"'MADE-UP-{100 * number + turn}'" for number in range(10))
        store.ExecuteSQL(f"UPDATE crests SET width = width - 0.1 WHERE station_id IN ({chosen})")


def national_network(folder: Path) -> None:
    """The machine's speed wanders, so the plain work is timed before and after each of ours."""
    lines, rows, large = (folder / f"{name}.gpkg" for name in ("lines", "rows", "large"))
    write_with_lines(lines, STATIONS)
    write_with_rows(rows, STATIONS)
    copies = (Path(shutil.copy(lines, folder / f"copy {number}.gpkg")) for number in count())
    own, plains, agains = next(copies), [], []
    ours = seconds(partial(assess, own))
    for turn in range(3):
        plains.append(seconds(partial(only_read_and_write, next(copies))))
        _change_ten(own, turn)
        agains.append(seconds(partial(assess, own)))
    work = "Assess 1,500 stations again with ten changed, against reading and writing alone"
    report_ratio(work, median(agains), median(plains), 2)
    work = "The same surveys as rows of chainage, in a network that the plugin made, against lines"
    write_with_lines(large, 10 * STATIONS)
    as_lines, as_rows = [ours], []
    for turn in range(3):
        fresh = Path(shutil.copy(rows, folder / f"rows {turn}.gpkg"))
        as_rows.append(seconds(partial(assess, fresh)))
        as_lines.append(seconds(partial(assess, next(copies))))
    report_ratio(work, median(as_rows), median(as_lines), 1.5)
    as_many, last = (seconds(partial(assess, path)) for path in (large, next(copies)))
    report_ratio("15,000 stations, against 1,500", as_many, (as_lines[-1] + last) / 2, 11)
