"""What is known of a station's kept stage record without unpacking it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.units import Array, as_list
from ..files.table import Table
from ..tables.parsing import Parsed


@dataclass(frozen=True, eq=False)
class KeptRecord:
    """``rows`` are those of ``table``, by year. ``key`` changes when any reading does."""

    table: Table
    rows: tuple[int, ...]
    readings: int
    key: str
    durations: tuple[str, ...]


def kept_record(records: Parsed, rows: Array) -> KeptRecord | None:
    if not rows.size:
        return None
    ordered = as_list(rows[np.argsort(records.numbers("year")[rows])])
    checksums, durations = records.texts("checksum"), records.texts("durations")
    return KeptRecord(
        records.table,
        tuple(ordered),
        int(np.nansum(records.numbers("readings")[rows])),
        " ".join(checksums[row] for row in ordered),
        tuple(durations[row] for row in ordered),
    )
