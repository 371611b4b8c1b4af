"""Draw rating curves, their drift and calibration, and the gaugings' residuals."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from ...model.flags import POOL_FAILS, Flag, has_flag
from ...model.units import DAY, DAYS_PER_YEAR
from ...rating.sampling import Samples
from ...verdict.assessment import Assessment
from ...verdict.gaugings import GaugingCheck
from .theme import IN_FORCE, LATEST, MEASURED, MUTED, WARNING, Theme, label, legend, panels

_POINTS = 300
_LEAST_HEAD = 0.01  # m
_EDGE = 0.05  # years beside the first gauging and the last
_MOST_MARKS = 60  # rows of a table, past which their marks would hide the curves


def draw_curves(figure: Figure, theme: Theme, assessment: Assessment) -> None:
    """Draw the latest rating and that in force, with any drift in a panel beneath."""
    history, station = assessment.ratings, assessment.station
    has_drift = assessment.drift or assessment.agency_drift
    curves, *below = panels(figure, theme, (5, 3) if has_drift else (1,))
    stages = np.linspace(station.levels[0], history.stages.top, _POINTS)
    flow, margin = history.latest.discharge(stages), history.latest.uncertainty(stages) / 100
    curves.plot(stages, flow, color=LATEST, label="Latest" if history.dates else "Rating")
    if np.isfinite(margin).any():
        low, high = flow * np.maximum(1 - margin, 0), flow * (1 + margin)
        curves.fill_between(
            stages, low, high, color=LATEST, alpha=0.22, linewidth=0, label="95 % band"
        )
    if history.basis and history.in_force is not history.latest:
        curves.plot(
            stages, history.in_force.discharge(stages), "--", color=IN_FORCE, label="In force"
        )
    if station.agency_rating and station.agency_rating.stage.size <= _MOST_MARKS:
        table = station.agency_rating
        curves.plot(
            table.stage,
            table.discharge,
            "x",
            color=theme.ink,
            markersize=3.5,
            label="Agency",
        )
    if station.gaugings:
        _dots(curves, station.gaugings.stage, station.gaugings.discharge, "Gaugings")
    fails = has_flag(history.latest.flags(stages), POOL_FAILS)
    if fails.any():
        for axes in (curves, *below):
            style = {"color": WARNING, "alpha": 0.18, "linewidth": 0, "label": "Too shallow"}
            axes.fill_between(
                stages, 0, 1, where=fails, transform=axes.get_xaxis_transform(), **style
            )
    is_estimate = has_flag(history.latest.flags(stages), Flag.ESTIMATED)
    if is_estimate.any():
        style = {"color": MUTED, "alpha": 0.2, "linewidth": 0, "label": "Estimate"}
        curves.fill_between(
            stages, 0, 1, where=is_estimate, transform=curves.get_xaxis_transform(), **style
        )
    curves.set_xlim(stages[0], stages[-1] + np.ptp(stages) / 100)
    tops = np.concatenate([flow * (1 + np.nan_to_num(margin)), history.in_force.discharge(stages)])
    curves.set_ylim(0, 1.08 * np.nan_to_num(tops).max() or 1.0)
    label(curves, theme, "" if below else "Stage (m)", "Q (m³/s)")
    legend(curves, theme)
    if below:
        _draw_drift(below[0], theme, assessment)


def draw_rating(figure: Figure, theme: Theme, rows: Samples) -> None:
    """Draw one rating, from the rows of its table."""
    (axes,) = panels(figure, theme)
    axes.plot(rows.stage, rows.discharge, color=theme.ink)
    axes.margins(x=0)
    figure.subplots_adjust(top=0.97)  # It has no legend.
    label(axes, theme, "Stage (m)", "Q (m³/s)")


def draw_log_curves(figure: Figure, theme: Theme, assessment: Assessment) -> None:
    """Draw the ratings on log axes of head over the lowest crest, where a power law is straight."""
    history, station = assessment.ratings, assessment.station
    (axes,) = panels(figure, theme)
    crest, gaugings = station.levels[0], station.gaugings
    top = history.stages.top - crest
    heads = np.geomspace(min(_LEAST_HEAD, top / 10), top, _POINTS)
    curves = [(history.latest, "-", LATEST, "Latest" if history.dates else "Rating")]
    if history.basis and history.in_force is not history.latest:
        curves.append((history.in_force, "--", IN_FORCE, "In force"))
    for rating, dashes, colour, name in curves:
        axes.plot(
            heads, _positive(rating.discharge(crest + heads)), dashes, color=colour, label=name
        )
    flow = _positive(history.latest.discharge(crest + heads))
    spread = 1 + history.latest.uncertainty(crest + heads) / 100
    style = {"color": LATEST, "alpha": 0.22, "linewidth": 0, "label": "95 % band"}
    axes.fill_between(heads, flow / spread, flow * spread, **style)
    if gaugings:
        _dots(axes, _positive(gaugings.stage - crest), _positive(gaugings.discharge), "Gaugings")
    if np.isfinite(flow).any():
        axes.set(xscale="log", yscale="log")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axis.set_minor_formatter(NullFormatter())
        axes.tick_params(which="minor", color=MUTED)
    label(axes, theme, "Head over the lowest crest (m)", "Discharge (m³/s)")
    legend(axes, theme)


def draw_calibration(figure: Figure, theme: Theme, assessment: Assessment) -> None:
    """Draw the gaugings and the calibrated rating, as departures from the formula."""
    history, found = assessment.ratings, assessment.ratings.calibration
    (axes,) = panels(figure, theme)
    stages = np.linspace(history.stages.low, history.stages.top, _POINTS)
    formula = history.uncalibrated
    ratio = history.latest.discharge(stages) / _positive(formula.discharge(stages))
    spread = history.latest.uncertainty(stages) / 100
    axes.axhline(0, color=MUTED, linewidth=0.8)
    if found and found.correction:
        axes.plot(stages, 100 * (ratio - 1), color=LATEST, label="Calibrated")
    style = {"color": LATEST, "alpha": 0.22, "linewidth": 0, "label": "95 % band"}
    axes.fill_between(
        stages, 100 * (ratio * (1 - spread) - 1), 100 * (ratio * (1 + spread) - 1), **style
    )
    if found:
        gaugings, is_used = found.gaugings, found.weights > 0
        apart = 100 * np.expm1(gaugings.values / 100)
        _dots(axes, gaugings.stage[is_used], apart[is_used], "Gaugings")
        if not is_used.all():
            axes.plot(
                gaugings.stage[~is_used], apart[~is_used], "x", color=MUTED, label="Set aside"
            )
    label(axes, theme, "Stage (m)", "Against the formula (%)")
    legend(axes, theme)


def _positive(values: Any) -> Any:
    return np.where(values > 0, values, np.nan)


def _draw_drift(axes: Any, theme: Theme, assessment: Assessment) -> None:
    limits = assessment.thresholds
    axes.axhspan(-limits.watch, limits.watch, color=MEASURED, alpha=0.12, linewidth=0)
    for level in (-limits.recalibrate, limits.recalibrate):
        axes.axhline(level, color=LATEST, linewidth=0.7, linestyle=":")
    drift, agency = assessment.drift, assessment.agency_drift
    if drift:
        axes.plot(drift.stages, drift.percents, color=IN_FORCE)
    if drift and drift.at is not None:
        axes.plot(drift.at, drift.pct, "o", color=IN_FORCE, markersize=4)
    if agency and agency.stages.size <= _MOST_MARKS:
        axes.plot(agency.stages, agency.percents, "x", color=theme.ink, markersize=3.5)
    axes.margins(y=0.15)
    label(axes, theme, "Stage (m)", "Error (%)")


def draw_residuals(figure: Figure, theme: Theme, check: GaugingCheck) -> None:
    """Draw the gaugings' residuals against stage and against time."""
    by_stage, by_time = panels(figure, theme, (1, 1), share_x=False)
    years = check.measured.seconds / DAY / DAYS_PER_YEAR
    for axes, x, name in (
        (by_stage, check.measured.stage, "Stage (m)"),
        (by_time, 1970 + years, "Year"),
    ):
        axes.axhline(0, color=MUTED, linewidth=0.8)
        _dots(axes, x, check.residuals, "Measured against rated")
        label(axes, theme, name, "Residual (%)")
    if np.isfinite(years).any():
        first, last = 1970 + np.floor([np.nanmin(years), np.nanmax(years)])
        by_time.set_xlim(first - _EDGE, last + 1 + _EDGE)
        by_time.xaxis.get_major_locator().set_params(integer=True)
    if check.bias is not None and check.margin is not None:
        band = (check.bias - check.margin, check.bias + check.margin)
        by_stage.axhspan(
            *band, color=MEASURED, alpha=0.18, linewidth=0, label="Bias, 95 % interval"
        )
    if check.trend and check.has_trend:
        ends = np.array([np.nanmin(years), np.nanmax(years)])
        by_time.plot(1970 + ends, check.trend.at(ends), color=LATEST)
    legend(by_stage, theme)


def _dots(axes: Any, x: Any, y: Any, name: str) -> None:
    axes.plot(x, y, "o", color=MEASURED, markersize=3.5, label=name)
