"""An assessment in sentences that a manager can act on."""

from __future__ import annotations

from ..base.flags import POOL_FAILS, Flag, flag_text
from ..base.problems import summarise
from ..rating.drift import Drift
from .assessment import Assessment


def message(assessment: Assessment) -> str:
    return " ".join([verdict(assessment), *cautions(assessment)])


def verdict(assessment: Assessment) -> str:
    status, surveyed = assessment.status, assessment.history and assessment.surveyed
    if assessment.reason == "not_set_up":
        return "Not set up: the station has no crests yet. Import them, or type them in."
    if status == "error":
        return summarise(assessment.errors)
    finding = _finding(assessment)
    if status == "clear_pool":
        stage = assessment.newly_shallow_from or 0.0
        return f"Clear the pool: {_failure(assessment, stage)}. {_sentence(finding)}"
    if status == "recalibrate":
        return f"Issue a new rating: {finding}"
    if status == "survey_due" and not surveyed:
        basis = (
            "the crests' pool_depth" if assessment.ratings.latest.pool.bed else "the crest alone"
        )
        return f"Survey the pool: there is no survey, so the rating rests on {basis}."
    if status == "survey_due":
        return f"Survey the pool: the last survey was on {surveyed}. {_sentence(finding)}"
    if assessment.drift is None:
        return _sentence(finding)
    return f"Keep watch: {finding}" if status == "watch" else f"No new rating is needed: {finding}"


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def agency_text(drift: Drift) -> str:
    if drift.pct is None:
        return "The agency's table has no row within the rating's stages. Check its datum and unit."
    return f"Against the latest survey, the agency's table {_drift_text(drift)}."


def _drift_text(drift: Drift) -> str:
    sense = "too little" if (drift.pct or 0) < 0 else "too much"
    return f"reports up to {drift.size:.1f} % {sense} water, at stage {drift.at or 0:.2f} m"


def _finding(assessment: Assessment) -> str:
    history, drift, silt = assessment.ratings, assessment.drift, assessment.silt_pct
    if drift is None:
        return "with one survey there is no drift to measure."
    if history.in_force is history.latest:
        return f"the rating in force rests on the latest survey, of {assessment.surveyed}."
    pool = ""
    if silt is not None and abs(silt) >= 0.5:
        change = "silted up by" if silt > 0 else "scoured by"
        pool = (
            f" The pool has {change} {abs(silt):.0f} % since {history.dates[history.rated_index]}."
        )
    if drift.pct is None:
        return f"no flow can be computed on the latest survey.{pool}"
    if drift.size < 0.05:
        return f"the rating in force has not drifted.{pool}"
    return f"the rating in force {_drift_text(drift)}.{pool}"


def _failure(assessment: Assessment, stage: float) -> str:
    latest = assessment.ratings.latest
    shallow, uncontrolled = latest.stages_with(POOL_FAILS), latest.stages_with(Flag.NO_CONTROL)

    def span(first: float, last: float) -> str:
        ends_early = last < assessment.station.max_stage
        return f"from stage {first:.2f}{f' to {last:.2f}' if ends_early else ''} m"

    if uncontrolled.size and uncontrolled[0] <= stage + 0.005:
        return f"{span(stage, uncontrolled[-1])} it is so silted that the weir gives no control"
    text = f"{span(stage, shallow[-1])} it is too shallow for the method"
    if uncontrolled.size:
        text += f", and {span(uncontrolled[0], uncontrolled[-1])} the weir gives no control"
    return text


def cautions(assessment: Assessment) -> list[str]:
    """What qualifies the verdict, the most serious first."""
    if assessment.history is None:
        return []
    station, latest = assessment.station, assessment.ratings.latest
    notes = [
        _sentence(p.text) if not p.field else f"Check {p.table}.{p.field}: {p.text}"
        for p in assessment.warnings[:3]
    ]
    if len(assessment.warnings) > 3:
        notes.append(f"Check the network for {len(assessment.warnings) - 3} more warnings.")
    valid_to = latest.first_stage_with(POOL_FAILS)
    if valid_to is not None and assessment.status != "clear_pool":
        notes.append(f"Mind the pool: {_failure(assessment, valid_to)}.")
    short = latest.first_stage_with(Flag.SECTION_SHORT)
    if short is not None:
        notes.append(
            f"The latest survey ends under water above stage {short:.2f} m (section_short)."
        )
    if assessment.gaugings and (assessment.gaugings.is_biased or assessment.gaugings.has_trend):
        notes.append(assessment.gaugings.summary)
    if assessment.agency_drift and assessment.agency_drift.size >= assessment.thresholds.watch:
        notes.append(agency_text(assessment.agency_drift))
    if assessment.is_survey_due and assessment.status != "survey_due":
        notes.append(f"A survey is due as well: the last was on {assessment.surveyed}.")
    if assessment.ratings.later_surveys:
        notes.append(f"Surveys dated after {assessment.as_of} were left out.")
    present = latest.flags(station.stage)[0] if station.stage is not None else 0
    if present:
        notes.append(f"The flow at the present stage is flagged {flag_text(present)}.")
    return notes
