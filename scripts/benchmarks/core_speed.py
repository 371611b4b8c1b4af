"""The solver and the rating."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
from benchmarks.timing import by_turns, report, seconds
from scipy.optimize import brentq
from support.build import box, crest, history

from rating_core.model.arrays import as_list

SIZES = ((6.0, 0.3), (3.0, 0.0), (9.0, 0.6), (5.0, 0.9))
WIDTH, DEPTH, TOP = 23.0, 1.0, 1.9


def four_crests(**fields: str) -> Any:
    crests = [crest("thin_plate", *size) for size in SIZES]
    return history(crests, {"2025-01-01": box(WIDTH, DEPTH)}, weir_start=0, **fields)


def by_brentq(stages: list[float]) -> list[float]:
    """What a hydrologist would write, with all that can be hoisted out of the root search."""
    kt, flows = 2 / 3 * math.sqrt(19.62), []
    for h in stages:
        width = pool = still = 0.0
        for b, z in SIZES:
            if h > z:
                width, pool, still = width + b, pool + b * (DEPTH + z), still + b * (h - z)
        area = WIDTH * (DEPTH + h)

        def flow(
            v: float, h: float = h, width: float = width, pool: float = pool, still: float = still
        ) -> float:
            total = 0.0
            for b, z in SIZES:
                if h + v > z:
                    total += b * (h + v - z) ** 1.5
            return (0.607 + 0.042 * min((still + width * v) / pool, 2)) * kt * total

        flows.append(
            flow(
                brentq(lambda v, area=area: (flow(v) / area) ** 2 / 19.62 - v, 0, h / 2, xtol=1e-9)
            )
        )
    return flows


def exact_discharge() -> None:
    stages = np.random.RandomState(0).uniform(0.01, TOP, 1_000_000)
    rating = four_crests(method="wrc").latest  # As published, which is what the loop solves.
    found: dict[str, Any] = {}
    loop = seconds(lambda: found.update(loop=by_brentq(as_list(stages))))
    ours = seconds(lambda: found.update(ours=rating.exact(stages)), 5)
    miss = np.abs(found["ours"] / found["loop"] - 1).max()
    text = f"{loop / ours:.0f} times faster ({ours:.3f} s and {loop:.1f} s); agrees to {miss:.0e}"
    report(
        "Exact discharge by `wrc` at 1,000,000 stages, against a `brentq` loop",
        text,
        "100 times; 1e-6",
        is_met=loop / ours >= 100 and miss < 1e-6,
    )


def hydrograph(count: int) -> np.ndarray:
    """Made-up floods and recessions, read to the millimetre."""
    random = np.random.RandomState(1)
    storms = random.exponential(0.5, count // 50) * (random.rand(count // 50) < 0.03)
    floods = np.convolve(storms, np.exp(-np.arange(100) / 12))[: storms.size]
    return np.round(
        0.1 + 1.7 * np.tanh(np.interp(np.arange(count) / 50, np.arange(floods.size), floods)), 3
    )


def record_through_rating() -> None:
    rating = four_crests().latest
    shuffled = np.random.RandomState(2).uniform(0, TOP, 10_000_000)
    for name, stages in (("a hydrograph", hydrograph(10_000_000)), ("random order", shuffled)):
        interpolate = partial(np.interp, stages, rating.nodes.stage, rating.nodes.discharge)
        plain, ours = by_turns([interpolate, partial(rating.look_up, stages)], 9)
        counted = stages > 0.06
        miss = (
            100
            * np.abs(
                rating.look_up(stages)[0][counted]
                / np.interp(stages[counted], rating.nodes.stage, rating.nodes.discharge)
                - 1
            ).max()
        )
        text = (
            f"{ours / plain:.2f} times as long ({ours:.3f} s "
            f"and {plain:.3f} s); within {miss:.2g} %"
        )
        report(
            f"10,000,000 readings with flags, {name}, against `numpy.interp`",
            text,
            "1.5 times; 0.05 %",
            is_met=ours <= 1.5 * plain and miss <= 0.05,
        )
