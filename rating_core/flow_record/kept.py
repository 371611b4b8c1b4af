"""The stage records that a network keeps, as readings and as corrected records."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..problems.errors import InputError
from ..records.packing import kept_readings
from ..records.readings import Readings
from ..stations.model import Entry, Network
from ..tables.options import ReadOptions
from .conversion import Converter
from .record import Record


def readings_of(entries: Sequence[Entry], with_cells: bool = False) -> Iterator[Readings]:
    """A year at a time. Every part has the same columns."""
    walled = [e.station for e in entries if e.record and e.station and e.station.has_bays]
    bays = range(1, max((len(station.crests) for station in walled), default=0) + 1)
    for entry in entries:
        if entry.record:
            yield from kept_readings(
                entry.record.table, entry.record.rows, entry.station_id, with_cells, bays
            )


def corrected_record(entry: Entry) -> Record:
    """Raises `InputError` if the station's record gives no volume."""
    converter = Converter(Network((entry,), (), {}, ReadOptions()), keeps_volumes=True)
    for readings in readings_of([entry]):
        converter.convert(readings)
    if converter.errors:
        raise InputError(next(iter(converter.errors)))
    return Record(converter.volumes[entry.station_id])
