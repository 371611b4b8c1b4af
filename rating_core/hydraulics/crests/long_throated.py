"""The round-nose broad crest and the rectangular flume, which share one equation."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.crests import Crest, flow_length
from ...model.flags import TOO_SHALLOW
from ...model.units import KC, power_1_5
from .laws import (
    CrestLaws,
    Formula,
    Heads,
    Limit,
    at_least,
    at_most,
    least_depth,
    least_head,
    modular_up_to,
    most_head_over_depth,
)


def coefficient(b: float, L: float, h: Any) -> Array:
    """CD = (1 - 0.006 L/b)(1 - 0.003 L/h)^1.5 for a smooth finish (ISO 14139, C.1.2).

    >>> print(f"{coefficient(10.1, 1.8, 1.75):.3f} {coefficient(1.5, 2.0, 2.9):.3f}")
    0.994 0.989
    """
    return (1 - 0.006 * L / b) * power_1_5(1 - 0.003 * L / np.maximum(h, 0.003 * L))


def long_throated(b: float, L: float, h: Any, H: Any) -> Array:
    """Q [m3/s] = CD KC b H^1.5, with L along the flow (ISO 14139, C.1.4).

    >>> print(f"{long_throated(1.5, 2.0, 2.9, 3.01):.2f}")
    13.21
    """
    return coefficient(b, L, h) * KC * b * power_1_5(H)


def _discharge(crest: Crest, heads: Heads) -> Array:
    return long_throated(crest.width, flow_length(crest), heads.h, heads.H)


def _weir_limits(crest: Crest, heads: Heads) -> list[Limit]:
    L = flow_length(crest)
    return [
        least_head(heads, max(0.06, 0.01 * L)),
        least_depth(heads, 0.15),
        at_least("b [m]", crest.width, max(0.3, L / 5)),
        at_most("h/b", heads.h / crest.width, 1),
        most_head_over_depth(heads, 1.5),
        at_most("h/L", heads.h / L, 0.57),
    ]


def _flume_limits(crest: Crest, heads: Heads) -> list[Limit]:
    L = flow_length(crest)
    contraction = crest.width * heads.h / (heads.B * (heads.h + heads.P))
    return [
        least_head(heads, max(0.05, 0.05 * L)),
        at_least("b [m]", crest.width, 0.1),
        at_most("h/b", heads.h / crest.width, 3),
        at_most("h [m]", heads.h, 2),
        at_most("h/L", heads.h / L, 0.67),
        at_most("b h / B (h + P)", contraction, 0.7, TOO_SHALLOW),
    ]


def _weir_uncertainty(crest: Crest, heads: Heads) -> Array:
    return np.hypot(2 + 0.15 * flow_length(crest) / heads.H, 1)


def _flume_uncertainty(crest: Crest, heads: Heads) -> Array:
    Cv = power_1_5(heads.H / heads.h)
    return 1 + 20 * (Cv - coefficient(crest.width, flow_length(crest), heads.h))


_SOURCE = "ISO 14139, annex C.1; limits from SR564 table 1"
MODULAR_FLUME = modular_up_to(1 / 1.3, "no correction; modular limit from SR564 table 1")

ROUND_NOSE = CrestLaws(
    formulas=(
        Formula(
            "round_nose",
            _SOURCE,
            _discharge,
            _weir_limits,
            coefficient_uncertainty=_weir_uncertainty,
        ),
    ),
    drownings=modular_up_to(2 / 3, "no correction; modular below critical depth (our choice)"),
)

RECTANGULAR_FLUME = CrestLaws(
    formulas=(
        Formula(
            "rectangular_flume",
            _SOURCE,
            _discharge,
            _flume_limits,
            coefficient_uncertainty=_flume_uncertainty,
        ),
    ),
    drownings=MODULAR_FLUME,
)
