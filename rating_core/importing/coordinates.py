"""Find the coordinate system of eastings and northings, and notice a station that lies apart."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Protocol

import numpy as np

from ..model.arrays import Array
from ..model.positions import Positions

_FAR = 50_000.0  # m: nothing nearer than this to the others is asked about
_EARTH_RADIUS = 6_371_000.0  # m

Place = tuple[float, float]  # longitude and latitude


class Systems(Protocol):
    """The coordinate systems that the front end knows, each by a name such as EPSG:32735."""

    def to_degrees(self, system: str, x: Array, y: Array) -> tuple[Array, Array]:
        """Convert points to longitude and latitude; NaN for one that the system cannot take."""

    def covers(self, system: str, longitude: Array, latitude: Array) -> Array:
        """Mark the points that lie where the system is meant to be used."""

    def around(self, longitude: float, latitude: float) -> list[str]:
        """List the projected systems that are meant for this place."""

    def label(self, system: str) -> str: ...


def in_degrees(systems: Systems, system: str, x: Array, y: Array) -> tuple[Positions, float]:
    """Convert points to degrees, and give the share of them that lie in the system's area.

    The axes are exchanged if the points fit only that way.
    """
    plans = [Positions(*systems.to_degrees(system, *pair), True) for pair in ((x, y), (y, x))]
    is_given = np.isfinite(x + y)
    shares = [systems.covers(system, p.x, p.y).sum() / max(is_given.sum(), 1) for p in plans]
    best = int(shares[1] > 0.5 >= shares[0])
    return plans[best], float(shares[best])


def nearest_system(
    systems: Systems, candidates: Iterable[str], x: Array, y: Array, place: Place, reach: float
) -> str | None:
    """Find the system that puts some point nearest the place; None if none is within reach."""
    step = max(x.size // 200, 1)
    x, y = np.concatenate([x[::step], y[::step]]), np.concatenate([y[::step], x[::step]])
    distances = {
        system: np.fmin.reduce(_metres_between(place, *systems.to_degrees(system, x, y)))
        for system in candidates
    }
    near = {system: round(distance) for system, distance in distances.items() if distance <= reach}
    return min(near, key=near.__getitem__, default=None)


def _metres_between(place: Place, longitude: Array, latitude: Array) -> Array:
    """Measure the distance [m] from a place to each point, along a great circle."""
    (x0, y0), x, y = np.radians(place), np.radians(longitude), np.radians(latitude)
    chord = np.sin((y - y0) / 2) ** 2 + np.cos(y0) * np.cos(y) * np.sin((x - x0) / 2) ** 2
    return 2 * _EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(chord, 0, 1)))


def far_from_the_rest(places: Mapping[str, Place]) -> dict[str, tuple[float, Place | None]]:
    """Find the stations that lie far from the others.

    Each comes with its distance [m] from the middle, and with the place that it would have if a
    lost sign or exchanged coordinates were mended; None if that would not help.
    """
    if len(places) < 3:
        return {}
    x, y = np.array(list(places.values())).T
    middle = float(np.median(x)), float(np.median(y))
    distances = _metres_between(middle, x, y)
    usual = float(np.median(distances))
    limit, neighbour = max(_FAR, 4 * usual), int(np.clip(len(places) // 8, 1, 3))
    far = {}
    for (station_id, place), distance in zip(places.items(), distances):
        # A second group of stations is no mistake, however far away it is.
        if distance > limit and np.sort(_metres_between(place, x, y))[neighbour] > max(_FAR, usual):
            east, north = place
            slips = np.array([(east, -north), (-east, north), (north, east), (-east, -north)])
            fits = slips[_metres_between(middle, *slips.T) < limit]
            mended = (float(fits[0][0]), float(fits[0][1])) if fits.size else None
            far[station_id] = float(distance), mended
    return far
