"""One run of an algorithm: its parameters as plain values, its progress and its outputs."""

from __future__ import annotations

import datetime as dt
import re
from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Callable, ClassVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureSink,
    QgsProcessingAlgorithm,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameters,
    QgsProject,
    QgsVectorLayer,
)

from ....rating_core.model.caching import cached_property
from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.office import Office
from ....rating_core.model.schema.tables import NETWORK_TABLES, SPECS
from ....rating_core.model.station import Entry
from ....rating_core.outputs.guard import protecting
from ....rating_core.readers.profiles import ReadOptions, parse_pairs
from ....rating_core.readers.tables import named_for
from ....rating_core.verdict.assessment import Assessment, assess_each
from ....rating_core.verdict.status import Thresholds
from ...application import tr
from ...progress import Cancelled, Progress
from ...storage.changes.change import Change
from ...storage.layers.layer_network import (
    LayerNetwork,
    companion_layers,
    finish_writes,
    read_layer_network,
    whole_source,
)
from ...storage.layers.live import note_opened
from ...storage.layers.location import Destination, file_of
from ...storage.layers.network_file import is_network_file, read_settings
from ...storage.layers.output import Output, require_free, without_aliases, write_file, write_table
from ...storage.layers.source import Source
from ...storage.settings import DATE_ORDER_CHOICES, DECIMAL_CHOICES, Binding
from ...storage.stores.transaction import commit

_READING_SHARE = 20  # per cent of the progress bar


class _Styler(QgsProcessingLayerPostProcessorInterface):
    """A post-processor that gives a loaded output its aliases and its style.

    QGIS owns a post-processor but not its Python half, so the last few are held here.
    """

    recent: ClassVar[deque[_Styler]] = deque(maxlen=1000)

    def __init__(
        self, aliases: dict[str, str], style: Callable[[QgsVectorLayer], None] | None
    ) -> None:
        super().__init__()
        self.aliases, self.style = aliases, style
        self.recent.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if isinstance(layer, QgsVectorLayer):
            for index, name in enumerate(layer.fields().names()):
                layer.setFieldAlias(index, self.aliases.get(name, ""))
            if self.style:
                self.style(layer)


class Call(Progress):
    """One run of an algorithm.

    It is made on the main thread, where it takes its sources. The functions in ``afterwards`` run
    there too, once the work is done.
    """

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: Any,
        feedback: Any,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        super().__init__(feedback)
        self.afterwards: list[Callable[[Any], object]] = []
        self.project_home = context.project().homePath() if context.project() else ""
        self.step = ""  # the action of its step in the journal, once it has made one
        given = {
            definition.name(): self._layer(definition.name())
            for definition in algorithm.parameterDefinitions()
            if isinstance(definition, QgsProcessingParameterFeatureSource)
            and self.has(definition.name())
        }
        finish_writes(given.values())
        self.sources = {name.lower(): self._source(name, layer) for name, layer in given.items()}
        # A provider's clone can be read on another thread, as a live raster layer cannot.
        self.rasters = {
            definition.name().lower(): self._as("RasterLayer", definition.name())
            .dataProvider()
            .clone()
            for definition in algorithm.parameterDefinitions()
            if isinstance(definition, QgsProcessingParameterRasterLayer)
        }
        self.office = Office()
        if "stations" in self.sources:
            self.office = _office_of(self.sources["stations"], context.project())
            stations = self.sources["stations"]
            stations.check_format()
            for name, layer in companion_layers(stations, context.project()).items():
                if name not in self.sources:
                    self.sources[name] = whole_source(layer)
        self._raster_files = [Path(raster.dataSourceUri()) for raster in self.rasters.values()]
        opened = list(context.project().mapLayers().values()) if context.project() else []
        self._open_files = list(filter(None, map(file_of, opened)))
        in_use = [*opened, *(source.layer for source in self.sources.values())]
        self._tables_in_use = [
            Destination.of(each)
            for each in in_use
            if isinstance(each, QgsVectorLayer) and each.isValid()
        ]

    def _layer(self, name: str) -> QgsVectorLayer:
        value = self.parameters[name]
        value = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        layer = self.algorithm.parameterAsVectorLayer({name: value}, name, self.context)
        if layer is None or not layer.isValid():
            raise InputError(
                tr("The layer for {} cannot be opened. Check its path.").format(name),
                ErrorKind.UNREADABLE,
            )
        note_opened(layer)
        return layer

    def _source(self, name: str, layer: QgsVectorLayer) -> Source:
        """Give a layer's source, with any selection, limit or filter that the parameter has."""
        value = self.parameters[name]
        is_part = isinstance(value, QgsProcessingFeatureSourceDefinition) and (
            value.selectedFeaturesOnly
            or value.featureLimit >= 0
            or getattr(value, "filterExpression", "")
        )
        part = self._as("Source", name) if is_part else None
        # To select gaugings or an agency's rows for one run is a choice, as a filter is not.
        is_choice = part is not None and name in ("GAUGINGS", "AGENCY_RATINGS")
        if name.lower() not in SPECS or is_choice:
            return Source.of(layer, part)
        return whole_source(layer, part)

    def _input_files(self) -> list[Path | None]:
        files = (
            self.optional_path(definition.name())
            for definition in self.algorithm.parameterDefinitions()
            if definition.type() == "file"
        )
        return [*files, *(source.file for source in self.sources.values()), *self._raster_files]

    def run(
        self, work: Callable[[Call], dict[str, Any]], context: Any, feedback: Any
    ) -> dict[str, Any]:
        """Do the work, with the input files protected. A cancelled run gives no outputs."""
        self.context, self.feedback = context, feedback or self.feedback
        try:
            with protecting(self._input_files(), self._open_files):
                self._check_outputs()
                return work(self)
        except Cancelled:
            self.afterwards.clear()
            return {}

    def then_in_project(self, step: Callable[[QgsProject], object]) -> None:
        """Have something done to the project, if there is one, once the work is done."""
        self.afterwards.append(lambda context: context.project() and step(context.project()))

    def has(self, name: str) -> bool:
        """Tell whether the algorithm has this parameter, and it was given a value."""
        value = self.parameters.get(name)
        is_null = value is None or (hasattr(value, "isNull") and value.isNull())
        return not is_null and value != "" and self.algorithm.parameterDefinition(name) is not None

    def _as(self, kind: str, name: str) -> Any:
        """Give a parameter as one of QGIS's kinds: "String", "Boolean", "Enum" and so on."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def switch(self, name: str) -> bool:
        return bool(self._as("Boolean", name))

    def choice(self, name: str) -> int:
        """Give the index of the option that was chosen."""
        return int(self._as("Enum", name))

    def integer(self, name: str) -> int:
        return int(self._as("Int", name))

    def real(self, name: str) -> float:
        """Give a number that has a default; `number` is for one that may be left out."""
        return float(self._as("Double", name))

    def crs(self, name: str) -> QgsCoordinateReferenceSystem:
        return self._as("Crs", name)

    def text(self, name: str) -> str:
        return self._as("String", name).strip()

    def number(self, name: str) -> float | None:
        """Give an optional number; None if it was left out."""
        return self.real(name) if self.has(name) else None

    def date(self, name: str) -> dt.date | None:
        """Give an optional date; None if it was left out."""
        if not self.has(name):
            return None
        value, definition = self.parameters[name], self.algorithm.parameterDefinition(name)
        date = QgsProcessingParameters.parameterAsDate(definition, value, self.context)
        if not date.isValid():
            raise InputError(tr("{} is not a date. Write it as 2024-03-31.").format(name))
        return date.toPyDate()

    def path(self, name: str) -> Path:
        """Give the path of a file or a folder, whether an input or an output."""
        is_output = self.algorithm.parameterDefinition(name).isDestination()
        return Path(self._as("FileOutput" if is_output else "File", name))

    def optional_path(self, name: str) -> Path | None:
        return self.path(name) if self.has(name) else None

    @cached_property
    def options(self) -> ReadOptions:
        """The options for reading the network's tables."""
        fields, units = (
            parse_pairs(re.split("[\n;]", self.text(name))) for name in ("FIELDS", "UNITS")
        )
        order = DATE_ORDER_CHOICES[self.choice("DATE_ORDER")]
        mark = DECIMAL_CHOICES[self.choice("DECIMAL")]
        return ReadOptions(
            fields,
            units,
            order,
            mark,
            self.text("ENCODING"),
            self.real("JOIN_DISTANCE"),
            self.text("PROFILE"),
        )

    @property
    def file_options(self) -> ReadOptions:
        """The options for a file that is not the network's own, with the network's profiles."""
        return self.layers.network.options_for_files(self.options)

    @cached_property
    def layers(self) -> LayerNetwork:
        """The network, read at first use. It must have stations."""
        return self.read_layers()

    def read_layers(self, *, may_be_empty: bool = False) -> LayerNetwork:
        """Read the network. Unless it ``may_be_empty``, require stations and warn of problems."""
        read = read_layer_network(self.sources, self.options, self.check_cancelled)
        self.progress(_READING_SHARE)
        if not may_be_empty:
            self.warn(read.network.require_stations().problems)
        return read

    def commit(self, changes: Sequence[Change], label: str = "") -> None:
        """Write changes to the network. With a ``label``, they are a step that can be undone."""
        named = [self.text("STATION_ID")] if self.has("STATION_ID") else []
        self.step = commit(self.layers, changes, label, self.check_cancelled, stations=named)
        if label and not self.step:
            self.warn([tr("It cannot be undone, for you may not make the journal's table.")])

    @cached_property
    def as_of(self) -> dt.date:
        """The day of the assessment: today, unless one was given."""
        return self.date("AS_OF") or dt.date.today()

    @property
    def thresholds(self) -> Thresholds:
        return Thresholds(*(self.real(name) for name in ("RECALIBRATE", "WATCH", "SURVEY_YEARS")))

    @property
    def chosen_entries(self) -> list[Entry]:
        """The stations that were named, or else all that the filter and the selection leave."""
        network, station_id = self.layers.network, self.text("STATION_ID")
        named = [station_id] if station_id else self.text("STATION_IDS").splitlines()
        entries = [network.entry(name.strip()) for name in named if name]
        entries = entries or [
            network.entries[row] for row in self.cancellable(self.layers.chosen_rows)
        ]
        if not entries:
            raise InputError(
                tr("The filter or the selection leaves no station. Clear it."), ErrorKind.MISSING
            )
        return entries

    def assessments(self, entries: Sequence[Entry] | None = None) -> Iterator[Assessment]:
        """Assess ``entries``, or else the chosen stations, with progress and warnings of errors."""
        entries = self.chosen_entries if entries is None else entries
        for done, assessment in enumerate(assess_each(entries, self.as_of, self.thresholds)):
            self.progress(_READING_SHARE + (95 - _READING_SHARE) * done / len(entries))
            self.warn(assessment.errors[:3] if assessment.entry.is_set_up else ())
            yield assessment

    def destination(self, name: str) -> Destination:
        """Give the place that an output goes to; an empty one if it was not asked for."""
        return Destination.named(self._as("OutputLayer", name)) if self.has(name) else Destination()

    def output_file(self, name: str) -> Path | None:
        """Give the file that an output goes to; None for scratch layers and servers."""
        return self.destination(name).file

    def _check_outputs(self) -> None:
        """Refuse an output that would replace another output, an input or an open layer.

        This comes before the long work, so that the work is not wasted.
        """
        definitions = self.algorithm.destinationParameterDefinitions()
        places = [self.destination(d.name()) for d in definitions if d.type() == "sink"]
        places = [place for place in places if place.file or place.table]
        for place in places:
            others = (other for other in places if other is not place)
            if any(
                (o.file, o.server) == (place.file, place.server) and o.table in ("", place.table)
                for o in others
            ):
                raise InputError(
                    tr("Two outputs go to the same file. Give each its own."), ErrorKind.CONFLICT
                )
            if place.file and not place.table:
                require_free(place.file)
            elif any(map(place.would_replace, self._tables_in_use)) or _is_network_table(place):
                text = tr("The table {} is an input, or is open. Give the output another name.")
                raise InputError(text.format(place.table), ErrorKind.PROTECTED)

    def write(
        self, name: str, output: Output, style: Callable[[QgsVectorLayer], None] | None = None
    ) -> dict[str, str]:
        """Write an output, and give its entry in the results; empty if it was not asked for."""
        if not self.has(name):
            return {}
        file, table, _ = self.destination(name)
        if file and not table:
            write_file(output, file, self.context.transformContext())
            destination = str(file)
        elif file and file.exists() and file.suffix.lower() == ".gpkg":
            write_table(output, file, table, self.context.transformContext())
            destination = f"{file}|layername={table}"
            self._load_under(name, destination)
        else:
            flags = QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
            arguments = (
                self.parameters,
                name,
                self.context,
                without_aliases(output.fields),
                output.wkb_type,
                output.crs,
                flags,
            )
            sink, destination = self.algorithm.parameterAsSink(*arguments)
            output.pour_into(sink)
            if not sink.flushBuffer():
                raise OSError(sink.lastError())
            self._load_under(name, destination)
        if self.context.willLoadLayerOnCompletion(destination):
            self.context.layerToLoadOnCompletionDetails(destination).setPostProcessor(
                _Styler({item.name(): item.alias() for item in output.fields}, style)
            )
        return {name: destination}

    def _load_under(self, name: str, address: str) -> None:
        """Have QGIS load an output from ``address``.

        QGIS has noted the output for loading by an address that is not a layer's.
        """
        given = self._as("OutputLayer", name)  # To ask this is what notes it.
        layers = self.context.layersToLoadOnCompletion()
        if given in layers:
            details = layers.pop(given)
            layers.setdefault(address, details)
            self.context.setLayersToLoadOnCompletion(layers)


def _office_of(stations: Source, project: QgsProject | None) -> Office:
    """Give the office that the project keeps, if these are its stations; or else their file's."""
    binding = Binding.of(project) if project is not None else Binding()
    if binding.layer_ids.get("stations") == stations.layer.id():
        return binding.office
    if stations.file is None or not is_network_file(stations.file):
        return Office()
    return Office.of(read_settings(stations.file).get("office"))


def _is_network_table(place: Destination) -> bool:
    is_ours = any(
        named_for(spec, [place.table]) for spec in NETWORK_TABLES
    ) or place.table.lower().startswith("weir_rating_")
    return is_ours and is_network_file(place.file)
