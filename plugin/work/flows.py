"""weirrating:discharge, weirrating:record and weirrating:rodflows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsFields

from ...rating_core.crests.rod import rod_discharge
from ...rating_core.flow_record.columns import discharge_columns, discharge_fields
from ...rating_core.flow_record.conversion import ConversionOptions, Converter
from ...rating_core.flow_record.record_files import record_report_file, write_correction
from ...rating_core.outputs.attributes import DISCHARGE, FLAGS, RECORD_RESULTS, ResultField, rounded
from ...rating_core.outputs.tables import beside_results, cells
from ...rating_core.problems.errors import InputError
from ...rating_core.quantities.digits import to_figures
from ...rating_core.quantities.flags import flag_texts
from ...rating_core.quantities.units import CUSEC
from ...rating_core.schema.measurements import READINGS, ROD_READINGS
from ...rating_core.stage_series.kept import readings_of
from ...rating_core.stage_series.readings import PART_ROWS, ReadingsParser, parse_readings
from ...rating_core.tables.options import ReadOptions
from ...rating_core.tables.parsing import parse_table
from ..application.text import tr
from ..layers.live import require_writable
from ..layers.results import result_change
from ..layers.sink import Feature, Output, fields_for, own_features, own_fields
from ..layers.source import Rows, Source, read_rows, stream_rows
from ..stores.transaction import commit
from ..styles.stations import set_result_aliases
from .call import Call


def _reading_options(call: Call) -> ReadOptions:
    column = call.text("STAGE_COLUMN")
    return (
        replace(call.options, fields={**call.options.fields, "readings.stage": column})
        if column
        else call.options
    )


def _parts(call: Call) -> Iterator[Rows]:
    """From the file or the layer given; else from the network's own records."""
    file, layer = call.optional_path("READINGS_FILE"), call.sources.get("readings")
    is_given = file or call.has("READINGS")
    kept = [] if is_given else [entry for entry in call.chosen_entries if entry.record]
    if kept:
        store = Source.of_file(Path(tr("the kept record")))
        return call.pulsing(
            Rows(store, READINGS, part.table, None) for part in readings_of(kept, True)
        )
    source = Source.of_file(file) if file else layer
    if source is None:
        raise InputError(tr("Choose the readings, as a layer or as a file; or import them."))
    return call.pulsing(stream_rows(source.shown, READINGS, _reading_options(call), PART_ROWS))


def _conversion(call: Call) -> ConversionOptions:
    exact, stepped, details = (call.switch(name) for name in ("EXACT", "STEPPED", "DETAILS"))
    offset, gap = call.real("STAGE_OFFSET"), call.number("MAX_GAP")
    return ConversionOptions(call.text("STATION_ID"), exact, stepped, details, offset, gap)


def _fields_beside(rows: Rows, results: Sequence[ResultField]) -> QgsFields:
    own = own_fields(rows)
    for index, name in enumerate(beside_results(own.names(), results)):
        own.rename(index, name)
    return fields_for(results, own)


def _with_results(rows: Rows, columns: Sequence[Sequence[Any]]) -> Iterator[Feature]:
    return (
        ([*own, *found], geometry)
        for (own, geometry), found in zip(own_features(rows), zip(*columns))
    )


def discharge(call: Call) -> dict[str, Any]:
    converter = Converter(call.layers.network, _conversion(call))
    details, parts = converter.detail_columns, _parts(call)
    first = next(parts)
    parser = ReadingsParser(_reading_options(call))
    features = (
        feature
        for rows in chain([first], parts)
        for feature in _with_results(
            rows, discharge_columns(converter.convert(parser.parse(rows.table)), details)
        )
    )
    fields = _fields_beside(first, discharge_fields(details))
    written = call.write(
        "OUTPUT", Output(fields, features, first.source.wkb_type, first.source.crs)
    )
    call.warn([*converter.errors, *converter.notes])
    return written


def record(call: Call) -> dict[str, Any]:
    from ...rating_core.reports.station import record_report

    layers, folder = call.layers, call.path("FOLDER")
    stations, writes_back = layers.rows["stations"], call.switch("WRITE_BACK")
    if writes_back:
        stations.ids_to_write()
        require_writable(stations.source.layer)
    readings = parse_readings((rows.table for rows in _parts(call)), _reading_options(call))
    result = write_correction(
        layers.network,
        readings,
        _conversion(call),
        call.choice("WATER_YEAR") + 1,
        folder,
        record_report,
    )
    if not result.records:
        raise InputError(" ".join(result.errors[:3]) or tr("The record holds no readings."))
    in_summaries = {found.volumes.assumption for found in result.records.values()}
    call.warn([*result.errors, *(note for note in result.notes if note not in in_summaries)])
    made = tr("The corrected record, its daily, monthly and yearly totals and a report are in {}.")
    call.tell([made.format(folder)])
    call.tell(f"{station_id}: {found.summary}" for station_id, found in result.records.items())
    if writes_back:
        values = [
            (
                [layers.network.entry(station_id).row],
                {
                    "vol_m3": rounded(r.volume, 0),
                    "miss_m3": None if r.missed_pct is None else rounded(r.missed, 0),
                    "miss_pct": rounded(r.missed_pct, 2),
                    "vol_margin": to_figures(r.volume_margin, 2),
                    "mis_margin": None if r.missed_pct is None else to_figures(r.missed_margin, 2),
                },
            )
            for station_id, r in result.records.items()
        ]
        changes = [result_change(stations, RECORD_RESULTS, values)]
        commit(layers, changes, pulse=call.pulse, stations=list(result.records))
        call.afterwards.append(lambda context: set_result_aliases(stations.source.layer))
    report = record_report_file(folder, next(iter(result.records)))
    missed = sum(found.missed for found in result.records.values())
    return {"FOLDER": str(folder), "REPORT": str(report), "MISSED_M3": missed}


def rod_flows(call: Call) -> dict[str, Any]:
    is_feet = call.choice("UNIT") == 1
    chosen = {f"rod.{name}": call.text(f"{name.upper()}_FIELD") for name in ROD_READINGS.by_name}
    options = ReadOptions(chosen, {"rod": "ft"} if is_feet else {})
    rows = read_rows(call.sources["readings"].shown, ROD_READINGS, options, call.pulse)
    parsed = parse_table(rows.table, ROD_READINGS, options)
    call.warn(f"{fault.field}: {fault.text}" for fault in parsed.faults)
    reading = parsed.numbers("reading").copy()
    reading[[fault.row for fault in parsed.faults]] = np.nan
    contracted = [bool(value) for value in parsed.texts("contracted")]
    flow, flags = rod_discharge(parsed.numbers("width"), reading, contracted)
    result = ResultField("flow_cfs", "Discharge (cusecs)") if is_feet else DISCHARGE
    columns: list[Sequence[Any]] = [cells(flow / CUSEC if is_feet else flow), flag_texts(flags)]
    fields = _fields_beside(rows, (result, FLAGS))
    return call.write(
        "OUTPUT",
        Output(fields, _with_results(rows, columns), rows.source.wkb_type, rows.source.crs),
    )
