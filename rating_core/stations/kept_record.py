"""What is known of a station's stage record without unpacking it."""

from __future__ import annotations

import json
from contextlib import suppress

import numpy as np

from ..numerics.arrays import Array, as_list
from ..quantities.units import DAY
from ..tables.parsing import Parsed
from .history import Durations, KeptRecord


def kept_record(records: Parsed, rows: Array) -> KeptRecord | None:
    if not rows.size:
        return None
    ordered = as_list(rows[np.argsort(records.numbers("year")[rows])])
    checksums, table = records.texts("checksum"), records.table
    return KeptRecord(
        lambda: ((table.cell(row, "series"), table.place(row)) for row in ordered),
        int(np.nansum(records.numbers("readings")[rows])),
        " ".join(checksums[row] for row in ordered),
    )


def durations_of(records: Parsed, kept: Array, readings: Parsed, plain: Array) -> Durations | None:
    """From a station's rows of packed records, and its rows of plain readings."""
    stages: list[Array] = [np.empty(0)]
    hours: list[Array] = [np.empty(0)]
    for row in kept:
        with suppress(ValueError, TypeError, AttributeError):  # Damage is told when it is unpacked.
            pairs = np.array(list(json.loads(records.texts("durations")[row]).items()), float)
            stages.append(pairs.reshape(-1, 2)[:, 0] / 100)
            hours.append(pairs.reshape(-1, 2)[:, 1])
    days = float(np.concatenate(hours).sum()) / 24
    if plain.size:
        instants, stage = readings.times("time").instants[plain], readings.numbers("stage")[plain]
        order = np.flatnonzero(np.isfinite(instants + stage))
        order = order[np.argsort(instants[order])]
        stages.append(stage[order])
        hours.append(np.minimum(np.diff(instants[order], append=instants[order][-1:]), DAY) / 3600)
        days += np.ptp(instants[order]) / DAY if order.size else 0.0
    stage = np.concatenate(stages)
    return Durations(stage, np.concatenate(hours), days) if stage.size else None
