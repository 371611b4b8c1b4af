"""Try the other methods that the sources allow, to see whether the verdict depends on one."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..hydraulics.bulk import exact_discharge
from ..hydraulics.flow import Flow, exact_flow
from ..hydraulics.levels import Levels
from ..hydraulics.pool import Pool
from ..model.arrays import Array, sorted_set
from ..model.caching import cached_property
from ..model.flags import Flag
from ..model.station import METHOD_LABELS, Station
from ..model.station_input import method_refusal
from ..model.vocabulary import Method, PoolRule, RatingSource, Severity
from ..rating.drift import percents_from
from .evidence import Evidence
from .findings import Finding, finding
from .shallow import failure_of, is_too_shallow

_USUAL_FORMULAE = {"imft", "dwaf", "rehbock", "sharp_crested"}
_STAGES = 30


def side_by_side(pool: Pool, stages: Array) -> dict[str, Flow]:
    """Give the exact flow by each method, the station's own first."""
    variants = {
        variant.method_words: variant for variant in (pool.station, *_variants(pool.station))
    }
    return {
        label: exact_flow(pool.by_method(variant), Levels(stages))
        for label, variant in variants.items()
    }


def _equally_supported(station: Station) -> dict[str, Station]:
    """Give the station by each other method that was tested on its kind of weir.

    The keys name the methods in words for a manager.
    """
    others = {}
    for variant in (station.by_former_defaults, *_variants(station, _USUAL_FORMULAE)):
        formulae = {crest.formula for crest in variant.crests if crest.type.formulas[1:]}
        if formulae <= _USUAL_FORMULAE and variant.method_words != station.method_words:
            name = variant.method_words
            if name == station.by_former_defaults.method_words:
                name += ", the default before release 2.0"
            others[name] = variant
    return others


def with_dwaf(station: Station) -> Station | None:
    """Give the station with its plates rated by the formula for silted pools.

    Gives None if that changes nothing.
    """
    crests = tuple(
        replace(c, formula="dwaf") if "dwaf" in c.type.formulas else c for c in station.crests
    )
    variant = replace(station, method=Method.STANDARD, crests=crests)
    uses_it = any(crest.formula == "dwaf" for crest in crests)
    return variant if uses_it and variant.method_words != station.method_words else None


def _variants(station: Station, only: Collection[str] = ()) -> list[Station]:
    """List the station by each method that suits it. ``only`` limits the formulae to try."""
    methods = [method for method in METHOD_LABELS if not method_refusal(station, method)]
    variants = [replace(station, method=m) for m in methods if m != Method.WRC]
    if Method.WRC in methods and len(station.levels) > 1:
        wrc = replace(station, method=Method.WRC, rates_notch_alone=False)
        variants += [replace(wrc, pool_rule=rule) for rule in PoolRule]
    with_choice = next((crest.type for crest in station.crests if crest.type.formulas[1:]), None)
    formulae = with_choice.formulas if with_choice else ()
    for formula in (each for each in formulae if not only or each in only):
        crests = tuple(
            replace(c, formula=formula) if c.type is with_choice else c for c in station.crests
        )
        variants.append(replace(station, method=Method.STANDARD, crests=crests))
    return variants


@dataclass(frozen=True, eq=False)
class OtherMethods:
    """A test of whether another method would give another verdict.

    The formulae are tried at a few stages, and no whole rating is made, to keep this quick.
    """

    evidence: Evidence

    def findings(self) -> Iterator[Finding]:
        """Yield a finding if another method would change the verdict."""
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
        other = failure_of(
            history.pools[-1].by_method(silted), history.stages, self.evidence.thresholds.watch
        )
        return other is None or other.uncontrolled is None

    def _within_limits(self) -> tuple[str, str] | None:
        """Find a method for which the pool is deep enough. Give its name, and a clause."""
        history = self.evidence.history
        pool = history.pools[self.evidence.steady]
        for name, variant in _equally_supported(history.station).items():
            if not is_too_shallow(
                pool.by_method(variant), history.stages, self.evidence.thresholds.watch
            ):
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
        """Find a method that puts drift across the threshold. Give its name, and a clause."""
        if not self._is_near_threshold:
            return None
        station, threshold = self.evidence.history.station, self.evidence.thresholds.recalibrate
        for name, variant in _equally_supported(station).items():
            other = self._drift_by(variant)
            if (other >= threshold) != self._needs_rating:
                # So few stages must at least give the station's own method its verdict.
                is_fair = (self._drift_by(station) >= threshold) == self._needs_rating
                return (name, f"the rating error would be {other:.1f} %") if is_fair else None
        return None
