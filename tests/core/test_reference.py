"""The product against a plain solver, and what must hold in drowned flow, on random weirs."""

import numpy as np
import pytest
from support.build import EVERY_TYPE
from support.sites import random_site

from rating_core import Flag
from rating_core.base.flags import has_flag
from rating_core.discharge.band import Band
from rating_core.discharge.flow import exact_flow
from rating_core.discharge.levels import Levels

SEEDS = range(25)


@pytest.mark.parametrize("first_type", EVERY_TYPE)
def test_the_reference_solver_agrees_to_a_tenth_of_a_per_cent(first_type):
    compared = drowned = 0
    for seed in SEEDS:
        weir, pool, dice = random_site(first_type, seed)
        stage = dice.uniform(0.03, 1.2, 6)
        ratios = [np.nan, np.nan, dice.uniform(0, 0.75), *dice.uniform(0.7, 1, 3)]
        flow = exact_flow(pool, Levels(stage, stage * ratios))
        expected = [weir.discharge(h, h * s if s == s else None) for h, s in zip(stage, ratios)]
        np.testing.assert_allclose(
            flow.discharge, np.array(expected, float), 1e-3, err_msg=f"seed {seed}"
        )
        assert (np.isfinite(Band(flow).total) == np.isfinite(flow.discharge)).all()
        compared += np.isfinite(flow.discharge).sum()
        drowned += has_flag(flow.flags, Flag.SUBMERGED).sum()
    has_correction = first_type in (
        "thin_plate",
        "sharp_crested",
        "crump",
        "v_crump",
        "broad_crested",
    )
    assert compared >= 40
    assert drowned >= 20 * has_correction


@pytest.mark.parametrize("first_type", EVERY_TYPE)
def test_flow_never_rises_with_the_tailwater_and_never_jumps(first_type):
    """But for the published curves' own steps: 0.07 % up in an angle iron's, and 1 % down at a
    modular limit, which a fast approach makes larger."""
    for seed in SEEDS:
        _, pool, dice = random_site(first_type, seed)
        stage = dice.uniform(0.03, 1.2)
        free = exact_flow(pool, Levels(np.array([stage])))
        if has_flag(free.flags, Flag.SHALLOW_POOL | Flag.NO_CONTROL)[0]:
            continue
        tailwater = np.linspace(-0.5, stage, 400)
        for is_close in (False, True):
            flow = (
                exact_flow(pool, Levels(np.full(400, stage), tailwater)).discharge / free.discharge
            )
            known = np.isfinite(flow)
            assert (flow[known] <= np.minimum.accumulate(flow[known]) + 1e-3).all(), seed
            assert is_close or (flow[0], known[-1]) == (pytest.approx(1), False), seed
            steps = np.nan_to_num(np.diff(flow))
            tailwater = np.linspace(*tailwater[steps.argmin() :][:2], 400)
        assert steps.min() > -0.03, seed
