"""The product against a plain solver, and what must hold in drowned flow, on random weirs."""

import numpy as np
import pytest
from support.build import EVERY_TYPE, THREE_PLATES, box, crest, history
from support.sampling import seeds
from support.sites import random_site

from rating_core import Flag
from rating_core.hydraulics.band import Band
from rating_core.hydraulics.flow import exact_flow
from rating_core.hydraulics.levels import Levels
from rating_core.model.flags import has_flag
from rating_core.rating.curve import rate
from rating_core.rating.discharges import rate_readings

SEEDS = seeds(sample=10, whole=25)


@pytest.mark.parametrize("first_type", EVERY_TYPE)
def test_the_reference_solver_agrees_to_a_tenth_of_a_per_cent(first_type):
    compared = drowned = 0
    for seed in range(25):  # All of them: fewer would compare too few flows.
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


def steepest_fall(flow_at, stage):
    """As a share of the greatest flow, within a micron of tailwater. Checks that none rises."""

    def falls(tailwater):
        flow = flow_at(Levels(np.full(tailwater.size, stage), tailwater.ravel())) / most
        for known in (row[np.isfinite(row)] for row in flow.reshape(tailwater.shape)):
            assert (known <= np.minimum.accumulate(known) + 1e-4).all()
        return np.nan_to_num(-np.diff(flow.reshape(tailwater.shape)))

    tailwater = np.linspace(-0.5, stage, 400)
    most = np.nan_to_num(flow_at(Levels(np.full(400, stage), tailwater))).max() or np.nan
    # A step is a fall that stands out from the one before, though others be steeper.
    at = np.argsort(-np.diff(falls(tailwater[None])[0], prepend=0))[:12]
    low, high = tailwater[at], tailwater[at + 1]
    for _ in range(4):
        closer = np.linspace(low, high, 20, axis=1)
        found = falls(closer)
        low, high = (closer[np.arange(at.size), found.argmax(axis=1) + n] for n in (0, 1))
    return found.max()


def steepest_fall_at(first_type, seed, silted):
    _, pool, dice = random_site(first_type, seed, silted)
    stage = dice.uniform(0.03, 1.2)
    return steepest_fall(lambda levels: exact_flow(pool, levels, is_bridged=True).discharge, stage)


@pytest.mark.parametrize("silted", [False, True])
@pytest.mark.parametrize("first_type", EVERY_TYPE)
def test_flow_never_rises_with_the_tailwater_and_never_jumps(first_type, silted):
    for seed in SEEDS:
        assert steepest_fall_at(first_type, seed, silted) < 1e-4, seed


@pytest.mark.parametrize(
    ("first_type", "seed", "silted"),
    [
        ("crump", 100, False),  # a fold at the modular limit
        ("v_crump", 178, False),  # and one just past it
        ("sharp_crested", 84, False),  # the equivalent head passes between two formulae
        ("v_crump", 89, False),  # and so does a carried angle iron's head
        ("crump", 53, True),  # a fold too deep to cross
        ("broad_crested", 287, True),
        ("crump", 318, True),  # no free flow, and a critical tailwater
    ],
)
def test_flow_does_not_jump_at_the_rare_weirs_whose_exact_flow_does(first_type, seed, silted):
    assert steepest_fall_at(first_type, seed, silted) < 1e-4


def test_the_step_in_wessels_entrance_coefficient_is_bridged_and_flagged():
    crests = [crest("crump", 2), crest("crump", 8, 0.5)]
    surveys = {"2025-01-01": box(10, 0.4)}
    pool = history(crests, surveys, dividing_walls=True, method="wessels").pools[0]

    def flow(levels, is_bridged=True):
        return exact_flow(pool, levels, is_bridged=is_bridged)

    assert steepest_fall(lambda levels: flow(levels, False).discharge, 0.485) > 0.01
    assert steepest_fall(lambda levels: flow(levels).discharge, 0.485) < 1e-4
    levels = Levels(np.full(300, 0.485), np.linspace(0, 0.48, 300))
    differs = np.abs(flow(levels).discharge / flow(levels, False).discharge - 1) > 1e-3
    assert differs.any()
    assert has_flag(flow(levels).flags, Flag.BRIDGED)[differs].all()


@pytest.mark.parametrize("first_type", ["sharp_crested", "crump", "v_crump", "broad_crested"])
def test_a_drowned_flow_that_is_not_flagged_as_bridged_is_the_exact_one(first_type):
    for seed in SEEDS:
        _, pool, dice = random_site(first_type, seed, silted=seed % 2)
        stage = dice.uniform(0.03, 1.2, 300)
        levels = Levels(stage, stage * dice.uniform(0.3, 1, 300))
        bridged, exact = (exact_flow(pool, levels, is_bridged=each) for each in (True, False))
        plain = np.isfinite(bridged.discharge) & ~has_flag(bridged.flags, Flag.BRIDGED)
        np.testing.assert_allclose(bridged.discharge[plain], exact.discharge[plain], 1e-4)


@pytest.mark.parametrize(
    ("seed", "stage", "tailwater"), [(7, 0.615211658, 0.555534795), (37, 1.066251729, 0.601847339)]
)
def test_of_two_close_roots_astride_a_modular_limit_the_greater_is_taken(seed, stage, tailwater):
    weir, pool, _ = random_site("crump", seed, silted=True)
    flow = exact_flow(pool, Levels(np.array([stage]), np.array([tailwater]))).discharge
    assert flow[0] == pytest.approx(weir.discharge(stage, tailwater), rel=1e-3)


def test_a_fast_approach_s_step_is_bridged_and_flagged_unless_the_exact_flow_is_asked_for():
    rating = rate(history([crest("crump", 10)], {"2025-01-01": box(10, 0.3)}).pools[0])
    falls = [
        steepest_fall(lambda levels, e=exact: rate_readings(rating, levels, e).discharge, 0.9)
        for exact in (True, False)
    ]
    assert (falls[0] > 0.02, falls[1] < 1e-4) == (True, True)
    levels = Levels(np.full(200, 0.9), np.linspace(0, 0.8, 200))
    exact, rated = (rate_readings(rating, levels, is_exact) for is_exact in (True, False))
    differs = np.abs(rated.discharge / exact.discharge - 1) > 1e-3
    assert 0 < differs.sum() < 20
    assert has_flag(rated.flags, Flag.BRIDGED)[differs].all()


def test_the_tailwater_reduces_the_bridged_flow_where_the_rating_crosses_a_step():
    rating = rate(history(THREE_PLATES, {"2025-01-01": box(18, 0.4)}).pools[0])
    stages = [
        stage for stage in np.arange(0.55, 0.65, 0.005) if rating.flags(stage)[0] & Flag.BRIDGED
    ]
    assert stages
    for stage in stages:
        assert steepest_fall(lambda levels: rate_readings(rating, levels).discharge, stage) < 1e-4


@pytest.mark.parametrize("kind", ["crump", "thin_plate", "broad_crested", "sharp_crested"])
def test_every_flow_meets_its_own_energy_equation(kind):
    """Up to the loss of control. On an angle iron's step no head meets it, by that step's size."""
    width, depth, stage = 4.0, 0.07, np.linspace(0.02, 1.2, 20_000)
    pool = history([EVERY_TYPE[kind]], {"2025-01-01": box(width, depth)}).pools[0]
    flow = exact_flow(pool, Levels(stage))
    implied = width * (stage + depth) * np.sqrt(2 * 9.81 * (flow.parts[0].heads.H - stage))
    misfit = np.abs(flow.discharge / implied - 1)[np.isfinite(flow.discharge)]
    assert misfit.size > 1000
    assert (misfit > 1e-5).mean() <= (0.005 if kind == "sharp_crested" else 0)


@pytest.mark.parametrize("method", ["wessels", "villemonte", "hrw"])
def test_a_drowned_plate_with_no_free_flow_to_reduce_gives_no_value(method):
    """The Crump beside it regains control as it drowns, but the plate's factor is not known."""
    crests = [crest("thin_plate", 1.8, 0.3), crest()]
    fields = {"dividing_walls": True, "drowned_method": method, "tailwater_bed": -0.1}
    pool = history(crests, {"2020-01-01": box(5.8, 0.08)}, **fields).pools[0]
    for is_bridged in (False, True):
        levels = Levels(np.full(4, 0.97), np.array([np.nan, 0.75, 0.8, 0.85]))
        flow = exact_flow(pool, levels, is_bridged=is_bridged)
        assert np.isnan(flow.discharge).all()
        assert has_flag(flow.flags, Flag.NO_CONTROL).all()


def test_a_root_on_the_step_at_a_modular_limit_between_walls():
    weir, pool, _ = random_site("v_crump", 92002, silted=True)
    flow = exact_flow(pool, Levels(np.array([0.776]), np.array([0.4427]))).discharge
    assert flow[0] == pytest.approx(weir.discharge(0.776, 0.4427), rel=1e-3)


def test_a_narrow_fold_is_spread():
    """Where ISO's two curves meet. It is too gentle for `steepest_fall` to count."""
    _, pool, dice = random_site("crump", 290, True)
    levels = Levels(np.full(51, dice.uniform(0.03, 1.2)), np.linspace(0.79, 0.84, 51))
    plain, bridged = (exact_flow(pool, levels, is_bridged=b).discharge for b in (False, True))
    assert (-np.diff(bridged) / bridged[0]).max() < 0.003 < (-np.diff(plain) / plain[0]).max()
