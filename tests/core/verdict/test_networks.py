"""The networks of tests/data/cases/networks. The right values were given with each case."""

import datetime as dt
from functools import cache

import pytest
from support.build import DATA, found

import rating_core
from rating_core.verdict.wording import task_of

NETWORKS, DAY = DATA / "cases" / "networks", dt.date(2026, 12, 1)


@cache
def case(name):
    return rating_core.assess(rating_core.read_network(NETWORKS / name), DAY)[0]


def flows(name, readings=None):
    network = rating_core.read_network(NETWORKS / name)
    return rating_core.compute_discharge(network, readings or NETWORKS / name / "readings.csv")


@cache
def record(name):
    network = rating_core.read_network(NETWORKS / name)
    return rating_core.correct_record(network, NETWORKS / name / "readings.csv").records["S"]


@pytest.mark.parametrize(
    ("name", "status", "reason", "first_finding"),
    [
        ("part_of_the_pool_surveyed", "survey_due", "check_data", "part_surveyed"),
        ("second_survey_turns_red_green", "recalibrate", "pool", "drift"),
        ("two_surveys_trend_ignored", "survey_due", "forecast", "forecast"),
        ("record_flood_since_survey", "survey_due", "flood", "record_flood"),
        ("flood_gaugings_set_aside", "recalibrate", "gaugings", "gauging_stage"),
        ("zero_flow_gaugings_ignored", "watch", "gaugings", "no_flow_seen"),
        ("zero_slip_not_dated", "recalibrate", "gaugings", "gauging_slip"),
        ("seasonal_weed_calibrated_all_year", "recalibrate", "gaugings", "gauging_season"),
        ("low_notch_phantom_drift_crump", "ok", None, "drift"),
        ("wessels_table_told_to_rerate", "ok", None, "no_drift"),
        ("low_notch_phantom_drift_plate", "watch", "pool", "drift"),
        ("v_notch_told_to_dig", "ok", None, "no_drift"),
    ],
)
def test_the_verdict(name, status, reason, first_finding):
    assessment = case(name)
    assert (*assessment.outcome, assessment.findings[0].kind) == (status, reason, first_finding)


def test_the_as_built_pool_outranks_the_first_survey():
    assert case("second_survey_turns_red_green").drift.pct == pytest.approx(-10.8, abs=0.05)


def test_a_record_flood_is_sized():
    assert found(case("record_flood_since_survey"), "record_flood")["times"] == pytest.approx(
        4, abs=0.3
    )


def test_a_slip_of_the_gauge_is_dated_and_sized():
    slip = found(case("zero_slip_not_dated"), "gauging_slip")
    assert slip["dates"] == (dt.date(2024, 2, 29), dt.date(2024, 4, 29))
    assert (slip["cm"], slip["reads"]) == (pytest.approx(4, abs=0.3), "low")


def test_a_season_is_named_and_left_out_of_the_calibration():
    name = "seasonal_weed_calibrated_all_year"
    # The weed lasts to October, in which month nobody gauged.
    assert found(case(name), "gauging_season")["months"] == (7, 8, 9)
    assert task_of(case(name)) == "review"
    assert flows(name).discharge[0] == pytest.approx(0.316, rel=0.01)


def test_a_low_notch_flows_as_it_would_alone():
    flow = flows("low_notch_phantom_drift_plate", {"stage": [0.45]})
    assert (flow.discharge[0], flow["flags"][0]) == (pytest.approx(1.051, abs=0.001), "")


def test_the_band_of_a_drowned_plate_holds_both_sources():
    flow = flows("drowned_plate_silted_pool").iloc[0]
    assert flow.discharge == pytest.approx(2.62, abs=0.005)
    assert abs(2.48 / flow.discharge - 1) < flow.uncertainty_pct / 100


@pytest.mark.parametrize(
    ("name", "millions", "words"),
    [
        ("dig_then_resilt_unflagged", 2.48, "when the bed moved"),
        ("as_built_pool_ignored_in_record", 2.76, "when the bed moved"),
        ("record_12_years_past_survey", 3.67, "12.4 years past the last survey"),
        ("unrecorded_dig_spread_over_years", 5.99, "add the date of that clearing"),
        ("silt_came_with_floods", 0.21, "when the bed moved"),
    ],
)
def test_the_margin_holds_the_volume_missed_and_says_why_it_is_wide(name, millions, words):
    assert abs(record(name).missed - 1e6 * millions) <= record(name).missed_margin
    assert words in record(name).summary


@pytest.mark.parametrize(
    ("name", "millions"),
    [
        ("dig_then_resilt_unflagged", 2.48),
        ("as_built_pool_ignored_in_record", 2.76),
        ("silt_came_with_floods", 0.21),
    ],
)
def test_the_volume_missed_is_near_the_truth_where_the_history_is_known(name, millions):
    assert record(name).missed == pytest.approx(1e6 * millions, rel=0.2)


def test_readings_are_flagged_from_a_clearing_to_the_next_survey():
    days = (dt.date(2026, 6, 1) - dt.date(2020, 7, 1)).days
    assert record("dig_then_resilt_unflagged").flag_counts[rating_core.Flag.AFTER_CLEARING] == days
