"""Whether a verdict would be another under a method that the sources support as well."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..discharge.trials import Trial
from ..lazy import cached_property
from ..numerics.arrays import Array, sorted_set
from ..quantities.flags import Flag
from ..rating.curve import Rating
from ..rating.drift import percents_from
from ..rating.shallow import failure_of, is_too_shallow
from ..stations.model import Station
from .alternatives import equally_supported, with_dwaf
from .evidence import Evidence
from .findings import CAUTION, Finding, finding

_STAGES = 30


@dataclass(frozen=True, eq=False)
class _Drift:
    """By one method. ``before`` is None where the rating in force is not by a formula."""

    before: Trial | None
    now: Trial

    def size(self, in_force: Rating) -> float:
        flows = self.before.discharge if self.before else in_force.discharge(self.now.stage)
        return float(np.fmax.reduce(np.abs(percents_from(flows, self.now.discharge)), initial=0.0))


@dataclass(frozen=True, eq=False)
class OtherMethods:
    """The formulae are tried at a few stages, and no whole rating is made, to keep this quick."""

    evidence: Evidence

    @property
    def trials(self) -> list[Trial]:
        """Those that `findings` may need."""
        drifts = [*self._drifts.values(), self._own_drift] if self._drifts else []
        return [trial for drift in drifts for trial in (drift.before, drift.now) if trial]

    def findings(self) -> Iterator[Finding]:
        if not self._may_matter:
            return
        station_id = self.evidence.history.station.station_id
        if self._dwaf_keeps_control():
            yield finding("dwaf", CAUTION, station_id)
            return
        outcome = self._within_limits() if self.evidence.is_shallow else self._other_drift()
        if outcome:
            yield finding("method", CAUTION, station_id, method=outcome[0], outcome=outcome[1])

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

    @cached_property
    def _drifts(self) -> dict[str, _Drift]:
        """Only a change across the threshold for a new rating is worth a manager's attention."""
        evidence, basis = self.evidence, self.evidence.history.basis
        station, threshold = evidence.history.station, evidence.thresholds.recalibrate
        # Another formula's free flow says nothing of a rating that is calibrated or drowned.
        is_measured = station.calibrate or station.tailwater is not None
        if basis is None or not self._may_matter or is_measured or evidence.is_shallow:
            return {}
        if not threshold / 2 <= evidence.counted[0] <= 4 * threshold:
            return {}
        # That another formula differs from an agency's table says nothing against the table.
        if basis.source == "agency" and not self._needs_rating:
            return {}
        return {name: self._drift_by(other) for name, other in equally_supported(station).items()}

    @cached_property
    def _own_drift(self) -> _Drift:
        return self._drift_by(self.evidence.history.station)

    @cached_property
    def _stages(self) -> Array:
        stages = self.evidence.drift.stages if self.evidence.drift else np.empty(0)
        return stages[sorted_set(np.linspace(0, stages.size - 1, _STAGES).astype(int))]

    def _drift_by(self, variant: Station) -> _Drift:
        history, basis = self.evidence.history, self.evidence.history.basis
        rated = basis.pool if basis and basis.source != "agency" else None
        before = Trial(rated.by_method(variant), self._stages) if rated else None
        now = history.pools[self.evidence.judged].by_method(variant)
        return _Drift(before, Trial(now, self._stages))

    def _other_drift(self) -> tuple[str, str] | None:
        history, threshold = self.evidence.history, self.evidence.thresholds.recalibrate
        for name, drift in self._drifts.items():
            other = drift.size(history.in_force)
            if (other >= threshold) != self._needs_rating:
                # So few stages must at least give the station's own method its verdict.
                own = self._own_drift.size(history.in_force)
                is_fair = (own >= threshold) == self._needs_rating
                return (name, f"drift would be {other:.1f} %") if is_fair else None
        return None
