"""Carry each gauging to today's pool, so that it can speak for the rating now in force."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..calibration.departures import Residuals, gauging_sd
from ..discharge.bulk import exact_discharge
from ..numerics.arrays import Array
from ..quantities.units import DAY, DAYS_PER_YEAR
from ..quantities.zones import to_seconds
from ..rating.curve import Rating
from ..rating.history import RatingHistory
from .gaugings import GaugingCheck

_UNSILTED = 2.0  # m deeper than its first survey that a pool may once have been


def of_this_weir(history: RatingHistory, check: GaugingCheck) -> Array:
    """Which gaugings were made since the weir last changed, at stages that it is rated for."""
    measured, station, span = check.measured, history.station, history.stages
    top = span.top + 1e-9 if span.source in ("given", "banks") else np.inf
    # One that far above the top is no flood, but is on another datum, and must be told of.
    is_rated = (measured.stage <= top) | (measured.stage > span.top + 10)
    is_dry = (measured.discharge <= 0) & (measured.stage < span.low)
    return ~(measured.seconds < to_seconds(station.since)) & is_rated & ~is_dry


def carried_residuals(history: RatingHistory, check: GaugingCheck, now: Rating) -> Residuals:
    """Against the rating in force, or against ``now`` where that is not known or has no value."""
    measured, station = check.measured, history.station
    today = now.discharge(measured.stage)
    in_force = history.in_force.discharge(measured.stage) if history.basis else today
    head = measured.stage - station.levels[0]
    stated = np.nan if measured.uncertainty is None else measured.uncertainty
    with np.errstate(all="ignore"):
        change = np.where(np.isfinite(today / check.rated), today / check.rated, 1.0)
        values = 100 * np.log(
            measured.discharge * change / np.where(np.isnan(in_force), today, in_force)
        )
        sigma = gauging_sd(stated, head, station.instruments.head_error)
    rows = np.flatnonzero(of_this_weir(history, check) & np.isfinite(values) & (head > 0))
    residuals = Residuals(values, sigma, head, measured.stage, measured.seconds).take(rows)
    return _allowing_for_silt(residuals, history)


def _allowing_for_silt(residuals: Residuals, history: RatingHistory) -> Residuals:
    """Long before the first survey the pool may have been deeper, and so have passed less."""
    first = history.pools[0]
    if not history.dates or first.bed is None:
        return residuals
    is_early = residuals.seconds < to_seconds(history.dates[0]) - DAYS_PER_YEAR * DAY
    if not is_early.any():
        return residuals
    deep = first.lowered(_UNSILTED)
    ratio = exact_discharge(deep, residuals.stage) / exact_discharge(first, residuals.stage)
    less = np.nan_to_num(100 * np.log(ratio)) * is_early
    weighted = residuals.weights * less
    share = np.clip(weighted @ residuals.values / max(float(weighted @ less), 1e-12), 0.0, 1.0)
    return replace(residuals, values=residuals.values - share * less)
