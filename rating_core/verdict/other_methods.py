"""Whether a verdict would be another under a method that the sources support as well."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..discharge.bulk import exact_discharge
from ..lazy import cached_property
from ..numerics.arrays import Array, sorted_set
from ..quantities.flags import Flag
from ..rating.drift import percents_from
from ..rating.shallow import failure_of, is_too_shallow
from ..stations.model import Station
from ..vocabulary import RatingSource, Severity
from .alternatives import equally_supported, with_dwaf
from .evidence import Evidence
from .findings import Finding, finding

_STAGES = 30


@dataclass(frozen=True, eq=False)
class OtherMethods:
    """The formulae are tried at a few stages, and no whole rating is made, to keep this quick."""

    evidence: Evidence

    def findings(self) -> Iterator[Finding]:
        if not self._may_matter:
            return
        station_id = self.evidence.history.station.station_id
        if self._dwaf_keeps_control():
            yield finding("dwaf", Severity.CAUTION, station_id)
            return
        outcome = self._within_limits() if self.evidence.is_shallow else self._other_drift()
        if outcome:
            yield finding(
                "method", Severity.CAUTION, station_id, method=outcome[0], outcome=outcome[1]
            )

    @property
    def _may_matter(self) -> bool:
        history = self.evidence.history
        return bool(history.dates) and history.station.depends_on_pool and not self.evidence.changes

    def _dwaf_keeps_control(self) -> bool:
        history = self.evidence.history
        lost = history.latest.first_stage_with(Flag.NO_CONTROL)
        silted = None if lost is None or lost > history.stages.top else with_dwaf(history.station)
        if silted is None:
            return False
        other = failure_of(history.pools[-1].by_method(silted), history.stages)
        return other is None or other.uncontrolled is None

    def _within_limits(self) -> tuple[str, str] | None:
        history = self.evidence.history
        pool = history.pools[self.evidence.steady]
        for name, variant in equally_supported(history.station).items():
            if not is_too_shallow(pool.by_method(variant), history.stages):
                return name, "the pool is within the limits"
        return None

    @property
    def _needs_rating(self) -> bool:
        return self.evidence.counted[0] >= self.evidence.thresholds.recalibrate

    @property
    def _is_near_threshold(self) -> bool:
        """Whether another method could put drift on the other side of the need for a new rating."""
        evidence, basis = self.evidence, self.evidence.history.basis
        station, threshold = evidence.history.station, evidence.thresholds.recalibrate
        # Another formula's free flow says nothing of a rating that is calibrated or drowned.
        is_measured = station.calibrate or station.tailwater is not None
        if basis is None or not self._may_matter or is_measured or evidence.is_shallow:
            return False
        if not threshold / 2 <= evidence.counted[0] <= 4 * threshold:
            return False
        # That another formula differs from an agency's table says nothing against the table.
        return basis.source != RatingSource.AGENCY or self._needs_rating

    @cached_property
    def _stages(self) -> Array:
        stages = self.evidence.drift.stages if self.evidence.drift else np.empty(0)
        return stages[sorted_set(np.linspace(0, stages.size - 1, _STAGES).astype(int))]

    def _drift_by(self, variant: Station) -> float:
        """Give the size of the drift [%], with both pools rated by the variant's method."""
        history, basis = self.evidence.history, self.evidence.history.basis
        now = exact_discharge(history.pools[self.evidence.judged].by_method(variant), self._stages)
        if basis and basis.pool and basis.source != RatingSource.AGENCY:
            before = exact_discharge(basis.pool.by_method(variant), self._stages)
        else:
            before = history.in_force.discharge(self._stages)
        return float(np.fmax.reduce(np.abs(percents_from(before, now)), initial=0.0))

    def _other_drift(self) -> tuple[str, str] | None:
        if not self._is_near_threshold:
            return None
        station, threshold = self.evidence.history.station, self.evidence.thresholds.recalibrate
        for name, variant in equally_supported(station).items():
            other = self._drift_by(variant)
            if (other >= threshold) != self._needs_rating:
                # So few stages must at least give the station's own method its verdict.
                is_fair = (self._drift_by(station) >= threshold) == self._needs_rating
                return (name, f"drift would be {other:.1f} %") if is_fair else None
        return None
