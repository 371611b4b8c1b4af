"""Whether a verdict would be another under a method that the sources support as well."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..discharge.bulk import exact_discharge
from ..quantities.flags import Flag
from ..rating.drift import percents_from
from ..rating.shallow import failure_of, is_too_shallow
from ..stations.model import Station
from .alternatives import equally_supported, with_dwaf
from .evidence import Evidence
from .findings import CAUTION, Finding, finding


def method_findings(evidence: Evidence) -> Iterator[Finding]:
    """The formulae are tried at a few stages, and no whole rating is made, to keep this quick."""
    history, station = evidence.history, evidence.history.station
    is_measured = station.calibrate or station.tailwater is not None
    if not history.dates or not station.depends_on_pool or evidence.changes:
        return
    latest, silted = history.pools[-1], with_dwaf(station)
    lost = history.latest.first_stage_with(Flag.NO_CONTROL)
    if silted and lost is not None and lost <= history.stages.top:
        other = failure_of(replace(latest, station=silted), history.stages)
        if other is None or other.uncontrolled is None:
            yield finding("dwaf", CAUTION, station.station_id)
            return
    # Another formula's free flow says nothing of a rating that is calibrated or drowned.
    other_drift = None if is_measured or evidence.is_shallow else _other_drift(evidence)
    outcome = _within_limits(evidence) if evidence.is_shallow else other_drift
    if outcome:
        yield finding("method", CAUTION, station.station_id, method=outcome[0], outcome=outcome[1])


def _within_limits(evidence: Evidence) -> tuple[str, str] | None:
    history = evidence.history
    for name, variant in equally_supported(history.station).items():
        if not is_too_shallow(
            replace(history.pools[evidence.steady], station=variant), history.stages
        ):
            return name, "the pool is within the limits"
    return None


def _other_drift(evidence: Evidence) -> tuple[str, str] | None:
    """Only a change across the threshold for a new rating is worth a manager's attention."""
    history, basis, drift = evidence.history, evidence.history.basis, evidence.drift
    threshold, size = evidence.thresholds.recalibrate, evidence.counted[0]
    if basis is None or drift is None or not threshold / 2 <= size <= 4 * threshold:
        return None
    rows = np.unique(np.linspace(0, drift.stages.size - 1, 30).astype(int))
    stages, now = drift.stages[rows], history.pools[evidence.judged]

    def size_by(variant: Station) -> float:
        flows = exact_discharge(replace(now, station=variant), stages)
        if basis.source == "agency" or basis.pool is None:
            sizes = np.abs(percents_from(basis.rating.discharge(stages), flows))
        else:
            before = exact_discharge(replace(basis.pool, station=variant), stages)
            sizes = np.abs(percents_from(before, flows))
        return float(np.fmax.reduce(sizes, initial=0.0))

    needs_rating = size >= threshold
    # That another formula differs from an agency's table says nothing against the table.
    if basis.source == "agency" and not needs_rating:
        return None
    for name, variant in equally_supported(history.station).items():
        other = size_by(variant)
        if (other >= threshold) != needs_rating:
            # So few stages must at least give the station's own method its verdict.
            is_fair = (size_by(history.station) >= threshold) == needs_rating
            return (name, f"drift would be {other:.1f} %") if is_fair else None
    return None
