"""Long-throated flumes and weirs with a trapezoidal or a U throat, by critical flow.

Walls and floor are moved in by 0.003 L for the boundary layer. The depth d is that at which
d + A / 2w = H - 0.003 L, for area A and top width w; then Q = sqrt(g A^3 / w). That is how
ISO 4359 is reported to work. We have not seen it, so the limits and the uncertainty are ours.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.crests import Crest, flow_length
from ...model.flags import TOO_SHALLOW
from ...model.units import G
from .laws import CrestLaws, Formula, Heads, Limit, at_least, at_most, least_head
from .long_throated import MODULAR_FLUME

_LAYER = 0.003  # of the throat's length
_SOURCE = "critical flow with a boundary layer, after ISO 4359 (second-hand)"
_CAVEAT = "It has not been checked against measured flows."

# A half circle of unit diameter, by the half angle that the water subtends.
_ANGLES = np.linspace(0.002, np.pi / 2, 2000)
_AREAS, _WIDTHS = (_ANGLES - np.sin(2 * _ANGLES) / 2) / 4, np.sin(_ANGLES)
_ENERGIES = (1 - np.cos(_ANGLES)) / 2 + _AREAS / (2 * _WIDTHS)
_FLOWS_OVER_SQUARES = np.sqrt(_AREAS**3 / _WIDTHS) / _ENERGIES**2  # nearly constant


def trapezoidal(b: float, m: float, L: float, H: Any) -> Array:
    """Q [m3/s] of a throat with bottom width b and sides of m across to 1 up, at total head H.

    >>> print(f"{trapezoidal(0.5, 1.0, 2.0, 0.4):.3f}")
    0.325
    """
    width = b - 2 * _LAYER * L * (np.hypot(1, m) - m)
    energy = np.maximum(H - _LAYER * L, 0.0)
    # The positive root of 5 m d^2 + (3 b - 4 m E) d - 2 b E = 0, in a form that holds for m = 0.
    linear = 3 * width - 4 * m * energy
    depth = 4 * width * energy / (linear + np.sqrt(linear**2 + 40 * m * width * energy))
    return np.sqrt(G * ((width + m * depth) * depth) ** 3 / (width + 2 * m * depth))


def u_shaped(D: float, L: float, H: Any) -> Array:
    """Q [m3/s] of a half circle of diameter D under upright walls, at total head H.

    >>> print(f"{u_shaped(0.6, 1.5, 0.2):.4f} {u_shaped(0.6, 1.5, 0.7):.3f}")
    0.0520 0.506
    """
    diameter = D - 2 * _LAYER * L
    energy = np.maximum(H - _LAYER * L, 0.0) / diameter
    in_the_bowl = np.interp(energy, _ENERGIES, _FLOWS_OVER_SQUARES) * energy**2
    area = np.maximum(2 / 3 * (energy - 0.5 + np.pi / 8), 0.0)
    return np.sqrt(G * diameter**5) * np.where(energy < _ENERGIES[-1], in_the_bowl, area**1.5)


def _limits(crest: Crest, heads: Heads) -> list[Limit]:
    """List a rectangular throat's limits, with the approach's speed in place of its contraction."""
    L = flow_length(crest)
    return [
        least_head(heads, max(0.05, 0.05 * L)),
        at_least("b [m]", crest.width, 0.1),
        at_most("h [m]", heads.h, 2),
        at_most("h/L", heads.h / L, 0.67),
        at_most("(H − h) / h", (heads.H - heads.h) / heads.h, 0.15, TOO_SHALLOW),
    ]


TRAPEZOIDAL_FLUME = CrestLaws(
    formulas=(
        Formula(
            "trapezoidal_flume",
            _SOURCE,
            lambda crest, heads: trapezoidal(
                crest.width, crest.dimensions["side_slope"], flow_length(crest), heads.H
            ),
            _limits,
            cautious_uncertainty=4.0,
            head_exponent=2.2,
            caveat=_CAVEAT,
        ),
    ),
    drownings=MODULAR_FLUME,
)

U_FLUME = CrestLaws(
    formulas=(
        Formula(
            "u_flume",
            _SOURCE,
            lambda crest, heads: u_shaped(crest.width, flow_length(crest), heads.H),
            _limits,
            cautious_uncertainty=4.0,
            head_exponent=2.0,
            caveat=_CAVEAT,
        ),
    ),
    drownings=MODULAR_FLUME,
)
