"""Find the rating that is really in use on a day.

It is the first of these that exists:

1. the stored table, issued here or the agency's, that started last;
2. the rating of the last survey on or before rated_on;
3. the rating of the as-built pool, where that is older than the surveys;
4. the rating of the first of two or more surveys.
"""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import Callable

from ..hydraulics.pool import Pool, as_built_pool, surveyed_pools
from ..model.bed import Bed
from ..model.caching import cached_property
from ..model.errors import ErrorKind, InputError, station_error
from ..model.history import FROM_THE_START, AgencyRating, IssuedRating
from ..model.station import Station
from ..model.vocabulary import RatingSource
from .curve import Rating, rate
from .pools import PoolRatings
from .stored import agency_rating, rows_in, station_issued_on, stored_rating


@dataclass(frozen=True, eq=False)
class InForce:
    """A rating in force. ``date`` is that of its ``source``.

    ``weir`` is the one that it was made for, and ``pool`` the pool of that time under the weir as
    it now stands; each is None if it is not known. ``survey`` numbers that pool's survey.
    """

    source: RatingSource
    date: dt.date | None
    rating: Rating
    weir: Station | None
    pool: Pool | None
    survey: int | None = None
    stored: IssuedRating | AgencyRating | None = None
    # True where rated_on lies before every survey, so that the first one only stands in.
    is_stand_in: bool = False

    @property
    def is_stored(self) -> bool:
        return self.stored is not None


def stored_on(station: Station, day: dt.date) -> IssuedRating | AgencyRating | None:
    """Give the stored table, issued here or the agency's, that is in force on a day."""
    standing: list[IssuedRating | AgencyRating] = [
        *(rating for rating in station.agency_ratings if rating.valid_from <= day),
        *(rating for rating in station.issued if rating.stands_on(day)),
    ]
    # Of two that start together, the one issued here, and the later of those, wins.
    return max(reversed(standing), key=lambda rating: rating.valid_from, default=None)


def next_change(station: Station, day: dt.date) -> dt.date | None:
    """Give the first later day that has another stored table, or has lost that of ``day``."""
    standing, later = stored_on(station, day), (d for d in _starts_and_ends(station) if d > day)
    return min((d for d in later if stored_on(station, d) is not standing), default=None)


def _starts_and_ends(station: Station) -> list[dt.date]:
    spans = [(rating.valid_from, rating.withdrawn_on) for rating in station.issued]
    starts = [rating.valid_from for rating in station.agency_ratings]
    return [*starts, *(day for span in spans for day in span if day)]


class RatingsInForce:
    """A station's ratings in force, each made when it is first asked for."""

    def __init__(
        self, station: Station, weir_on: Callable[[dt.date], PoolRatings], today: dt.date
    ) -> None:
        self._station, self._weir_on, self._now = station, weir_on, weir_on(today)
        self._dates = self._now.dates
        self._stored: dict[IssuedRating | AgencyRating, InForce] = {}

    @property
    def changes(self) -> list[dt.date]:
        """The days on which the rating in force may change."""
        return [*_starts_and_ends(self._station), *(weir.since for weir in self._station.weirs)]

    @property
    def footprint(self) -> int:
        return sum(each.rating.footprint for each in self._stored.values())

    def stored_on(self, day: dt.date) -> IssuedRating | AgencyRating | None:
        return stored_on(self._station, day)

    def on(self, day: dt.date) -> InForce | None:
        """Give the rating in force on a day; None if it is not known."""
        stored = self.stored_on(day)
        if stored is None:
            return self._computed
        if stored not in self._stored:
            self._stored[stored] = (
                self._issued(stored) if isinstance(stored, IssuedRating) else self._agency(stored)
            )
        return self._stored[stored]

    def _issued(self, issued: IssuedRating) -> InForce:
        try:
            weir, rows = station_issued_on(issued.inputs), rows_in(issued.rating)
        except InputError as error:
            text = f"the rating of {issued.valid_from} cannot be read: {error} "
            text += "Withdraw it from its first day."
            raise station_error(
                self._station.station_id, "rating_history", "", text, ErrorKind.DAMAGED
            ) from None
        rating = stored_rating(surveyed_pools(weir)[-1], rows, is_ours=True)
        date = issued.survey_date
        survey = self._dates.index(date) if date and date in self._dates else None
        pool = None if survey is None else self._now.pools[survey]
        return InForce(RatingSource.ISSUED, issued.valid_from, rating, weir, pool, survey, issued)

    def _agency(self, agency: AgencyRating) -> InForce:
        date = None if agency.valid_from == FROM_THE_START else agency.valid_from
        weir = self._weir_on(date) if date else self._now
        pool, survey = None, self._last_survey_by(date) if date else None
        if survey is None and self._computed is not None:
            pool, survey = self._computed.pool, self._computed.survey
        pool = pool if survey is None else self._now.pools[survey]
        rating = agency_rating(weir.pools[-1 if survey is None else survey], agency.table)
        return InForce(
            RatingSource.AGENCY, date, rating, weir.station if date else None, pool, survey, agency
        )

    def _last_survey_by(self, day: dt.date) -> int | None:
        count = sum(date <= day for date in self._dates)
        return count - 1 if count else None

    @cached_property
    def _computed(self) -> InForce | None:
        """The rating in force where no table is stored: a survey's, or the as-built pool's."""
        rated_on = self._station.rated_before_any_issue
        survey = self._last_survey_by(rated_on) if rated_on else None
        if rated_on and survey is not None:
            return self._of_survey(survey, rated_on)
        as_built = self._as_built()
        if as_built is None and self._dates[1:]:
            return self._of_survey(0, rated_on or self._dates[0], is_stand_in=bool(rated_on))
        return as_built

    def _of_survey(self, survey: int, day: dt.date, is_stand_in: bool = False) -> InForce:
        weir, pool = self._weir_on(day), self._now.pools[survey]
        rating, date = weir.of_survey(survey), self._dates[survey]
        return InForce(
            RatingSource.SURVEY, date, rating, weir.station, pool, survey, is_stand_in=is_stand_in
        )

    def _as_built(self) -> InForce | None:
        first = self._dates[0] if self._dates else dt.date.max
        weir = self._weir_on(self._station.on(first).built_on) if self._dates else self._now
        pool = as_built_pool(weir.station, weir.pools[-1])
        if pool is None or pool.bed is None or weir.station.built_on > first:
            return None
        rating = rate(pool) if self._dates else weir.of_survey(0)
        rise = weir.station.gauge_zero - self._station.gauge_zero
        now = self._now.pools[-1].with_bed(Bed(pool.bed.x, pool.bed.z + rise))
        date = None if weir.station.built_on == FROM_THE_START else weir.station.built_on
        return InForce(RatingSource.AS_BUILT, date, rating, weir.station, now)
