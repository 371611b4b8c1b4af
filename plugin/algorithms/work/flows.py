"""Run the algorithms that turn readings into flows."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ....rating_core.hydraulics.crests.rod import rod_discharge
from ....rating_core.model.errors import ErrorKind, InputError, StationError
from ....rating_core.model.flags import flag_texts
from ....rating_core.model.labels import on_screen
from ....rating_core.model.rounding import to_figures
from ....rating_core.model.schema.measurements import ROD_READINGS
from ....rating_core.model.schema.results import DISCHARGE, FLAGS, RECORD_RESULTS, ResultField
from ....rating_core.model.units import CUSEC
from ....rating_core.outputs.attributes import rounded
from ....rating_core.outputs.guard import PAGE_MARK, place_for_page
from ....rating_core.outputs.record_files import record_report_file, write_correction
from ....rating_core.outputs.tables import cells, discharge_columns, discharge_fields
from ....rating_core.outputs.writing import safe_name, write_text
from ....rating_core.readers.columns.parsing import parse_table
from ....rating_core.readers.profiles import ReadOptions
from ....rating_core.records.conversion import Converter
from ....rating_core.records.record import CorrectedRecords, Record, correct_readings
from ...application import tr
from ...mapping.stations import set_result_aliases
from ...storage.changes.results import result_change
from ...storage.layers.live import require_writable
from ...storage.layers.output import Output, write_workbook
from ...storage.layers.source import read_rows
from ...storage.stores.transaction import commit
from .call import Call
from .readings import conversion_options, fields_beside, reading_parts, with_results

_FORMS = ("pdf", "html", "xlsx")


def compute_discharges(call: Call) -> dict[str, Any]:
    """Write the readings, each with its discharge, uncertainty and flags."""
    converter = Converter(call.layers.network, conversion_options(call))
    details, parts = converter.detail_columns, reading_parts(call)
    first = next(parts)
    features = (
        feature
        for rows, readings in chain([first], parts)
        for feature in with_results(rows, discharge_columns(converter.convert(readings), details))
    )
    fields = fields_beside(first[0], discharge_fields(details))
    written = call.write(
        "OUTPUT", Output(fields, features, first[0].source.wkb_type, first[0].source.crs)
    )
    call.warn([*converter.errors, *converter.notes])
    return written


def correct_record(call: Call) -> dict[str, Any]:
    """Correct a stage record, and write its flows, volumes and report."""
    layers, folder = call.layers, call.path("FOLDER")
    stations, writes_back = layers.rows["stations"], call.switch("WRITE_BACK")
    if writes_back:
        stations.ids_to_write()
        require_writable(stations.source.layer)
    result = write_correction(
        layers.network,
        lambda: (part for _, part in reading_parts(call)),
        conversion_options(call),
        call.choice("WATER_YEAR") + 1,
        folder,
    )
    _require_records(call, result)
    made = tr(
        "The corrected record, its daily, monthly and yearly totals, a report and a "
        "yearbook are in {}."
    )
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
        commit(layers, changes, check_cancelled=call.check_cancelled, stations=list(result.records))
        call.afterwards.append(lambda context: set_result_aliases(stations.source.layer))
    report = record_report_file(folder, next(iter(result.records)))
    missed = sum(found.missed for found in result.records.values())
    return {"FOLDER": str(folder), "REPORT": str(report), "MISSED_M3": missed}


def _require_records(call: Call, result: CorrectedRecords) -> None:
    """Refuse a run that gave no record; and otherwise pass on its warnings."""
    if not result.records:
        raise InputError(
            " ".join(map(on_screen, result.failures[:3])) or tr("The record holds no readings."),
            ErrorKind.MISSING,
        )
    in_summaries = {found.volumes.assumption for found in result.records.values()}
    call.warn([*result.failures, *(note for note in result.remarks if note not in in_summaries)])


def write_yearbooks(call: Call) -> dict[str, Any]:
    """Write each station's yearbook as a PDF, a web page or a workbook."""
    network, folder = call.layers.network, call.path("FOLDER")
    result = correct_readings(
        network,
        lambda: (part for _, part in reading_parts(call)),
        conversion_options(call),
        call.choice("WATER_YEAR") + 1,
    )
    _require_records(call, result)
    year, files, refusals = call.integer("YEAR") if call.has("YEAR") else None, [], []
    for entry in (each for each in call.chosen_entries if each.station_id in result.records):
        parts = (safe_name(entry.station_id), "yearbook", year, _FORMS[call.choice("FORMAT")])
        path = folder / ".".join(map(str, filter(None, parts)))
        try:
            files.append(_write_yearbook(result.records[entry.station_id], entry.name, year, path))
        except StationError as error:
            refusals.append(on_screen(error))
    if not files:
        raise InputError(" ".join(refusals[:3]) or tr("It has no record."), ErrorKind.MISSING)
    call.warn(refusals)
    call.tell([tr("The yearbook is in {}.").format(folder if files[1:] else files[0])])
    return {"FOLDER": str(folder), "FILES": [str(file) for file in files]}


def _write_yearbook(record: Record, name: str, year: int | None, path: Path) -> Path:
    # Imported here to keep matplotlib and Jinja2 optional.
    from ....rating_core.outputs.reports.yearbook import yearbook_page, yearbook_sheets
    from ...mapping.printing.pages import write_pdf

    if path.suffix == ".pdf":
        page = yearbook_page(record, name, year, paper=True)
        return write_pdf(page, path, record.volumes.station_id)
    if path.suffix == ".xlsx":
        return write_workbook(yearbook_sheets(record, year), path)
    path = place_for_page(path, PAGE_MARK)
    write_text(path, yearbook_page(record, name, year))
    return path


def compute_rod_flows(call: Call) -> dict[str, Any]:
    """Write the rod readings, each with its discharge and flags."""
    is_feet = call.choice("UNIT") == 1
    chosen = {f"rod.{name}": call.text(f"{name.upper()}_FIELD") for name in ROD_READINGS.by_name}
    options = ReadOptions(chosen, {"rod": "ft"} if is_feet else {})
    rows = read_rows(call.sources["readings"].shown, ROD_READINGS, options, call.check_cancelled)
    parsed = parse_table(rows.table, ROD_READINGS, options)
    call.warn(f"{fault.field}: {fault.text}" for fault in parsed.faults)
    reading = parsed.numbers("reading").copy()
    reading[[fault.row for fault in parsed.faults]] = np.nan
    contracted = [bool(value) for value in parsed.texts("contracted")]
    flow, flags = rod_discharge(parsed.numbers("width"), reading, contracted)
    result = ResultField("flow_cfs", "Discharge (cusecs)") if is_feet else DISCHARGE
    columns: list[Sequence[Any]] = [cells(flow / CUSEC if is_feet else flow), flag_texts(flags)]
    fields = fields_beside(rows, (result, FLAGS))
    return call.write(
        "OUTPUT",
        Output(fields, with_results(rows, columns), rows.source.wkb_type, rows.source.crs),
    )
