"""The stage records that a network keeps, as readings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..stations.model import Entry
from .packing import kept_readings
from .readings import Readings


def readings_of(entries: Sequence[Entry], with_cells: bool = False) -> Iterator[Readings]:
    """A year at a time. Every part has the same columns."""
    walled = [e.station for e in entries if e.record and e.station and e.station.has_bays]
    bays = range(1, max((len(station.crests) for station in walled), default=0) + 1)
    for entry in entries:
        if entry.record:
            yield from kept_readings(
                entry.record.table, entry.record.rows, entry.station_id, with_cells, bays
            )
