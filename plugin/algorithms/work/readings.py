"""Read an algorithm's readings, put results beside them, and supply its reports."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsFields

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.measurements import READINGS
from ....rating_core.model.schema.results import ResultField
from ....rating_core.outputs.tables import beside_results
from ....rating_core.readers.files.table import table_of
from ....rating_core.readers.readings import PART_ROWS, ReadingsParser, parse_readings
from ....rating_core.records.conversion import ConversionOptions
from ....rating_core.records.packing import readings_of
from ....rating_core.records.readings import Readings
from ....rating_core.records.record import correct_readings
from ....rating_core.verdict.assessment import Assessment, assess_each
from ...application import tr
from ...storage.layers.layer_network import LayerNetwork
from ...storage.layers.output import Feature, fields_for, own_features, own_fields
from ...storage.layers.source import Rows, Source, stream_rows
from .call import Call

if TYPE_CHECKING:
    from ....rating_core.outputs.reports.folder import ReportFolder
    from ....rating_core.records.record import Record


def reading_parts(call: Call) -> Iterator[tuple[Rows, Readings]]:
    """Read the file or the layer given, or else the network's own records, a part at a time."""
    file, layer = call.optional_path("READINGS_FILE"), call.sources.get("readings")
    is_given = file or call.has("READINGS")
    kept = [] if is_given else [entry for entry in call.chosen_entries if entry.record]
    if kept:
        store = Source.of_file(Path(tr("the kept record")))
        parts = readings_of(kept, with_cells=True)
        return call.cancellable(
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
    return call.cancellable((rows, parser.parse(rows.table)) for rows in tables)


def conversion_options(call: Call) -> ConversionOptions:
    """Give the run's options for turning stages into discharges."""
    exact, stepped, details = (call.switch(name) for name in ("EXACT", "STEPPED", "DETAILS"))
    offset, gap = call.real("STAGE_OFFSET"), call.number("MAX_GAP")
    as_logged = call.switch("AS_LOGGED")
    return ConversionOptions(
        call.text("STATION_ID"), exact, stepped, details, offset, gap, as_logged
    )


def fields_beside(rows: Rows, results: Sequence[ResultField]) -> QgsFields:
    """Give the rows' own fields and then the results', renaming any of the former that clash."""
    own = own_fields(rows)
    for index, name in enumerate(beside_results(own.names(), results)):
        own.rename(index, name)
    return fields_for(results, own)


def with_results(rows: Rows, columns: Sequence[Sequence[Any]]) -> Iterator[Feature]:
    """Yield each row's feature, with its values from ``columns`` added."""
    return (
        ([*own, *found], geometry)
        for (own, geometry), found in zip(own_features(rows), zip(*columns))
    )


def records_in(layers: LayerNetwork, source: Source | None, call: Call) -> dict[str, Record]:
    """Give the corrected records of a readings layer, by station.

    A faulty record is left out with a warning, and does not stop the run.
    """
    if source is None:
        return {}
    options = layers.network.options

    def readings() -> Iterator[Readings]:
        parts = call.cancellable(stream_rows(source.shown, READINGS, options, PART_ROWS))
        return parse_readings((rows.table for rows in parts), options)

    try:
        correction = correct_readings(layers.network, readings, ConversionOptions())
    except InputError as error:
        call.warn([tr("The readings were left out of the reports. {}").format(error)])
        return {}
    call.warn([*correction.remarks, *correction.failures])
    return correction.records


def write_index(call: Call, reports: ReportFolder, last: Assessment) -> Path:
    """Write the index of the reports, and give its path.

    A run for one station leaves the network's index alone, and gives that station's report.
    """
    if call.text("STATION_ID"):
        return reports.file_of(last)
    shown, entries = call.layers.shown, call.layers.network.entries
    others = [entry for entry in entries if shown is not None and entry.row not in shown]
    for assessment in call.cancellable(assess_each(others, last.as_of, last.thresholds)):
        reports.mention(assessment)
    return reports.write_index(last.as_of, call.layers.network.problems)
