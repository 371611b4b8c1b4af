"""The solver, the rating and the streaming of records."""

import math
import subprocess
import sys
import time

import numpy as np
from benchmarks.timing import report, seconds
from scipy.optimize import brentq
from support.build import WORKED, box, crest, history
from support.installing import ROOT

SIZES = ((6.0, 0.3), (3.0, 0.0), (9.0, 0.6), (5.0, 0.9))
WIDTH, DEPTH, TOP = 23.0, 1.0, 1.9


def four_crests():
    crests = [crest("thin_plate", *size) for size in SIZES]
    return history(crests, {"2025-01-01": box(WIDTH, DEPTH)}, weir_start=0)


def by_brentq(stages):
    """What a hydrologist would write, with all that can be hoisted out of the root search."""
    kt, flows = 2 / 3 * math.sqrt(19.62), []
    for h in stages:
        width = pool = still = 0.0
        for b, z in SIZES:
            if h > z:
                width, pool, still = width + b, pool + b * (DEPTH + z), still + b * (h - z)
        area = WIDTH * (DEPTH + h)

        def flow(v, h=h, width=width, pool=pool, still=still):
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


def exact_discharge():
    stages, rating = np.random.RandomState(0).uniform(0.01, TOP, 1_000_000), four_crests().latest
    found = {}
    loop = seconds(lambda: found.update(loop=by_brentq(stages.tolist())))
    ours = seconds(lambda: found.update(ours=rating.exact(stages)), 5)
    miss = np.abs(found["ours"] / found["loop"] - 1).max()
    text = f"{loop / ours:.0f} times faster ({ours:.3f} s and {loop:.1f} s); agrees to {miss:.0e}"
    report(
        "Exact discharge at 1,000,000 stages, against a `brentq` loop",
        text,
        "100 times; 1e-6",
        loop / ours >= 100 and miss < 1e-6,
    )


def hydrograph(count):
    """Made-up floods and recessions, read to the millimetre."""
    random = np.random.RandomState(1)
    storms = random.exponential(0.5, count // 50) * (random.rand(count // 50) < 0.03)
    floods = np.convolve(storms, np.exp(-np.arange(100) / 12))[: storms.size]
    return np.round(
        0.1 + 1.7 * np.tanh(np.interp(np.arange(count) / 50, np.arange(floods.size), floods)), 3
    )


def record_through_rating():
    rating = four_crests().latest
    shuffled = np.random.RandomState(2).uniform(0, TOP, 10_000_000)
    for name, stages in (("a hydrograph", hydrograph(10_000_000)), ("random order", shuffled)):
        plain = seconds(
            lambda s=stages: np.interp(s, rating.nodes.stage, rating.nodes.discharge), 5
        )
        ours = seconds(lambda s=stages: rating.look_up(s), 5)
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
            ours <= 1.5 * plain and miss <= 0.05,
        )


# The high-water mark of this process alone; getrusage would count the parent that it forked from.
MEASURED_RECORD = """
import sys
from rating_core.cli import main
assert main(sys.argv[1:]) == 0
print(next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1])
"""


def longer_records(folder):
    times, peaks = [], []
    for count in (1_000_000, 10_000_000):
        stages = hydrograph(count) * 0.6
        with open(folder / "record.csv", "w") as file:
            file.write("time,stage\n")
            for start in range(0, count, 500_000):
                minutes = np.datetime64("2015-06-01T00:00:00") + np.arange(
                    start, start + 500_000
                ) * (300_000_000 // count)
                file.writelines(
                    f"{t},{h:.3f}\n" for t, h in zip(minutes.astype(str), stages[start:])
                )
        arguments = [
            "record",
            WORKED,
            folder / "record.csv",
            "--station",
            "W2",
            "--out",
            folder / "record",
        ]
        start = time.perf_counter()
        output = subprocess.check_output(
            [sys.executable, "-c", MEASURED_RECORD, *arguments], cwd=ROOT, text=True
        )
        times.append(time.perf_counter() - start)
        peaks.append(int(output.split()[-1]) / 1024)
    text = (
        f"{times[1] / times[0]:.1f} times as long ({times[1]:.0f} "
        f"s and {times[0]:.1f} s); {peaks[1]:.0f} MB"
    )
    report(
        "10,000,000 readings from file to files, against 1,000,000",
        text,
        "11 times; 500 MB",
        times[1] <= 11 * times[0] and peaks[1] < 500,
    )
