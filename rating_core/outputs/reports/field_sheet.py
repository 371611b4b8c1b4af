"""Render a station's field sheet: one page to take to the weir, and to write on."""

from __future__ import annotations

from ...model.office import Action, Office
from ...verdict.assessment import Assessment
from ...verdict.programme import needs_of, works_of
from ..field_trip import last_sections, pegs_of
from ..figures.weir import draw_weir
from .rendering import render

_ROWS = 22  # blank ones, that would fill a page with no pegs, crests or steps
_ROWS_A_LINE = 0.65  # that each line of those takes
_FEWEST_BLANK, _MOST_PEGS, _MOST_CRESTS = 6, 8, 8


def field_sheet(assessment: Assessment, office: Office) -> str:
    """Render the sheet for paper. A station that cannot be rated has no drawing and no crests."""
    station = assessment.station if assessment.history else None
    pegs, steps = pegs_of(assessment.entry)[:_MOST_PEGS], _what_to_measure(assessment)
    crests = station.crests[:_MOST_CRESTS] if station else ()
    lines = len(pegs) + len(crests) + 2 * len(steps)
    return render(
        "field_sheet.html",
        paper=True,
        office=office,
        assessment=assessment,
        station=station,
        crests=crests,
        pegs=pegs,
        steps=steps,
        blank_rows=max(_ROWS - round(_ROWS_A_LINE * lines), _FEWEST_BLANK),
        draw_weir=draw_weir,
    )


def _what_to_measure(assessment: Assessment) -> list[str]:
    """List the steps of a visit, with those that the station's planned or needed work adds."""
    steps = ["Read the staff gauge, and note the time. Photograph the weir and its pool."]
    if assessment.history is None:
        return [*steps, "Measure each crest's width and level, and survey the pool at the gauge."]
    station, sections = assessment.station, last_sections(assessment.entry)
    names = ", ".join(each.label for each in sections if each.label)
    where = names or (
        "the last section" if sections else f"{station.gauge_distance:.1f} m upstream"
    )
    top = station.gauge_zero + assessment.ratings.stages.top
    steps.append(
        f"Level the pool at {where}, from the left bank looking downstream, up to level "
        f"{top:.2f} m on both banks. Take ten or more points on the bed, and one on a crest."
    )
    actions = {work.action for work in works_of(assessment.entry) if not work.is_done}
    needs = needs_of(assessment, assessment.as_of.year)
    actions = actions or {need.action for need in needs if not need.is_instead}
    if Action.CLEAR in actions and assessment.dig.level is not None:
        steps.append(f"Clear the pool to level {assessment.dig.level:.2f} m, before you level it.")
    if Action.GAUGE in actions:
        steps.append("Gauge the flow, and level the zero of the staff gauge.")
    return steps
