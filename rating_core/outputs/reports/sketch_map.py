"""Lay the stations out for the map of a web page, which may fetch no background."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...model.arrays import Array, as_list
from ...model.positions import Positions

_WIDTH, _HEIGHT, _MARGIN = 870, 440, 45  # dots
_LETTER, _LINE, _MARKER = 7.5, 13, 8  # dots: a letter's width, a label's height, a marker's radius
_LEAST_SPAN = 2000.0  # m
_MOST_LABELLED = 500


@dataclass(frozen=True)
class SketchMap:
    """A map in dots from its top left corner.

    ``points`` gives x and y by a station's index, and ``labelled`` those with room for a name.
    """

    points: dict[int, tuple[float, float]]
    labelled: set[int]
    meridians: list[tuple[float, str]]
    parallels: list[tuple[float, str]]
    scale: tuple[float, str]  # a bar's length, and its words
    width: int = _WIDTH
    height: int = _HEIGHT


def round_length(metres: float) -> tuple[float, str]:
    """Give the longest round length that is no more than this, with its words, for a scale bar.

    >>> round_length(7300)
    (5000, '5 km')
    """
    power = 10 ** math.floor(math.log10(metres))
    length = max(step * power for step in (1, 2, 5) if step * power <= metres)
    return length, f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"


def sketch_map(stations: Sequence[tuple[str, Positions | None]]) -> SketchMap | None:
    """Fit the stations, each a name and a place, into a map; None if none has a place on Earth."""
    places = {
        index: (float(place.x[0]), float(place.y[0]))
        for index, (_, place) in enumerate(stations)
        if place and place.is_geographic and math.isfinite(place.x[0] + place.y[0])
    }
    if not places:
        return None
    longitude, latitude = np.array(list(places.values())).T
    origin = float(longitude[0]), float(latitude.min() + latitude.max()) / 2
    east, north = Positions(longitude, latitude, True).metres_from(*origin)
    spans = np.maximum([np.ptp(east), np.ptp(north)], _LEAST_SPAN)
    dots = float(min((_WIDTH - 2 * _MARGIN) / spans[0], (_HEIGHT - 2 * _MARGIN) / spans[1]))
    left = (east.min() + east.max()) / 2 - _WIDTH / 2 / dots
    top = (north.min() + north.max()) / 2 + _HEIGHT / 2 / dots
    points = dict(zip(places, zip(as_list((east - left) * dots), as_list((top - north) * dots))))
    eastings, northings = left + np.array([0, _WIDTH / dots]), top - np.array([0, _HEIGHT / dots])
    corners = Positions.at_metres_from(*origin, eastings, northings, True)
    length, words = round_length(_WIDTH / 5 / dots)
    return SketchMap(
        points,
        _with_room(points, [name for name, _ in stations]),
        _graticule(corners.x, _WIDTH, "EW"),
        _graticule(corners.y, _HEIGHT, "NS"),
        (length * dots, words),
    )


def _graticule(ends: Array, size: int, sides: str) -> list[tuple[float, str]]:
    """Place and name the round degrees between those at a map's two edges."""
    ticks = MaxNLocator(size // 130, steps=[1, 2, 5, 10]).tick_values(ends.min(), ends.max())
    places = (ticks - ends[0]) / (ends[1] - ends[0]) * size
    return [
        (place, f"{abs(tick):g}° {sides[tick < 0]}")
        for place, tick in zip(as_list(places), as_list(ticks))
        if _MARGIN < place < size - _MARGIN
    ]


def _with_room(points: dict[int, tuple[float, float]], names: Sequence[str]) -> set[int]:
    """Choose the stations, in order, whose labels cover no marker and no other label."""
    x, y = np.array(list(points.values())).T
    right, labelled = x + _MARKER, set()  # Each station takes the room from its marker to `right`.
    for place, index in enumerate(list(points)[:_MOST_LABELLED]):
        start, end = x[place] + _MARKER, x[place] + _MARKER + _LETTER * len(names[index])
        is_in_the_way = (np.abs(y - y[place]) < _LINE) & (x - _MARKER < end) & (right > start)
        if not is_in_the_way.any():
            right[place] = end
            labelled.add(index)
    return labelled
