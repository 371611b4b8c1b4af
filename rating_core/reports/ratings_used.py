"""The ratings that a station has had, as rows for its report."""

from __future__ import annotations

from ..issuing.reproduction import recomputed
from ..problems.errors import InputError
from ..rating.history import RatingHistory
from ..stations.history import FROM_THE_START, AgencyRating, IssuedRating


def ratings_used(history: RatingHistory) -> list[tuple[str, str, str, str]]:
    """From when, what, its state on the day assessed, and its note; none with no stored table."""
    station, basis = history.station, history.basis
    stored: list[AgencyRating | IssuedRating] = [*station.agency_ratings, *station.issued]
    rows = []
    for rating in sorted(stored, key=lambda each: each.valid_from):
        state = "in force" if basis and basis.stored is rating else "superseded"
        state = "yet to start" if rating.valid_from > history.day else state
        start = "the start" if rating.valid_from == FROM_THE_START else str(rating.valid_from)
        if isinstance(rating, AgencyRating):
            rows.append((start, "The agency's", state, ""))
            continue
        by = f" by {rating.issued_by}" if rating.issued_by else ""
        survey = rating.survey_date
        what = f"Issued{by}, on the survey of {survey}" if survey else f"Issued{by}"
        state = f"withdrawn {rating.withdrawn_on}" if rating.withdrawn_on else state
        rows.append((start, what, state, f"{rating.note or ''} {_correction(rating)}".strip()))
    return rows


def _correction(rating: IssuedRating) -> str:
    try:
        return recomputed(rating.inputs, rating.rating).note
    except InputError:
        return "It is damaged, and cannot be read."
