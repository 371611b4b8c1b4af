"""How many laboratory runs the band holds, at five times their size."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from rating_core.hydraulics.band import Band, kind_and_shape
from rating_core.hydraulics.iso_uncertainty import uncertainty

from .laboratory import CASES, results

SCALE = 5


@dataclass(frozen=True)
class Run:
    """Per cent of the computed flow. ``needs`` is the least scale at which the band holds it."""

    kind: str
    weir: tuple
    out: float
    band: float
    iso: float
    needs: float


@cache
def runs(index):
    table, _, choices = CASES[index]
    found = []
    for result in results(table, scale=SCALE, **choices):
        band, (kind, shape) = Band(result.flow), kind_and_shape(result.flow)
        out = abs(100 / (1 + result.error / 100) - 100)
        others = band.total[0] ** 2 - band.terms["method"][0] ** 2
        needs = math.sqrt(max(out**2 - others, 0)) / float(np.ravel(shape)[0])
        weir = tuple(result.run[name] for name in ("L1_m", "L2_m", "P_m", "T_m", "channels"))
        found.append(Run(kind, weir, out, band.total[0], uncertainty(result.flow)[0], needs))
    return found


@cache
def fitted_scale(kind, without=None):
    """Halfway from the least that holds 95 % of the runs of this kind to that of the next run."""
    every = (run for index in range(len(CASES)) for run in runs(index))
    needs = sorted(run.needs for run in every if run.kind == kind and run.weir != without)
    rank = min(math.ceil(0.95 * len(needs)), len(needs) - 1)
    return max(round((needs[rank - 1] + needs[rank]) / 2, 1), 4.0 * kind.endswith("wrc"))


def held(index):
    """Per cent of the runs: by ISO's figure, by the band, and with each weir left out."""
    own = runs(index)
    tests = (
        [run.out <= run.iso for run in own],
        [run.out <= run.band for run in own],
        [run.needs <= fitted_scale(run.kind, run.weir) for run in own],
    )
    return [100 * np.mean(test) for test in tests]
