"""A converted record as CSV."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, TYPE_CHECKING

from ..files.writing import write_csv, write_rows
from ..flow_record.conversion import Converter
from ..records.readings import Readings
from .tables import beside_results, discharge_columns, discharge_fields

if TYPE_CHECKING:
    from ..flow_record.record import Record

PERIODS = ("daily", "monthly", "annual")


def write_series(stream: IO[str], converter: Converter, record: Iterable[Readings]) -> None:
    """One row for each reading, in order: its own fields, then the results."""
    details = converter.detail_columns
    fields = discharge_fields(details)
    for number, readings in enumerate(record):
        results = discharge_columns(converter.convert(readings), details)
        if not number:
            names = beside_results(readings.table.headers, fields)
            write_rows(stream, [[*names, *(field.name for field in fields)]])
        write_rows(stream, zip(*readings.table.columns, *results))


def write_totals(folder: Path, records: Mapping[str, Record]) -> None:
    for period in PERIODS if records else ():
        frames = {station_id: getattr(record, period) for station_id, record in records.items()}
        headers = ["station_id", *next(iter(frames.values())).columns]
        rows = (
            (name, *row) for name, frame in frames.items() for row in frame.itertuples(index=False)
        )
        write_csv(folder / f"{period}.csv", headers, rows)
