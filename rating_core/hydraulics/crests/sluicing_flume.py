"""The sluicing flume with d/b = 0.5, beside Crump weirs (Wessels and Rooseboom 2009, eq. 31-36).

The level y is gauged inside the flume, and the crest's width is the outlet's bottom width.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array
from ...model.crests import Crest
from ...model.units import G, velocity_head
from ..roots import Rows, smallest_fixed_point
from .laws import CrestLaws, Formula, Heads, Limit, at_most, modular_up_to

SPILLS_AT = 0.9  # y/d


@dataclass(frozen=True)
class Flume:
    """The dimensions of a sluicing flume [m]. ``side_slope`` is horizontal over vertical."""

    bottom_width: float
    side_slope: float
    depth: float
    gauge_width: float
    wall_thickness: float


def critical_flow(flume: Flume, energy: Array) -> Array:
    """Qt [m3/s] = sqrt(g Ac^3 / Bc) at the outlet: the most that this energy head can pass."""
    b, z, d = flume.bottom_width, flume.side_slope, flume.depth
    E = np.maximum(energy, 0.0)
    linear = 3 * b - 4 * z * E
    within = np.minimum(4 * b * E / (linear + np.sqrt(linear**2 + 40 * z * b * E)), d)
    flow_within = (b + z * within) * within * np.sqrt(2 * G * (E - within))
    full_area, span = (b + z * d) * d, b + 2 * z * d + 2 * flume.wall_thickness
    above = np.maximum((2 * E + d - full_area / span) / 3, d)
    flow_above = (full_area + span * (above - d)) * np.sqrt(2 * G * np.maximum(E - above, 0.0))
    return np.maximum(flow_within, flow_above)


def pool_energy(flume: Flume, y: Array) -> Array:
    """Give the total head [m] that the side weirs take. Below y/d = 0.9 they are dry."""
    ratio = y / flume.depth
    spilling = flume.depth * (0.126 * ratio**2 + 0.703 * ratio + 0.275)
    return np.where(ratio < SPILLS_AT, y, spilling)


def sluicing_flume(flume: Flume, y: Array) -> Array:
    """Q [m3/s] through the flume alone, for y/d < 2.5.

    >>> flume = Flume(1.0, 0.5, 0.5, 2.0, 0.1)
    >>> print(*(f"{q:.4f}" for q in sluicing_flume(flume, np.array([0.2, 0.4, 1.0]))))
    0.1593 0.5225 2.5141
    """
    y = np.maximum(y, 0.0)
    ratio = y / flume.depth
    Cd = np.where(ratio < 0.5, 0.92, 0.517 * ratio**2 - 0.479 * ratio + 1.031)
    confined_y = np.where(ratio < SPILLS_AT, y, 0.0)

    def approach_head(x: Array, rows: Rows) -> Array:
        flow = Cd[rows] * critical_flow(flume, confined_y[rows] + x)
        return velocity_head(flow, flume.gauge_width * confined_y[rows])

    energy = confined_y + smallest_fixed_point(approach_head, confined_y / 2)
    spilling = (0.078 * ratio + 0.766) * critical_flow(flume, pool_energy(flume, y))
    return np.where(ratio < SPILLS_AT, Cd * critical_flow(flume, energy), spilling)


def _flume_of(crest: Crest) -> Flume:
    size = crest.dimensions
    return Flume(
        crest.width,
        size["side_slope"],
        size["flume_depth"],
        size["gauge_width"],
        crest.wall_thickness or 0.0,
    )


def _limits(crest: Crest, heads: Heads) -> list[Limit]:
    return [at_most("y/d", heads.h / _flume_of(crest).depth, 2.5)]


SLUICING_FLUME = CrestLaws(
    formulas=(
        Formula(
            "sluicing_flume",
            "Wessels and Rooseboom (2009), equations 31 to 36",
            lambda crest, heads: sluicing_flume(_flume_of(crest), heads.h),
            _limits,
            in_gauged_head=True,
            cautious_uncertainty=15.0,  # Its two ranges meet 13 % apart.
            pool_energy=lambda crest, y: pool_energy(_flume_of(crest), y),
            caveat="The sluicing flume's rating is unchecked against measurements.",
        ),
    ),
    drownings=modular_up_to(0.8, "no correction; modular limit from Wessels and Rooseboom (2009)"),
)
