"""Move the first day of an issued rating. What was issued stays on record."""

from __future__ import annotations

import datetime as dt
from typing import Any

from ..problems.errors import ErrorKind, station_error
from ..rating.in_force import stored_on
from ..stations.history import IssuedRating
from ..stations.model import Station


def redate(
    station: Station, issued: IssuedRating, start: dt.date, today: dt.date
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The fields that withdraw its row from its first day, and a row with the same table."""
    _require_its_place(station, issued, start)

    def noted(words: str) -> str:
        return f"{issued.note or ''} Re-dated on {today}, {words}.".strip()

    old = issued.valid_from
    return (
        {"withdrawn_on": old, "note": noted(f"to {start}")},
        {**issued.as_row(station.station_id), "valid_from": start, "note": noted(f"from {old}")},
    )


def _require_its_place(station: Station, issued: IssuedRating, start: dt.date) -> None:
    """It must keep its place among the other ratings, and stay with its weir."""
    if stored_on(station, issued.valid_from) is not issued:
        text = f"that rating was never in force: another took its place on {issued.valid_from}."
        raise station_error(station.station_id, "", "", text, ErrorKind.CONFLICT)
    others = [r for r in station.issued if r is not issued and r.stands_on(r.valid_from)]
    bounds = [
        *((r.valid_from, "another issued rating starts") for r in others),
        *((r.valid_from, "the agency's rating starts") for r in station.agency_ratings),
        *((weir.since, "the weir or its gauge changed") for weir in station.weirs),
        *([(issued.withdrawn_on, "it is withdrawn")] if issued.withdrawn_on else []),
    ]
    for day, what in sorted(bounds, key=lambda bound: abs(bound[0] - issued.valid_from)):
        if start < day <= issued.valid_from or issued.valid_from < day <= start:
            mend = "no earlier" if start < day else "before that"
            text = f"{what} on {day}. Start {mend}, or withdraw this one."
            raise station_error(station.station_id, "", "", text, ErrorKind.CONFLICT)
