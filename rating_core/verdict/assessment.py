"""Assess stations: the facts of each, with the findings that explain them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..hydraulics.survey_checks import checked_surveys
from ..model.caching import cached_property
from ..model.errors import ErrorKind, Problem, StationError, station_error
from ..model.station import Entry
from ..rating.history import RatingHistory
from .compliance import structure_compliance
from .explanation import explain
from .facts import Facts
from .findings import Finding
from .status import Thresholds

_MAY_HOLD_SURVEYS = ("sections", "sources")


@dataclass(frozen=True, eq=False)
class Assessment(Facts):
    """One station's verdict. Its parts are computed when first asked for.

    Attributes
    ----------
    station_id, status : str
    reason : str or None
        Why it has that status.
    findings : list of Finding
    drift : Drift or None
        Of the rating in force: ``percents`` [%] at ``stages`` [m]; the greatest, ``pct``,
        and its stage, ``at``. Negative is too little water.
    gaugings : GaugingCheck or None
        Their ``residuals``, ``bias`` and ``margin`` [%].
    silt : Silt or None
        Since the rated pool: ``volume.amount`` and ``volume.margin`` [m3], and ``a_year``.
    ratings : RatingHistory
        Raises `InputError` for a station that cannot be rated. Its ``history`` is then
        None.
    errors, warnings : list of Problem
    """

    def with_calibration(self) -> Assessment:
        """Assess the station again, with its calibration on. Nothing is stored."""
        own = self.entry.station or self.station
        entry = replace(self.entry, station=replace(own, calibrate=True))
        return assess_entry(entry, self.as_of, self.thresholds)

    @cached_property
    def findings(self) -> list[Finding]:
        """The findings, led by those that give the status; none if the station cannot be rated."""
        return explain(self) if self.history else []


def assess_entry(entry: Entry, as_of: dt.date, thresholds: Thresholds) -> Assessment:
    """Assess one station. If its data cannot be rated, the assessment holds the errors."""
    if entry.station is None:
        return Assessment(entry, as_of, thresholds, None, entry.problems)
    try:
        history = RatingHistory(entry.station, as_of)
        _require_a_rating(history)
    except StationError as error:
        # Surveys that were left out are the likeliest cause, and are told first.
        causes = [p for p in entry.problems if p.withholds_green and p.table in _MAY_HOLD_SURVEYS]
        first = [replace(problem, is_error=True) for problem in causes]
        others = [problem for problem in entry.problems if problem not in causes]
        return Assessment(entry, as_of, thresholds, None, (*first, *error.problems, *others))
    return Assessment(entry, as_of, thresholds, history, history.warnings)


def _require_a_rating(history: RatingHistory) -> None:
    """Refuse a stored table that cannot be read, or an unsurveyed pool that gives no control."""
    _ = history.basis
    station = history.station
    if history.dates:
        return
    # The boundary layer leaves a few millimetres of control even over a full pool.
    least, nodes = min(station.levels[0] + 0.02, station.max_stage), history.latest.nodes
    if not np.any(
        (nodes.discharge > 0) & (nodes.stage >= least) & (nodes.stage <= station.max_stage)
    ):
        text = (
            "the pool is silted to the crest, and the weir gives no control at any stage. Check "
            "the depths, or add a survey."
        )
        raise station_error(
            station.station_id, "crests", "pool_depth", text, ErrorKind.SHALLOW_POOL
        )


def assess_each(
    entries: Iterable[Entry], as_of: dt.date | None = None, thresholds: Thresholds | None = None
) -> Iterator[Assessment]:
    """Assess the stations one by one, so that a large network's ratings are not held together."""
    as_of, thresholds = as_of or dt.date.today(), thresholds or Thresholds()
    for entry in entries:
        try:
            assessment = assess_entry(entry, as_of, thresholds)
            _ = assessment.findings
        except MemoryError:
            raise
        except Exception as error:  # It is told as that station's error, and the rest go on.
            assessment = Assessment(entry, as_of, thresholds, None, _failed(entry, error))
        yield assessment


def _failed(entry: Entry, error: Exception) -> tuple[Problem, ...]:
    text = f"it could not be computed ({error!r}). Check its data, and report this fault."
    return Problem(entry.station_id, "", "", text), *entry.problems


def entry_problems(entry: Entry) -> list[Problem]:
    """List the problems of a station's data, errors first.

    Limits that depend on the stage are in the station's report instead.
    """
    problems = list(entry.problems)
    if entry.station is not None:
        try:
            problems += checked_surveys(entry.station)[1]
        except StationError as error:
            problems += error.problems
        if entry.station.has_bays:
            problems += [
                Problem(
                    entry.station_id,
                    "crests",
                    "",
                    f"ISO 14139 asks for {c.limit}: found {c.where}.",
                    False,
                )
                for c in structure_compliance(entry.station)
                if c.outcome == "not met"
            ]
    return sorted(problems, key=lambda problem: not problem.is_error)
