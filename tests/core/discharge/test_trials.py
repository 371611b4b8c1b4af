"""Many pools in one array, against the reference solver and against each alone."""

import numpy as np
import pytest
from support.build import EVERY_TYPE
from support.sampling import seeds
from support.sites import random_site

from rating_core.discharge.bulk import exact_discharge
from rating_core.discharge.trials import Trial, solve_together

STAGES = np.array([-0.1, 0.0, 0.05, 0.2, 0.45, 0.9, 1.4])


def solved_in_a_stack(kinds, chosen):
    sites = [random_site(kind, seed, silted=seed % 3 == 0) for kind in kinds for seed in chosen]
    trials = [Trial(pool, STAGES[n % 3 :]) for n, (_, pool, _) in enumerate(sites)]
    solve_together(trials)
    return [(site[0], t) for site, t in zip(sites, trials) if "discharge" in vars(t)]


def test_a_stack_gives_each_pool_what_it_has_alone():
    solved = solved_in_a_stack(sorted(EVERY_TYPE), seeds(sample=20, whole=60))
    stacked = [trial for _, trial in solved]
    assert {trial.pool.station.method for trial in stacked} == {"standard", "wrc", "wessels"}
    assert any(np.isnan(trial.discharge).any() for trial in stacked)
    for trial in stacked:
        alone = exact_discharge(trial.pool, trial.stage)
        np.testing.assert_allclose(trial.discharge, alone, rtol=1e-12)


def test_a_stack_agrees_with_the_reference_solver():
    stacked = solved_in_a_stack(("crump", "sharp_crested", "thin_plate"), range(1, 40, 3))
    assert len(stacked) > 10
    for weir, trial in stacked:
        assert trial.discharge[-4] == pytest.approx(weir.discharge(trial.stage[-4]), rel=1e-3)
