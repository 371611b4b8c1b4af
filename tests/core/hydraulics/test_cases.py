"""The networks of tests/data/cases that guard numbers, and new inputs of each kind."""

import datetime as dt
import re

import numpy as np
import pandas as pd
import pytest
from support import by_hand
from support.build import DATA, attributes, box, crest, exact, flags_of, history, network

import rating_core
from rating_core.readers import readings as reader

CASES = DATA / "cases"


def flows(name):
    return rating_core.compute_discharge(
        rating_core.read_network(CASES / name), CASES / name / "readings.csv"
    )


def record(name):
    built = rating_core.read_network(CASES / name)
    return rating_core.correct_record(built, CASES / name / "readings.csv").records["S"]


@pytest.mark.parametrize(
    ("name", "expected", "share"),
    [
        ("drowned_false_root", [22.66, 21.85, 20.38, 18.36], 1e-3),
        ("drowned_no_tailwater_bed", [22.17, 20.14, 15.54, 12.35, np.nan], 1e-3),
        ("angle_iron_rated_as_thin_plate", [0.092, 0.188, 0.333], 0.02),
        ("lone_plate_in_wide_pool", [0.863, 2.437], 1e-3),
        ("walled_end_bay_runs_to_bank", [7.743, 25.30, 60.98], 1e-3),
        ("walled_crump_dry_until_gauge_passes", [1.177, 1.259, 1.372], 1e-3),
        ("walls_in_sorted_rows", [2.952], 1e-3),
    ],
)
def test_flows_from_a_separate_calculation(name, expected, share):
    np.testing.assert_allclose(flows(name).discharge[-len(expected) :], expected, share)


@pytest.mark.parametrize(
    ("name", "reached"),
    [
        ("uncertainty_standard_too_narrow", [2.795]),
        ("many_notches", [0.070, 0.030]),
        ("wrc_crump_deep_pool_high_head", [27.88]),
    ],
)
def test_the_band_reaches_the_flow_that_was_measured_or_that_other_methods_give(name, reached):
    found = flows(name)
    assert (100 * np.abs(reached / found.discharge - 1) <= found.uncertainty_pct).all()


def test_an_assumed_bed_is_flagged_and_the_band_reaches_the_flow_without_it():
    found = flows("drowned_no_tailwater_bed")
    assert list(found["flags"]) == ["submerged;tailwater_bed_assumed"] * 4 + ["drowned"]
    still, _ = by_hand.solve(
        lambda v: by_hand.crump(10, 1, 1 + v) * by_hand.crump_factor(0.96 / (1 + v)), 15
    )
    assert found.uncertainty_pct[3] >= 100 * (still / found.discharge[3] - 1) > 70


def test_the_deepest_known_pool_stands_in_for_the_bed_downstream():
    surveys = {"2000-01-01": box(4, 0.9), "2025-01-01": box(4, 0.5)}
    assumed, given = (
        exact([crest()], 0.8, surveys, 0.72, tailwater_bed=bed) for bed in (None, -0.9)
    )
    assert assumed.discharge == pytest.approx(given.discharge)


def test_head_errors_are_steep_in_drowned_flow():
    assert (flows("drowned_uncertainty").uncertainty_pct >= [19, 28, 29]).all()


def test_a_notch_in_a_wide_pool_does_not_drift_as_a_full_width_plate_would():
    built = rating_core.read_network(CASES / "lone_plate_in_wide_pool")
    (assessment,) = rating_core.assess(built, dt.date(2026, 12, 1))
    assert assessment.status == "ok"
    assert rating_core.reproduce(rating_core.adopt(assessment).history_row).note == ""


def test_one_formula_serves_every_survey_of_a_lone_plate():
    surveys = {"2020-01-01": box(4, 1), "2025-01-01": [(-3, 2), (-3, -1), (7, -1), (7, 2)]}
    assert (
        history([crest("thin_plate")], surveys).station.method_text
        == "standard (kindsvater_carter)"
    )


def test_weirs_unlike_any_tested_are_flagged_and_the_message_says_so():
    assert set(flows("many_notches")["flags"]) == {"untested"}
    assert (
        "unlike any"
        in attributes(rating_core.assess(rating_core.read_network(CASES / "many_notches"))[0])[
            "message"
        ]
    )


@pytest.mark.parametrize(
    ("crests", "width", "is_flagged"),
    [
        ([crest("thin_plate", 0.3), crest("thin_plate", 5, 0.3)], 5.3, True),
        ([crest("v_notch", 0.8, notch_angle=90), crest("thin_plate", 5, 0.4)], 5.8, True),
        ([crest("crump", 2, z) for z in (0, 0.1, 0.2, 0.3, 0.4)], 10, True),
        ([crest("sharp_crested", 3)], 12, True),
        ([crest("sharp_crested", 3)], 3.2, False),
        ([crest("crump", 3, z) for z in (0.3, 0, 0.3, 0.6)], 12, False),
    ],
)
def test_other_weirs_unlike_any_tested(crests, width, is_flagged):
    assert ("untested" in flags_of(exact(crests, 0.5, {"2025-01-01": box(width, 1)}))) == is_flagged


def test_water_over_the_banks_is_flagged_from_the_survey_or_from_the_level_given():
    found = flows("floodplain_unflagged")
    assert list(found["flags"]) == ["", *["above_structure;estimated"] * 2]
    assert found.uncertainty_pct[1] > 20 > 5 > found.uncertainty_pct[0]
    walled = exact([crest()], [0.69, 0.71], {"2025-01-01": box(4, 1)}, bank_level=0.7, max_stage=1)
    assert [flags_of(walled, 0), flags_of(walled, 1)] == [[""], ["above_structure"]]


@pytest.mark.parametrize("by_chainage", [1, -1])
@pytest.mark.parametrize("by_level", [1, -1])
def test_a_survey_sorted_in_a_spreadsheet_keeps_its_walls(by_chainage, by_level):
    bed = [
        (-2, 3),
        (0, 2),
        (0, -0.4),
        (1, -0.4),
        (1, -1),
        (3, -1.1),
        (3, -0.6),
        (4, -0.5),
        (4, 2),
        (6, 3),
    ]
    rows = sorted(bed, key=lambda point: (by_chainage * point[0], by_level * point[1]))
    pool = history([crest()], {"2025-01-01": rows}, weir_start=0).pools[0]
    assert pool.ap == pytest.approx(0.4 + 2 * 1.05 + 0.55)


def test_agencies_names_for_a_type_and_a_unit():
    station = rating_core.read_network(CASES / "agency_type_names").station("A1")
    assert [each.type.name for each in station.crests] == ["crump", "crump"]
    assert list(station.gaugings.discharge) == [0.35, 0.5]


def test_a_gap_that_holds_the_flood_is_told_and_the_record_is_not_called_whole():
    summary = record("flood_peak_dropped").summary
    assert all(
        words in summary for words in ("2021-01-28 holds a flood", "some 30 %", "99.6 % complete")
    )
    assert not re.search(r"\d,\d\d[1-9]\b", summary)


def test_a_change_of_logging_interval_loses_nothing():
    assert "(98 % complete)" in record("logger_interval_changed").summary


STEADY = [crest("thin_plate", pool_depth=1)]


def record_at(minutes, stage=0.5):
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(minutes, "min")
    return pd.DataFrame({"time": times, "stage": stage})


@pytest.mark.parametrize("part_rows", [50_000, 23])
@pytest.mark.parametrize("direction", [1, -1])
def test_a_gap_is_judged_by_the_steps_around_it(tmp_path, monkeypatch, part_rows, direction):
    monkeypatch.setattr(reader, "PART_ROWS", part_rows)
    steps = [*[5] * 30, 400, *[5] * 20, *[60] * 30, 600, *[60] * 12, *[1440] * 15, *[15] * 40]
    record_at(np.cumsum([0, *steps]))[::direction].to_csv(tmp_path / "r.csv", index=False)
    found = rating_core.correct_record(network(STEADY), tmp_path / "r.csv").records["S"]
    assert found.volume == pytest.approx(by_hand.rehbock(4, 0.5, 1) * 60 * (sum(steps) - 1000))


@pytest.mark.parametrize(
    "days",
    [[0, 314, 781], [0, 365], 365 * np.arange(12), np.cumsum([20, 45, 31, 60, 15, 38, 70, 25])],
)
def test_yearly_peaks_and_spot_readings_make_no_volume(days):
    result = rating_core.correct_record(network(STEADY), record_at(1440 * np.array(days)))
    assert (result.records, "Yearly peaks" in result.errors[0]) == ({}, True)


@pytest.mark.parametrize(("lost", "is_flood"), [(slice(503, 520), True), (slice(100, 120), False)])
def test_a_logger_that_fails_in_a_flood_is_told_of(lost, is_flood):
    hours = np.arange(1000)
    readings = record_at(60 * hours, 0.1 + 0.8 * np.exp(-(((hours - 505) / 8) ** 2)))
    found = rating_core.correct_record(network(STEADY), readings.drop(hours[lost])).records["S"]
    assert ("holds a flood" in found.summary) == is_flood


def test_a_drowned_flood_between_two_low_daily_readings_is_told_of():
    readings = record_at(1440 * np.arange(60), 0.1).assign(tailwater=-0.5)
    for stage, is_flood in ((1.0, True), (0.12, False)):
        readings.loc[30, ["stage", "tailwater"]] = stage
        found = rating_core.correct_record(network(STEADY), readings).records["S"]
        assert ("holds a flood" in found.summary) == is_flood


def test_past_a_fold_there_is_no_value_rather_than_a_jump():
    tailwater = np.linspace(0.68, 0.724, 200)
    flow = exact(
        [crest(pool_depth=0.25)], np.full(200, 0.724), tailwater=tailwater, tailwater_bed=-1.1
    )
    given = flow.discharge[np.isfinite(flow.discharge)]
    assert given.size > 100
    assert np.abs(np.diff(given)).max() < 0.05 * given[0]


@pytest.mark.filterwarnings("error::UserWarning")
def test_regular_but_sparse_readings_make_a_volume_with_a_caution(tmp_path):
    result = rating_core.correct_record(
        network(STEADY), record_at(1440 * 92 * np.arange(17)), folder=tmp_path
    )
    assert result.records["S"].volume == pytest.approx(by_hand.rehbock(4, 0.5, 1) * 86400 * 92 * 16)
    assert "92 days apart" in result.records["S"].summary
