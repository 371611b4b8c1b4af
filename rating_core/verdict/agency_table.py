"""Whether an agency's table is on this gauge, and in these units. The tests are ours."""

from __future__ import annotations

import numpy as np

from ..rating.drift import percents_from
from ..vocabulary import RatingSource, Severity
from .doubts import Doubt
from .evidence import Evidence
from .findings import finding

_OTHER_UNIT = 3.0  # times the flow, or its inverse: no weir drifts so far
_FITS = 4.0  # % at most rows, once the table is moved
_LEAST_OFFSET = 0.01  # m


def table_doubts(evidence: Evidence) -> list[Doubt]:
    history, basis, drift = evidence.history, evidence.history.basis, evidence.drift
    table, station_id = history.station.agency_rating, history.station.station_id
    if basis is None or basis.source != RatingSource.AGENCY or table is None or drift is None:
        return []
    if drift.pct is not None and drift.counted_size < evidence.thresholds.watch:
        return []
    if evidence.changes or (drift.stages.size and drift.pct is None):
        return []
    offset = _offset(evidence)
    ratios = 1 + drift.percents[np.isfinite(drift.percents)] / 100
    factor = float(np.median(ratios)) if ratios.size else 1.0
    if offset:
        figures = {"offset": abs(offset), "sense": "lower" if offset > 0 else "higher"}
        # A table that has rows here is in use as it stands, and so the record really is out.
        return [
            Doubt(
                finding("table_datum", Severity.CAUTION, station_id, **figures), drift.pct is None
            )
        ]
    if drift.pct is None:
        first, last = table.stage[[0, -1]]
        return [
            Doubt(
                finding("table_elsewhere", Severity.CAUTION, station_id, first=first, last=last),
                True,
            )
        ]
    if not 1 / _OTHER_UNIT < factor < _OTHER_UNIT:
        return [Doubt(finding("table_units", Severity.CAUTION, station_id, factor=factor), True)]
    return []


def _offset(evidence: Evidence) -> float:
    """How far the table's stages lie above the weir's, if that alone explains it; else zero."""
    history, table = evidence.history, evidence.history.station.agency_rating
    if table is None:
        return 0.0
    matching = history.latest.stage(table.discharge)
    rows = np.flatnonzero((table.discharge > 0) & (matching >= history.stages.low))
    if rows.size < 4:
        return 0.0
    # The low rows tell an offset best, for the pool and the formula move them least.
    low = rows[: max(rows.size // 3, 2)]
    offset = float(np.median(table.stage[low] - matching[low]))

    def misfit(by: float) -> float:
        flows = history.latest.discharge(table.stage[rows] - by)
        percents = np.nan_to_num(np.abs(percents_from(table.discharge[rows], flows)), nan=100.0)
        return float(np.quantile(percents, 0.9))

    fits = abs(offset) >= _LEAST_OFFSET and misfit(offset) < min(_FITS, misfit(0.0) / 2)
    return offset if fits else 0.0
