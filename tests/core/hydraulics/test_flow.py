"""Structures, drowned flow, limits and uncertainty, against calculations by hand."""

import math

import numpy as np
import pytest
from support import by_hand
from support.build import EVERY_TYPE, THREE_PLATES, box, crest, exact, flags_of, history, network
from support.errors import refused

import rating_core
from rating_core.hydraulics.flow import exact_flow
from rating_core.hydraulics.iso_uncertainty import uncertainty
from rating_core.hydraulics.levels import Levels

CRUMP = [crest(pool_depth=0.8)]
PLATE = [crest("thin_plate", pool_depth=0.5)]
TWO_CRUMPS = [crest(width=3, pool_depth=0.5), crest(width=6, level=0.3, pool_depth=0.8)]
HEAD_ERROR = math.sqrt(1 + 9 + 1 + 9) / 1000


def test_lone_crump_to_the_solver_s_tolerance():
    stages = [0.01, 0.3, 1.0, 2.5]
    expected = [by_hand.lone_crump(4, h, 0.8) for h in stages]
    assert exact(CRUMP, stages).discharge == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("name", EVERY_TYPE)
def test_dry_blank_and_flowing_stages(name):
    flow = exact([{**EVERY_TYPE[name], "pool_depth": 1.5}], [-0.2, 0.0, np.nan, 0.3])
    assert list(flow.discharge[:2]) == [0, 0]
    assert [flags_of(flow, i) for i in range(3)] == [["below_crest"], ["below_crest"], ["missing"]]
    assert np.isnan(flow.discharge[2])
    assert flow.discharge[3] > 0


def test_no_subcritical_root_gives_no_number():
    flow = exact([crest(pool_depth=0.02)], [0.05, 0.8])
    assert flow.discharge[0] == pytest.approx(by_hand.lone_crump(4, 0.05, 0.02))
    assert np.isnan(flow.discharge[1])
    assert "no_control" in flags_of(flow, 1)


def test_a_gauged_head_formula_over_a_full_pool_gives_no_number():
    flow = exact([crest("thin_plate", pool_depth=0)], 0.3)
    assert np.isnan(flow.discharge[0])
    assert {"no_control", "out_of_range"} <= set(flags_of(flow))


def test_wrc_holds_its_coefficient_where_pe_is_zero():
    flow = exact(THREE_PLATES, 0.2, {"2025-01-01": box(18, 0)}, method="wrc")
    expected, _ = by_hand.solve(lambda v: 0.691 * by_hand.KT * 3 * (0.2 + v) ** 1.5, 18 * 0.2)
    assert flow.discharge[0] == pytest.approx(expected)
    assert "out_of_range" in flags_of(flow)


def test_section_that_ends_under_water_is_closed_and_flagged():
    flow = exact([crest()], [0.2, 0.6], {"2025-01-01": [(0, 0.4), (0, -1), (4, -1), (4, 2)]})
    assert flow.discharge[1] == pytest.approx(by_hand.lone_crump(4, 0.6, 1))
    assert [flags_of(flow, 0), flags_of(flow, 1)] == [[""], ["section_short"]]


def test_gauged_head_formula_in_a_carried_bay_recovers_its_own_head():
    crests = [TWO_CRUMPS[0], crest("thin_plate", 6, 0.3, pool_depth=0.4, formula="rehbock")]
    low, v = by_hand.solve(lambda v: by_hand.crump(3, 0.8, 0.8 + v), 3 * 1.3)
    h = H = 0.5 + v
    for _ in range(200):
        h = H - (by_hand.rehbock(6, h, 0.4) / (6 * (h + 0.4))) ** 2 / 19.62
    assert exact(crests, 0.8, dividing_walls="yes").discharge[0] == pytest.approx(
        low + by_hand.rehbock(6, h, 0.4)
    )


def test_dry_gauged_crest_gives_no_velocity_head():
    flow = exact(TWO_CRUMPS, 0.2, dividing_walls="yes", gauged_crest=2)
    assert flow.discharge[0] == pytest.approx(by_hand.crump(3, 0.2, 0.2))


def test_a_second_gauge_is_used_only_where_it_was_read():
    flow = exact(TWO_CRUMPS, [0.7, 0.7], bays={2: [0.75, np.nan]}, dividing_walls="yes")
    low, v = by_hand.solve(lambda v: by_hand.crump(3, 0.7, 0.7 + v), 3 * 1.2)
    expected = [low + by_hand.lone_crump(6, 0.45, 0.8), low + by_hand.crump(6, 0.4 + v, 0.4 + v)]
    assert flow.discharge == pytest.approx(expected)


def test_side_weirs_of_a_sluicing_flume_take_the_pool_s_energy():
    flume = EVERY_TYPE["sluicing_flume"]
    alone, beside = exact([flume], [0.4, 1.0]), exact([flume, crest(level=0.5)], [0.4, 1.0])
    head = 0.5 * (0.126 * 4 + 0.703 * 2 + 0.275) - 0.5
    assert beside.discharge - alone.discharge == pytest.approx([0, by_hand.crump(4, head, head)])


def test_tapping_too_near_a_crump_raises_its_coefficient():
    expected, _ = by_hand.solve(
        lambda v: by_hand.crump(4, 0.9, 0.9 + v) * (0.633 + 0.01 * (0.4 + v)) / 0.633, 4 * 1.7
    )
    assert exact(CRUMP, 0.9, tapping_distance=1).discharge[0] == pytest.approx(expected)


def test_tapping_too_far_from_a_plate_lowers_its_coefficient():
    flow = exact([crest("thin_plate", pool_depth=0.2)], 0.64, tapping_distance=6 * 0.64)
    assert flow.discharge[0] == pytest.approx(0.97 * by_hand.rehbock(4, 0.64, 0.2))


@pytest.mark.parametrize(
    ("crests", "stage", "fields", "flag"),
    [
        (CRUMP, 0.059, {}, "low_head"),
        (CRUMP, 0.06, {}, ""),
        ([crest(width=0.25, pool_depth=1)], 0.1, {}, "out_of_range"),
        ([crest(pool_depth=0.3)], 0.95, {}, "high_froude"),
        (CRUMP, 1.1, {}, "above_rating"),
        (TWO_CRUMPS, 0.4, {"dividing_walls": "yes"}, "wall_losses"),
        (
            [crest("thin_plate", pool_depth=0.5, formula="sia")],
            0.55,
            {},
            "out_of_range;shallow_pool",
        ),
    ],
)
def test_limits_flag_but_never_hide(crests, stage, fields, flag):
    flow = exact(crests, stage, **fields)
    assert ";".join(flags_of(flow)) == flag
    assert flow.discharge[0] > 0


@pytest.mark.parametrize("tailwater", [-0.3, 0.5, 0.85, 0.97])
def test_crump_drowned_by_a_still_tailwater(tailwater):
    def flow_at(v):
        return by_hand.crump(4, 1, 1 + v) * by_hand.crump_factor(max(tailwater, 0) / (1 + v))

    flow = exact_flow(history(CRUMP).pools[0], Levels(np.ones(1), np.array([tailwater])), -np.inf)
    assert flow.discharge[0] == pytest.approx(by_hand.solve(flow_at, 4 * 1.8)[0])
    assert ("submerged" in flags_of(flow)) == (tailwater > 0.8)


def test_tailwater_bed_adds_the_downstream_velocity_head():
    flow = 0.0
    for _ in range(500):
        H, H2 = 1 + (flow / 7.2) ** 2 / 19.62, 0.9 + (flow / (4 * 1.5)) ** 2 / 19.62
        flow += (by_hand.crump(4, 1, H) * by_hand.crump_factor(H2 / H) - flow) / 4
    assert exact(CRUMP, 1.0, tailwater=0.9, tailwater_bed=-0.6).discharge[0] == pytest.approx(flow)


@pytest.mark.parametrize(("depth", "share"), [(2.5, 0), (4 / 3, 0.5), (1, 1)])
def test_a_drowned_plate_goes_from_villemonte_to_hrw_as_its_pool_fills(depth, share):
    plate = [crest("thin_plate", pool_depth=depth)]
    factor = (1 - share) * (1 - 0.6**1.5) ** 0.385 + share * 1.007 * (0.975 - 0.6**1.45) ** 0.265
    expected = factor * by_hand.rehbock(4, 0.5, depth)
    assert exact(plate, 0.5, tailwater=0.3).discharge[0] == pytest.approx(expected)


def test_three_methods_for_a_drowned_plate():
    modular = by_hand.rehbock(4, 0.5, 0.5)
    b, c = -0.3407 - 0.3062 * 0.6, 0.6288 * 0.36 + 0.1016 * 0.6 - 0.6096
    equivalent = 0.5 * 0.8 / ((-b + math.sqrt(b * b - 4 * c)) / 2)
    expected = {
        "wessels": by_hand.rehbock(4, equivalent, 0.5),
        "villemonte": modular * (1 - 0.6**1.5) ** 0.385,
        "hrw": modular * 1.026 * (0.96 - 0.6**1.55) ** 0.242,
    }
    found = {
        name: exact(PLATE, 0.5, tailwater=0.3, drowned_method=name).discharge[0]
        for name in expected
    }
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("name", EVERY_TYPE)
def test_tailwater_never_adds_flow_and_ends_in_no_value(name):
    tailwater = np.linspace(-0.1, 0.6, 71)
    flow = exact([{**EVERY_TYPE[name], "pool_depth": 1.0}], np.full(71, 0.5), tailwater=tailwater)
    given = flow.discharge[np.isfinite(flow.discharge)]
    assert given.max() == pytest.approx(given[0], rel=1e-9)
    assert np.isnan(flow.discharge[-1])
    assert "drowned" in flags_of(flow, -1)
    assert "no_control" not in flags_of(flow, -1)


@pytest.mark.parametrize(
    ("name", "limit"), [("parshall", 0.7), ("sluicing_flume", 0.8), ("v_notch", 0)]
)
def test_crests_with_no_drowned_formula_stop_at_their_modular_limit(name, limit):
    flow = exact(
        [EVERY_TYPE[name]], [0.4, 0.4], tailwater=[0.4 * limit - 0.002, 0.4 * limit + 0.002]
    )
    assert list(np.isfinite(flow.discharge)) == [True, False]


def test_uncertainty_of_a_lone_crump():
    _, v = by_hand.solve(lambda v: by_hand.crump(4, 0.5, 0.5 + v), 4 * 1.3)
    terms = {
        "coefficient": 10 * (1 + v / 0.5) ** 1.5 - 9,
        "head": 150 * HEAD_ERROR / 0.5,
        "width": 0.05,
    }
    flow = exact(CRUMP, 0.5)
    assert uncertainty(flow)[0] == pytest.approx(math.hypot(*terms.values()))


def test_the_station_s_own_instruments_count():
    flow = exact(
        PLATE, 0.4, gauge_error=0.02, resolution=0, zero_error=0, reading_sd=0, width_error=0
    )
    assert uncertainty(flow)[0] == pytest.approx(math.hypot(1.5, 150 * 0.02 / 0.4))


def test_no_uncertainty_where_no_source_gives_one():
    assert np.isnan(uncertainty(exact([EVERY_TYPE["v_notch"]], 0.3))[0])
    assert np.isnan(uncertainty(exact([crest("thin_plate", pool_depth=0.2)], 0.6))[0])


@pytest.mark.parametrize(
    ("crests", "fields", "words"),
    [
        (TWO_CRUMPS, {"method": "wrc", "dividing_walls": "yes"}, "without dividing walls"),
        ([PLATE[0], TWO_CRUMPS[1]], {"method": "wrc"}, "all plates or all Crump"),
        (THREE_PLATES, {"method": "wessels"}, "Crump crests"),
        (TWO_CRUMPS, {"method": "wessels", "dividing_walls": "yes", "gauged_crest": 2}, "lowest"),
        ([EVERY_TYPE["sluicing_flume"], crest("thin_plate", level=0.5)], {}, "beside Crump"),
        ([crest(formula="rehbock")], {}, "crests.formula"),
        ([crest("parshall", 0.2)], {}, "Parshall throat"),
    ],
)
def test_unsupported_structures_are_refused_by_name(crests, fields, words):
    with refused("invalid", words):
        network(crests, **fields).station("S")


@pytest.mark.parametrize(
    ("crests", "reading", "words"),
    [
        (PLATE, {"crest_tapping": 0.2}, "crest_tapping"),
        (TWO_CRUMPS, {"stage_2": 0.5}, "dividing walls"),
    ],
)
def test_unsupported_readings_are_refused_by_name(crests, reading, words):
    found = rating_core.compute_discharge(network(crests), [{"stage": 0.5, **reading}])
    assert found["flags"][0] == "not_rated"
    assert words in found.attrs["errors"][0]


@pytest.mark.parametrize(
    ("crests", "walls", "expected"),
    [
        (TWO_CRUMPS, "no", "wessels (crump)"),
        ([{**c, "type": "thin_plate"} for c in TWO_CRUMPS], "no", "wrc, low notch alone"),
        (TWO_CRUMPS, "yes", "standard (crump)"),
        (PLATE, "no", "standard (rehbock)"),
        ([PLATE[0], TWO_CRUMPS[1]], "no", "standard (imft, crump)"),
    ],
)
def test_default_method_and_formula(crests, walls, expected):
    assert history(crests, dividing_walls=walls).station.method_text == expected


@pytest.mark.parametrize("depth", [1.0, 0.0])
@pytest.mark.parametrize("crests", [THREE_PLATES, [crest("sharp_crested", 18)], [crest(width=18)]])
def test_very_many_stages_give_what_a_few_do(crests, depth):
    rating = history(crests, {"2025-01-01": box(18, depth + 0.03)}).latest
    stages = np.append(
        np.random.RandomState(0).uniform(-0.1, 2.6, 40_000), [np.nan, 0, 0.03, 0.3, 1e30, -1e30]
    )
    few = np.array_split(stages, 20)
    np.testing.assert_allclose(
        rating.exact(stages), np.concatenate([rating.exact(s) for s in few]), rtol=1e-6
    )
    rated = np.concatenate([rating.discharge(s) for s in few])
    np.testing.assert_allclose(rating.discharge(stages), rated, rtol=2e-5)
    np.testing.assert_array_equal(
        rating.flags(stages), np.concatenate([rating.flags(s) for s in few])
    )
