"""Draw a made-up catchment and its rivers, in kilometres east and north of an arbitrary point."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Array

_ORIGIN = (24.0, -30.0)
_KM_PER_DEGREE = np.array([96.486, 110.852])

# Each river from its source to its mouth; a tributary ends on a vertex of the river it joins.
_COURSES = {
    "Heron River": [(4, 44), (14, 38), (25, 33), (36, 30), (47, 24), (58, 20), (68, 13), (79, 5)],
    "Otter Stream": [(24, 56), (26, 48), (23, 41), (25, 33)],
    "Reed River": [(5, 20), (15, 18), (26, 22), (36, 30)],
    "Kingfisher River": [(44, 57), (47, 48), (44, 39), (49, 31), (47, 24)],
    "Willow Stream": [(28, 4), (38, 9), (48, 11), (58, 20)],
    "Crane River": [(66, 48), (65, 39), (70, 30), (67, 21), (68, 13)],
}
_DIVIDE = [
    (-2, 46),
    (8, 55),
    (23, 61),
    (44, 62),
    (60, 57),
    (73, 50),
    (77, 33),
    (78, 17),
    (80, 4),
    (66, 2),
    (48, 1),
    (27, -1),
    (14, 8),
    (0, 17),
    (-1, 32),
    (-2, 46),
]


def to_degrees(kilometres: Array) -> Array:
    """Turn kilometres east and north into longitude and latitude."""
    return np.array(_ORIGIN) + kilometres / _KM_PER_DEGREE


def _meandering(corners: list[tuple[int, int]], sway: float) -> Array:
    """Draw a line that passes through each corner and meanders between them."""
    points, share = np.array(corners, float), np.arange(24)[:, None] / 24
    legs = []
    for number, (start, stop) in enumerate(zip(points, points[1:])):
        swing = np.sin(2 * np.pi * share) + 0.45 * np.sin((4 + number % 3) * np.pi * share)
        legs.append(start + (stop - start) * share + sway * swing * (stop - start)[::-1] * (1, -1))
    return np.vstack([*legs, points[-1]])


def rivers() -> dict[str, Array]:
    """Give the longitude and latitude of each river's vertices."""
    return {name: to_degrees(_meandering(course, 0.06)) for name, course in _COURSES.items()}


def areas() -> dict[str, Array]:
    """Give the catchment's divide, and a frame round the laboratory's pools."""
    frame = np.array([(80, 37), (80, 64), (93, 64), (93, 37), (80, 37)], float)
    return {
        "Made-up catchment": to_degrees(_meandering(_DIVIDE, 0.02)),
        "Laboratory pools": to_degrees(frame),
    }


def place_on(river: int, share: float) -> tuple[Array, Array]:
    """Give a point [km] along a river, and the unit vector from its left bank to its right."""
    line = _meandering(list(_COURSES.values())[river], 0.06)
    index = min(int(share * len(line)), len(line) - 2)
    east, north = line[index + 1] - line[index]
    return line[index], np.array([north, -east]) / np.hypot(east, north)
