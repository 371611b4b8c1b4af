"""Hold one part of a stage record, as arrays of times and levels."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..model.arrays import Array, rows_by_name
from ..model.open_unit import OpenUnit
from ..model.times import Times
from .clocks import Offers


@dataclass(frozen=True, eq=False)
class RecordSource:
    """Where readings came from, and what has been said of them."""

    name: str
    answers: Mapping[str, str] = field(default_factory=dict)  # the user's, by question
    missing: Sequence[float] = ()  # the figures that stand for no reading
    open_unit: OpenUnit | None = None  # of the stage, to be tried against its station
    is_in_memory: bool = False  # a program's own table, which is in metres
    has_agency_ids: bool = False  # its stations go by an agency's codes, which may not be ours
    untimed: str = ""  # if it has no times: says so, with the mend


@dataclass(frozen=True, eq=False)
class Readings:
    """One part of a stage record.

    Each array has one element for each reading, with NaN where a level was not read.
    ``own_columns`` are the cells as they were written, by header, to stand beside the results.
    ``lines`` are the readings' numbers in their source.
    """

    source: RecordSource
    own_columns: Sequence[tuple[str, Sequence[Any]]]
    lines: Sequence[int]
    station_ids: list[str]
    times: Times
    stage: Array
    tailwater: Array
    crest_tapping: Array
    bay_stages: dict[int, Array]
    is_suspect: Array
    is_other: Array  # the rows that are of another series, and hold no stage
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    codes: Counter[tuple[str, bool]] = field(default_factory=Counter)  # by name, and whether used
    ways_to_part: Offers = field(default_factory=dict)  # to tell readings of one time apart

    def __len__(self) -> int:
        return self.stage.size

    @property
    def headers(self) -> list[str]:
        return [header for header, _ in self.own_columns]

    @property
    def cells(self) -> list[Sequence[Any]]:
        return [cells for _, cells in self.own_columns]

    def rows_by_id(self) -> dict[str, Array]:
        """Group the rows that hold a stage by the station id that they give."""
        groups = (
            (name, rows[~self.is_other[rows]])
            for name, rows in rows_by_name(self.station_ids).items()
        )
        return {name: rows for name, rows in groups if rows.size}


# A long record that is summed is read twice: first to see it whole, and then to rate it.
RecordReader = Callable[[], Iterable[Readings]]


def left_out_notes(codes: Counter[tuple[str, bool]]) -> list[str]:
    """Write a note that counts the readings left out for each quality, if there are any."""
    counts = [
        f"{count:,} marked {name!r}" for (name, is_used), count in codes.items() if not is_used
    ]
    return [f"Readings were left out for their quality: {', '.join(counts[:8])}."] if counts else []
