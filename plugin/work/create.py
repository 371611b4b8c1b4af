"""weirrating:createnetwork and weirrating:example."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer

from ...rating_core.example import catchment
from ...rating_core.example.network import example_tables
from ...rating_core.numerics.arrays import Array
from ...rating_core.reports.folder import ReportFolder
from ...rating_core.tables.options import ReadOptions
from ...rating_core.verdict.whole_network import assess_each
from ..layers.assessed import Results
from ..layers.geopackage import create_network_file
from ..layers.network import read_layer_network
from ..layers.source import Source
from ..settings.binding import reports_beside
from ..stores.transaction import commit
from ..styles.project import open_network
from .assess import records_in
from .call import Call


def create_network(call: Call) -> dict[str, Any]:
    path = call.path("OUTPUT").with_suffix(".gpkg")
    create_network_file(path)
    _open_afterwards(call, path)
    return {"OUTPUT": str(path)}


def create_example(call: Call) -> dict[str, Any]:
    folder = call.path("FOLDER")
    path, tables = folder / "example.gpkg", example_tables()
    scenery = {
        "example_rivers": {
            name: f"LINESTRING {_wkt(line)}" for name, line in catchment.rivers().items()
        },
        "example_areas": {
            name: f"POLYGON ({_wkt(ring)})" for name, ring in catchment.areas().items()
        },
    }
    create_network_file(path, tables, scenery)
    sources = {
        name: Source.of(QgsVectorLayer(f"{path}|layername={name}", name, "ogr")) for name in tables
    }
    layers = read_layer_network(sources, ReadOptions(), lambda done: call.pulse())
    reports = ReportFolder(reports_beside(path), records_in(layers, sources["readings"], call))
    results, entries = Results(layers), layers.network.entries
    for done, assessment in enumerate(assess_each(entries)):
        call.progress(100 * done / len(entries))
        results.add(assessment, reports.add(assessment))
    reports.write_index(assessment.as_of)
    commit(layers, results.changes())
    _open_afterwards(call, path)
    return {"FOLDER": str(folder), "OUTPUT": str(path)}


def _wkt(line: Array) -> str:
    return f"({', '.join(f'{x:.6f} {y:.6f}' for x, y in line)})"


def _open_afterwards(call: Call, path: Path) -> None:
    def open_in_project(context: Any) -> None:
        if context.project():
            open_network(context.project(), path)

    if call.switch("OPEN"):
        call.afterwards.append(open_in_project)
