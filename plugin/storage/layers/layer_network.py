"""Read a network from its layers, whole and as they are now, whatever those show."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable

from qgis.core import QgsFields, QgsProcessingFeatureSource, QgsProject, QgsVectorLayer

from ....rating_core.model.defaults import MAX_PLAIN_READINGS
from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.fields import TableSpec
from ....rating_core.model.schema.measurements import READINGS
from ....rating_core.model.schema.structure import STATIONS
from ....rating_core.model.schema.tables import HISTORY_TABLES, NETWORK_TABLES
from ....rating_core.model.station import Entry
from ....rating_core.model.station_ids import StationIds
from ....rating_core.outputs.swap import finish_swaps
from ....rating_core.readers.columns.parsing import parse_table
from ....rating_core.readers.files.geopackage import has_rollback_journal, is_in_journal
from ....rating_core.readers.network.building import Network, build_network
from ....rating_core.readers.profiles import ReadOptions
from ...application import tr
from ..settings import Binding
from .location import Location, file_of, is_filtered
from .network_file import is_network_file, network_tables, opened
from .source import Rows, Source, read_features, read_rows, stream_rows

# Their layers do not notice a column or a file that someone else has changed.
_CACHING_PROVIDERS = ("ogr", "postgres", "spatialite")


def whole_sources(layers: Mapping[str, QgsVectorLayer], afresh: bool = True) -> dict[str, Source]:
    """Take the `whole_source` of each layer, after finishing any interrupted write."""
    finish_writes(layers.values())
    return {name: whole_source(layer, afresh=afresh) for name, layer in layers.items()}


def finish_writes(layers: Iterable[QgsVectorLayer]) -> None:
    """Finish the writes that a crash cut short between one file and the next."""
    files = [(layer, file.resolve()) for layer in layers if (file := file_of(layer))]
    for file in filter(has_rollback_journal, {file for _, file in files}):
        with suppress(InputError), opened(file):
            pass  # To open it rolls back a write that was killed.
    for folder in {file.parent for _, file in files}:
        if finish_swaps(folder, is_in_journal):
            for layer in (layer for layer, file in files if file.parent == folder):
                layer.reload()


def whole_source(
    layer: QgsVectorLayer, part: QgsProcessingFeatureSource | None = None, afresh: bool = True
) -> Source:
    """Take a layer's whole table as a source, with what the layer shows as its ``part``.

    Call it on the layer's thread. ``afresh`` opens the table again, as is due before a write.
    """
    has_filter = is_filtered(layer)
    if has_filter and layer.isModified():
        text = tr("{} has both a filter and unsaved edits. Save the edits, or discard them.")
        raise InputError(text.format(layer.name()))
    is_stale = afresh and layer.providerType() in _CACHING_PROVIDERS and not layer.isModified()
    whole = Source.of(layer, twin=_twin_of(layer) if has_filter or is_stale else None)
    return replace(whole, part=Source.of(layer, part)) if has_filter or part is not None else whole


def _twin_of(layer: QgsVectorLayer) -> QgsVectorLayer:
    """Open a second layer on the table, with the same joins and virtual fields but no filter."""
    if layer.providerType() == "memory":
        twin = layer.clone()
        twin.setSubsetString("")
        return twin
    twin, fields = Location.of(layer).open(), layer.fields()
    if not twin.isValid():
        text = tr("{} cannot be opened any more. Check that its file or its server is there.")
        raise InputError(text.format(layer.name()), ErrorKind.UNREADABLE)
    for join in layer.vectorJoins():
        twin.addJoin(join)
    for index in range(fields.count()):
        if fields.fieldOrigin(index) == QgsFields.FieldOrigin.OriginExpression:
            twin.addExpressionField(layer.expressionField(index), fields[index])
    return twin


@dataclass(frozen=True)
class LayerNetwork:
    """A network, with the rows of the layers that it was read from."""

    network: Network
    rows: Mapping[str, Rows]  # by table name
    # The live layer's feature id for each station that a filter or a selection shows, by row.
    shown: Mapping[int, int | None] | None = None

    @property
    def chosen_rows(self) -> list[int]:
        """The rows of the stations that a filter or a selection shows; all if there is none."""
        rows = range(len(self.network.entries))
        return [row for row in rows if self.shown is None or row in self.shown]

    @property
    def chosen(self) -> list[Entry]:
        """The stations of `chosen_rows`."""
        return [self.network.entries[row] for row in self.chosen_rows]

    def feature_id(self, row: int) -> int | None:
        """Give the live layer's feature id for a station's row; None if it has none."""
        ids = self.rows["stations"].ids
        return self.shown.get(row) if self.shown is not None else ids[row] if ids else None


def layers_in(path: Path, specs: Sequence[TableSpec]) -> dict[str, QgsVectorLayer]:
    """Open a layer on each of these tables that a GeoPackage has."""
    with opened(path) as store:
        present = network_tables(store)
    return {
        spec.name: QgsVectorLayer(f"{path}|layername={present[spec]}", tr(spec.label), "ogr")
        for spec in specs
        if spec in present
    }


def companion_layers(stations: Source, project: QgsProject | None) -> dict[str, QgsVectorLayer]:
    """Find the layers of these stations' history, in the project or in their own file.

    A script that names none of them must not go without.
    """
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
    check_cancelled: Callable[[], None],
) -> LayerNetwork:
    """Read the sources and build their network. Of the readings only the first are read."""
    rows = {
        spec.name: read_rows(sources[spec.name], spec, options, check_cancelled)
        for spec in NETWORK_TABLES
        if spec.name in sources and spec is not READINGS
    }
    if READINGS.name in sources:
        with suppress(InputError):  # A record's faults are told when it is corrected.
            first = stream_rows(sources[READINGS.name], READINGS, options, MAX_PLAIN_READINGS + 1)
            rows[READINGS.name] = next(first)
    tables = {name: part.table for name, part in rows.items()}
    file = sources["stations"].file
    network = build_network(tables, options, file.parent if file else None)
    return LayerNetwork(network, rows, _shown_stations(rows["stations"], network))


def _shown_stations(stations: Rows, network: Network) -> dict[int, int | None] | None:
    if stations.source.part is None:
        return None
    part = read_features(stations.source.part, STATIONS, lambda: None)
    if stations.ids is not None:
        ids = dict(zip(part.keys(), part.ids or ()))
        return {row: ids[key] for row, key in enumerate(stations.keys()) if key in ids}
    owners = StationIds(network.ids)
    named = parse_table(part.table, STATIONS, network.options).texts("station_id")
    return {owners.find(name): feature for name, feature in zip(named, part.ids or ())}
