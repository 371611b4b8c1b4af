"""The runs of WRC Report 442/1/95, rated by the product."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from .build import DATA, crest, exact, read_csv

RUNS = read_csv(DATA / "lab_runs.csv")


@dataclass(frozen=True)
class Result:
    run: dict
    error: float
    he_pe: float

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


@cache
def results(table, method=None, pool_rule=None, formula=None):
    rated = []
    for run in (run for run in RUNS if run["table"] == table):
        low, high, depth, step = (float(run[name]) for name in ("L1_m", "L2_m", "P_m", "T_m"))
        if table == "C9":
            sizes = [(high / 2, step), (low, 0), (high / 2, step)]
            surveys = {"1995-01-01": _irregular_pool(run, low, high, depth)}
        else:
            sizes, surveys = [(low, 0), (high, step)], None
        crests = [
            crest(run["crest_type"], b, z, pool_depth=depth + z, formula=formula) for b, z in sizes
        ]
        flow = exact(
            crests,
            float(run["h1_m"]),
            surveys,
            bays={2: float(run["h2_m"])} if run["h2_m"] else None,
            dividing_walls=run["dividing_walls"],
            method=method or run["method"],
            pool_rule=pool_rule,
            weir_start=0,
        )
        error = 100 * (flow.discharge[0] / float(run["Q_measured_m3s"]) - 1)
        rated.append(Result(run, error, flow.he_pe[0]))
    return rated


def mean_and_sd(rated):
    errors = [result.error for result in rated]
    return float(np.mean(errors)), float(np.std(errors, ddof=1))
