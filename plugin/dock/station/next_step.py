"""The button for the one thing to do next at a station."""

from __future__ import annotations

from typing import NamedTuple

from ....rating_core.verdict.assessment import Assessment
from ....rating_core.verdict.brief import task_of
from ...application.text import tr

_ON_THE_TIMELINE = (
    "gaugings",
    "sections",
    "events",
    "agency_ratings",
    "rating_segments",
    "tailwater_ratings",
)


class NextStep(NamedTuple):
    """``command`` is one of the dock's; ``place`` is the table or the field to turn to."""

    title: str
    command: str
    place: str = ""


def next_step(assessment: Assessment) -> NextStep:
    task = task_of(assessment)
    if task == "mend":
        problem = assessment.errors[0]
        return _mending(tr("Mend the data..."), f"{problem.table}.{problem.field}")
    if task == "check":
        return _mending(tr("Check the data..."), assessment.findings[0].field)
    return {
        "set_up": NextStep(tr("Type in the crests..."), "edit", "crests"),
        "review": NextStep(tr("Review the gaugings"), "timeline", "gaugings"),
        "calibrate": NextStep(tr("Calibrate to the gaugings..."), "calibrate"),
        "find_rating": NextStep(tr("Import the rating in use..."), "import"),
        "dig": NextStep(tr("See what to dig"), "report"),
        "survey": NextStep(tr("Import a new survey..."), "import"),
        "issue": NextStep(tr("Issue a new rating..."), "adopt"),
        "none": NextStep(tr("Read the report"), "report"),
    }[task]


def _mending(title: str, place: str) -> NextStep:
    table = place.partition(".")[0]
    if table in _ON_THE_TIMELINE:
        return NextStep(title, "timeline", table)
    return NextStep(title, "edit", place)
