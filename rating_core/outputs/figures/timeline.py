"""Draw the pool's area through the years."""

from __future__ import annotations

import datetime as dt
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...model.units import DAYS_PER_YEAR
from ...rating.history import RatingHistory
from ...verdict.forecast import Forecast
from . import theme as colours
from .theme import Theme, label, legend, panels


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
