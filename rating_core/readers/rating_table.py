"""Read an agency's own rating table, from CSV or USGS RDB."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..model.arrays import Array
from ..model.errors import ErrorKind, InputError, station_error
from ..model.schema.ratings import AGENCY_RATINGS
from .columns.parsing import Parsed, parse_table
from .profiles import ReadOptions
from .tables import read_table

_EXPANSION = 20  # points to an interval of a logarithmic rating


def read_rating_table(
    path: Path, options: ReadOptions, station_id: str = ""
) -> tuple[Array, Array]:
    """Read stage [m] and discharge [m3/s], close enough together to be joined by straight lines."""
    parsed = parse_table(read_table(path, AGENCY_RATINGS, options), AGENCY_RATINGS, options)
    return rating_points(parsed, np.flatnonzero(parsed.is_for_station(station_id)))


def rating_points(parsed: Parsed, rows: Array) -> tuple[Array, Array]:
    """Give stage and discharge as `read_rating_table` does, from some rows of a parsed table."""
    fault = next((fault for fault in parsed.faults if fault.row in rows), None)
    if fault:
        raise station_error("", "agency_ratings", fault.field, fault.text)
    stage, discharge = parsed.numbers("stage"), parsed.numbers("discharge")
    rows = rows[np.isfinite(stage[rows] + discharge[rows])]
    rows = rows[np.argsort(stage[rows])]
    if rows.size < 2:
        raise InputError(
            f"{parsed.table.source} needs two or more rows of stage and discharge.",
            ErrorKind.MISSING,
        )
    log = parsed.table.stated.logarithmic
    if log is None:
        return stage[rows], discharge[rows]
    factor = parsed.factors.get("stage", 1.0)
    return _expanded(stage[rows], discharge[rows], *(np.array(values) * factor for values in log))


def _expanded(stage: Array, discharge: Array, offsets: Array, breaks: Array) -> tuple[Array, Array]:
    """Add points between the stored ones, with log Q straight against log(stage - offset)."""
    low, high = stage[:-1, None], stage[1:, None]
    offset = offsets[np.minimum(np.searchsorted(breaks, (low + high) / 2), offsets.size - 1)]
    share = np.arange(_EXPANSION) / _EXPANSION
    stages = low + (high - low) * share
    first, last = discharge[:-1, None], discharge[1:, None]
    with np.errstate(all="ignore"):
        along = np.log((stages - offset) / (low - offset)) / np.log(
            (high - offset) / (low - offset)
        )
        flows = first * (last / first) ** along
    flows = np.where(np.isfinite(flows), flows, first + (last - first) * share)
    return np.append(stages, stage[-1]), np.append(flows, discharge[-1])
