"""Set the rating in force against the weir, its pool and its gaugings."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..hydraulics.floods import has_floods
from ..hydraulics.survey_noise import is_within_noise
from ..model.arrays import Array
from ..model.caching import cached_property
from ..model.flags import POOL_FAILS, Flag, has_flag
from ..model.history import StageFlows
from ..model.vocabulary import RatingSource, Reason, Status
from ..rating.calibration.departures import NEAR, Tested, find_departures
from ..rating.curve import Rating, quickly_compared, rate
from ..rating.drift import Drift, drift_between, percents_from
from ..rating.history import RatingHistory
from .causes import calibration_part, flood_changes, former_method, weir_changes
from .gaugings import GaugingCheck, carried_residuals, check_gaugings, dry_visits, of_this_weir
from .shallow import Failure, failure_of, is_too_shallow
from .status import Outcome, Thresholds

_ENOUGH = 6  # gaugings, to outrank the formula
_PAST_NOISE = 1.5  # times the threshold: so much drift is never put down to noise


@dataclass(frozen=True, eq=False)
class Evidence:
    """What was measured. Dates that have fallen due, and doubts of the data, are not here."""

    history: RatingHistory
    thresholds: Thresholds

    @cached_property
    def steady(self) -> int:
        """The index of the survey since which the pool has changed only by noise; -1 with none."""
        history, anchor = self.history, 0
        for index in range(1, len(history.dates)):
            if not self._is_unchanged(anchor, index):
                anchor = index
        return anchor if history.dates else -1

    @cached_property
    def _compared(self) -> dict[tuple[int, int], bool]:
        return {}

    def _is_unchanged(self, earlier: int, later: int) -> bool:
        """Tell whether two surveys differ only by noise, with no clearing between them."""
        history, (first, last) = self.history, (self.history.dates[i] for i in (earlier, later))
        if any(first < day <= last for day in history.station.clearings):
            return False
        if (earlier, later) not in self._compared:
            pools = history.pools[earlier], history.pools[later]
            self._compared[earlier, later] = is_within_noise(*pools)
        return self._compared[earlier, later]

    @cached_property
    def judged(self) -> int:
        """The survey on which drift is judged: the latest, unless noise is all that it adds."""
        basis, last = self.history.basis, len(self.history.pools) - 1
        rated = basis.survey if basis else None
        if abs(self.pool_pct or 0.0) >= _PAST_NOISE * self.thresholds.recalibrate:
            return last
        if rated is None or not self.history.dates:
            return max(self.steady, 0)
        if rated == last or self._is_unchanged(rated, last):
            return rated
        return self.steady if self.steady > rated else last

    @property
    def may_be_noise(self) -> bool:
        """Whether drift is judged on a change too large to excuse, which yet may be noise."""
        basis, last = self.history.basis, len(self.history.dates) - 1
        if basis is None or basis.survey is None or not basis.survey < last == self.judged:
            return False
        return self._is_unchanged(basis.survey, last)

    @cached_property
    def failure(self) -> Failure | None:
        """The stages at which the latest pool is too shallow; None if there are none."""
        history, latest = self.history, self.history.latest
        is_covered = history.stages.top <= history.station.max_stage
        if is_covered and latest.first_stage_with(POOL_FAILS) is None:
            return None
        return failure_of(latest.pool, history.stages, self.thresholds.watch)

    @cached_property
    def is_shallow(self) -> bool:
        """Whether the pool of the `steady` survey is too shallow for the method."""
        history = self.history
        if self.steady == len(history.dates) - 1 and self.failure is None:
            return False
        return self.steady >= 0 and is_too_shallow(
            history.pools[self.steady], history.stages, self.thresholds.watch
        )

    @cached_property
    def reported_failure(self) -> Failure | None:
        """The latest pool's failure; or, where noise alone hides that, the steady one's."""
        if self.failure is None and self.is_shallow:
            return failure_of(
                self.history.pools[self.steady], self.history.stages, self.thresholds.watch
            )
        return self.failure

    @cached_property
    def changes(self) -> list[str]:
        """A clause for each change to the weir since the rating in force was made."""
        basis = self.history.basis
        return weir_changes(basis.weir, self.history.station) if basis and basis.weir else []

    @cached_property
    def drift(self) -> Drift | None:
        """The drift to the latest survey; None with no rating known, or nothing to compare."""
        history, basis = self.history, self.history.basis
        if basis is None or (not history.dates and basis.rating is history.latest):
            return None
        return drift_between(basis.rating, history.latest, history.stages)

    @cached_property
    def _earlier(self) -> Rating | None:
        """The rating of the weir as it stands, on the pool of the rating in force."""
        history, basis = self.history, self.history.basis
        if basis is None or basis.pool is None or not history.dates:
            return None
        if basis.survey is not None:
            return history.of_survey(basis.survey)
        station = history.latest.pool.station
        if not basis.is_stored and not self.changes and station.correction is None:
            return basis.rating
        return rate(replace(basis.pool, station=station))

    def pool_part(self, drift: Drift, now: Rating) -> Array | None:
        """Give the drift [%] that the pool's change alone would cause, at the drift's stages."""
        if self._earlier is None:
            return None
        ratings = quickly_compared(self._earlier, now)
        return percents_from(*(rating.discharge(drift.stages) for rating in ratings))

    @cached_property
    def pool_pct(self) -> float | None:
        """The drift [%] due to the pool's change alone, at the stage of the greatest drift."""
        drift = self.drift
        part = self.pool_part(drift, self.history.latest) if drift else None
        if drift is None or part is None or drift.worst is None:
            return None
        return float(part[drift.worst]) if np.isfinite(part[drift.worst]) else None

    @cached_property
    def counted(self) -> tuple[float, Reason]:
        """The size of the drift that counts, and its cause: the pool, the rating or gaugings."""
        history, drift = self.history, self.drift
        if drift is None or drift.pct is None or history.basis is None:
            return 0.0, Reason.RATING
        now = history.of_survey(self.judged)
        if now is not history.latest:
            drift = drift_between(history.in_force, now, history.stages)
        part = self.pool_part(drift, now)
        along = 0.0 if part is None else np.fmax(part * np.sign(drift.percents), 0.0)
        # Another formula may excuse a difference, but not the part of it that silt has caused.
        explained = np.minimum(along, np.fmax(drift.past_rounding, 0.0))
        sizes = np.maximum(drift.counted, explained)
        taught = calibration_part(history.basis, now, drift.stages) * np.sign(drift.percents)
        if history.basis.source == RatingSource.ISSUED:
            # A calibration's band excuses only its own part.
            sizes = np.fmax(sizes, drift.past_rounding - np.fmax(taught, 0.0))
        # Gaugings outrank the formula where they bear the rating out, and silt is not the cause.
        is_borne_out = self.is_borne_out(drift) & (explained < self.thresholds.watch)
        sizes = np.where(is_borne_out, np.minimum(sizes, self.thresholds.watch), sizes)
        worst = int(sizes.argmax())
        size = float(sizes[worst])
        if explained[worst] >= size / 2:
            return size, Reason.POOL
        is_taught = taught[worst] >= size / 2 and not former_method(history.basis, now)
        return size, Reason.GAUGINGS if is_taught else Reason.RATING

    def is_borne_out(self, drift: Drift) -> Array:
        """Mark the drift's stages at which the gaugings side with the rating in force.

        Enough of them must agree with it, lie nearer to it than to the formula, and span the stage.
        """
        tested, crest = self.tested, self.history.station.levels[0]
        is_known = np.isfinite(drift.percents)
        if not tested or len(tested.used) < _ENOUGH or tested.size >= self.thresholds.watch:
            return np.zeros(drift.stages.size, bool)
        used, head = tested.used, drift.stages - crest
        formula = -np.interp(used.stage, drift.stages, np.where(is_known, drift.percents, 0.0))
        is_spanned = (head >= used.head.min() / NEAR**2) & (head <= used.head.max() * NEAR)
        return is_spanned & (used.misfit(0.0) < used.misfit(formula))

    @cached_property
    def dry_visits(self) -> StageFlows | None:
        return dry_visits(self.history)

    @cached_property
    def gaugings(self) -> GaugingCheck | None:
        measured = self.history.station.gaugings
        return check_gaugings(self.history, measured) if measured else None

    @cached_property
    def tested(self) -> Tested | None:
        """The tests of the gaugings against the rating in force; None with no gaugings."""
        if self.gaugings is None:
            return None
        # A calibration would carry each gauging by what was learnt from that very gauging.
        history, check = self.history, self.gaugings
        if history.station.calibrate:
            check = check_gaugings(history, check.measured, hydraulic=True)
        now = history.hydraulic_on(history.day).of_survey(self.judged)
        return find_departures(carried_residuals(history, check, now))

    @cached_property
    def unusable_gaugings(self) -> int:
        """The number of gaugings with no measured flow or no rated flow; 0 unless most are so."""
        if self.gaugings is None or self.tested is None:
            return 0
        usable = len(self.tested.used) + len(self.tested.wild)
        is_lost = ~(self.gaugings.rated > 0) | ~(self.gaugings.measured.discharge > 0)
        lost = int((of_this_weir(self.history, self.gaugings) & is_lost).sum())
        return lost if lost > usable else 0

    @property
    def has_nothing_in_force(self) -> bool:
        """Whether a rating that was computed here has no flow at any stage that occurs."""
        basis = self.history.basis
        return bool(
            basis and basis.source != RatingSource.AGENCY and self.drift and self.drift.pct is None
        )

    @cached_property
    def flood_difference(self) -> tuple[float, float] | None:
        """The stage and size of a large drift to a mere estimate, which no gauging has settled.

        Two estimates from the same curve and bank differ only by their surveys, and do not count.
        """
        basis, latest = self.history.basis, self.history.latest
        drift, tested = self.drift, self.tested
        if basis is None or drift is None or drift.pct is None or not has_floods(latest.pool):
            return None
        if tested and has_flag(latest.flags(tested.used.stage), Flag.ESTIMATED).any():
            return None
        is_estimate = has_flag(latest.flags(drift.stages), Flag.ESTIMATED)
        sizes = np.nan_to_num(np.abs(drift.percents)) * is_estimate
        stage, size = float(drift.stages[sizes.argmax()]), float(sizes.max())
        if size < self.thresholds.recalibrate:
            return None
        is_unlike = basis.source == RatingSource.AGENCY or flood_changes(basis, latest)
        return (stage, size) if is_unlike else None

    @cached_property
    def outcome(self) -> Outcome:
        """The status and the reason that the measurements alone give."""
        limits, drift, tested = self.thresholds, self.drift, self.tested
        if self.is_shallow:
            return Outcome(Status.CLEAR_POOL, Reason.SHALLOW)
        if self.changes:
            return Outcome(Status.RECALIBRATE, Reason.WEIR_CHANGED)
        size, cause = self.counted
        if size >= limits.recalibrate or self.has_nothing_in_force:
            return Outcome(Status.RECALIBRATE, Reason.POOL if self.has_nothing_in_force else cause)
        if tested and tested.size >= limits.recalibrate:
            return Outcome(Status.RECALIBRATE, Reason.GAUGINGS)
        if size >= limits.watch:
            return Outcome(Status.WATCH, cause)
        is_unsettled = self.dry_visits or self.unusable_gaugings or (tested and tested.is_unsettled)
        if is_unsettled or (tested and tested.size >= limits.watch):
            return Outcome(Status.WATCH, Reason.GAUGINGS)
        # A calibration can always be tested on its gaugings, so its noise need not be watched.
        seen = np.fmax.reduce(drift.past_rounding, initial=0.0) if drift else 0.0
        if self.history.latest.pool.station.correction is not None:
            seen = min(seen, abs(self.pool_pct or 0.0))
        if drift and seen >= limits.recalibrate:
            # Noise or another formula may explain so large a difference, but cannot make it green.
            is_noise = abs(self.pool_pct or 0.0) >= drift.size / 2
            return Outcome(Status.WATCH, Reason.POOL if is_noise else Reason.RATING)
        return Outcome(Status.WATCH, Reason.RATING) if self.flood_difference else Outcome(Status.OK)
