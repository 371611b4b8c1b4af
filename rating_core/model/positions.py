"""Chainage from coordinates: true ground distance along one straight axis."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np

from .arrays import Array

_WGS84_RADIUS = 6_378_137.0
_WGS84_ECCENTRICITY_SQUARED = 6.69437999014e-3
_LONGEST_DEGREE = 111_700.0  # m


@dataclass(frozen=True, eq=False)
class Positions:
    """Points on the map: longitude and latitude, or metres on a site grid."""

    x: Array
    y: Array
    is_geographic: bool

    def take(self, index: Array | slice) -> Positions:
        return Positions(self.x[index], self.y[index], self.is_geographic)

    def metres_from(self, x: float, y: float) -> tuple[Array, Array]:
        """Give the metres east and north of a point, on the ellipsoid's tangent plane there."""
        if not self.is_geographic:
            return self.x - x, self.y - y
        latitude = math.radians(y)
        flattening = 1 - _WGS84_ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
        east_radius = _WGS84_RADIUS * math.cos(latitude) / math.sqrt(flattening)
        north_radius = _WGS84_RADIUS * (1 - _WGS84_ECCENTRICITY_SQUARED) / flattening**1.5
        turned = self.x - x + 180
        degrees_east = turned - 360 * np.floor(turned / 360) - 180  # numpy's % is far slower
        return np.radians(degrees_east) * east_radius, np.radians(self.y - y) * north_radius

    @classmethod
    def at_metres_from(
        cls, x: float, y: float, east: Array, north: Array, is_geographic: bool
    ) -> Positions:
        """Give the points so many metres east and north of one, as `metres_from` has it."""
        step = 1e-3
        across, up = cls(np.array([x + step]), np.array([y + step]), is_geographic).metres_from(
            x, y
        )
        return cls(x + east * step / across[0], y + north * step / up[0], is_geographic)

    def starts_within(self, x: float, y: float, reach: float) -> bool:
        """Tell quickly whether the first point is within ``reach`` [m]. It errs towards no."""
        apart = math.hypot(self.x[0] - x, self.y[0] - y)
        return apart * (_LONGEST_DEGREE if self.is_geographic else 1.0) <= reach

    def distances_from(self, x: float, y: float) -> Array:
        """Give each point's distance [m] from another."""
        return np.hypot(*self.metres_from(x, y))


@dataclass(frozen=True)
class Axis:
    """A line through a point, whose chainage is ``start``, in a direction of unit length."""

    x: float
    y: float
    east: float
    north: float
    start: float
    is_geographic: bool

    def project(self, plan: Positions) -> tuple[Array, Array]:
        """Give each point's chainage, and its distance to one side of the axis."""
        east, north = plan.metres_from(self.x, self.y)
        along = east * self.east + north * self.north
        return (self.start + along).round(6), north * self.east - east * self.north

    def points_at(self, chainage: Array, upstream: Array | float = 0.0) -> Positions:
        """Give the points at these chainages, so many metres to the right of the axis.

        That is upstream, if the axis runs from the left bank.
        """
        along = chainage - self.start
        east, north = (
            along * self.east + upstream * self.north,
            along * self.north - upstream * self.east,
        )
        return Positions.at_metres_from(self.x, self.y, east, north, self.is_geographic)


def line_text(line: Positions) -> str:
    """Write a line in degrees as well-known text."""
    return f"LINESTRING ({', '.join(f'{x:.8f} {y:.8f}' for x, y in zip(line.x, line.y))})"


def line_in(text: str) -> Positions | None:
    """Read the two ends of a line in degrees; None if the text does not give them.

    >>> line_in("LINESTRING (28.1 -26, 28.1002 -26)").x.tolist()
    [28.1, 28.1002]
    """
    numbers = np.array(re.findall(r"-?\d+\.?\d*", text), float)
    if numbers.size != 4 or (np.abs(numbers) > (180, 90, 180, 90)).any():
        return None
    line = Positions(numbers[::2], numbers[1::2], is_geographic=True)
    return line if line.distances_from(*numbers[:2])[1] > 0 else None


def fit_axis(plan: Positions, chainage: Array | None = None) -> Axis:
    """Find the line that best fits the points.

    It agrees with ``chainage`` where that is known; else it runs away from the first point,
    and starts at the end where the walk began.
    """
    x, y = float(plan.x[0]), float(plan.y[0])
    east, north = plan.metres_from(x, y)
    de, dn = east - east.mean(), north - north.mean()
    angle = math.atan2(2 * (de @ dn), de @ de - dn @ dn) / 2
    along = east * math.cos(angle) + north * math.sin(angle)
    rising = along.mean() if chainage is None else (along - along.mean()) @ chainage
    sign = -1.0 if rising < 0 else 1.0
    start = -(sign * along).min() if chainage is None else np.median(chainage - sign * along)
    direction = sign * math.cos(angle), sign * math.sin(angle)
    return Axis(x, y, *direction, float(start), plan.is_geographic)
