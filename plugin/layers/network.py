"""A network read from layers, which remembers the features that its rows came from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from qgis.core import QgsProject, QgsVectorLayer

from ...rating_core.problems.errors import InputError
from ...rating_core.problems.limits import MAX_PLAIN_READINGS
from ...rating_core.schema.measurements import READINGS
from ...rating_core.schema.network import HISTORY_TABLES, NETWORK_TABLES
from ...rating_core.schema.stations import STATIONS
from ...rating_core.schema.table_spec import TableSpec
from ...rating_core.stations.model import Entry
from ...rating_core.stations.network import Network, build_network
from ...rating_core.stations.owners import Owners
from ...rating_core.tables.options import ReadOptions
from ...rating_core.tables.parsing import parse_table
from ..application.text import tr
from ..settings.binding import Binding
from .network_file import is_network_file, opened, table_names
from .source import Rows, Source, read_features, read_rows, stream_rows


@dataclass(frozen=True)
class LayerNetwork:
    network: Network
    rows: Mapping[str, Rows]  # by table name
    # The live layer's feature id for each station that a filter or a selection shows, by row.
    shown: Mapping[int, int | None] | None = None

    @property
    def chosen_rows(self) -> list[int]:
        rows = range(len(self.network.entries))
        return [row for row in rows if self.shown is None or row in self.shown]

    @property
    def chosen(self) -> list[Entry]:
        return [self.network.entries[row] for row in self.chosen_rows]

    def feature_id(self, row: int) -> int | None:
        ids = self.rows["stations"].ids
        return self.shown.get(row) if self.shown is not None else ids[row] if ids else None


def layers_in(path: Path, specs: Sequence[TableSpec]) -> dict[str, QgsVectorLayer]:
    """Those of the tables that a GeoPackage has."""
    with opened(path) as store:
        present = table_names(store)
    return {
        spec.name: QgsVectorLayer(f"{path}|layername={spec.name}", tr(spec.label), "ogr")
        for spec in specs
        if spec.name in present
    }


def companion_layers(stations: Source, project: QgsProject | None) -> dict[str, QgsVectorLayer]:
    """The tables of these stations' history, which a script that names none must not go without."""
    bound = Binding.of(project).layers(project) if project is not None else {}
    if bound.get("stations") is stations.layer:
        found = {spec.name: bound[spec.name] for spec in HISTORY_TABLES if spec.name in bound}
    else:
        found = {}
    if stations.file is not None and is_network_file(stations.file):
        found.update(layers_in(stations.file, [s for s in HISTORY_TABLES if s.name not in found]))
    return found


def read_layer_network(
    sources: Mapping[str, Source],
    options: ReadOptions,
    pulse: Callable[[], None],
) -> LayerNetwork:
    rows = {
        spec.name: read_rows(sources[spec.name], spec, options, pulse)
        for spec in NETWORK_TABLES
        if spec.name in sources and spec is not READINGS
    }
    if READINGS.name in sources:
        with suppress(InputError):  # A record's faults are told when it is converted.
            first = stream_rows(sources[READINGS.name], READINGS, options, MAX_PLAIN_READINGS + 1)
            rows[READINGS.name] = next(first)
    tables = {name: part.table for name, part in rows.items()}
    network = build_network(tables, options)
    return LayerNetwork(network, rows, _shown_stations(rows["stations"], network))


def _shown_stations(stations: Rows, network: Network) -> dict[int, int | None] | None:
    if stations.source.part is None:
        return None
    part = read_features(stations.source.part, STATIONS, lambda: None)
    if stations.ids is not None:
        ids = dict(zip(part.keys(), part.ids or ()))
        return {row: ids[key] for row, key in enumerate(stations.keys()) if key in ids}
    owners = Owners(network.ids)
    named = parse_table(part.table, STATIONS, network.options).texts("station_id")
    return {owners.find(name): feature for name, feature in zip(named, part.ids or ())}
