"""Draw the weir over its surveys, looking downstream."""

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
from .theme import IN_FORCE, LATEST, MUTED, SILT, TEXT_SIZE, WARNING, Theme, draw_key, label, panels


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
