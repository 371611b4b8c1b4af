"""Rating history, volumes and gaugings, on made-up histories whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from support import by_hand
from support.build import PLATE, TODAY, box, crest, network

import rating_core
from rating_core import ConversionOptions
from rating_core.outputs.figures.records import hydrograph_series
from rating_core.rating.statistics import t_critical
from rating_core.readers import readings as reader

SILTING = {"2020-01-01": box(4, 1.2), "2022-01-01": box(4, 0.3)}
STEADY = [crest("thin_plate", pool_depth=1)]
FLOW = by_hand.rehbock(4, 0.5, 1)


def record_of(times, stage=0.5, start=10, **options):
    readings = pd.DataFrame({"time": times, "stage": stage})
    return rating_core.correct_record(
        network(STEADY), readings, ConversionOptions(**options), start
    ).records["S"]


def test_a_known_flow_is_recovered_and_the_old_rating_misses_what_is_reported():
    times = pd.date_range("2020-01-01", "2022-01-01", freq="360min")
    true_flow = 2.5 + 2 * np.sin(np.linspace(0, 40, len(times))) ** 3
    share = np.cumsum(true_flow**2) / (true_flow**2).sum()
    stages = np.array(
        [
            optimize.brentq(lambda h, q=q, p=p: by_hand.rehbock(4, h, p) - q, 0.01, 1)
            for q, p in zip(true_flow, 1.2 - 0.9 * share)
        ]
    )

    def volume(flow):
        return (flow[1:] + flow[:-1]).sum() / 2 * 6 * 3600

    record = rating_core.correct_record(
        network(PLATE, SILTING), {"time": times, "stage": stages}
    ).records["S"]
    truly_missed = volume(true_flow) - volume(by_hand.rehbock(4, stages, 1.2))
    assert record.volume == pytest.approx(volume(true_flow), rel=0.005)
    assert truly_missed > 0.03 * volume(true_flow)
    assert record.missed == pytest.approx(truly_missed, rel=0.01)
    assert record.missed_pct == pytest.approx(100 * truly_missed / volume(true_flow), abs=0.05)


@pytest.mark.parametrize(
    ("time", "fields", "options", "depth", "flags"),
    [
        ("2020-12-31 12:00", {}, {}, 0.75, ""),
        ("2020-12-31 12:00", {}, {"stepped": True}, 1.2, ""),
        (
            "2020-12-31 12:00",
            {"cleared_on": "2020-06-01"},
            {},
            1.2 - 0.9 * 213.5 / 579,
            "after_clearing",
        ),
        ("2020-12-31 12:00", {"cleared_on": "2021-06-01"}, {}, 1.2, ""),
        ("2019-01-01", {}, {}, 1.2, "outside_surveys"),
        ("2023-01-01", {}, {}, 0.3, "outside_surveys"),
        (None, {}, {}, 0.3, ""),
    ],
)
def test_each_reading_takes_the_pool_of_its_day(time, fields, options, depth, flags):
    found = rating_core.compute_discharge(
        network(PLATE, SILTING, **fields),
        [{"time": time, "stage": 0.3}],
        ConversionOptions(**options),
    )
    assert found["discharge"][0] == pytest.approx(by_hand.rehbock(4, 0.3, depth), rel=1e-5)
    assert found["flags"][0] == flags


def test_daily_means_are_weighted_by_time():
    record = record_of(
        ["2024-01-01 00:00", "2024-01-01 01:00", "2024-01-02 00:00"],
        [0.2, 0.5, 0.5],
        max_gap_hours=24,
    )
    expected = ((by_hand.rehbock(4, 0.2, 1) + FLOW) / 2 + 23 * FLOW) / 24
    assert record.daily.mean_m3s[0] == pytest.approx(expected)


def test_gaps_are_left_out_flagged_and_drawn_open():
    times = pd.date_range("2024-01-01", "2024-01-04", freq="60min")
    times = times[(times <= "2024-01-01 18:00") | (times >= "2024-01-03")]
    record = record_of(times, np.where(times == "2024-01-03 12:00", np.nan, 0.5), as_logged=True)
    assert list(record.daily.complete_pct[:3]) == pytest.approx([75, 0, 100 * 22 / 24])
    assert np.isnan(record.daily.mean_m3s[1])
    assert record.volume == pytest.approx(FLOW * 40 * 3600)
    assert record.monthly.complete_pct[0] == pytest.approx(100 * 40 / (31 * 24))
    assert {flag.name: n for flag, n in record.flag_counts.items()} == {
        "MISSING": 1,
        "AFTER_GAP": 1,
    }
    assert np.isnan(hydrograph_series(record.volumes)[1]).sum() == 2


@pytest.mark.parametrize(
    ("start", "years", "days"),
    [(10, ["2022/23", "2023/24"], [273, 93]), (1, ["2023", "2024"], [365, 1])],
)
def test_the_water_year_can_start_in_any_month(start, years, days):
    annual = record_of(pd.date_range("2023-01-01", "2024-01-01"), start=start).annual
    assert list(annual.water_year) == years
    assert list(annual.volume_m3.fillna(0) / FLOW / 86400) == pytest.approx(days)


@pytest.mark.parametrize("direction", [1, -1])
def test_a_record_read_in_parts_gives_the_same_volume(tmp_path, monkeypatch, direction):
    monkeypatch.setattr(reader, "PART_ROWS", 7)
    times = pd.date_range("2024-01-01", periods=101, freq="60min")[::direction]
    pd.DataFrame({"time": times, "stage": 0.5}).to_csv(tmp_path / "r.csv", index=False)
    record = rating_core.correct_record(network(STEADY), tmp_path / "r.csv").records["S"]
    assert record.volume == pytest.approx(FLOW * 100 * 3600)


def gauged(residuals):
    rows = [
        {"time": f"{2000 + i}-01-01", "stage": 0.5, "q": FLOW * (1 + r / 100)}
        for i, r in enumerate(residuals)
    ]
    return rating_core.assess(network(STEADY, gaugings=rows), TODAY)[0]


def test_bias_and_trend_agree_with_scipy():
    residuals = 3 + 0.4 * np.arange(12) + np.random.RandomState(1).normal(0, 2, 12)
    assessment = gauged(residuals)
    check, fit = assessment.gaugings, stats.linregress(np.arange(12), residuals)
    interval = stats.t.interval(0.95, 11, residuals.mean(), stats.sem(residuals))
    assert (check.bias - check.margin, check.bias + check.margin) == pytest.approx(interval)
    assert (check.trend.slope, check.trend.p_value) == pytest.approx(
        (fit.slope, fit.pvalue), rel=0.01
    )
    assert "a significant bias" in check.summary
    assert (assessment.status, assessment.reason) == ("recalibrate", "gaugings")


def test_scatter_alone_stays_out_of_the_message():
    assert "gaugings" not in rating_core.station_table([gauged([2, -2, -1, 1.5])]).message[0]


@pytest.mark.parametrize("freedom", [1, 2, 3, 10, 75])
def test_student_s_t(freedom):
    assert t_critical(0.95, freedom) == pytest.approx(stats.t.ppf(0.975, freedom))


def test_a_blank_tailwater_among_others_is_flagged():
    found = rating_core.compute_discharge(
        network(STEADY), {"stage": [0.5] * 3, "tailwater": [-0.1, None, 0.3]}
    )
    assert list(found["flags"]) == ["", "no_tailwater", "submerged"]
