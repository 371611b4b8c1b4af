"""Whole jobs over a network, shared by the Python API, the command line and the plugin."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from .files.guard import PAGE_MARK, place_for_page
from .files.writing import safe_name, together, write_text, writing_text
from .flow_record.conversion import ConversionOptions, Converter
from .flow_record.record import Record
from .outputs.exports.issued import Issued, issue
from .outputs.record_files import (
    SERIES,
    keep_other_record,
    require_room,
    write_series,
    write_totals,
)
from .problems.errors import InputError, Problem, StationError
from .records.readings import Readings
from .stations.model import Entry, Network
from .verdict.assessment import Assessment, assess_entry
from .verdict.status import Thresholds


def assess_each(
    entries: Iterable[Entry], as_of: dt.date | None = None, thresholds: Thresholds | None = None
) -> Iterator[Assessment]:
    """One at a time, so that a large network's ratings need not be held together."""
    as_of, thresholds = as_of or dt.date.today(), thresholds or Thresholds()
    for entry in entries:
        try:
            assessment = assess_entry(entry, as_of, thresholds)
            _ = assessment.status, assessment.findings
        except MemoryError:
            raise
        except Exception as error:  # One station must never stop the rest, whatever the cause.
            text = f"it could not be computed ({error!r}). Check its data, and report this fault."
            problem = Problem(entry.station_id, "", "", text)
            assessment = Assessment(entry, as_of, thresholds, None, (problem, *entry.problems))
        yield assessment


@dataclass(frozen=True, eq=False)
class Correction:
    """The records by station; what stopped any other; and what else the user should hear."""

    records: dict[str, Record]
    errors: list[str]
    notes: list[str]


def record_report_file(folder: Path, station_id: str) -> Path:
    return place_for_page(folder / f"{safe_name(station_id)}.record.html", PAGE_MARK)


def correct_readings(
    network: Network,
    record: Iterable[Readings],
    options: ConversionOptions,
    water_year_start: int = 10,
    folder: Path | None = None,
) -> Correction:
    """With a folder, writes series.csv, the totals by day, month and year, and a report each."""
    converter = Converter(network, options, keeps_volumes=True)
    if folder is None:
        for readings in record:
            converter.convert(readings)
        return _correction(converter, water_year_start)
    from .outputs.reports.station import record_report

    require_room(folder)
    with together(folder) as swap:
        with writing_text(folder / SERIES, swap) as stream:
            write_series(stream, converter, record)
        correction = _correction(converter, water_year_start)
        write_totals(folder, correction.records, swap)
        for station_id, corrected in correction.records.items():
            page = record_report(corrected, network.entry(station_id).name)
            write_text(record_report_file(folder, station_id), page, swap)
        aside = keep_other_record(folder, swap)
    if aside:
        correction.notes.append(f"The folder held another record's results. They are in {aside}.")
    return correction


def _correction(converter: Converter, water_year_start: int) -> Correction:
    records, errors = {}, list(converter.errors)
    for station_id, volumes in converter.volumes.items():
        try:
            records[station_id] = Record(volumes, water_year_start)
        except StationError as error:
            # Levels that give no flow are the cause, and not the times between them.
            errors.append(converter.doubts.pop(station_id, "") or str(error))
    return Correction(records, errors, converter.notes)


def issue_each(
    assessments: Iterable[Assessment], in_force: bool
) -> tuple[Sequence[Issued], list[str]]:
    """The ratings that can be handed on, and why each other cannot."""
    ratings, errors = [], []
    for assessment in assessments:
        try:
            ratings.append(issue(assessment, in_force))
        except InputError as error:
            errors.append(str(error))
    return ratings, errors
