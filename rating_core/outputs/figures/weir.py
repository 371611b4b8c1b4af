"""Draw the weir over its surveys, looking downstream; and the pool's long profile."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...model.arrays import Array, as_list
from ...model.bed import Bed
from ...model.crests import Crest
from ...model.station import Station
from ...rating.history import RatingHistory
from ...verdict.reach import SectionLine
from .theme import (
    IN_FORCE,
    LATEST,
    MUTED,
    SILT,
    TEXT_SIZE,
    WARNING,
    WATER,
    Theme,
    draw_key,
    label,
    panels,
)


def draw_weir(figure: Figure, theme: Theme, history: RatingHistory, dug: Bed | None = None) -> Any:
    """Draw the weir over its surveys. Give the axes, whose y is level on the station's datum."""
    (axes,) = panels(figure, theme)
    station, latest = history.station, history.pools[-1]
    zero, basis = station.gauge_zero, history.basis
    rated = basis.pool if basis and basis.pool and history.dates else latest
    draw_crests(
        axes, theme, station.crests, [left for left, _ in latest.spans], zero, station.has_bays
    )
    others = [pool.bed for pool in history.pools if pool.bed and pool not in (rated, latest)]
    for number, bed in enumerate(others):
        name = None if number else "Others"
        axes.plot(bed.x, bed.z + zero, color=MUTED, linewidth=0.6, label=name)
    if basis and rated.bed and latest.bed and rated is not latest:
        name = "As built" if basis.survey is None else f"Rated {history.dates[basis.survey]:%Y}"
        axes.plot(rated.bed.x, rated.bed.z + zero, "--", color=IN_FORCE, label=name)
        old = rated.bed.extended_by(latest.bed)
        _shade(axes, latest.bed, latest.bed.merged(old, np.minimum), zero, SILT, "Silt")
        _shade(axes, latest.bed, latest.bed.merged(old, np.maximum), zero, WARNING, "Scour")
    if latest.bed:
        name = f"Latest {history.dates[-1]:%Y}" if history.dates else "Assumed bed"
        axes.plot(latest.bed.x, latest.bed.z + zero, color=LATEST, linewidth=1.6, label=name)
    if dug:
        axes.plot(dug.x, dug.z + zero, ":", color=theme.ink, linewidth=1.2, label="Dig to here")
    beds = filter(None, (dug, rated.bed, *(pool.bed for pool in history.pools)))
    low, top = min([station.levels[0], *(float(bed.z.min()) for bed in beds)]), history.stages.top
    high = max(top, station.levels[-1])
    axes.set_ylim(zero + low - 0.06 * (high - low), zero + high + 0.15 * (high - low))
    axes.axhline(zero + top, color=MUTED, linewidth=0.8, linestyle="-.", label="Rating top")
    label(axes, theme, "Chainage from the left bank (m)", "Level (m)")
    draw_key(axes, theme)
    return axes


def draw_sketch(figure: Figure, theme: Theme, station: Station) -> None:
    """Draw the crests alone, for a station whose pool is not known yet."""
    (axes,) = panels(figure, theme)
    lefts = as_list(np.cumsum([0.0, *(crest.width for crest in station.crests)]))
    draw_crests(axes, theme, station.crests, lefts, station.gauge_zero, station.has_bays)
    axes.margins(y=0.6)
    label(axes, theme, "Distance from the left end (m)", "Level (m)")


def draw_crests(
    axes: Any,
    theme: Theme,
    crests: Sequence[Crest],
    lefts: Sequence[float],
    zero: float,
    walls: bool,
) -> None:
    """Draw and number the crests from their left ends, with dividing walls if ``walls``."""
    outlines = [
        np.array(crest.type.outline(crest)) + np.array([left, crest.level + zero])
        for crest, left in zip(crests, lefts)
    ]
    line = np.concatenate(outlines)
    rise = max(np.ptp(line[:, 1]) / 2, np.ptp(line[:, 0]) / 60)
    top = line[:, 1].max() + rise
    line = np.vstack([(line[0, 0], top), line, (line[-1, 0], top)])
    axes.plot(
        *line.T, color=theme.ink, linewidth=2.2, label="Weir", zorder=5, solid_joinstyle="miter"
    )
    for crest, outline in zip(crests, outlines):
        middle = (outline[:, 0].mean(), crest.level + zero)
        style = {"color": theme.ink, "fontsize": TEXT_SIZE, "textcoords": "offset points"}
        axes.annotate(str(crest.number), middle, (0, 5), ha="center", zorder=6, **style)
    if not walls:
        return
    for before, after in zip(outlines, outlines[1:]):
        x = (before[-1, 0] + after[0, 0]) / 2
        axes.plot([x, x], [min(before[-1, 1], after[0, 1]), top], color=theme.ink, linewidth=3.5)


def _shade(axes: Any, bed: Bed, other: Bed, zero: float, colour: str, name: str) -> None:
    own: Array = np.column_stack(bed.levels_at(other.x[::2])).ravel()
    if np.abs(own - other.z).max() > 0.02 * np.ptp(bed.z):
        axes.fill_between(
            other.x, own + zero, other.z + zero, color=colour, alpha=0.55, linewidth=0, label=name
        )


def draw_pool(figure: Figure, theme: Theme, history: RatingHistory, shown: SectionLine) -> None:
    """Draw one section of the latest survey, and beside it the pool's long profile."""
    across, along = panels(figure, theme, (1, 1), share_x=False, beside=True)
    station, zero = history.station, history.station.gauge_zero
    bed, earlier = shown.bed, shown.earlier
    if earlier:
        across.plot(earlier.x, earlier.z + zero, "--", color=IN_FORCE, label="Rated")
        old = earlier.extended_by(bed)
        _shade(across, bed, bed.merged(old, np.minimum), zero, SILT, "Silt")
        _shade(across, bed, bed.merged(old, np.maximum), zero, WARNING, "Scour")
    across.plot(
        bed.x, bed.z + zero, color=LATEST, linewidth=1.6, label=f"Latest {shown.section.date:%Y}"
    )
    crest, lowest = station.levels[0] + zero, float(bed.z.min()) + zero
    across.axhline(crest, color=theme.ink, linewidth=1, label="Lowest crest")

    rated = history.basis.survey if history.basis else None
    for index, survey in enumerate(station.surveys):
        placed = [each for each in station.visit_of(survey) if each.distance is not None]
        placed.sort(key=lambda each: each.distance or 0)
        levels = [_mean_bed(each.bed, station.levels[-1] + zero) for each in placed]
        look: dict[str, Any] = {"color": MUTED, "linewidth": 0.6}
        if index == len(station.surveys) - 1:
            look = {"color": LATEST, "linewidth": 1.6}
        elif index == rated:
            look = {"color": IN_FORCE, "linestyle": "--"}
        along.plot([each.distance for each in placed], levels, marker=".", **look)
        lowest = min(lowest, *(float(each.elevation.min()) for each in station.visit_of(survey)))
    along.plot([0, 0], [lowest, crest], color=theme.ink, linewidth=3)
    along.axhline(crest, color=theme.ink, linewidth=1)
    along.axvline(shown.distance, color=WATER, linewidth=5, alpha=0.4)
    height = station.levels[-1] + zero - lowest
    across.set_ylim(lowest - 0.06 * height, lowest + 1.3 * height)
    for axes in (across, along):
        axes.xaxis.get_major_locator().set_params(nbins=4)
    label(across, theme, "Chainage (m)", "Level (m)")
    label(along, theme, "Mean bed, upstream (m)")
    draw_key(across, theme)


def _mean_bed(bed: Bed, water: float) -> float:
    """Give the level of a flat bed with the same area and width under ``water``."""
    left, right = bed.wet_edges(water)
    area = bed.area_below(water)
    return water - area / (right - left) if area else float(bed.z.min())
