"""Put an assessment in sentences: the whole message, or a brief of it with the next step."""

from __future__ import annotations

from dataclasses import dataclass

from ..model.errors import summarise
from ..model.labels import problem_line, problem_sentence
from ..model.vocabulary import Reason, Severity, Status
from ..rating.calibration.periods import FEWEST
from ..rating.drift import Drift
from .assessment import Assessment
from .findings import Finding
from .status import LOOKS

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

# These only add detail to a drift or a date that has been told.
_DETAILS = frozenset(("passes", "volume", "sooner", "partly_the_pool", "present_stage"))
# These tell what was found in the ordinary way. Any other finding is a warning, and comes first.
_ORDINARY = frozenset(
    ("drift", "no_drift", "rests_on_latest", "silted", "checked", "assumed_top", "above_structure")
) | {
    "not_the_pool",
    "within_allowance",
    "within_calibration",
    "within_estimate",
    "corrected",
    "submerged",
    "gauge_next",
}
_MEASURES_OF_ERROR = frozenset(("drift", "passes", "volume", "partly_the_pool", "flood_data"))
_MOST_SHOWN = 3
_LEAST_ROOM = 120  # letters

TASKS = {
    "set_up": "Give the weir's crests",
    "mend": "Correct the station's data",
    "check": "Check the data",
    "review": "Review the gaugings",
    "calibrate": "Calibrate to the gaugings",
    "find_rating": "Import the rating in use",
    "dig": "Clear the pool",
    "survey": "Survey the pool",
    "issue": "Issue a new rating",
    "none": "Wait for the next survey",
}
_TASK_OF_REASON = {
    "not_set_up": "set_up",
    "bad_data": "mend",
    "check_data": "check",
    "gaugings": "review",
    "no_baseline": "find_rating",
    "shallow": "dig",
}


def message(assessment: Assessment) -> str:
    """Give the whole message for files and programs. An error names the table and the column."""
    if assessment.reason == Reason.BAD_DATA:
        return summarise(assessment.errors)
    return shown_message(assessment)


def shown_message(assessment: Assessment) -> str:
    """Give the whole message for the screen and for paper."""
    return " ".join([verdict(assessment), *cautions(assessment)])


def verdict(assessment: Assessment) -> str:
    """Give the headline, with the findings that lead to the status."""
    if assessment.reason == Reason.NOT_SET_UP:
        return "Not set up: the station has no crests yet. Import them, or type them in."
    if assessment.status == Status.ERROR:
        return summarise(map(problem_line, assessment.errors))
    text = " ".join(_sentences(assessment, Severity.VERDICT))
    return f"{_HEADLINES[assessment.legend_key]}: {text[:1].lower()}{text[1:]}"


def cautions(assessment: Assessment) -> list[str]:
    """List the sentences that qualify the verdict, the most serious first."""
    return _sentences(assessment, Severity.CAUTION)


def lead_of(assessment: Assessment) -> list[str]:
    """List the findings for the head of a report, less those that only measure the rating error."""
    shown = (each for each in assessment.findings if each.severity != Severity.NOTE)
    return [str(each) for each in shown if each.kind not in _MEASURES_OF_ERROR]


def notes(assessment: Assessment) -> list[str]:
    """List the further sentences for the report."""
    return _sentences(assessment, Severity.NOTE)


def _sentences(assessment: Assessment, severity: Severity) -> list[str]:
    return [str(finding) for finding in assessment.findings if finding.severity == severity]


def agency_text(drift: Drift) -> str:
    """Say in a sentence how far the agency's table is from the latest survey's rating."""
    if drift.pct is None:
        return "The agency's table has no row within the rating's stages. Check its datum and unit."
    return (
        f"Against the latest survey, the agency's table reports up to {drift.size:.1f} % too "
        f"{'little' if drift.pct < 0 else 'much'} water, at stage {drift.at or 0:.2f} m."
    )


def task_of(assessment: Assessment) -> str:
    """Give the key in `TASKS` of the next step that an assessment calls for."""
    status, reason = assessment.outcome
    if (status, reason) == (Status.RECALIBRATE, Reason.GAUGINGS):
        found, tested = assessment.ratings.calibration, assessment.evidence.tested
        cause = tested.departures[0].test if tested and tested.departures else ""
        if cause == "season" or (cause == "slip" and found is None):
            return "review"
        if found is None and tested and len(tested.used) >= FEWEST:
            return "calibrate"
        if found is not None and found.correction:
            return "issue"
    if reason in _TASK_OF_REASON:
        return _TASK_OF_REASON[reason]
    if status == Status.SURVEY_DUE or assessment.surveyed is None or assessment.is_past_forecast:
        return "survey"
    return "issue" if status == Status.RECALIBRATE else "none"


@dataclass(frozen=True)
class Brief:
    """An assessment in short. Between them, the sentences hold every finding."""

    headline: str
    sentence: str
    gravest: tuple[str, ...]
    lesser: tuple[str, ...]


def brief_of(assessment: Assessment, room: int = 400) -> Brief:
    """Shorten an assessment to a headline, one sentence and its gravest findings.

    ``room`` is how many letters the sentence and the gravest findings may take.
    """
    first, *rest = _ranked(assessment)
    sentence, lesser = first[0], []
    if len(sentence) > max(room, _LEAST_ROOM):
        lesser.append(sentence)
        sentence = sentence[: max(room, _LEAST_ROOM)].rpartition(" ")[0] + "…"
    gravest: list[str] = []
    for text, is_grave in rest:
        fits = len(" ".join([sentence, *gravest, text])) <= room and len(gravest) < _MOST_SHOWN
        (gravest if is_grave and fits else lesser).append(text)
    return Brief(LOOKS[assessment.legend_key].label, sentence, tuple(gravest), tuple(lesser))


def _ranked(assessment: Assessment) -> list[tuple[str, bool]]:
    """List the sentences, the most important first, each with whether it is grave."""
    if assessment.reason == Reason.NOT_SET_UP:
        return [("The station has no crests yet. Import them, or type them in.", True)]
    if assessment.history is None:
        problems = [*assessment.errors, *assessment.warnings]
        return [(problem_sentence(problem), problem.is_error) for problem in problems]
    if not assessment.findings:
        return [("Nothing was found against the rating in force.", True)]
    first, *rest = assessment.findings
    ranked = sorted(rest, key=_rank)
    return [(str(first), True), *((str(each), _rank(each) < 2) for each in ranked)]


def _rank(finding: Finding) -> int:
    """Rank a finding: 0 for a warning, 1 for an ordinary one, 2 for a detail and 3 for a note."""
    if finding.severity == Severity.NOTE:
        return 3
    return 2 if finding.kind in _DETAILS else int(finding.kind in _ORDINARY)
