"""Draw what was read from a table, so that a wrong guess is seen before it is saved."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from matplotlib.figure import Figure

from ...hydraulics.pool import surveyed_pools
from ...importing.proposal import (
    FlowsPreview,
    PlacesPreview,
    SectionsPreview,
    StagePreview,
    SurveyPreview,
)
from ...model.arrays import Array, as_list
from ...model.errors import InputError
from ...model.station import Entry
from ...rating.history import RatingHistory
from . import theme as colours
from .records import show_dates
from .theme import TEXT_SIZE, Theme, label, legend, panels
from .weir import draw_crests

_MOST_LABELS = 12
_COLUMNS = 1000  # that a hydrograph is thinned to


def _as_text(text: str) -> str:
    """Escape dollar signs, which matplotlib would read as mathematics."""
    return text.replace("$", r"\$")


def draw_places(
    figure: Figure, theme: Theme, preview: PlacesPreview, outlines: Sequence[Array], country: str
) -> None:
    """Map the stations of a list among those of the network.

    ``outlines`` are coasts and borders, and ``country`` is where most of the stations lie.
    """
    (axes,) = panels(figure, theme)
    style = {"color": theme.ink, "fontsize": TEXT_SIZE - 1, "textcoords": "offset points"}
    far = {
        station_id: preview.read[station_id]
        for station_id in preview.far
        if station_id in preview.read
    }
    for places, name, marker, colour in (
        (preview.others, "In the network", ".", colours.MUTED),
        (preview.read, f"In this list, {country}".rstrip(", "), "o", colours.IN_FORCE),
        (far, "Far from the rest", "X", colours.LATEST),
    ):
        if places:
            size = 9 if places is far else 4
            axes.plot(*zip(*places.values()), marker, color=colour, markersize=size, label=name)
    for station_id, place in (preview.read if len(preview.read) <= _MOST_LABELS else far).items():
        axes.annotate(_as_text(station_id), place, (5, 4), **style)
    x, y = np.array([*preview.read.values(), *preview.others.values()]).T
    squeeze = max(math.cos(math.radians(float(np.median(y)))), 0.1)
    box = axes.get_position()
    shape = box.width * figure.get_figwidth() / (box.height * figure.get_figheight())
    half = 0.62 * max(np.ptp(y), np.ptp(x) * squeeze / shape, 0.02)
    for ring in outlines:
        axes.plot(*ring.T, color=colours.MUTED, linewidth=0.6, zorder=1)
    east, north = (x.min() + x.max()) / 2, (y.min() + y.max()) / 2
    axes.set_xlim(east - half * shape / squeeze, east + half * shape / squeeze)
    axes.set_ylim(north - half, north + half)
    label(axes, theme, "Longitude (°)", "Latitude (°)")
    legend(axes, theme)


def draw_surveys(figure: Figure, theme: Theme, preview: SurveyPreview, entry: Entry) -> None:
    """Draw a file's surveys over the station's others and its crests."""
    (axes,) = panels(figure, theme)
    dates = {survey.date for survey in preview.surveys}
    rating = entry.station.surveys if entry.station else entry.surveys
    others = [survey for survey in rating if survey.rows.size or survey.date not in dates]
    for survey in others:
        name = None
        if len(others) < 4 or survey is others[-1]:
            name = f"Stored, {survey.date}" if survey.date in dates else str(survey.date)
        colour = colours.IN_FORCE if survey is others[-1] else colours.MUTED
        axes.plot(survey.chainage, survey.elevation, "--", color=colour, linewidth=1, label=name)
    for survey in preview.surveys:
        name = "This file" if survey is preview.surveys[0] else None
        look = (".-", 1.5) if name else ("-", 0.5)
        axes.plot(
            survey.chainage,
            survey.elevation,
            look[0],
            linewidth=look[1],
            markersize=4,
            color=colours.LATEST,
            label=name,
        )
    if entry.station is not None:
        station = entry.station
        lefts = as_list(np.cumsum([0.0, *(crest.width for crest in station.crests)]))
        with suppress(InputError):
            lefts = [left for left, _ in surveyed_pools(station)[-1].spans]
        draw_crests(axes, theme, station.crests, lefts, station.gauge_zero, station.has_bays)
    axes.margins(y=0.1 if entry.surveys else 0.6)
    label(
        axes, theme, f"{_as_text(entry.station_id)}: chainage from the left bank (m)", "Level (m)"
    )
    legend(axes, theme)


def draw_sections(figure: Figure, theme: Theme, preview: SectionsPreview) -> None:
    """Draw a file's sections as they were read, with the level of the lowest crest."""
    (axes,) = panels(figure, theme)
    for name, (along, levels) in preview.sections.items():
        axes.plot(
            along, levels, "-" if name else ".-", linewidth=1, label=_as_text(name or "As read")
        )
    station = preview.entry.station if preview.entry else None
    if station is not None:
        level = station.levels[0] + station.gauge_zero
        axes.axhline(level, color=theme.ink, linewidth=1.6, label="Lowest crest")
    label(axes, theme, "Distance along the section (m)", "Level (m)")
    legend(axes, theme)


def draw_flows(figure: Figure, theme: Theme, preview: FlowsPreview, entry: Entry | None) -> None:
    """Draw a file's gaugings or rating, with the weir's own rating if it has one."""
    (axes,) = panels(figure, theme)
    marker, name = (".-", "This table") if preview.is_table else ("o", "These gaugings")
    if preview.if_added:
        marker, name, other = "-", "Offset taken away", preview.if_added
        axes.plot(other.stage, other.discharge, "--", color=colours.WARNING, label="Offset added")
    axes.plot(
        preview.stage, preview.discharge, marker, color=colours.LATEST, markersize=4, label=name
    )
    if entry is not None and entry.station is not None and preview.stage.size:
        with suppress(InputError):
            low = entry.station.levels[0]
            top = np.clip(np.nanmax(preview.stage), low + 0.1, entry.station.max_stage + 2)
            stages = np.linspace(low, top, 200)
            flows = RatingHistory(entry.station).latest.discharge(stages)
            axes.plot(stages, flows, color=colours.IN_FORCE, label="The weir as it stands")
    label(axes, theme, "Stage (m)", "Discharge (m³/s)")
    legend(axes, theme)


def draw_stages(figure: Figure, theme: Theme, preview: StagePreview, entry: Entry | None) -> None:
    """Draw a stage record against time, with the level of the lowest crest."""
    (axes,) = panels(figure, theme)
    seconds, stage = _thinned(preview.seconds, preview.stage)
    times = seconds.astype("int64").astype("datetime64[s]")
    axes.plot(times, stage, color=colours.LATEST, linewidth=0.8, label="Stage")
    if entry is not None and entry.station is not None:
        axes.axhline(entry.station.levels[0], color=theme.ink, linewidth=1, label="Lowest crest")
    show_dates(axes)
    label(axes, theme, "", "Stage (m)")
    legend(axes, theme)


def _thinned(seconds: Array, stage: Array) -> tuple[Array, Array]:
    """Thin a record to each column's lowest and highest stage, and break it at long gaps.

    Keeping both extremes means that no peak is lost.
    """
    if seconds.size > 2 * _COLUMNS:
        starts = np.arange(0, seconds.size, seconds.size // _COLUMNS)
        ends = [bound.reduceat(stage, starts) for bound in (np.fmin, np.fmax)]
        seconds, stage = np.repeat(seconds[starts], 2), np.column_stack(ends).ravel()
    steps = np.diff(seconds)
    gaps = (
        np.flatnonzero(steps > 20 * np.median(steps[steps > 0]))
        if steps.any()
        else steps[:0].astype(int)
    )
    return np.insert(seconds, gaps + 1, seconds[gaps]), np.insert(stage, gaps + 1, np.nan)
