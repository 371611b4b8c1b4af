"""Write a corrected record's series, totals and reports to a folder."""

from __future__ import annotations

import csv
import shutil
from collections.abc import Iterable, Mapping
from itertools import count, islice
from pathlib import Path
from typing import IO

from ..model.station import StationList
from ..records.conversion import ConversionOptions, Converter
from ..records.readings import Readings, RecordReader
from ..records.record import CorrectedRecords, Record, correction_by
from .guard import PAGE_MARK, place_for_page, require_ours
from .swap import Swap
from .tables import beside_results, discharge_columns, discharge_fields
from .writing import (
    safe_name,
    together,
    write_columns,
    write_csv,
    write_rows,
    write_text,
    writing_text,
)
from .written import is_as_written, note_written

_PERIODS = ("daily", "monthly", "annual", "duration")
_SERIES = "series.csv"
_RESULTS = [field.name for field in discharge_fields([])]
_NAMES = (_SERIES, *(f"{period}.csv" for period in _PERIODS))


def record_report_file(folder: Path, station_id: str) -> Path:
    """Give the path of the report on a station's record."""
    return place_for_page(folder / f"{safe_name(station_id)}.record.html", PAGE_MARK)


def yearbook_file(folder: Path, station_id: str) -> Path:
    """Give the path of a station's yearbook."""
    return place_for_page(folder / f"{safe_name(station_id)}.yearbook.html", PAGE_MARK)


def write_correction(
    network: StationList,
    record: RecordReader,
    options: ConversionOptions,
    water_year_start: int,
    folder: Path,
) -> CorrectedRecords:
    """Write series.csv, the totals, and each station's report and yearbook."""
    from .reports.station import record_report  # These need matplotlib and Jinja2.
    from .reports.yearbook import yearbook_page

    converter = Converter(network, options, keeps_volumes=True)
    _require_room(folder)
    parts = converter.preview(record)
    with together(folder) as swap:
        with writing_text(folder / _SERIES, swap) as stream:
            write_series(stream, converter, parts)
        correction = correction_by(converter, water_year_start)
        _write_totals(folder, correction.records, swap)
        for station_id, corrected in correction.records.items():
            name = network.entry(station_id).name
            write_text(record_report_file(folder, station_id), record_report(corrected, name), swap)
            write_text(yearbook_file(folder, station_id), yearbook_page(corrected, name), swap)
        aside = _keep_other_record(folder, swap)
    note_written(filter(Path.is_file, (folder / name for name in _NAMES)))
    if aside:
        correction.remarks.append(
            f"The folder held other results, or edited ones. They are in {aside}."
        )
    return correction


def _require_room(folder: Path) -> None:
    """Refuse, before the long work, a folder where a result would replace a file not ours."""
    for name in _NAMES:
        require_ours(folder / name, ",".join(_RESULTS), "mean_m3s,volume_m3", "exceeded_pct")


def write_series(stream: IO[str], converter: Converter, record: Iterable[Readings]) -> None:
    """Write one row for each reading, in order: its own fields, then the results."""
    details = converter.detail_columns
    fields = discharge_fields(details)
    for number, readings in enumerate(record):
        results = discharge_columns(converter.convert(readings), details)
        if not number:
            names = beside_results(readings.headers, fields)
            write_rows(stream, [[*names, *(field.name for field in fields)]])
        write_columns(stream, [*readings.cells, *results])


def _write_totals(folder: Path, records: Mapping[str, Record], swap: Swap) -> None:
    if not records:
        return
    for period in _PERIODS:
        headers = ["station_id", *next(iter(records.values())).totals(period)]
        rows = ((name, *row) for name, record in records.items() for row in record.rows(period))
        write_csv(folder / f"{period}.csv", headers, rows, swap)


def _keep_other_record(folder: Path, swap: Swap) -> Path | None:
    """Copy aside the results that the swap would replace, unless it only renews them.

    A record is the same if it starts with the same reading, and lacks none of the days. Its files
    must also be as they were written.
    """
    old, new = folder.resolve(), swap.workshop(folder.resolve())
    if not (old / _SERIES).is_file():
        return None
    days = _days(old)
    is_same = _first_reading(old) == _first_reading(new) and set(days) <= set(_days(new))
    if is_same and all(map(is_as_written, filter(Path.is_file, (old / name for name in _NAMES)))):
        return None
    title = f"{safe_name(days[0][0])} {days[0][1]} to {days[-1][1]}" if days else "record"
    names = (f"{title} ({number})" if number > 1 else title for number in count(1))
    aside = next(old / "earlier" / n for n in names if not (old / "earlier" / n).exists())
    for file in filter(Path.is_file, {*swap.targets, *(old / name for name in _NAMES)}):
        shutil.copyfile(file, swap.draft(aside / file.name))
        if file not in swap.targets:
            swap.remove(file)
    return aside


def _rows(path: Path, most: int | None = None) -> list[list[str]]:
    if not path.is_file():
        return []
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as stream:
        return list(islice(csv.reader(stream), most))


def _days(folder: Path) -> list[tuple[str, str]]:
    return [(row[0], row[1]) for row in _rows(folder / "daily.csv")[1:] if row[1:]]


def _first_reading(folder: Path) -> list[list[str]]:
    """Give the headers and the first row of the folder's series, without the results."""
    rows = _rows(folder / _SERIES, 2)
    width = rows[0].index(_RESULTS[0]) if rows and _RESULTS[0] in rows[0] else 0
    return [row[:width] for row in rows]
