"""Print the errors of calibrated ratings at real weirs, on the gaugings left out of the fit."""

from __future__ import annotations

import time
import timeit
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import rating_core
from rating_core.rating.calibration.periods import calibrations


def error(station: Any, fitted: np.ndarray) -> tuple[float, float]:
    """The mean size of ln(computed / gauged) in per cent, each capped at 100; and the seconds."""
    every = station.gaugings
    rest = every.take(np.setdiff1d(np.arange(every.stage.size), fitted))
    chosen = replace(station, gaugings=every.take(fitted), calibrate=bool(fitted.size))
    start = time.perf_counter()
    history = rating_core.RatingHistory(chosen)
    seconds = time.perf_counter() - start
    with np.errstate(all="ignore"):
        sizes = 100 * np.abs(np.log(history.latest.discharge(rest.stage) / rest.discharge))
    return float(np.nan_to_num(sizes, nan=100).clip(max=100).mean()), seconds


def held(station: Any, fitted: np.ndarray) -> float:
    """The per cent of the other gaugings that the band holds, with their own uncertainty."""
    every = station.gaugings
    rest = every.take(np.setdiff1d(np.arange(every.stage.size), fitted))
    chosen = replace(station, gaugings=every.take(fitted), calibrate=True)
    rating = rating_core.RatingHistory(chosen).latest
    flows, own = rating.discharge(rest.stage), np.nan_to_num(rest.uncertainty, nan=10.0)
    with np.errstate(all="ignore"):
        apart = 100 * np.abs(rest.discharge / flows - 1)
    is_held = apart <= np.hypot(rating.uncertainty(rest.stage), own)
    return 100 * float(is_held[rest.discharge > 0].mean())


def fit_seconds(station: Any) -> float:
    """The middle of nine fits to all its gaugings, once its hydraulic rating is known."""
    history = rating_core.RatingHistory(replace(station, calibrate=True))
    work = partial(
        calibrations, history.hydraulic_on(history.day), station.gaugings, history.stages
    )
    return float(np.median(timeit.repeat(work, number=1, repeat=9)))


def splits(count: int) -> dict[str, list[np.ndarray]]:
    rows, dice = np.arange(count), np.random.RandomState(0)
    return {
        "None": [rows[:0]],
        "Five, from the first row": [rows[:: count // 5][:5]],
        "Five, from the third": [rows[2 :: count // 5][:5]],
        "Any five: the mean of 40 draws": [dice.permutation(count)[:5] for _ in range(40)],
        "Every other row": [rows[::2]],
        "The other half": [rows[1::2]],
        "Any half: the mean of 40 draws": [
            dice.permutation(count)[: count // 2] for _ in range(40)
        ],
    }


def main(folder: Path) -> None:
    networks = sorted(path.parent for path in folder.glob("*/gaugings.csv"))
    stations = [rating_core.read_network(path).entries[0].station for path in networks]
    print(f"| Gaugings fitted | {' | '.join(path.name for path in networks)} |")
    print("|---|" + "--:|" * len(networks))
    times = []
    for name in splits(10):
        found = [[error(s, rows) for rows in splits(s.gaugings.stage.size)[name]] for s in stations]
        print(f"| {name} | {' | '.join(f'{np.mean(each, axis=0)[0]:.1f}' for each in found)} |")
        times += [seconds for each in found for _, seconds in each]
    dice = np.random.RandomState(0)
    shares = [
        np.mean([held(s, dice.permutation(s.gaugings.stage.size)[:15]) for _ in range(40)])
        for s in stations
    ]
    print(f"\nWith 15 fitted, the band holds (%): {', '.join(f'{each:.0f}' for each in shares)}.")
    whole = [[error(s, np.arange(1, s.gaugings.stage.size))[1] for _ in range(9)] for s in stations]
    print(
        f"\nA rating and its fit took {1000 * np.median(times):.0f} ms, as a median; with all but "
        f"one of the gaugings, {1000 * np.median(whole, axis=1).max():.0f} ms at the slowest weir."
        f" The fit alone, to all, took {1000 * max(map(fit_seconds, stations)):.0f} ms at most."
    )
