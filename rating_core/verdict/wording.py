"""An assessment in sentences that a manager can act on."""

from __future__ import annotations

from ..problems.errors import summarise
from ..rating.drift import Drift
from ..tables.labels import problem_line
from ..vocabulary import Reason, Severity, Status
from .assessment import Assessment

_HEADLINES = {
    "clear_pool": "Clear the pool",
    "recalibrate": "Issue a new rating",
    "gaugings": "Gaugings disagree",
    "check_data": "Check the data",
    "survey_due": "Survey the pool",
    "no_baseline": "Cannot tell yet",
    "watch": "Keep watch",
    "ok": "No new rating is needed",
}


def message(assessment: Assessment) -> str:
    """For files and programs, where an error names the table and the column to mend."""
    if assessment.reason == Reason.BAD_DATA:
        return summarise(assessment.errors)
    return shown_message(assessment)


def shown_message(assessment: Assessment) -> str:
    """For the screen and for paper."""
    return " ".join([verdict(assessment), *cautions(assessment)])


def verdict(assessment: Assessment) -> str:
    if assessment.reason == Reason.NOT_SET_UP:
        return "Not set up: the station has no crests yet. Import them, or type them in."
    if assessment.status == Status.ERROR:
        return summarise(map(problem_line, assessment.errors))
    text = " ".join(_sentences(assessment, Severity.VERDICT))
    return f"{_HEADLINES[assessment.legend_key]}: {text[:1].lower()}{text[1:]}"


def cautions(assessment: Assessment) -> list[str]:
    """What qualifies the verdict, the most serious first."""
    return _sentences(assessment, Severity.CAUTION)


def notes(assessment: Assessment) -> list[str]:
    """What else the report should say."""
    return _sentences(assessment, Severity.NOTE)


def _sentences(assessment: Assessment, severity: Severity) -> list[str]:
    return [str(finding) for finding in assessment.findings if finding.severity == severity]


def agency_text(drift: Drift) -> str:
    if drift.pct is None:
        return "The agency's table has no row within the rating's stages. Check its datum and unit."
    return (
        f"Against the latest survey, the agency's table reports up to {drift.size:.1f} % too "
        f"{'little' if drift.pct < 0 else 'much'} water, at stage {drift.at or 0:.2f} m."
    )
