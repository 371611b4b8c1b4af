"""An agency's own rating table, from CSV or USGS RDB."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..base.problems import InputError
from ..base.units import Array
from ..files.formats.rdb import logarithmic_offsets
from ..files.text import text_file
from ..files.workbook import is_workbook
from ..tables.headers import unit_factor
from ..tables.options import ReadOptions
from ..tables.parsing import parse_table
from ..tables.schema import AGENCY_RATINGS
from ..tables.sources import read_table

_EXPANSION = 20  # points to an interval of a logarithmic rating


def read_rating_table(
    path: Path, options: ReadOptions, station_id: str = ""
) -> tuple[Array, Array]:
    """Stage [m] and discharge [m3/s], close enough together to be read by straight lines."""
    parsed = parse_table(read_table(path, AGENCY_RATINGS, options), AGENCY_RATINGS, options)
    if parsed.faults:
        raise InputError(f"agency_ratings.{parsed.faults[0].field}: {parsed.faults[0].text}")
    stage, discharge = parsed.numbers("stage"), parsed.numbers("discharge")
    wanted = np.isfinite(stage + discharge) & parsed.is_for_station(station_id)
    order = np.argsort(stage[wanted])
    stage, discharge = stage[wanted][order], discharge[wanted][order]
    if stage.size < 2:
        raise InputError(f"{path.name} needs two or more rows of stage and discharge.")
    log = (
        None if is_workbook(path) else logarithmic_offsets(text_file(path, options.encoding).head())
    )
    if log is None:
        return stage, discharge
    header = parsed.table.headers[parsed.columns["stage"]]
    factor = unit_factor(header, AGENCY_RATINGS.by_name["stage"], AGENCY_RATINGS.name, options)
    return _expanded(stage, discharge, *(np.array(values) * factor for values in log))


def _expanded(stage: Array, discharge: Array, offsets: Array, breaks: Array) -> tuple[Array, Array]:
    """log Q is straight against log(stage - offset) between the stored points."""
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
