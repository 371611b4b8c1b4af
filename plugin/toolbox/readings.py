"""An algorithm's readings, and its results beside them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsFields

from ...rating_core.files.table import table_of
from ...rating_core.flow_record.conversion import ConversionOptions
from ...rating_core.flow_record.readings import Readings
from ...rating_core.outputs.attributes import ResultField
from ...rating_core.outputs.tables import beside_results
from ...rating_core.problems.errors import ErrorKind, InputError
from ...rating_core.schema.measurements import READINGS
from ...rating_core.stage_series.packing import readings_of
from ...rating_core.stage_series.readings import PART_ROWS, ReadingsParser
from ..application.text import tr
from ..layers.sink import Feature, fields_for, own_features, own_fields
from ..layers.source import Rows, Source, stream_rows
from .call import Call


def reading_parts(call: Call) -> Iterator[tuple[Rows, Readings]]:
    """Read the file or the layer given, or else the network's own records, a part at a time."""
    file, layer = call.optional_path("READINGS_FILE"), call.sources.get("readings")
    is_given = file or call.has("READINGS")
    kept = [] if is_given else [entry for entry in call.chosen_entries if entry.record]
    if kept:
        store = Source.of_file(Path(tr("the kept record")))
        parts = readings_of(kept, with_cells=True)
        return call.pulsing(
            (Rows(store, READINGS, table_of(store.name, dict(part.own_columns)), None), part)
            for part in parts
        )
    source = Source.of_file(file) if file else layer
    if source is None:
        raise InputError(
            tr("Choose the readings, as a layer or as a file; or import them."), ErrorKind.MISSING
        )
    options, column = call.file_options, call.text("STAGE_COLUMN")
    if column:
        options = replace(options, fields={**options.fields, "readings.stage": column})
    parser = ReadingsParser(options)
    tables = stream_rows(source.shown, READINGS, options, PART_ROWS)
    return call.pulsing((rows, parser.parse(rows.table)) for rows in tables)


def conversion_options(call: Call) -> ConversionOptions:
    exact, stepped, details = (call.switch(name) for name in ("EXACT", "STEPPED", "DETAILS"))
    offset, gap = call.real("STAGE_OFFSET"), call.number("MAX_GAP")
    return ConversionOptions(call.text("STATION_ID"), exact, stepped, details, offset, gap)


def fields_beside(rows: Rows, results: Sequence[ResultField]) -> QgsFields:
    own = own_fields(rows)
    for index, name in enumerate(beside_results(own.names(), results)):
        own.rename(index, name)
    return fields_for(results, own)


def with_results(rows: Rows, columns: Sequence[Sequence[Any]]) -> Iterator[Feature]:
    return (
        ([*own, *found], geometry)
        for (own, geometry), found in zip(own_features(rows), zip(*columns))
    )
