"""The worked examples and tables of ISO 14139, Corey and McFall, and the worked network."""

import numpy as np
import pytest
from support import by_hand
from support.build import DATA, WORKED, crest, exact, flags_of, read_csv

import rating_core
from rating_core.hydraulics.crests.crump import crump
from rating_core.hydraulics.iso_uncertainty import uncertainty

FOOT = 0.3048


def test_worked_network_to_a_tenth_of_a_per_cent():
    expected = read_csv(DATA / "worked_network_expected.csv")
    readings = [
        {"station_id": r["station_id"], "time": r["survey_date"], "stage": r["stage"]}
        for r in expected
    ]
    options = rating_core.ConversionOptions(exact=True, details=True)
    found = rating_core.compute_discharge(rating_core.read_network(WORKED), readings, options)
    assert len(found) == 20
    for name in ("ap_m2", "pe_m", "he_pe", "discharge"):
        assert list(found[name]) == pytest.approx([float(row[name]) for row in expected], rel=1e-3)


def test_iso_c1_flume_between_round_nosed_weirs():
    crests = [
        crest("round_nose", 10.1, 1.15, flow_length=1.8, pool_depth=1.15),
        crest("rectangular_flume", 1.5, 0, flow_length=2, pool_depth=0, approach_width=2.5),
    ]
    flow = exact(crests, 2.9, dividing_walls="yes", gauged_crest=1, max_stage=3)
    cd = (1 - 0.006 * 1.8 / 10.1) * (1 - 0.003 * 1.8 / 1.75) ** 1.5
    flanks, v = by_hand.solve(lambda v: cd * by_hand.KC * 10.1 * (1.75 + v) ** 1.5, 10.1 * 2.9)
    flume = (1 - 0.006 * 2 / 1.5) * by_hand.KC * 1.5 * (2.9 + v - 0.003 * 2) ** 1.5
    assert flow.discharge[0] == pytest.approx(flanks + flume)
    assert flow.discharge[0] == pytest.approx(56.80, rel=1e-3)  # as printed
    assert uncertainty(flow)[0] == pytest.approx(3.2, abs=0.05)


def test_iso_c1_separate_flank_weirs_count_as_one_crest():
    flank = {"flow_length": 1.8, "pool_depth": 1.15}
    flume = crest("rectangular_flume", 1.5, 0, flow_length=2, pool_depth=0, approach_width=2.5)
    crests = [
        crest("round_nose", 6.4, 1.15, **flank),
        flume,
        crest("round_nose", 3.7, 1.15, **flank),
    ]
    flow = exact(crests, 2.9, dividing_walls="yes", gauged_crest=1, max_stage=3)
    assert uncertainty(flow)[0] == pytest.approx(3.22, abs=0.05)


def test_iso_c2_crest_tapping_carried_to_the_gauged_bay():
    crests = [
        crest("crump", 6.1, 0.305, pool_depth=0.61),
        crest("crump", 3.05, 0, pool_depth=0.305),
    ]
    flow = exact(crests, 1.809, tapping=1.067, dividing_walls="yes", gauged_crest=1, max_stage=2)
    # 39.25 is from the annex's own 0.633 sqrt(g) H^1.5, with no boundary-layer term.
    to_annex = 0.633 / (1.163 * (2 / 3) ** 1.5) / (1 - 0.0003 / 1.6) ** 1.5
    assert flow.discharge[0] * to_annex == pytest.approx(39.25, abs=0.005)
    assert uncertainty(flow)[0] == pytest.approx(10.1, abs=0.2)
    assert "submerged" in flags_of(flow)


def test_iso_table_c2_has_no_boundary_layer_term():
    rows = read_csv(DATA / "iso_14139_table_c2.csv")
    assert len(rows) > 50
    for row in rows:
        flow = crump(1.0, np.inf, float(row["total_head_m"]))
        assert flow == pytest.approx(float(row["discharge_m2s"]), rel=2e-4, abs=1e-5)


def test_iso_table_c1_velocity_coefficient():
    rows = read_csv(DATA / "iso_14139_table_c1.csv")[1:]
    assert len(rows) == 76
    for row in rows:
        depth = 1 / float(row["head_over_depth"]) - 1
        heads = exact([crest(pool_depth=depth)], 1.0).parts[0].heads
        assert (heads.H[0] / heads.h[0]) ** 1.5 == pytest.approx(float(row["cv"]), rel=0.01)


def test_both_tables_of_corey_and_mcfall():
    rows = [row for row in read_csv(DATA / "corey_mcfall_tables.csv") if not row["note"]]
    width, reading, printed = (
        np.array([float(r[n]) for r in rows]) for n in ("width_ft", "reading_ft", "discharge_cfs")
    )
    contracted = [row["contracted"] == "yes" for row in rows]
    assert min(sum(contracted), len(rows) - sum(contracted)) > 200
    flow, _ = rating_core.rod_discharge(width * FOOT, reading * FOOT, contracted)
    # The tables were worked by hand, and the wider columns multiply a rounded first column.
    assert flow / FOOT**3 == pytest.approx(printed, rel=0.004, abs=0.0025)


@pytest.mark.parametrize(
    ("width", "reading", "contracted", "flag"),
    [
        (2, 0.2, False, ""),
        (2, 0.25, False, "out_of_range"),
        (2, 0.25, True, ""),
        (2, 0.33, True, "out_of_range"),
        (0.5, 0.2, False, "out_of_range"),
        (2, 0.05, False, "low_head"),
        (2, -0.1, False, "below_crest"),
        (2, np.nan, False, "missing"),
    ],
)
def test_rod_readings_outside_the_tests_are_flagged(width, reading, contracted, flag):
    _, flags = rating_core.rod_discharge(width * FOOT, reading * FOOT, contracted)
    assert rating_core.flag_text(flags[0]) == flag
