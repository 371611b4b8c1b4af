"""The one thing to do next at a station, by the reason for its status."""

from __future__ import annotations

from typing import NamedTuple

from ...rating_core.verdict.assessment import Assessment
from ..base.text import tr


class NextStep(NamedTuple):
    """``command`` is "edit", "import", "adopt" or "report"; ``place`` is where to edit."""

    title: str
    command: str
    place: str = ""


def next_step(assessment: Assessment) -> NextStep:
    status, reason = assessment.outcome
    if reason == "not_set_up":
        return NextStep(tr("Type in the crests..."), "edit", "crests")
    if reason == "bad_data":
        problem = assessment.errors[0]
        return NextStep(tr("Mend the data..."), "edit", f"{problem.table}.{problem.field}")
    if reason == "check_data":
        return NextStep(tr("Check the data..."), "edit", assessment.findings[0].field)
    if reason == "gaugings":
        return NextStep(tr("Review the gaugings..."), "edit", "gaugings")
    if reason == "no_baseline":
        return NextStep(tr("Import the rating in use..."), "import")
    if reason == "shallow":
        return NextStep(tr("See what to dig"), "report")
    if status == "survey_due" or assessment.surveyed is None:
        return NextStep(tr("Import a new survey..."), "import")
    if status == "recalibrate":
        return NextStep(tr("Issue a new rating..."), "adopt")
    return NextStep(tr("Read the report"), "report")
