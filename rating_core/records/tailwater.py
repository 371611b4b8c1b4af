"""Fit a tailwater curve to a record that has the level on both sides. The fit is ours."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..model.arrays import Array
from ..model.errors import ErrorKind, InputError, station_error
from ..model.flags import Flag, has_flag
from ..model.history import TailwaterCurve
from ..model.rounding import to_figures
from ..model.station import StationList
from ..model.times import to_seconds
from .conversion import ConversionOptions, Converter
from .readings import Readings

_CLASSES, _FEWEST, _MOST_DROWNED = 24, 5, 0.4


def curve_from_readings(
    network: StationList, station_id: str, record: Iterable[Readings]
) -> TailwaterCurve:
    """Fit a station's tailwater curve to its readings.

    Each reading's flow is that of the weir, drowned by its own tailwater.
    """
    station = network.station(station_id)
    converter = Converter(network, ConversionOptions(station_id))
    pairs: list[Array] = [np.empty((3, 0))]
    for part in record:
        found = converter.convert(part)
        is_own = np.zeros(len(part), bool)
        is_own[converter.rows_by_station(part).get(station_id, [])] = True
        is_drowned = has_flag(found.flags, Flag.DROWNED)
        is_used = is_own & ((found.discharge > 0) | is_drowned) & np.isfinite(part.tailwater)
        # The gauge may have been moved since.
        rise = np.zeros(len(part))
        for weir in station.weirs:
            rise[part.times.clock >= to_seconds(weir.since)] = weir.gauge_zero - station.gauge_zero
        flow = np.where(is_drowned, np.nan, found.discharge)
        pairs.append(np.array([part.stage + rise, flow, part.tailwater + rise])[:, is_used])
    stage, flow, level = np.hstack(pairs)
    if converter.errors and not flow.size:
        raise InputError(str(converter.errors[0]))
    rows = _rising_medians(stage, flow, level) if flow.size >= _FEWEST else np.empty((2, 0))
    if rows.shape[1] < 2:
        text = (
            f"a curve takes {_FEWEST} or more readings that give a flow, with a tailwater that "
            f"rises with it. This record has {flow.size} with both."
        )
        raise station_error(station_id, "readings", "tailwater", text, ErrorKind.MISSING)
    return TailwaterCurve(*rows)


def _rising_medians(stage: Array, flow: Array, level: Array) -> Array:
    """Give the median flow and the median tailwater in each class of stage.

    The classes are of stage, since an error in a tailwater is also one in its flow. A class is
    passed over if it is no higher than the last, or if much of it has no flow.
    """
    edges = np.linspace(stage.min(), stage.max(), _CLASSES + 1)[1:-1]
    classes, rows = edges.searchsorted(stage), list[tuple[float, float]]()
    for is_in in (classes == number for number in np.unique(classes)):
        if np.isnan(flow[is_in]).mean() <= _MOST_DROWNED:
            # A reading that is drowned past any formula has less flow than the others.
            middle = np.median(np.nan_to_num(flow[is_in])), np.median(level[is_in])
            row = to_figures(middle[0], 6), round(middle[1], 3)
            if not rows or (row[0] > rows[-1][0] and row[1] > rows[-1][1]):
                rows.append(row)
    return np.reshape(rows, (-1, 2)).T
