"""Draw the pool's area through the years, and the hydrograph."""

from __future__ import annotations

import datetime as dt
from typing import Any

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from ...model.arrays import Array
from ...model.units import DAY, DAYS_PER_YEAR
from ...rating.history import RatingHistory
from ...records.volumes import BOTH, CORRECTED, COVERED, IN_FORCE, DailyVolumes
from ...verdict.forecast import Forecast
from . import theme as colours
from .theme import Theme, label, legend, panels

_WHOLE_DAY = 0.9 * DAY


def _year(ordinal: Any) -> Any:
    return 2000 + (ordinal - dt.date(2000, 1, 1).toordinal()) / DAYS_PER_YEAR


def draw_pool_history(
    figure: Figure, theme: Theme, history: RatingHistory, outlook: Forecast
) -> None:
    """Draw the pool's area at each survey, with its trend and when a new rating falls due."""
    (axes,) = panels(figure, theme)
    days = np.array([date.toordinal() for date in history.dates], float)
    areas = [pool.ap for pool in history.pools]
    axes.plot(
        _year(days), areas, "o", color=colours.LATEST, label="Surveys", zorder=4, clip_on=False
    )
    ring = {"markerfacecolor": "none", "markersize": 10, "color": colours.IN_FORCE}
    rated = history.basis.survey if history.basis else None
    if rated is not None:
        axes.plot(_year(days[rated]), areas[rated], "o", label="Rated", **ring)
    if outlook.line:
        last = outlook.latest or outlook.date
        ends = np.array([days[outlook.first_survey], last.toordinal() if last else days[-1]])
        axes.plot(_year(ends), outlook.line.at(ends), "--", color=colours.MUTED, label="Trend")
    if outlook.critical_ap is not None:
        axes.axhline(outlook.critical_ap, color=colours.WARNING, label="New rating due")
    if outlook.earliest and outlook.latest:
        span = (_year(outlook.earliest.toordinal()), _year(outlook.latest.toordinal()))
        axes.axvspan(*span, color=colours.WARNING, alpha=0.2, linewidth=0, label="90 % range")
    axes.set_ylim(0, 1.15 * max(*areas, 0.01))
    left, right = axes.get_xlim()
    if right - left < 4 or days.size == 1:
        axes.set_xlim(_year(days.mean()) - 2, _year(days.mean()) + 2)
    axes.xaxis.get_major_locator().set_params(integer=True)
    label(axes, theme, "Year", "Pool area Ap (m²)")
    legend(axes, theme)


def draw_hydrograph(figure: Figure, theme: Theme, volumes: DailyVolumes) -> None:
    """Draw the corrected discharge, and that by the rating in force, against time."""
    (axes,) = panels(figure, theme)
    seconds, corrected, in_force = hydrograph_series(volumes)
    times = seconds.astype("int64").astype("datetime64[s]")
    axes.plot(times, corrected, color=colours.LATEST, linewidth=1, label="Corrected")
    axes.plot(
        times, in_force, "--", color=colours.IN_FORCE, linewidth=0.8, label="By the rating in force"
    )
    locator = AutoDateLocator(minticks=3, maxticks=8)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    axes.set_ylim(bottom=0)
    label(axes, theme, "", f"{'Daily mean' if volumes.series is None else 'Discharge'} (m³/s)")
    legend(axes, theme)


def hydrograph_series(volumes: DailyVolumes) -> Array:
    """Give the times and both discharges, with NaN in every gap so that no line crosses one."""
    if volumes.series is None:
        sums = volumes.sums
        covered = np.where(sums[COVERED] >= _WHOLE_DAY, sums[COVERED], np.nan)
        in_force = np.where(np.isclose(sums[BOTH], sums[CORRECTED]), sums[IN_FORCE], np.nan)
        noon = (volumes.first_day + np.arange(covered.size) + 0.5) * DAY
        return np.array([noon, sums[CORRECTED] / covered, in_force / covered])
    return volumes.series[:, np.argsort(volumes.series[0])]
