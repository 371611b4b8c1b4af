"""What a kind of crest must tell the solver: its formulae, their limits, and how it drowns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from ...model.arrays import Array
from ...model.crests import Crest
from ...model.flags import TOO_SHALLOW, Flag

AS_PUBLISHED = 1e-6  # of a submergence: just enough for a step to leave the equation in Q a root
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Heads:
    """The water at one crest [m]: gauged head h, total head H, pool depth P, channel width B."""

    h: Array
    H: Array
    P: float
    B: float

    def over_depth(self, head: Array) -> Array:
        """Give head / P. It is vast, and no division error, where the pool is full of silt."""
        return np.maximum(head, 0.0) / max(self.P, 1e-30)


@dataclass(frozen=True)
class Limit:
    """One condition of a formula, and where it is not met. Without a flag it is only a note."""

    text: str
    failed: Any
    flag: Flag = Flag.OUT_OF_RANGE
    value: Any = 0.0  # what is compared: NaN where it is not known


def at_least(name: str, value: Any, bound: float, flag: Flag = Flag.OUT_OF_RANGE) -> Limit:
    """Make the limit that ``value`` is not under ``bound``."""
    return Limit(f"{name} ≥ {bound:.3g}", value < bound - _ROUNDING, flag, value)


def at_most(name: str, value: Any, bound: float, flag: Flag = Flag.OUT_OF_RANGE) -> Limit:
    """Make the limit that ``value`` is not over ``bound``."""
    return Limit(f"{name} ≤ {bound:.3g}", value > bound + _ROUNDING, flag, value)


def least_head(heads: Heads, bound: float) -> Limit:
    """Make the lower limit on the gauged head h [m]."""
    return at_least("h [m]", heads.h, bound, Flag.LOW_HEAD)


def least_depth(heads: Heads, bound: float) -> Limit:
    """Make the lower limit on the pool depth P [m]."""
    return at_least("P [m]", heads.P, bound, TOO_SHALLOW)


def most_head_over_depth(heads: Heads, bound: float, total: bool = False) -> Limit:
    """Make the upper limit on h/P, or on H/P if ``total``."""
    name, head = ("H/P", heads.H) if total else ("h/P", heads.h)
    return at_most(name, heads.over_depth(head), bound, TOO_SHALLOW)


OfHeads = Callable[[Crest, Heads], Array]


@dataclass(frozen=True)
class Drowning:
    """How the tailwater reduces a crest's flow, by the submergence s.

    ``factor`` gives f from s, and from the ``over`` of `past_modular_limit`. A method that instead
    rates an equivalent modular head gives ``equivalent_head``, as a share of the gauged head.
    """

    source: str
    last_ratio: Callable[[Crest], float]
    factor: Callable[[Crest, Heads, Array, float], Array] = lambda c, h, s, over: np.ones_like(s)
    on_total_heads: bool = False
    equivalent_head: Callable[[Array], Array] | None = None
    limits: Callable[[Heads], list[Limit]] = lambda heads: []


@dataclass(frozen=True)
class Formula:
    """A published modular rating for one crest."""

    name: str
    source: str
    discharge: OfHeads
    limits: Callable[[Crest, Heads], list[Limit]]
    in_gauged_head: bool = False
    coefficient_uncertainty: OfHeads | None = None  # % at 95 %
    cautious_uncertainty: float = 10.0  # ours, for where that gives no figure
    head_exponent: float = 1.5
    # Set where the level is gauged inside the crest itself: the pool's total head from it.
    pool_energy: Callable[[Crest, Array], Array] | None = None
    # Set where ``discharge`` steps: the same, but for a short way across each step.
    continuous: OfHeads | None = None
    caveat: str = ""


@dataclass(frozen=True)
class CrestLaws:
    """The formulae of one type of crest, and its corrections for drowning by their names."""

    formulas: tuple[Formula, ...]
    drownings: Mapping[str, Drowning]


def past_modular_limit(factor: Array, ratio: Any, limit: float, over: float) -> Array:
    """Give ``factor`` past the modular limit, and 1 up to it.

    The published curves start up to 1 % below 1. That step is spread ``over`` some of the ratio.
    """
    share = np.minimum(np.maximum((ratio - limit) / over, 0.0), 1.0)
    return 1 - (1 - np.minimum(factor, 1.0)) * share


def modular_up_to(ratio: float, source: str) -> dict[str, Drowning]:
    """Make the `Drowning` of a crest that has no drowned formula.

    It is modular up to ``ratio`` of gauged heads, and has no value past that.
    """
    return {"none": Drowning(source, lambda crest: ratio)}
