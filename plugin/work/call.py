"""One run of an algorithm: its parameters as plain values, its progress and its outputs."""

from __future__ import annotations

import datetime as dt
import re
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Callable, ClassVar

from qgis.core import (
    QgsFeatureSink,
    QgsProcessingAlgorithm,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameters,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...rating_core.base.problems import InputError
from ...rating_core.jobs import assess_each
from ...rating_core.stations.model import Entry
from ...rating_core.tables.options import ReadOptions, parse_pairs
from ...rating_core.verdict.assessment import Assessment
from ...rating_core.verdict.status import Thresholds
from ..base.binding import DATE_ORDER_CHOICES, DECIMAL_CHOICES
from ..base.text import tr
from ..layers.network import LayerNetwork, companion_layers, read_layer_network
from ..layers.sink import Output, require_replaceable, write_file
from ..layers.source import Source
from .progress import Cancelled, Progress

_READING_SHARE = 20  # per cent of the progress bar


class _Styler(QgsProcessingLayerPostProcessorInterface):
    """QGIS owns a post-processor but not its Python half, so the last few are held here."""

    recent: ClassVar[deque[_Styler]] = deque(maxlen=1000)

    def __init__(self, style: Callable[[QgsVectorLayer], None]) -> None:
        super().__init__()
        self.style = style
        self.recent.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if isinstance(layer, QgsVectorLayer):
            self.style(layer)


class Call(Progress):
    """Made on the main thread, where it takes its sources. ``afterwards`` runs there too."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: Any,
        feedback: Any,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        super().__init__(feedback)
        self.afterwards: list[Callable[[Any], None]] = []
        self.project_home = context.project().homePath() if context.project() else ""
        self.sources = {
            definition.name().lower(): self._source(definition.name())
            for definition in algorithm.parameterDefinitions()
            if isinstance(definition, QgsProcessingParameterFeatureSource)
            and self.has(definition.name())
        }
        # A provider's clone can be read on another thread, as a live raster layer cannot.
        self.rasters = {
            definition.name().lower(): self.get("RasterLayer", definition.name())
            .dataProvider()
            .clone()
            for definition in algorithm.parameterDefinitions()
            if isinstance(definition, QgsProcessingParameterRasterLayer)
        }
        if "stations" in self.sources:
            stations = self.sources["stations"]
            stations.check_format()
            for name, layer in companion_layers(stations, context.project()).items():
                if name not in self.sources:
                    self.sources[name] = Source.of(layer)

    def _source(self, name: str) -> Source:
        value, part = self.parameters[name], None
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            is_part = (
                value.selectedFeaturesOnly
                or value.featureLimit >= 0
                or getattr(value, "filterExpression", "")
            )
            part = self.get("Source", name) if is_part else None
            value = value.source
        layer = self.algorithm.parameterAsVectorLayer({name: value}, name, self.context)
        if layer is None or not layer.isValid():
            raise InputError(tr("The layer for {} cannot be opened. Check its path.").format(name))
        return Source.of(layer, part)

    def run(
        self, work: Callable[[Call], dict[str, Any]], context: Any, feedback: Any
    ) -> dict[str, Any]:
        self.context, self.feedback = context, feedback or self.feedback
        try:
            return work(self)
        except Cancelled:
            self.afterwards.clear()
            return {}

    def has(self, name: str) -> bool:
        value = self.parameters.get(name)
        is_null = value is None or (hasattr(value, "isNull") and value.isNull())
        return not is_null and value != "" and self.algorithm.parameterDefinition(name) is not None

    def get(self, kind: str, name: str) -> Any:
        """The parameter as one of QGIS's kinds: "String", "Boolean", "Enum" and so on."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def text(self, name: str) -> str:
        return self.get("String", name).strip()

    def number(self, name: str) -> float | None:
        return self.get("Double", name) if self.has(name) else None

    def date(self, name: str) -> dt.date | None:
        if not self.has(name):
            return None
        value, definition = self.parameters[name], self.algorithm.parameterDefinition(name)
        date = QgsProcessingParameters.parameterAsDate(definition, value, self.context)
        if not date.isValid():
            raise InputError(tr("{} is not a date. Write it as 2024-03-31.").format(name))
        return date.toPyDate()

    def path(self, name: str) -> Path:
        is_output = self.algorithm.parameterDefinition(name).isDestination()
        return Path(self.get("FileOutput" if is_output else "File", name))

    def optional_path(self, name: str) -> Path | None:
        return self.path(name) if self.has(name) else None

    @cached_property
    def options(self) -> ReadOptions:
        fields, units = (
            parse_pairs(re.split("[\n;]", self.text(name))) for name in ("FIELDS", "UNITS")
        )
        order, mark = (
            DATE_ORDER_CHOICES[self.get("Enum", "DATE_ORDER")],
            DECIMAL_CHOICES[self.get("Enum", "DECIMAL")],
        )
        return ReadOptions(
            fields, units, order, mark, self.text("ENCODING"), self.get("Double", "JOIN_DISTANCE")
        )

    @cached_property
    def layers(self) -> LayerNetwork:
        read = read_layer_network(
            self.sources, self.options, lambda done: self.progress(_READING_SHARE * done)
        )
        self.warn(read.network.require_stations().problems)
        return read

    @property
    def thresholds(self) -> Thresholds:
        return Thresholds(
            *(self.get("Double", name) for name in ("RECALIBRATE", "WATCH", "SURVEY_YEARS"))
        )

    @property
    def chosen_entries(self) -> list[Entry]:
        network, station_id = self.layers.network, self.text("STATION_ID")
        return [network.entry(station_id)] if station_id else list(network.entries)

    def assessments(self, entries: list[Entry] | None = None) -> Iterator[Assessment]:
        """Of the stations chosen, moving the progress bar and telling of those in error."""
        entries = self.chosen_entries if entries is None else entries
        for done, assessment in enumerate(
            assess_each(entries, self.date("AS_OF"), self.thresholds)
        ):
            self.progress(_READING_SHARE + (95 - _READING_SHARE) * done / len(entries))
            self.warn(assessment.errors[:3] if assessment.entry.is_set_up else ())
            yield assessment

    def output_file(self, name: str) -> Path | None:
        """The file that an output goes to; None for scratch layers and databases."""
        destination = self.get("OutputLayer", name) if self.has(name) else ""
        is_file = not re.match(r"\w{2,}:", destination) and QgsVectorFileWriter.driverForExtension(
            Path(destination).suffix
        )
        return Path(destination) if destination and is_file else None

    def check_outputs(self, *names: str, also: Sequence[Path] = ()) -> None:
        """Before the long work, so that it is not wasted. ``also`` are further inputs."""
        files = [file for name in names if (file := self.output_file(name))]
        if len(set(files)) < len(files):
            raise InputError(tr("Two outputs go to the same file. Give each its own."))
        for file in files:
            require_replaceable(file, [*also, *(source.file for source in self.sources.values())])

    def write(
        self, name: str, output: Output, style: Callable[[QgsVectorLayer], None] | None = None
    ) -> dict[str, str]:
        """The result's entry for the output; none if it was not asked for."""
        if not self.has(name):
            return {}
        self.check_outputs(name)
        file = self.output_file(name)
        if file:
            write_file(output, file, self.context.transformContext())
            destination = str(file)
        else:
            flags = QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
            arguments = (
                self.parameters,
                name,
                self.context,
                output.fields,
                output.wkb_type,
                output.crs,
                flags,
            )
            sink, destination = self.algorithm.parameterAsSink(*arguments)
            output.pour_into(sink)
            sink.flushBuffer()
        if style and self.context.willLoadLayerOnCompletion(destination):
            self.context.layerToLoadOnCompletionDetails(destination).setPostProcessor(
                _Styler(style)
            )
        return {name: destination}
