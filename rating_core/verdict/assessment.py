"""Rate a station on its rated and latest surveys, and decide its status."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.problems import Problem, StationError, station_error
from ..rating.drift import Drift, drift_between, drift_from_table, first_new_failure
from ..rating.history import RatingHistory
from ..stations.model import Entry, Station
from .gaugings import GaugingCheck, check_gaugings
from .status import Thresholds, legend_key


@dataclass(frozen=True, eq=False)
class Assessment:
    """``history`` is None, and ``problems`` says why, for a station that cannot be rated."""

    entry: Entry
    as_of: dt.date
    thresholds: Thresholds
    history: RatingHistory | None
    problems: tuple[Problem, ...]

    @property
    def station_id(self) -> str:
        return self.entry.station_id

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.is_error]

    @property
    def warnings(self) -> list[Problem]:
        return [problem for problem in self.problems if not problem.is_error]

    @property
    def ratings(self) -> RatingHistory:
        """The history; raises `StationError` for a station that cannot be rated."""
        if self.history is None:
            raise StationError(self.errors)
        return self.history

    @property
    def station(self) -> Station:
        return self.ratings.station

    @property
    def surveyed(self) -> dt.date | None:
        return next(reversed(self.ratings.dates), None)

    @cached_property
    def drift(self) -> Drift | None:
        """None with fewer than two surveys."""
        if self.history is None or len(self.history.pools) < 2:
            return None
        return drift_between(self.history.in_force, self.history.latest)

    @cached_property
    def agency_drift(self) -> Drift | None:
        table = self.station.agency_rating
        return drift_from_table(table, self.ratings.latest) if table else None

    @cached_property
    def gaugings(self) -> GaugingCheck | None:
        return (
            check_gaugings(self.ratings, self.station.gaugings) if self.station.gaugings else None
        )

    @property
    def silt_pct(self) -> float | None:
        """The share of the rated Ap that is lost; negative for scour."""
        rated, latest = self.ratings.in_force.pool.ap, self.ratings.latest.pool.ap
        return 100 * (1 - latest / rated) if self.drift and rated > 0 else None

    @cached_property
    def newly_shallow_from(self) -> float | None:
        return first_new_failure(self.ratings.in_force, self.ratings.latest) if self.drift else None

    @property
    def is_survey_due(self) -> bool:
        return self.surveyed is None or self.as_of > self.thresholds.next_survey_by(self.surveyed)

    @cached_property
    def status(self) -> str:
        if self.history is None:
            return "error"
        size = self.drift.size if self.drift else 0.0
        if self.newly_shallow_from is not None:
            return "clear_pool"
        if size >= self.thresholds.recalibrate:
            return "recalibrate"
        if self.is_survey_due:
            return "survey_due"
        return "watch" if size >= self.thresholds.watch else "ok"

    @property
    def reason(self) -> str | None:
        if self.status == "error":
            return "bad_data" if self.entry.is_set_up else "not_set_up"
        if self.status == "survey_due":
            return "old" if self.surveyed else "no_survey"
        return {"clear_pool": "shallow", "ok": None}.get(self.status, "pool")

    @property
    def legend_key(self) -> str:
        return legend_key(self.status, self.reason)


def assess_entry(entry: Entry, as_of: dt.date, thresholds: Thresholds) -> Assessment:
    if entry.station is None:
        return Assessment(entry, as_of, thresholds, None, entry.problems)
    try:
        history = RatingHistory(entry.station, as_of)
        _require_control(history)
    except StationError as error:
        return Assessment(entry, as_of, thresholds, None, (*error.problems, *entry.problems))
    return Assessment(entry, as_of, thresholds, history, history.warnings)


def _require_control(history: RatingHistory) -> None:
    """With no discharge at any stage on the rated pool, there is no rating in force to assess."""
    station, nodes = history.station, history.in_force.nodes
    # The boundary layer leaves a few millimetres of control even over a full pool.
    least = min(station.levels[0] + 0.02, station.max_stage)
    if np.any((nodes.discharge > 0) & (nodes.stage >= least) & (nodes.stage <= station.max_stage)):
        return
    if station.rated_survey is None:
        place, pool = ("crests", "pool_depth"), "the pool"
    else:
        place, pool = ("sections", "elevation"), f"the pool of {station.rated_survey.date}"
    text = (
        f"{pool} is silted to the crest, and the weir gives no control at any stage. Check the "
        "levels; or clear the pool, survey it again and set rated_on to that date."
    )
    raise station_error(station.station_id, *place, text)
