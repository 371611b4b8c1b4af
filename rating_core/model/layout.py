"""Lay a station's sections out on the map. A tape has no place there until the weir is drawn."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .positions import Axis, fit_axis
from .station import Station
from .survey import Survey


def weir_axis(station: Station, middle: float) -> Axis | None:
    """Give the axis of the weir's line, if it is drawn, with the chainage ``middle`` halfway."""
    line = station.site.weir_line
    if line is None:
        return None
    half = line.distances_from(line.x[0], line.y[0])[1] / 2
    return fit_axis(line, middle + np.array([-half, half]))


def channel_middle(station: Station, section: Survey) -> float:
    """Give the chainage of the middle of a section's channel, at the highest crest's level."""
    return float(np.mean(section.bed.wet_edges(station.levels[-1] + station.gauge_zero)))


def section_axis(station: Station, section: Survey) -> Axis | None:
    """Give a section's axis on the map: by its coordinates, or square to the river from the weir.

    A tape is centred on the weir, unless it is the gauge's and says where the weir starts.
    """
    if section.plan is not None and (section.plan.is_geographic or not station.site.weir_line):
        return fit_axis(section.plan, section.chainage)
    is_at_gauge = any(
        (s.date, s.section) == (section.date, section.section) for s in station.surveys
    )
    distance = (
        station.gauge_distance if section.distance is None and is_at_gauge else section.distance
    )
    middle = channel_middle(station, section)
    if is_at_gauge and station.weir_start is not None:
        middle = station.weir_start + station.width / 2
    axis = weir_axis(station, middle)
    return None if axis is None or distance is None else moved_upstream(axis, distance)


def moved_upstream(axis: Axis, distance: float) -> Axis:
    """Move an axis that runs from the left bank so many metres upstream."""
    point = axis.points_at(np.array([axis.start]), distance)
    return replace(axis, x=float(point.x[0]), y=float(point.y[0]))
