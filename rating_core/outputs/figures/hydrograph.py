"""Draw a whole stage record to be panned and zoomed, with all that bears on it."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ...model.arrays import Array
from ...model.history import FROM_THE_START
from ...model.times import to_seconds
from ...model.units import DAY
from ...records.traces import Traces
from . import theme as colours
from .records import show_dates
from .theme import Theme, draw_key, label, panels

_EPOCH = float(date2num(np.datetime64("1970-01-01")))  # Another program may have moved it.
_MOST_COLUMNS = 700


def _days(seconds: Any) -> Any:
    return _EPOCH + np.asarray(seconds, float) / DAY


def seconds_at(x: float) -> float:
    """Give the time [s] of a place on the x axis."""
    return (x - _EPOCH) * DAY


def _where_uncovered(under: Array, over: Array) -> Array:
    """Give ``under``, with NaN where ``over`` would hide it. That makes a frame quicker."""
    differs = np.pad(under != over, 1)
    return np.where(differs[:-2] | differs[1:-1] | differs[2:], under, np.nan)


class Hydrograph:
    """A record's lines on a figure. They are thinned afresh whenever the time in view changes."""

    def __init__(self, figure: Figure, theme: Theme, traces: Traces, in_flow: bool) -> None:
        self.traces, self.in_flow = traces, in_flow
        (axes,) = panels(figure, theme)
        self.axes = axes
        thin = {"linewidth": 0.8, "solid_joinstyle": "bevel"}
        (self.logged,) = axes.plot([], [], color=colours.MUTED, label="Logged", **thin)
        (self.used,) = axes.plot([], [], color=colours.LATEST, label="Used", **thin)
        self._measured = np.hstack([np.empty((2, 0)), *self._draw_measurements()])
        self._draw_dates()
        self.period = Rectangle((0, 0), 0, 1, color=colours.WATER, alpha=0.3, visible=False)
        self.period.set_transform(axes.get_xaxis_transform())
        axes.add_artist(self.period)
        show_dates(axes)
        label(axes, theme, "", "Flow (m³/s)" if in_flow else "Stage (m)")
        draw_key(axes, theme)
        axes.callbacks.connect("xlim_changed", self._follow)
        self.show(
            *traces.seconds[[0, -1]] + np.array([-1, 1]) * (np.ptp(traces.seconds) / 100 + 60)
        )

    @property
    def view(self) -> tuple[float, float]:
        """The first time in view, and the last [s]."""
        start, end = map(seconds_at, self.axes.get_xlim())
        return start, end

    def show(self, start: float, end: float) -> None:
        self.axes.set_xlim(_days(start), _days(end))

    def mark(self, period: tuple[float, float] | None) -> None:
        """Shade a period [s], or none."""
        self.period.set_visible(period is not None)
        if period:
            self.period.set_bounds(_days(period[0]), 0, (period[1] - period[0]) / DAY, 1)

    def _values(self, seconds: Array, stage: Array) -> Array:
        return self.traces.flows(seconds, stage) if self.in_flow else stage

    def _follow(self, _: Any) -> None:
        """Thin the lines for the time in view, and fit the height to them."""
        (start, end), traces = self.view, self.traces
        columns = int(np.clip(self.axes.bbox.width, 100, _MOST_COLUMNS))
        seconds, used = traces.thinned(traces.used, start, end, columns)
        _, logged = traces.thinned(traces.logged, start, end, columns)
        for line, stage in ((self.logged, _where_uncovered(logged, used)), (self.used, used)):
            line.set_data(_days(seconds), self._values(seconds, stage))
        times, measured = self._measured
        shown = np.concatenate(
            [
                self.logged.get_ydata(),
                self.used.get_ydata(),
                measured[(times > start) & (times < end)],
            ]
        )
        shown = shown[np.isfinite(shown)]
        if shown.size:
            room = max(np.ptp(shown), 0.02)
            self.axes.set_ylim(shown.min() - 0.05 * room, shown.max() + 0.12 * room)

    def _draw_measurements(self) -> list[Array]:
        """Draw the checks and the gaugings that lie in the record. Give their times and values."""
        traces, drawn = self.traces, []
        checks, gaugings = traces.history.station.checks, traces.history.station.gaugings
        marks = []
        if checks:
            seconds = checks.times.at_offset(traces.offset)
            is_own = ~checks.is_gauging
            values = self._values(seconds[is_own], checks.stage[is_own])
            marks.append(("Checks", "o", colours.MEASURED, seconds[is_own], values))
        if gaugings:
            values = gaugings.discharge if self.in_flow else gaugings.stage
            marks.append(("Gaugings", "s", colours.IN_FORCE, gaugings.seconds, values))
        for name, marker, colour, seconds, values in marks:
            if self._are_near(seconds).any():
                look = {"color": colour, "markersize": 4, "label": name}
                self.axes.plot(_days(seconds), values, marker, **look)
                drawn.append(np.array([seconds, values]))
        return drawn

    def _are_near(self, seconds: Array) -> Array:
        return (seconds > self.traces.seconds[0] - DAY) & (seconds < self.traces.seconds[-1] + DAY)

    def _draw_dates(self) -> None:
        """Draw the findings along the top, and a line at each survey and each change of rating."""
        station, across = self.traces.history.station, self.axes.get_xaxis_transform()
        spans = np.array([[each.start, each.end, np.nan] for each in self.traces.stops]).ravel()
        if spans.size:
            look = {"color": colours.WARNING, "marker": "v", "markersize": 5, "label": "Findings"}
            self.axes.plot(_days(spans), np.full(spans.size, 0.97), transform=across, **look)
        changes = [each.valid_from for each in station.issued]
        changes += [each.valid_from for each in station.agency_ratings]
        changes += [weir.since for weir in station.weirs]
        for name, style, colour, days in (
            ("Surveys", ":", colours.SILT, self.traces.history.dates),
            ("New rating", "--", colours.IN_FORCE, set(changes) - {FROM_THE_START}),
        ):
            seconds = np.array([to_seconds(day) for day in days])
            x = np.repeat(_days(seconds[self._are_near(seconds)]), 3)
            if x.size:
                y = np.resize([0, 1, np.nan], x.size)
                self.axes.plot(x, y, style, color=colour, transform=across, label=name)
