"""The rating in force, and the evidence against it, on inputs unlike the stored cases."""

import datetime as dt
import re
import string

import numpy as np
import pytest
from scipy import stats
from support import by_hand, simulation
from support.build import PLATE, assessed, attributes, box, crest, found, network, read_csv
from support.sampling import seeds

import rating_core
from rating_core.example.tables import example_tables
from rating_core.rating.calibration.departures import Residuals, find_departures
from rating_core.readers.network.building import build_network
from rating_core.verdict.findings import PHRASES

ONE = {"2025-06-01": box(4, 1)}
TWO = {"2015-01-01": box(4, 1), **ONE}


def table(depth=1.0, factor=1.0, figures=4, **more):
    flows = ((h / 10, factor * by_hand.rehbock(4, h / 10, depth)) for h in range(1, 11))
    return [{"stage": h, "discharge": float(f"{q:.{figures}g}"), **more} for h, q in flows]


def with_table(rows, surveys=ONE, **fields):
    return assessed(PLATE, surveys, tables={"agency_ratings": rows}, **fields)


def gauged(percents, surveys=TWO, depth=1.0, stages=None, **columns):
    stages = (
        np.resize([0.3, 0.8, 0.5, 0.2, 0.9, 0.6, 0.4], len(percents)) if stages is None else stages
    )
    rows = [
        {
            "time": dt.date(2016, 1, 1) + dt.timedelta(120 * index),
            "stage": stage,
            "discharge": by_hand.rehbock(4, stage, depth) * (1 + percent / 100),
            **{name: cells[index] for name, cells in columns.items()},
        }
        for index, (stage, percent) in enumerate(zip(stages, percents))
    ]
    return assessed(PLATE, surveys, gaugings=rows)


def scatter(count, seed=0):
    return np.random.RandomState(seed).normal(0, 2, count)


def test_one_survey_and_an_old_table_give_drift_missed_volume_and_a_dig():
    built = network(PLATE, {"2025-06-01": box(4, 0.5)}, tables={"agency_ratings": table(1.5)})
    (assessment,) = rating_core.assess(built, dt.date(2026, 1, 1))
    old, new = (by_hand.rehbock(4, 1, depth) for depth in (1.5, 0.5))
    assert assessment.outcome == ("recalibrate", "rating")
    assert assessment.drift.pct == pytest.approx(100 * (old / new - 1), abs=0.02)
    day = {"time": ["2025-07-01 09:00", "2025-07-02 09:00"], "stage": [1.0, 1.0]}
    missed = rating_core.correct_record(built, day).records["S"].missed
    assert missed == pytest.approx(86400 * (new - old), rel=1e-3)
    depth = -rating_core.plan_dig(assessment).level
    assert old / by_hand.rehbock(4, 1, depth) == pytest.approx(0.98, abs=1e-3)


def test_with_no_rating_known_nothing_pretends_to_be_in_force(tmp_path):
    assessment = assessed(PLATE, ONE)
    assert rating_core.rating_table([assessment]).q_in_force.isna().all()
    files, errors = rating_core.export_ratings([assessment], tmp_path, "rdb", in_force=True)
    assert (files, "not known" in errors[0]) == ([], True)


@pytest.mark.parametrize(
    ("rows", "outcome"),
    [
        (table(), ("ok", None)),
        (table(figures=2), ("ok", None)),
        (table(factor=1.014), ("ok", None)),
        (table(factor=1.03), ("watch", "rating")),
        (table(factor=0.93), ("recalibrate", "rating")),
        (table(factor=1000), ("survey_due", "check_data")),
        (table() + table(factor=1.3), ("survey_due", "check_data")),
        (table(factor=1.3, valid_from="2000-01-01") + table(valid_from="2020-01-01"), ("ok", None)),
        (table(valid_from="2000-01-01") + table(factor=1.3, valid_from="2030-01-01"), ("ok", None)),
    ],
)
def test_an_agency_s_table_counts_past_its_rounding_and_the_formula_s_own_error(rows, outcome):
    assert with_table(rows).outcome == outcome


def test_the_pool_is_named_where_it_explains_a_table_s_drift():
    surveys = {"2015-01-01": box(4, 1), "2025-06-01": box(4, 0.6)}
    values = attributes(with_table(table(), surveys))
    assert values["reason"] == "pool"
    assert values["pool_pct"] == pytest.approx(values["drift_pct"], abs=0.05)


def test_power_law_segments_are_a_rating_and_are_exported_as_one(tmp_path):
    segments = [
        {"stage_from": 0, "stage_to": 0.5, "c": 6, "zero": 0, "b": 1.5},
        {"stage_from": 0.5, "stage_to": 1, "c": 8.4, "zero": 0.1, "b": 1.5},
    ]
    assessment = assessed(PLATE, ONE, tables={"rating_segments": segments})
    expected = [6 * 0.255**1.5, 8.4 * 0.7**1.5]
    assert assessment.ratings.in_force.discharge([0.255, 0.8]) == pytest.approx(expected, rel=1e-4)
    assert assessment.outcome == ("recalibrate", "rating")
    (file,), _ = rating_core.export_ratings([assessment], tmp_path, in_force=True)
    exported = {row["stage (m)"]: float(row["discharge (m3/s)"]) for row in read_csv(file)}
    assert exported["0.8"] == pytest.approx(expected[1])


def test_drift_counts_over_the_stages_of_the_record():
    surveys = {"2015-01-01": box(4, 1), "2025-06-01": box(4, 0.6)}
    days = [dt.date(2024, 1, 1) + dt.timedelta(day) for day in range(400)]
    readings = [{"time": day, "stage": 0.4 if day.day == 1 else 0.2} for day in days]
    assessment = assessed(PLATE, surveys, tables={"readings": readings})
    assert (assessment.status, assessment.drift.at) == ("watch", 0.4)
    old, new = (sum(by_hand.rehbock(4, row["stage"], p) for row in readings[:-1]) for p in (1, 0.6))
    assert found(assessment, "volume")["share"] == pytest.approx(100 * (1 - old / new), abs=0.01)
    assert found(assessment, "assumed_top") is None
    assert assessed(PLATE, surveys, bank_level=0.7).drift.at == 0.7


def test_old_readings_keep_the_weir_and_the_gauge_of_their_day():
    crests = [crest("thin_plate"), crest("thin_plate", level=0.2, valid_from="2020-01-01")]
    events = [{"date": "2022-01-01", "kind": "gauge_zero", "value": -0.1}]
    built = network(crests, TWO, tables={"events": events})
    readings = {
        "time": ["2019-12-31 23:00", "2020-01-01 00:00", "2023-01-01 00:00"],
        "stage": [0.6] * 3,
    }
    expected = [by_hand.rehbock(4, h, p) for h, p in ((0.6, 1), (0.4, 1.2), (0.3, 1.2))]
    assert list(rating_core.compute_discharge(built, readings).discharge) == pytest.approx(
        expected, rel=1e-4
    )
    before, after = (rating_core.assess(built, dt.date(year, 1, 1))[0] for year in (2019, 2026))
    assert (before.reason, after.reason) == ("no_baseline", "weir_changed")
    assert (
        found(after, "weir_changed")["changes"]
        == "crest 1 is 0.200 m higher; the gauge zero is 0.100 m lower"
    )


def test_a_shift_in_the_gaugings_is_dated():
    assessment = gauged(scatter(20) + np.repeat([0, -12], [13, 7]))
    shift = found(assessment, "gauging_shift")
    assert assessment.outcome == ("recalibrate", "gaugings")
    assert shift["dates"] == tuple(dt.date(2016, 1, 1) + dt.timedelta(120 * n) for n in (12, 13))
    assert shift["pct"] == pytest.approx(-12, abs=2)


def test_a_fault_that_has_been_mended_no_longer_counts():
    assert gauged(scatter(20) + np.repeat([15, 0], 10)).status == "ok"


def test_a_run_of_one_sign_is_found_where_no_line_would_be():
    stages = np.random.RandomState(1).permutation(np.linspace(0.2, 1, 24))
    assessment = gauged(np.where((stages > 0.42) & (stages < 0.72), 9.0, -5.0), stages=stages)
    assert assessment.reason == "gaugings"
    assert found(assessment, "gauging_runs")["pct"] == pytest.approx(9, abs=0.1)


def test_each_gauging_counts_by_its_uncertainty_or_not_at_all():
    percents = np.resize([0.5, 14, -0.5, 12], 12)
    assert gauged(percents).reason == "gaugings"
    assert gauged(percents, uncertainty_pct=np.resize([3, 40], 12)).status == "ok"
    assert gauged(percents, use=np.resize(["yes", "no"], 12)).status == "ok"


@pytest.mark.parametrize(("place", "status"), [(4, "ok"), (11, "watch")])
def test_a_blunder_is_set_aside_and_named_but_the_latest_may_be_news(place, status):
    assessment = gauged(scatter(12) + 60 * (np.arange(12) == place))
    assert assessment.status == status
    assert found(assessment, "gauging_wild")["size"] == pytest.approx(60, abs=5)


@pytest.mark.parametrize("percents", [[25], [25, 24], [25, 27, 24]])
def test_even_a_few_gaugings_far_out_are_not_green(percents):
    assert gauged(percents).reason == "gaugings"


def test_gaugings_on_another_datum_are_not_green():
    rows = [{"stage": 1200 + h, "discharge": by_hand.rehbock(4, h, 1)} for h in (0.2, 0.4, 0.6)]
    assert assessed(PLATE, TWO, gaugings=rows).outcome == ("watch", "gaugings")


def test_gaugings_from_before_the_pool_silted_do_not_condemn_the_new_rating():
    rows = [
        {"time": f"{year}-01-01", "stage": h, "discharge": by_hand.rehbock(4, h, 1.5)}
        for year, h in zip(range(2000, 2012), np.resize([0.4, 0.9, 0.6], 12))
    ]
    assert (
        assessed(PLATE, {"2025-06-01": box(4, 0.5)}, gaugings=rows, rated_on="2025-06-01").status
        == "ok"
    )


def test_the_bias_is_tested_by_student_s_t_with_two_gaugings_more():
    values, ones = np.array([3.0, -1, 2, 0, -4]), np.ones(5)
    error = np.sqrt(((values**2).sum() + 2 * 5**2) / 6 / 5)
    least = stats.t.ppf(1 - 0.015 / 2, 6) * error
    for factor, count in ((0.99, 0), (1.01, 1)):
        residuals = Residuals(
            values + factor * least, 5 * ones, ones, ones, ones * np.nan, 150 * ones
        )
        assert len(find_departures(residuals).departures) == count


BOWL = [(0, 2), (2, -0.1), (5, -1.4), (9, -1.0), (14, -0.3), (20, -0.25), (22, 2)]
STEPPED = [crest("thin_plate", 6, 0), crest("thin_plate", 12, 0.3)]


@pytest.mark.parametrize(
    ("later", "kind"),
    [
        ([(x, z + 0.3) for x, z in BOWL], "datum_shift"),
        ([(22 - x, z) for x, z in BOWL[::-1]], "reversed"),
        ([*BOWL[:3], (7, 3.2), *BOWL[3:]], "spike"),
    ],
)
def test_a_slip_that_could_account_for_the_verdict_comes_first(later, kind):
    assessment = assessed(
        STEPPED, {"2020-01-01": BOWL, "2025-06-01": later}, weir_start=2, method="wrc"
    )
    assert (assessment.reason, assessment.findings[0].kind) == ("check_data", kind)


@pytest.mark.parametrize("move", [-7.5, 1.2, 100])
def test_a_moved_tape_is_aligned_and_the_silt_is_still_seen(move):
    silted = [(x, z + 0.5 * (z < -0.5)) for x, z in BOWL]
    moved, plain = (
        assessed(
            STEPPED,
            {"2020-01-01": BOWL, "2025-06-01": [(x + m, z) for x, z in silted]},
            weir_start=2,
        )
        for m in (move, 0)
    )
    assert moved.drift.pct == pytest.approx(plain.drift.pct, abs=0.01)
    assert (moved.outcome, plain.status) == (plain.outcome, "recalibrate")


def test_a_shallow_pool_is_surveyed_sooner():
    depths = (1.0, 1 / 2.25, 0.3)
    due = [assessed(PLATE, {"2020-01-01": box(4, depth)}).survey_by for depth in depths]
    assert [round((day - dt.date(2020, 1, 1)).days / 365.25, 1) for day in due] == [5, 3, 1]


def test_a_verdict_that_another_method_would_not_give_says_so():
    def imft(depth):
        def discharge(v):
            return (0.627 + 0.018 * (1 + v) / depth) * by_hand.KT * 4 * (1 + v) ** 1.5

        return by_hand.solve(discharge, 4 * (1 + depth))[0]

    assessment = assessed(PLATE, {"2010-01-01": box(4, 1), "2025-12-01": box(4, 0.755)})
    assert assessment.status == "watch"
    other = (
        f"by the IMFT formula, the rating error would be {100 * (1 - imft(1) / imft(0.755)):.1f} %"
    )
    assert other in attributes(assessment)["message"]


def test_no_phrase_shows_a_field_s_name():
    texts = [text for phrase in PHRASES.values() for text in (phrase.text, phrase.mend)]
    words = " ".join(part[0] for text in texts for part in string.Formatter().parse(text))
    assert not re.search(r"\w_\w", words)


def test_the_example_has_a_station_for_each_reason():
    reasons = {each.reason for each in rating_core.assess(build_network(example_tables()))}
    listed = "not_set_up bad_data cleared check_data shallow weir_changed pool rating gaugings"
    assert reasons == {None, *listed.split(), "no_survey", "old", "forecast", "no_baseline"}


def test_no_simulated_station_is_green_that_could_be_known_to_be_out():
    trials = [simulation.varied_trial(seed) for seed in range(200)]
    knowable = [trial.status for trial in trials if trial.is_knowable]
    sound = [trial.status for trial in trials if trial.out is not None and trial.out < 2]
    assert len(knowable) > 20
    assert "ok" not in knowable
    assert sound.count("ok") > 0.95 * len(sound) > 50


def test_gaugings_seldom_raise_a_false_alarm():
    tried = seeds(sample=80, whole=150)
    assert sum(map(simulation.gauging_alarm, tried)) <= 0.05 * len(tried)


def test_a_survey_s_noise_seldom_changes_the_verdict():
    assert sum(map(simulation.resurvey_flips, range(100))) < 3


def test_a_large_drift_that_two_noisy_levels_could_give_is_said_to_be_in_doubt():
    def verdict(left, right):
        later = [(0, 4), (0, left), (30, right), (30, 4)]
        surveys = {"2022-01-01": box(30, 0.3), "2025-06-01": later}
        return assessed([crest("crump", 30)], surveys, max_stage=0.8)

    ragged, even = verdict(-0.18, -0.26), verdict(-0.22, -0.22)
    assert ragged.outcome == even.outcome == ("recalibrate", "pool")
    assert found(ragged, "may_be_noise") is not None
    assert found(even, "may_be_noise") is None


def test_a_row_of_no_flow_is_not_excused_by_the_coarseness_of_its_table():
    rows = [{"stage": 0.1, "discharge": 0}, *table()[-2:]]
    assert with_table(rows).status == "recalibrate"


def test_a_crest_past_the_end_of_the_survey_is_not_taken_for_a_silted_one():
    surveys = {"2025-06-01": [(5.6, 2), (5.6, -1), (18, -1), (18, 2)]}
    assert assessed(STEPPED, surveys, weir_start=0).reason == "check_data"
