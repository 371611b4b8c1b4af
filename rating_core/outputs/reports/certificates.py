"""Make the rating certificate: one page, with the table as it was issued and a place to sign."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import replace

import numpy as np

from ...hydraulics.pool import surveyed_pools
from ...model.errors import ErrorKind, station_error
from ...model.history import FROM_THE_START, IssuedRating
from ...model.office import Office
from ...model.rounding import flow_text
from ...model.station import METHOD_LABELS
from ...rating.curve import Rating
from ...rating.in_force import next_change, stored_on
from ...rating.sampling import Samples
from ...rating.stored import rating_text, rows_in, station_issued_on, stored_rating
from ...verdict.assessment import Assessment
from ...verdict.issuing import last_standing
from ..figures.curves import draw_rating
from .rendering import marks_in, printed_table, render

_MOST_ROWS = 24
_STEPS = (1, 2, 5, 10, 20)  # cm


def certificate(
    assessment: Assessment,
    starting: dt.date | None = None,
    *,
    paper: bool = False,
    office: Office | None = None,
) -> str:
    """Render the certificate of the rating issued from the day ``starting``.

    By default it is that of the last rating that stands, or else a draft.
    """
    issued = certified_rating(assessment, starting)
    if issued is None:
        rating = assessment.ratings.latest
        rows = rows_in(rating_text(rating, assessment.ratings.stages.top))
    else:
        rows = rows_in(issued.rating)
        rating = stored_rating(surveyed_pools(station_issued_on(issued.inputs))[-1], rows, True)
    span = 100 * float(np.ptp(rows.stage))
    step = next(step for step in _STEPS if math.ceil(span / step / 10) < _MOST_ROWS)
    station = rating.pool.station
    method = METHOD_LABELS[station.method]
    if station.tailwater:
        method += ", drowned by a tailwater curve"
    if station.correction:
        method += ", calibrated to gaugings"
    return render(
        "certificate.html",
        paper,
        office=office or Office(),
        assessment=assessment,
        number=_number_of(assessment, issued) if issued else None,
        replaces=_replaced(assessment, issued) if issued else "",
        rows=rows,
        draw_rating=draw_rating,
        station=station,
        issued=issued,
        surveyed=issued.survey_date if issued else assessment.surveyed,
        ends=_end_of(assessment, issued) if issued else "",
        method=method,
        step=step,
        table=printed_table(rows, step),
        marks=marks_in(rows.flags),
        band=_band(rating, rows),
    )


def certified_rating(assessment: Assessment, starting: dt.date | None) -> IssuedRating | None:
    """Give the rating issued from that day, or else the last that stands; None for a draft."""
    station = assessment.entry.station or assessment.station
    if starting is None:
        return last_standing(station)
    found = [rating for rating in station.issued if rating.valid_from == starting]
    if not found:
        raise station_error(
            assessment.station_id,
            "",
            "",
            f"no rating was issued from {starting}.",
            ErrorKind.MISSING,
        )
    return found[-1]


def _number_of(assessment: Assessment, issued: IssuedRating) -> int:
    """Number a rating among those issued here for its station. A withdrawn one keeps its number."""
    return (assessment.entry.station or assessment.station).issued.index(issued) + 1


def _replaced(assessment: Assessment, issued: IssuedRating) -> str:
    """Name the rating that was in force when this one began."""
    station = assessment.entry.station or assessment.station
    earlier = replace(station, issued=station.issued[: station.issued.index(issued)])
    before = stored_on(earlier, issued.valid_from)
    if isinstance(before, IssuedRating):
        return f"Rating no. {_number_of(assessment, before)}, in force from {before.valid_from}"
    if before is None:
        return "No stored table: this is the first"
    since = "" if before.valid_from == FROM_THE_START else f" of {before.valid_from}"
    return f"The agency's rating{since}"


def _end_of(assessment: Assessment, issued: IssuedRating) -> str:
    station = assessment.entry.station or assessment.station
    start = issued.valid_from
    end = next_change(station, start) if stored_on(station, start) is issued else start
    if end is None:
        return "it is replaced or withdrawn"
    return f"{end}, when it is {'withdrawn' if end == issued.withdrawn_on else 'replaced'}"


def _band(rating: Rating, rows: Samples) -> list[tuple[float, str, float]]:
    """Give the stage, the discharge and the 95 % margin at five of the table's rows."""
    wet = np.flatnonzero(rows.discharge > 0)
    shares = np.array([0.1, 0.25, 0.5, 0.75, 1]) if wet.size else np.empty(0)
    shown = wet[np.unique((shares * (wet.size - 1)).round().astype(int))]
    stages = rows.stage[shown]
    return list(zip(stages, map(flow_text, rows.discharge[shown]), rating.uncertainty(stages)))
