"""The rectangular thin-plate weir: each formula with its limits and uncertainty."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Callable

import numpy as np

from ...model.arrays import Array
from ...model.crests import Crest
from ...model.flags import NO_FLAG
from . import plate_formulae as published
from .laws import (
    CrestLaws,
    Formula,
    Heads,
    Limit,
    OfHeads,
    at_least,
    at_most,
    least_depth,
    least_head,
    most_head_over_depth,
)
from .plate_drowning import PLATE_DROWNINGS

_TRACE = 1e-30  # stands for a zero head or depth under a division

# Q from the crest, the head that the formula is written in, P and B.
PlateEquation = Callable[[Crest, Array, float, float], Array]


@dataclass(frozen=True)
class PlateRange:
    """The limits of one formula (SR564 4.5, 5.2 and appendix 2); zero or infinity for none."""

    head_over_depth: float
    least_head: float = 0.03
    most_head: float = math.inf
    least_width: float = 0.0
    least_depth: float = 0.0
    most_depth: float = math.inf
    least_width_ratio: float = 0.0

    def limits(self, crest: Crest, heads: Heads, *, total: bool) -> list[Limit]:
        """List the limits. ``total`` is for a formula that is written in total head."""
        limits = [
            least_head(heads, self.least_head),
            most_head_over_depth(heads, self.head_over_depth, total),
        ]
        if self.least_width:
            limits.append(at_least("b [m]", crest.width, self.least_width))
        if self.least_depth:
            limits.append(least_depth(heads, self.least_depth))
        if self.most_head < math.inf:
            limits.append(at_most("h [m]", heads.h, self.most_head))
        if self.most_depth < math.inf:
            limits.append(at_most("P [m]", heads.P, self.most_depth))
        if self.least_width_ratio:
            limits.append(at_least("b/B", crest.width / heads.B, self.least_width_ratio))
        if crest.tapping_distance:
            name, ratio = "h / tapping distance", heads.h / crest.tapping_distance
            limits.append(at_most(name, ratio, 0.5, NO_FLAG))
            too_far = (ratio < 1 / 8) & (heads.over_depth(heads.h) >= 2)
            limits.append(Limit("tapping distance ≤ 8 h where h/P ≥ 2", too_far))
        return limits


def _iso_1438_uncertainty(crest: Crest, heads: Heads) -> Array:
    """Give the coefficient's uncertainty [%] by h/P; NaN past 2.5."""
    ratio = heads.over_depth(heads.h)
    return np.select([ratio <= 1, ratio <= 1.5, ratio <= 2.5], [1.5, 2.0, 3.0], np.nan)


def dwaf_uncertainty(crest: Crest, heads: Heads) -> Array:
    """Give the uncertainty [%] of the `dwaf` formula's coefficient by H/P; NaN past 8."""
    return np.interp(heads.over_depth(heads.H), (3.4, 8.0), (2.0, 6.0), right=np.nan)


def plate_formula(
    name: str,
    source: str,
    equation: PlateEquation,
    valid: PlateRange,
    in_gauged_head: bool = True,
    uncertainty: OfHeads = _iso_1438_uncertainty,
    continuous: PlateEquation | None = None,
) -> Formula:
    """Add to a bare equation what all plates share: no flow when dry, and the far tapping."""

    def discharge(equation: PlateEquation, crest: Crest, heads: Heads) -> Array:
        head = heads.h if in_gauged_head else heads.H
        flow = equation(crest, np.maximum(head, _TRACE), heads.P + _TRACE, heads.B)
        if crest.tapping_distance:
            L_over_h = crest.tapping_distance / np.maximum(heads.h, _TRACE)
            flow = flow * published.far_tapping_factor(heads.over_depth(heads.h), L_over_h)
        return np.maximum(flow, 0.0) * (head > 0)

    return Formula(
        name,
        source,
        partial(discharge, equation),
        partial(valid.limits, total=not in_gauged_head),
        in_gauged_head,
        coefficient_uncertainty=uncertainty,
        cautious_uncertainty=6.0,
        continuous=None if continuous is None else partial(discharge, continuous),
    )


def full_width(equation: Callable[[float, Array, float], Array]) -> PlateEquation:
    """Adapt an equation in b, the head and P, which takes no channel width, to `PlateEquation`."""
    return lambda crest, head, P, B: equation(crest.width, head, P)


DWAF_RANGE = PlateRange(8)
_IMFT = plate_formula(
    "imft",
    "IMFT (1969), as SR564 gives it",
    full_width(published.imft),
    PlateRange(2.5, least_width=0.2, least_depth=0.1),
    in_gauged_head=False,
)
_KINDSVATER_CARTER = plate_formula(
    "kindsvater_carter",
    "Kindsvater and Carter (1957), as SR564 gives it; contractions second-hand",
    lambda crest, h, P, B: published.kindsvater_carter(crest.width, h, P, B),
    PlateRange(2.5, least_width=0.15, least_depth=0.1, least_width_ratio=0.2),
)

THIN_PLATE = CrestLaws(
    drownings=PLATE_DROWNINGS,
    formulas=(
        plate_formula(
            "rehbock",
            "Rehbock (1929), with the revised limits of SR564",
            full_width(published.rehbock),
            PlateRange(4, most_head=1.0, least_width=0.3, least_depth=0.06),
        ),
        _IMFT,
        plate_formula(
            "dwaf",
            "Wessels and Rooseboom (2009), equations 20 to 23",
            full_width(published.dwaf),
            DWAF_RANGE,
            in_gauged_head=False,
            uncertainty=dwaf_uncertainty,
            continuous=full_width(published.continuous_dwaf),
        ),
        _KINDSVATER_CARTER,
        plate_formula(
            "sia",
            "SIA (1926), as SR564 gives it",
            full_width(published.sia),
            PlateRange(1, least_head=0.025, most_head=0.8, least_depth=0.3),
        ),
        plate_formula(
            "jis",
            "JIS (1990), as SR564 gives it",
            full_width(published.jis),
            PlateRange(0.667, most_head=0.8, least_width=0.5, least_depth=0.3, most_depth=2.5),
        ),
        plate_formula(
            "hrw_1975",
            "HR Wallingford (1975), in SR564",
            full_width(published.hrw_1975),
            PlateRange(2.5, least_width=0.2, least_depth=0.1),
        ),
        plate_formula(
            "hrw_1999",
            "HR Wallingford (1999), in SR564 4.5",
            full_width(published.hrw_1999),
            PlateRange(4, least_width=0.2, least_depth=0.06),
        ),
    ),
)
