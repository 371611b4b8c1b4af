"""The runs of WRC Report 442/1/95, rated by the product."""

import itertools
from dataclasses import dataclass
from functools import cache

import numpy as np

from .build import DATA, crest, exact, read_csv

RUNS = read_csv(DATA / "lab_runs.csv")
CASES = (
    ("C1", "Plates, walls, both bays gauged", {}),
    ("C2", "Crumps, walls, both bays gauged", {}),
    ("C3", "Plates, walls", {}),
    ("C4", "Crumps, walls", {}),
    ("C4", "Crumps, walls", {"method": "wessels"}),
    ("C5", "Plates, no walls", {}),
    ("C5", "Plates, no walls", {"formula": "dwaf"}),
    ("C6", "Crumps, no walls", {}),
    ("C6", "Crumps, no walls", {"method": "wessels"}),
    ("C7", "Plates, no walls", {}),
    ("C8", "Crumps, no walls", {"pool_rule": "full_width"}),
    ("C8", "Crumps, no walls", {"pool_rule": "overtopped"}),
    ("C9", "Plates, no walls, silted pools", {}),
)


@dataclass(frozen=True)
class Result:
    run: dict
    error: float
    he_pe: float
    flow: object

    @property
    def miss(self):
        return abs(self.error - float(self.run["printed_error_pct"]))

    @property
    def both_flow(self):
        return float(self.run["h1_m"]) > float(self.run["T_m"])


def _irregular_pool(run, low, high, depth):
    centres = {"L": high / 4, "M": (high + low) / 2, "R": low + 3 * high / 4}
    points = [(0, 1), (0, -depth)]
    for letter in run["channels"].replace("NONE", ""):
        for x, z in ((-0.27, 0), (-0.0325, -0.233), (0.0325, -0.233), (0.27, 0)):
            points.append((centres[letter] + x, z - depth))
    return [*points, (low + high, -depth), (low + high, 1)]


def flow_of(run, scale=1, method=None, pool_rule=None, formula=None):
    """With every length multiplied by ``scale``."""
    low, high, depth, step = (float(run[name]) for name in ("L1_m", "L2_m", "P_m", "T_m"))
    sizes, surveys = [(low, 0), (high, step)], None
    if run["table"] == "C9":
        sizes = [(high / 2, step), (low, 0), (high / 2, step)]
        bed = _irregular_pool(run, low, high, depth)
        surveys = {"1995-01-01": [(scale * x, scale * z) for x, z in bed]}
    crests = [
        crest(
            run["crest_type"], scale * b, scale * z, pool_depth=scale * (depth + z), formula=formula
        )
        for b, z in sizes
    ]
    return exact(
        crests,
        scale * float(run["h1_m"]),
        surveys,
        bays={2: scale * float(run["h2_m"])} if run["h2_m"] else None,
        dividing_walls=run["dividing_walls"],
        method=method or run["method"],
        pool_rule=pool_rule,
        weir_start=0,
        zero_error=0.001,
    )


@cache
def results(table, method=None, pool_rule=None, formula=None, scale=1):
    """A larger weir passes scale^2.5 times the flow, by Froude's law."""
    rated = []
    for run in (run for run in RUNS if run["table"] == table):
        flow = flow_of(run, scale, method, pool_rule, formula)
        error = 100 * (flow.discharge[0] / (float(run["Q_measured_m3s"]) * scale**2.5) - 1)
        rated.append(Result(run, error, flow.he_pe[0], flow))
    return rated


def mean_and_sd(rated):
    errors = [result.error for result in rated]
    return float(np.mean(errors)), float(np.std(errors, ddof=1))


def drift_pairs(table, method, is_low_only=False):
    """Give the measured drift [%] and the method's, for pairs of runs of one weir.

    A pair's flows are within 12 %, and its pools differ in depth by a factor of 1.4 or more. Its
    measured drift is the method's own, put right by the method's error in each of the two runs.
    """

    def weir(run):
        return round(float(run["L1_m"]), 1), round(20 * float(run["T_m"]))

    pairs, runs = [], [r for r in results(table, method) if not (is_low_only and r.both_flow)]
    for deep, shallow in itertools.permutations(runs, 2):
        ratio = float(deep.run["Q_measured_m3s"]) / float(shallow.run["Q_measured_m3s"])
        is_deeper = float(deep.run["P_m"]) >= 1.4 * float(shallow.run["P_m"])
        if weir(deep.run) == weir(shallow.run) and is_deeper and abs(ratio - 1) <= 0.12:
            rated = flow_of({**shallow.run, "P_m": deep.run["P_m"]}, method=method).discharge[0]
            computed = rated / shallow.flow.discharge[0]
            measured = computed * (100 + shallow.error) / (100 + deep.error)
            pairs.append((100 * (measured - 1), 100 * (computed - 1)))
    return np.array(pairs)
