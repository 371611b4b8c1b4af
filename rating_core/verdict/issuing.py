"""Issue a rating, withdraw it, move its first day, or compute it again."""

from __future__ import annotations

import datetime as dt
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..hydraulics.pool import surveyed_pools, weir_start
from ..model.arrays import Array, as_list
from ..model.errors import ErrorKind, InputError, StationError, station_error
from ..model.history import IssuedRating
from ..model.station import Entry, Station
from ..model.vocabulary import Reason
from ..rating.curve import Rating, rate
from ..rating.drift import percents_from
from ..rating.in_force import stored_on
from ..rating.sampling import Samples
from ..rating.stored import inputs_text, rating_text, rows_in, station_issued_on
from ..version import VERSION
from .assessment import Assessment, assess_entry
from .wording import verdict

_SHOWN = np.array([0.1, 0.25, 0.5, 0.75, 1.0])  # shares of the greatest head
_SAME = 0.05  # %: a rating follows its formula to about 0.01 %


@dataclass(frozen=True)
class Adoption:
    """The fields to set on the station, the row for the rating history, and the station after."""

    station_fields: dict[str, Any]
    history_row: dict[str, Any]
    entry: Entry


@dataclass(frozen=True)
class Withdrawal:
    """The fields to set on that row of the rating history, and the station after."""

    row: int | None
    history_fields: dict[str, Any]
    valid_from: dt.date
    entry: Entry


def can_be_issued(assessment: Assessment) -> bool:
    """Tell whether a station has a rating to issue.

    That takes a survey, unless gaugings or a tailwater curve have made the rating a new one.
    """
    if assessment.history is None:
        return False
    station = assessment.history.latest.pool.station
    return bool(station.surveys or station.correction or station.tailwater)


def adopt(
    assessment: Assessment,
    despite_shallow_pool: bool = False,
    *,
    valid_from: dt.date | None = None,
    issued_by: str = "",
    note: str = "",
) -> Adoption:
    """Issue the rating of the latest survey. Nothing is stored.

    Earlier days keep the rating that they had. An empty weir_start is fixed, unless that guess is
    in doubt.

    Parameters
    ----------
    assessment : Assessment
    despite_shallow_pool : bool
        Issue it even if the pool must be cleared.
    valid_from : date, optional
        By default the day assessed.
    issued_by, note : str
        Kept with the rating.

    Returns
    -------
    Adoption
        ``station_fields`` to set on the station, and the ``history_row`` to add to
        ``rating_history``.

    Raises
    ------
    InputError
        If this very rating stands already, or it cannot be issued.
    """
    station, history, own = assessment.station, assessment.ratings, _entered_station(assessment)
    survey, start = station.latest_survey, valid_from or assessment.as_of
    if not can_be_issued(assessment):
        raise station_error(
            station.station_id,
            "",
            "",
            "there is no survey to issue a rating from. Add one.",
            ErrorKind.MISSING,
        )
    if assessment.evidence.is_shallow and not despite_shallow_pool:
        text = (
            "the pool is too shallow for the method. Clear it and survey it again, or issue anyway."
        )
        raise station_error(station.station_id, "", "", text, ErrorKind.SHALLOW_POOL)
    table = rating_text(history.latest, history.stages.top)
    _require_new(own, table, start)
    _require_valid_start(own, station, start)
    is_guessed = survey is not None and station.weir_start is None
    placed: dict[str, Any] = {"weir_start": round(weir_start(station), 6)} if is_guessed else {}
    is_in_doubt = any(d.decides and d.finding.kind == "position" for d in assessment.doubts)
    # One start cannot centre weirs of two widths.
    is_in_doubt |= len({sum(crest.width for crest in weir.crests) for weir in own.weirs}) > 1
    changes: dict[str, Any] = {"rated_on": survey.date} if survey else {}
    changes.update({} if is_in_doubt else placed)
    rated = replace(history.latest.pool.station, **{**changes, **placed})
    bed = history.latest.pool.tailwater_bed if station.tailwater else -np.inf
    if np.isfinite(bed):  # It may follow from surveys that are not stored with the rating.
        rated = replace(rated, tailwater_bed=float(bed))
    row = {
        "station_id": station.station_id,
        "adopted_on": assessment.as_of,
        "survey_date": survey and survey.date,
        "method": f"{station.method_text}, calibrated" if rated.correction else station.method_text,
        "version": VERSION,
        "rating": table,
        "inputs": inputs_text(rated, station.rated_on),
        "valid_from": start,
        "issued_by": issued_by.strip() or None,
        "note": note.strip() or None,
    }
    adopted = replace(own, **changes, issued=(*own.issued, IssuedRating.of(row)))
    return Adoption(changes, row, replace(assessment.entry, station=adopted))


def old_against_new(assessment: Assessment) -> list[tuple[float, float, float, float]]:
    """Show what issuing the new rating would change, at five stages.

    Parameters
    ----------
    assessment : Assessment

    Returns
    -------
    list of tuple
        Stage [m], Q in force and Q new [m3/s], and the change [%]; NaN where there is no
        value.
    """
    history, lowest = assessment.ratings, assessment.station.levels[0]
    stages = np.floor(100 * (lowest + (history.stages.top - lowest) * _SHOWN) + 1e-6) / 100
    new = history.latest.discharge(stages)
    old = history.basis.rating.discharge(stages) if history.basis else stages * np.nan
    return list(zip(as_list(stages), as_list(old), as_list(new), as_list(percents_from(new, old))))


def withdraw(assessment: Assessment, on: dt.date | None = None, note: str = "") -> Withdrawal:
    """End the last issued rating that stands. Nothing is stored.

    The rating before it is then in force again. From its own first day, it never was in force.

    Parameters
    ----------
    assessment : Assessment
    on : date, optional
        By default the day assessed.
    note : str

    Returns
    -------
    Withdrawal
        The ``history_fields`` to set on that ``row`` of ``rating_history``.
    """
    station = _entered_station(assessment)
    last = last_standing(station)
    if last is None:
        raise station_error(
            station.station_id, "", "", "it has no issued rating to withdraw.", ErrorKind.MISSING
        )
    day = max(on or assessment.as_of, last.valid_from)
    fields: dict[str, Any] = {"withdrawn_on": day}
    if note.strip():
        fields["note"] = f"{last.note or ''} Withdrawn: {note.strip()}".strip()
    ended = replace(last, **fields)
    after = replace(station, issued=tuple(ended if r is last else r for r in station.issued))
    return Withdrawal(last.row, fields, last.valid_from, replace(assessment.entry, station=after))


def last_standing(station: Station) -> IssuedRating | None:
    """Give the issued rating that starts last, of those that are not withdrawn."""
    standing = [rating for rating in station.issued if rating.withdrawn_on is None]
    return max(reversed(standing), key=lambda rating: rating.valid_from, default=None)


def _entered_station(assessment: Assessment) -> Station:
    """Give the station as it is stored: with every survey and weir, whatever the day assessed."""
    if assessment.entry.station is None:
        raise StationError(assessment.errors)
    return assessment.entry.station


def _require_new(station: Station, table: str, start: dt.date) -> None:
    """Refuse a table that is issued already, unless an agency's rating has since replaced it."""
    last = last_standing(station)
    if last is None or last.rating.split() != table.split():
        return
    if not any(last.valid_from < rating.valid_from <= start for rating in station.agency_ratings):
        text = f"this very rating was issued already, from {last.valid_from}. Nothing was changed."
        raise station_error(station.station_id, "", "", text, ErrorKind.ALREADY_ISSUED)


def _require_valid_start(own: Station, today: Station, start: dt.date) -> None:
    """Refuse a start before that of a standing rating, or of the present weir.

    A rating that starts before another that stands would never be in force today.
    """
    last = last_standing(own)
    if last and start < last.valid_from:
        text = f"a rating issued from {last.valid_from} stands. Withdraw it, or start no earlier."
    elif today.agency_ratings and start < today.agency_ratings[-1].valid_from:
        first_day = today.agency_ratings[-1].valid_from
        text = f"the agency's rating starts on {first_day}. Start no earlier."
    elif start < today.since:
        text = f"the weir has been as it is only since {today.since}. Start no earlier."
    else:
        return
    raise station_error(own.station_id, "", "", text, ErrorKind.CONFLICT)


def redate(
    station: Station, issued: IssuedRating, start: dt.date, today: dt.date
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Move an issued rating's first day to ``start``. Nothing is stored.

    Gives the fields that withdraw its row from its first day, and a new row with the same table.
    """
    _require_same_order(station, issued, start)

    def noted(words: str) -> str:
        return f"{issued.note or ''} Re-dated on {today}, {words}.".strip()

    old = issued.valid_from
    return (
        {"withdrawn_on": old, "note": noted(f"to {start}")},
        {**issued.as_row(station.station_id), "valid_from": start, "note": noted(f"from {old}")},
    )


def _require_same_order(station: Station, issued: IssuedRating, start: dt.date) -> None:
    """Refuse a start that would change the rating's place among the others, or its weir."""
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


@dataclass(frozen=True, eq=False)
class Reproduced(Rating):
    """An issued rating, computed afresh.

    ``note`` says how its figures differ from the table as issued, if they do.
    """

    afresh: Rating
    note: str = ""

    def exact(self, stage: Any) -> Array:
        return self.afresh.exact(stage)

    def look_up(self, stage: Any) -> tuple[Array, Array]:
        return self.afresh.look_up(stage)

    def margins(self, stage: Any) -> Array:
        return self.afresh.margins(stage)


def reproduce(history_row: Mapping[str, Any]) -> Reproduced:
    """Compute an issued rating afresh from its stored inputs.

    Parameters
    ----------
    history_row : dict
        A row of ``rating_history``.

    Returns
    -------
    Rating
        Where a later release has corrected the figures, it warns, and the rating's ``note``
        says so.
    """
    rating = recomputed(history_row["inputs"], history_row.get("rating"))
    if rating.note:
        warnings.warn(f"Station {rating.pool.station.station_id}: {rating.note}", stacklevel=2)
    return rating


def recomputed(inputs: str, table: str | None) -> Reproduced:
    """Compute a rating from its stored inputs, and set it against its table if that is given."""
    rating = rate(surveyed_pools(station_issued_on(inputs))[-1])
    note = _difference(rating, rows_in(table)) if table else ""
    return Reproduced(rating.pool, rating.nodes, rating, note)


def _difference(rating: Rating, issued: Samples) -> str:
    """Say how a rating differs from the table as issued; empty if it does not."""
    flows = rating.discharge(issued.stage)
    percents = np.nan_to_num(percents_from(flows, issued.discharge))
    worst, is_lost = np.abs(percents).argmax(), np.isnan(flows) != np.isnan(issued.discharge)
    if abs(percents[worst]) > _SAME:
        how = f"by up to {percents[worst]:+.2f} %, at stage {issued.stage[worst]:.2f} m"
    elif is_lost.any():
        how = f"in whether there is a flow at stage {issued.stage[is_lost][0]:.2f} m"
    else:
        return ""
    return (
        f"The figures now differ from the table as issued, {how}. A later correction has changed "
        "them, or the row was edited. The issued table is the one that counts."
    )


def overdue_text(assessment: Assessment) -> str:
    """Say why a rating on the latest survey would be overdue once issued; else give ""."""
    try:
        issued = adopt(assessment, despite_shallow_pool=True).entry
    except InputError:
        return ""
    after = assess_entry(issued, assessment.as_of, assessment.thresholds)
    is_overdue = after.reason in (Reason.FORECAST, Reason.FLOOD, Reason.OLD)
    return f"The new rating would be overdue at once. {verdict(after)}" if is_overdue else ""


def can_withdraw(assessment: Assessment) -> bool:
    """Tell whether the station has an issued rating that still stands."""
    station = assessment.entry.station
    return station is not None and last_standing(station) is not None
