"""List an assessment's findings: first those that give its status, then those that qualify it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.caching import cached_property
from ..model.errors import capitalised
from ..model.flags import MEANINGS, Flag, flag_text, has_flag
from ..model.times import to_date
from ..model.vocabulary import RatingSource, Reason, Severity, Status
from ..rating.calibration.departures import Departure, Tested, percent
from ..rating.calibration.periods import FEWEST, Calibration
from ..rating.curve import rate
from ..rating.drift import drift_between
from ..rating.history import RatingHistory
from ..rating.in_force import InForce
from ..rating.silting import unrecorded_clearings
from ..rating.stored import StoredRating
from .causes import flood_parts, former_method, is_by_former_default
from .facts import Facts
from .findings import Finding, finding, from_warning
from .other_methods import OtherMethods
from .status import LOOKS, legend_key

_FOOTNOTE_FLAGS = (
    Flag.UNTESTED,
    Flag.SUBMERGED,
    Flag.DROWNED,
    Flag.ABOVE_STRUCTURE,
    Flag.SECTION_SHORT,
)
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_MOST_WARNINGS = 3  # in the message; the report has them all
_LEAST_FACTOR = 1.5  # %, under which it is not worth telling


def rating_name(basis: InForce | None) -> str:
    """Name the rating in force, in words that fit inside a sentence."""
    if basis is None:
        return "the rating of the latest survey"
    return {
        "issued": f"the rating issued from {basis.date}",
        "agency": f"the agency's rating of {basis.date}" if basis.date else "the agency's rating",
        "survey": "the rating in force",
        "as_built": "the as-built rating",
    }[basis.source]


def explain(facts: Facts) -> list[Finding]:
    """List the findings of a station that can be rated, with those that give its status first."""
    return _Explainer(facts).findings()


class _Explainer:
    """Makes a station's findings, with a method for each topic."""

    def __init__(self, facts: Facts) -> None:
        self.facts, self.evidence = facts, facts.evidence
        self.history, self.limits = facts.ratings, facts.thresholds
        self.name = rating_name(self.history.basis)

    def found(self, kind: str, **figures: Any) -> Finding:
        """Make a finding of this station, as a caution."""
        return finding(kind, Severity.CAUTION, self.facts.station_id, **figures)

    def findings(self) -> list[Finding]:
        """List the findings of each topic once, led by the topic that gives the status."""
        topics = {
            "check_data": self.doubts,
            "shallow": self.shallowness,
            "weir_changed": self.changes,
            "drift": self.drift,
            "gaugings": self.gaugings,
            "due": self.surveys_due,
            "no_baseline": self.baseline,
        }
        reason = self.facts.reason or "drift"
        lead = (
            reason
            if reason in topics
            else "drift"
            if reason in (Reason.POOL, Reason.RATING)
            else "due"
        )
        leading = [
            replace(f, severity=Severity.VERDICT) if f.severity == Severity.CAUTION else f
            for f in topics.pop(lead)()
        ]
        if reason == Reason.CLEARED:  # All else that is known is of a pool that has gone.
            return [*leading, *self.changes(), *self.warnings()]
        if reason == Reason.CHECK_DATA:  # The pool is not to be blamed until the doubt is settled.
            doubted = [*topics.pop("shallow")(), *topics.pop("drift")()]
            leading += [replace(each, severity=Severity.NOTE) for each in doubted]
        others = (each for topic in topics.values() for each in topic())
        return [*leading, *others, *self.defaults(), *self.warnings(), *self.footnotes()]

    def doubts(self) -> Iterator[Finding]:
        deciding = [doubt.finding for doubt in self.facts.doubts if doubt.decides]
        yield from deciding
        outcome = self.evidence.outcome
        if deciding and outcome.status != Status.OK:
            yield self.found("could_account", label=LOOKS[legend_key(*outcome)].label)

    def shallowness(self) -> Iterator[Finding]:
        history, failure = self.history, self.evidence.reported_failure
        if failure is None:
            return
        to = f" to {failure.last:.2f}" if failure.last < history.stages.top else ""
        if failure.uncontrolled != failure.first:
            yield self.found("shallow", first=failure.first, to=to, share=failure.share)
        if failure.uncontrolled is not None:
            yield self.found("no_control", first=failure.uncontrolled)
        if self.facts.reason == Reason.SHALLOW:
            dig = self.facts.dig
            yield self.found("dig", summary=dig.summary, area=dig.area, volume=dig.volume)

    def changes(self) -> Iterator[Finding]:
        if self.evidence.changes:
            changes = "; ".join(self.evidence.changes[:4])
            yield self.found("weir_changed", rating=self.name, changes=changes)

    def drift(self) -> Iterator[Finding]:
        history, drift = self.history, self.evidence.drift
        subject = capitalised(self.name)
        if self.evidence.has_nothing_in_force and not self.evidence.is_shallow:
            yield self.found("nothing_in_force", rating=subject)
        if drift is None or drift.pct is None:
            return
        if self.evidence.outcome.status == Status.WATCH and self.evidence.flood_difference:
            stage, size = self.evidence.flood_difference
            is_ours = history.basis and history.basis.source == RatingSource.ISSUED
            kind = "lacks_flood_data" if is_ours else "differs_in_flood"
            yield self.found(kind, rating=subject, stage=stage, size=size)
            if drift.at == stage or drift.size < self.limits.watch:
                return
        if history.in_force is history.latest:
            yield self.found("rests_on_latest", surveyed=self.facts.surveyed)
        elif drift.size < 0.05:
            yield self.found("no_drift", rating=subject)
        else:
            figures = {"size": drift.size, "sense": _sense(drift.pct), "at": drift.at}
            yield self.found("drift", rating=subject, **figures)
            yield from self.causes(drift.pct)
        if self.facts.status == Status.OK:
            yield self.found("checked", against=self.checked_against())

    def causes(self, pct: float) -> Iterator[Finding]:
        """Yield the findings that say what caused a drift of ``pct``, and how far it counts."""
        history, evidence, basis = self.history, self.evidence, self.history.basis
        drift, silt, watch = evidence.drift, self.facts.silt_pct, self.limits.watch
        if basis is None or drift is None:
            return
        if silt is not None and abs(silt) >= 0.5:
            since = "it was built" if basis.survey is None else history.dates[basis.survey]
            change = "silted up" if silt > 0 else "scoured"
            yield self.found("silted", change=change, share=abs(silt), since=since)
        if abs(pct) < watch:
            return
        pool_pct = evidence.pool_pct
        if pool_pct is not None and basis.is_stored and abs(pool_pct - pct) >= 0.5:
            along = pool_pct * np.sign(pct)
            yield self.found("partly_the_pool" if along >= 0.5 else "not_the_pool", pool=along)
        yield from self.settings
        if self.is_corrected(basis):
            yield self.found("corrected")
        if self.is_outranked:
            return
        if drift.counted_size < watch and evidence.counted[0] < watch:
            yield self.found(self.allowance_kind(drift.at or 0.0))
        elif history.dates and evidence.judged < len(history.dates) - 1:
            yield self.found("noise", judged=history.dates[evidence.judged])
        elif evidence.may_be_noise:
            yield self.found("may_be_noise")
        stage = drift.first_past(self.limits.recalibrate)
        if stage is not None and stage > drift.stages[0]:
            yield self.found("passes", threshold=self.limits.recalibrate, stage=stage)
        yield from self.volume()

    def allowance_kind(self, stage: float) -> str:
        """Name the kind of finding that says why drift at this stage does not count."""
        latest = self.history.latest
        if has_flag(latest.flags(stage), Flag.ESTIMATED)[0]:
            return "within_estimate"
        return (
            "within_allowance" if latest.pool.station.correction is None else "within_calibration"
        )

    @cached_property
    def settings(self) -> list[Finding]:
        """The findings on what has changed in the station's data since its stored table."""
        basis, now, drift = self.history.basis, self.history.latest, self.evidence.drift
        if basis is None or drift is None or drift.at is None:
            return []
        found = [
            self.found("flood_data", cause=cause, size=abs(part))
            for cause, part in flood_parts(basis, now, drift.at).items()
            if abs(part) >= 0.5
        ]
        if method := former_method(basis, now):
            is_default = is_by_former_default(basis, now.pool.station)
            found.append(
                self.found("default_changed" if is_default else "method_changed", method=method)
            )
        was_calibrated = (
            basis.source == RatingSource.ISSUED and basis.rating.pool.station.correction
        )
        if was_calibrated and not self.history.station.calibrate:
            found.append(self.found("calibration_off"))
        return found

    def is_corrected(self, basis: InForce) -> bool:
        """Tell whether an issued table no longer follows from its own inputs."""
        if basis.source != RatingSource.ISSUED or self.facts.reason != Reason.RATING:
            return False
        own = drift_between(basis.rating, rate(basis.rating.pool), self.history.stages)
        return own.size >= self.limits.watch

    def volume(self) -> Iterator[Finding]:
        if self.facts.record_volumes:
            old, new = self.facts.record_volumes
            share = 100 * (old / new - 1)
            yield self.found("volume", share=abs(share), sense=_sense(share))

    def checked_against(self) -> str:
        count = len(self.evidence.tested.used) if self.evidence.tested else 0
        survey = f"the survey of {self.facts.surveyed}"
        if not count:
            return f"{survey}, with no gaugings"
        return f"{survey} and {count} {'gaugings' if count > 1 else 'gauging'}"

    def gaugings(self) -> Iterator[Finding]:
        calibrated = list(calibration_findings(self.history))
        tests = list(self.gauging_tests())
        # What the tests would have the user look for, the calibration has found.
        is_explained = any(each.kind == "calibrated" for each in calibrated)
        yield from (
            replace(t, mend="")
            if is_explained and t.kind not in ("gauging_wild", "gauging_season")
            else t
            for t in tests
        )
        yield from calibrated

    def gauging_tests(self) -> Iterator[Finding]:
        tested, outcome = self.evidence.tested, self.evidence.outcome
        if tested is None:
            return
        dry = self.evidence.dry_visits
        if self.evidence.unusable_gaugings:
            yield self.found("gaugings_unusable", count=self.evidence.unusable_gaugings)
        elif dry:
            visits = "one visit" if dry.stage.size == 1 else f"{dry.stage.size} visits"
            head = 100 * (dry.stage.max() - self.history.station.levels[0])
            yield self.found("no_flow_seen", visits=visits, head=head)
        telling = [each for each in tested.departures if abs(each.pct) >= self.limits.watch]
        for place, departure in enumerate(telling):
            found = self.departure(departure)
            mend = found.mend if outcome.reason == Reason.GAUGINGS and not place else ""
            yield replace(found, severity=Severity.NOTE if place else Severity.CAUTION, mend=mend)
        if len(tested.wild):
            yield self.wild(tested)
        if self.is_outranked:
            yield self.found("gaugings_back_table", count=len(tested.used))

    @cached_property
    def is_outranked(self) -> bool:
        """Whether the gaugings side with the rating in force where its drift is greatest."""
        drift = self.evidence.drift
        if drift is None or drift.worst is None or drift.size < self.limits.recalibrate:
            return False
        is_silt = (self.evidence.pool_pct or 0.0) * np.sign(drift.pct or 0.0) >= self.limits.watch
        return not is_silt and bool(self.evidence.is_borne_out(drift)[drift.worst])

    def departure(self, departure: Departure) -> Finding:
        span = "from {} to {}".format(*departure.dates) if departure.dates else ""
        if departure.stages:
            span = "from stage {:.2f} to {:.2f} m".format(*departure.stages)
        if departure.months:
            first, last = (_MONTHS[departure.months[end] - 1] for end in (0, -1))
            span = f"in {first}" if first == last else f"from {first} to {last}"
        figures = {**vars(departure), **_sized(departure.pct), "span": span}
        figures.update(cm=100 * abs(departure.slip), reads="low" if departure.slip > 0 else "high")
        return self.found(f"gauging_{departure.test}", rating=self.name, **figures)

    def wild(self, tested: Tested) -> Finding:
        wild, more = tested.wild, len(tested.wild) - 1
        day = f"of {to_date(wild.seconds[-1])} " if np.isfinite(wild.seconds[-1]) else ""
        which = f"{day}at stage {wild.stage[-1]:.2f} m"
        others = f", with {more} more" if more else ""
        figures = _sized(percent(wild.values[-1]))
        return self.found("gauging_wild", rating=self.name, which=which, others=others, **figures)

    def surveys_due(self) -> Iterator[Finding]:
        """Yield the findings that say why a survey is due."""
        facts, surveyed = self.facts, self.facts.surveyed
        if surveyed is None:
            has_depth = self.history.pools[-1].bed is not None
            basis = "the as-built depth of the pool" if has_depth else "the crest alone"
            yield self.found("no_survey", basis=basis)
        elif facts.cleared_on:
            yield self.found("cleared", cleared=facts.cleared_on)
        elif facts.reason == Reason.FORECAST:
            yield self.found("forecast", text=facts.outlook.summary, date=facts.outlook.date)
        elif facts.status == Status.RECALIBRATE and facts.is_past_forecast:
            yield self.found(
                "overdue_once_issued", surveyed=surveyed, date=facts.outlook.new_rating_until
            )
        elif facts.flood:
            day, times = facts.flood
            size = f"{times:.1f} times as great as" if np.isfinite(times) else "far above"
            yield self.found("record_flood", day=day, size=size, times=times)
        elif facts.is_survey_due:
            yield self.found("old", surveyed=surveyed, due=facts.survey_by)
            if facts.survey_by != self.limits.next_survey_by(surveyed):
                yield self.found("sooner")

    def baseline(self) -> Iterator[Finding]:
        """Yield a finding if the rating in force is not known, or only has a stand-in."""
        basis, drift = self.history.basis, self.evidence.drift
        if basis and basis.is_stand_in:
            yield self.found("stand_in", first=self.history.dates[0])
        elif basis is None or (self.facts.reason == Reason.NO_BASELINE and drift):
            found = self.found("no_baseline")
            is_next = self.facts.reason in (Reason.NO_BASELINE, Reason.OLD)
            yield found if is_next else replace(found, severity=Severity.NOTE)

    def defaults(self) -> Iterator[Finding]:
        """Yield the findings on the choice of method, and on the highest stage."""
        span, in_force = self.history.stages, self.history.in_force
        if self.facts.reason != Reason.CHECK_DATA:
            yield from OtherMethods(self.evidence).findings()
        if span.source == "assumed" and self.history.dates:
            found = self.found("assumed_top", top=span.top)
            # How to give it is worth the space only where the verdict asks for work.
            is_costly = self.facts.reason == Reason.SHALLOW or self.facts.outcome == (
                Status.RECALIBRATE,
                Reason.POOL,
            )
            yield found if is_costly else replace(found, mend="")
        elif (
            isinstance(in_force, StoredRating)
            and span.low < in_force.rows.stage[-1] < span.top - 0.02
        ):
            yield self.found("table_short", last=in_force.rows.stage[-1], top=span.top)

    def warnings(self) -> Iterator[Finding]:
        """Yield the doubts and warnings that are not yet told, all but the first few as notes."""
        doubts = self.facts.doubts
        told = [d.finding for d in doubts if d.decides and self.facts.reason != Reason.CLEARED]
        every = [*(doubt.finding for doubt in doubts), *map(from_warning, self.facts.warnings)]
        fresh = [each for at, each in enumerate(every) if each not in (*told, *every[:at])]
        for place, each in enumerate(fresh):
            yield each if place < _MOST_WARNINGS else replace(each, severity=Severity.NOTE)

    def footnotes(self) -> Iterator[Finding]:
        """Yield the lesser findings: flags, undeclared clearings, and surveys left out."""
        history, station, latest = self.history, self.history.station, self.history.latest
        for flag in _FOOTNOTE_FLAGS:
            stage = latest.first_stage_with(flag)
            if stage is not None and stage < history.stages.top:
                yield self.found(flag_text(flag), stage=stage)
        for _, date in unrecorded_clearings(history.pools) if history.dates else ():
            yield replace(self.found("undeclared_clearing", date=date), severity=Severity.NOTE)
        if history.later_surveys:
            yield self.found("later_surveys", as_of=self.facts.as_of)
        present = latest.flags(station.stage)[0] if station.stage is not None else 0
        if present:
            meanings = " ".join(text for flag, text in MEANINGS.items() if present & flag)
            yield self.found("present_stage", meanings=meanings[0].lower() + meanings[1:])


def _sense(pct: float) -> str:
    return "little" if pct < 0 else "much"


def _sized(pct: float) -> dict[str, Any]:
    return {"size": abs(pct), "side": "above" if pct > 0 else "below"}


def calibration_findings(history: RatingHistory) -> Iterator[Finding]:
    """Yield the findings of the calibration; none unless the station is to be calibrated."""
    found, station_id = history.calibration, history.station.station_id
    if found is None:
        return
    if found.fit is None:
        figures = {"fewest": FEWEST, "count": len(found.gaugings)}
        yield finding("calibration_too_few", Severity.CAUTION, station_id, **figures)
        return
    aside = int((found.weights == 0).sum())
    yield finding(
        "calibrated" if found.correction else "calibration_refused",
        Severity.CAUTION,
        station_id,
        count=len(found.gaugings) - aside,
        since=f" since the shift of {found.since}" if found.follows_shift else "",
        aside=f", with {aside} more set aside" if aside else "",
        what="; and ".join(_clauses(found)) or "they agree with the weir's formula",
        shift=found.shift,
        factor_pct=float(found.factors[0][0]),
    )
    if found.correction:
        yield finding(
            "gauge_next", Severity.CAUTION, station_id, stage=found.stage_to_gauge(history.stages)
        )


def _clauses(found: Calibration) -> Iterator[str]:
    """Yield a clause for each thing that a calibration found."""
    (overall, low, high, _), (overall_sd, _, _, tilt_sd) = found.factors
    if found.finds_shift:
        senses = ("high", "low") if found.shift > 0 else ("low", "high")
        yield "the gauge zero seems {:g} cm {}, so that the gauge reads {}".format(
            round(200 * abs(found.shift)) / 2, *senses
        )
    if abs(high - low) >= max(2 * tilt_sd, 2 * _LEAST_FACTOR):
        stages = found.gaugings.stage[found.weights > 0]
        yield (
            f"the weir passes {_amount(low)} than its formula at stage {stages.min():.2f} m, "
            f"and {_amount(high)} at {stages.max():.2f} m"
        )
    elif abs(overall) >= max(2 * overall_sd, _LEAST_FACTOR):
        yield f"the weir passes {_amount(overall)} than its formula"
    elif found.is_believable and abs(overall) >= 2 * _LEAST_FACTOR:
        yield f"the weir may pass {_amount(overall)} than its formula, but that is not yet sure"
    elif not found.is_believable and found.fit:
        yield f"they scatter by {found.fit.posterior.scatter:.0f} % more than they should"


def _amount(percent: float) -> str:
    return f"{abs(percent):,.0f} % {'more' if percent > 0 else 'less'}"
