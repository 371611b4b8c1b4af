"""Draw a corrected record: its hydrograph, and a year's flow-duration curve."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from ...model.arrays import Array
from ...model.units import DAY
from ...records.statistics import flow_duration
from ...records.volumes import BOTH, CORRECTED, COVERED, IN_FORCE, DailyVolumes
from ...records.yearbook import Span
from . import theme as colours
from .theme import TEXT_SIZE, Theme, label, legend, panels

_WHOLE_DAY = 0.9 * DAY


def draw_hydrograph(figure: Figure, theme: Theme, volumes: DailyVolumes) -> None:
    """Draw the corrected discharge, and that by the rating in force, against time."""
    (axes,) = panels(figure, theme)
    seconds, corrected, in_force = hydrograph_series(volumes)
    times = seconds.astype("int64").astype("datetime64[s]")
    axes.plot(times, corrected, color=colours.LATEST, linewidth=1, label="Corrected")
    axes.plot(
        times, in_force, "--", color=colours.IN_FORCE, linewidth=0.8, label="By the rating in force"
    )
    show_dates(axes)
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


def show_dates(axes: Any) -> None:
    """Label the x axis with dates that suit its span."""
    locator = AutoDateLocator(minticks=3, maxticks=8)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))


def draw_flow_duration(figure: Figure, theme: Theme, year: Span) -> None:
    """Draw the daily means of a year that has some flow, by how often each is exceeded."""
    (axes,) = panels(figure, theme)
    figure.subplots_adjust(top=0.97)
    percents, flows = flow_duration(year.means)
    # Logarithms on plain axes, whose ticks are many times quicker to draw.
    levels = np.log10(flows[flows > 0])
    axes.plot(percents[flows > 0], levels, color=colours.LATEST)
    for percent, flow in year.exceeded.items():
        if flow > 0:
            axes.plot(percent, np.log10(flow), "o", color=theme.ink, markersize=3)
            place = percent, np.log10(flow)
            axes.annotate(
                f"Q{percent}", place, xytext=(2, 4), textcoords="offset points", size=TEXT_SIZE
            )
    low, high = levels[-1] - 0.2, levels[0] + 0.2
    multiples = (1, 2, 5) if high - low < 2.5 else (1,)
    ticks = np.outer(10.0 ** np.arange(np.floor(low), high), multiples).ravel()
    axes.set_yticks(np.log10(ticks))
    axes.set_yticklabels([f"{tick:g}" for tick in ticks])
    axes.set(xlim=(0, 100), ylim=(low, high))
    label(axes, theme, "Days on which the flow is exceeded (%)", "Daily mean (m³/s)")
