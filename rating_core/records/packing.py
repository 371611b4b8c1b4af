"""Pack a stage record by year, so that its length slows nothing that does not need it.

A year's ``series`` is base64 of zlib of a line of JSON, which names the columns, followed by each
column in turn as little-endian 64-bit floats. Times are stored as the steps between them.
"""

from __future__ import annotations

import base64
import hashlib
import json
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import Array, as_list
from ..model.errors import ErrorKind, InputError
from ..model.stage_record import KeptRecord, RecordSummary
from ..model.station import Entry, Station
from ..model.times import Times, time_texts
from .cleaning import Logged, clean
from .clocks import standard_offset_of
from .readings import Readings, RecordSource

_MOST_BYTES = 2**31  # unpacked: a year of readings each second, in eight columns
_TIMES = ("clock", "offset")
_LEVELS = ("stage", "tailwater", "crest_tapping")


@dataclass(frozen=True, eq=False)
class Series:
    """Arrays of one length: ``clock`` and ``offset`` as in `Times`, then levels by field name.

    ``suspect`` is 1 for a reading that its file marks so.
    """

    columns: Mapping[str, Array]

    @classmethod
    def of(cls, readings: Readings, rows: Array) -> Series:
        """Make a series from these rows of the readings."""
        columns = {
            "clock": readings.times.clock,
            "offset": readings.times.offset,
            "stage": readings.stage,
            "tailwater": readings.tailwater,
            "crest_tapping": readings.crest_tapping,
            "suspect": np.where(readings.is_suspect, 1.0, np.nan),
            **{f"stage_{number}": stage for number, stage in readings.bay_stages.items()},
        }
        return cls(columns).take(rows)

    def __len__(self) -> int:
        return self.columns["clock"].size

    def __getitem__(self, name: str) -> Array:
        return self.columns[name] if name in self.columns else np.full(len(self), np.nan)

    @property
    def times(self) -> Times:
        return Times(self["clock"], self["offset"])

    def take(self, rows: Array) -> Series:
        """Take these rows, dropping any column that they leave empty but clock and stage."""
        taken = {name: values[rows] for name, values in self.columns.items()}
        return Series(
            {n: v for n, v in taken.items() if n in ("clock", "stage") or np.isfinite(v).any()}
        )

    def raised(self, by: float) -> Series:
        """Give a copy with ``by`` [m] added to every water level on the gauge."""
        fixed = (*_TIMES, "crest_tapping", "suspect")
        return Series({n: v if n in fixed else v + by for n, v in self.columns.items()})

    def by_year(self) -> Iterator[tuple[int, Series]]:
        """Yield each year with its readings. The series must be in order of time."""
        years = self.times.instants.astype("int64").astype("datetime64[s]").astype("datetime64[Y]")
        found, starts = np.unique(years, return_index=True)
        for year, rows in zip(found, np.split(np.arange(len(self)), starts[1:])):
            yield 1970 + int(year.astype(int)), self.take(rows)


def joined(parts: Sequence[Series]) -> Series:
    """Put the parts end to end, as they come."""
    names = dict.fromkeys(name for part in parts for name in part.columns)
    return Series({name: np.concatenate([part[name] for part in parts]) for name in names})


def merged(parts: Sequence[Series]) -> Series:
    """Merge the parts in order of time, each time once. The later wins, unless it is blank."""
    whole = joined(parts)
    instants = whole.times.instants
    part_of = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    order = np.lexsort((-part_of, np.isnan(whole["stage"]), instants))
    order = order[np.isfinite(instants[order])]
    return whole.take(order[np.diff(instants[order], prepend=-np.inf) > 0])


def packed_row(year: int, series: Series) -> dict[str, Any]:
    """Pack a year as a row of stage_records, complete but for its station."""
    columns = {**series.columns, "clock": np.diff(series["clock"], prepend=0.0)}
    names = sorted(columns)
    numbers = np.round([columns[name] for name in names], 6)
    # Every blank gets the same bits, so that the same readings give the same checksum.
    plain = np.where(np.isnan(numbers), np.nan, numbers + 0.0).astype("<f8").tobytes()
    content = json.dumps(names).encode() + b"\n" + plain
    return {
        "year": float(year),
        "readings": float(len(series)),
        "durations": _summary_text(series),
        "checksum": hashlib.sha256(content).hexdigest()[:16],
        "series": base64.b64encode(zlib.compress(content, 3)).decode(),
    }


def summary_of(series: Series, station: Station | None = None) -> RecordSummary:
    """Summarise a series once it is screened; with a ``station``, by its checks and edits too."""
    offset = standard_offset_of(series.times, station)
    seconds = series.times.at_offset(offset)
    cleaning = clean(Logged.joined([seconds], [series["stage"]]), station, offset)
    return RecordSummary.of_readings(seconds, cleaning.apply(seconds, series["stage"]).stage)


def _summary_text(series: Series) -> str:
    """Write a year's summary as JSON."""
    columns = {name: as_list(v.round(2)) for name, v in vars(summary_of(series)).items()}
    return json.dumps(columns, separators=(",", ":"))


def stored_summary(text: str, packed: Callable[[], Any], station: Station) -> RecordSummary | None:
    """Read a year's summary. With none, or one of format 2, it is made from the ``packed`` series.

    It is None if that is damaged, which is told when the record is corrected.
    """
    with suppress(ValueError, TypeError, AttributeError):
        return RecordSummary(**{n: np.array(v, float) for n, v in json.loads(text).items()})
    with suppress(InputError):
        return summary_of(unpacked(packed(), ""), station)
    return None


def unpacked(text: Any, place: str) -> Series:
    """Unpack a year's ``series``. ``place`` names its row in the error, if it is damaged."""
    try:
        content = zlib.decompressobj().decompress(base64.b64decode(text), _MOST_BYTES)
        line, _, plain = content.partition(b"\n")
        names = json.loads(line)
        columns = dict(zip(names, np.frombuffer(plain, "<f8").reshape(len(names), -1)))
        return Series({**columns, "clock": np.cumsum(columns["clock"])})
    except (ValueError, TypeError, KeyError, zlib.error) as error:
        raise InputError(
            f"The stage record in {place} is damaged. Delete that row, and import its file again.",
            ErrorKind.DAMAGED,
        ) from error


def readings_of(entries: Sequence[Entry], with_cells: bool = False) -> Iterator[Readings]:
    """Unpack these stations' records, a year at a time. Every part has the same columns.

    Only a caller that prints them needs the cells.
    """
    walled = [e.station for e in entries if e.record and e.station and e.station.has_bays]
    bays = range(1, max((len(station.crests) for station in walled), default=0) + 1)
    for entry in entries:
        if entry.record:
            yield from _kept_readings(entry.record, entry.station_id, with_cells, bays)


def _kept_readings(
    record: KeptRecord, station_id: str, with_cells: bool, bay_numbers: Sequence[int]
) -> Iterator[Readings]:
    levels = [*_LEVELS, *(f"stage_{number}" for number in bay_numbers)]
    source = RecordSource(f"the stage record of {station_id}", is_in_memory=True)
    for text, place in record.years():
        series = unpacked(text, place)
        ids = [station_id] * len(series)
        cells: dict[str, Sequence[Any]] = {"station_id": ids}
        if with_cells:
            cells["time"] = time_texts(series.times)
            for name in levels:
                cells[name] = [None if level != level else level for level in as_list(series[name])]
        bays = {int(n[6:]): series[n] for n in series.columns if n.startswith("stage_")}
        own, lines = list(cells.items()), range(1, len(series) + 1)
        stage, tailwater, tapping = (series[name] for name in _LEVELS)
        marks = series["suspect"] == 1, np.zeros(len(series), bool)
        yield Readings(
            source, own, lines, ids, series.times, stage, tailwater, tapping, bays, *marks
        )
