"""The statistics of a made-up record with gaps agree with pandas, and reach the yearbook."""

import numpy as np
import pandas as pd
import pytest
from support.build import crest, history, network

import rating_core
from rating_core.records.packing import Series
from rating_core.records.traces import Traces
from rating_core.records.yearbook import water_years

WEIR = [crest(pool_depth=1.5)]


@pytest.fixture(scope="module")
def made_up(tmp_path_factory):
    """The folder, the record, each reading's flow, and the means of the complete days."""
    folder, generator = tmp_path_factory.mktemp("record"), np.random.RandomState(1)
    times = pd.date_range("2022-11-17 05:00", "2025-02-03", freq="60min")
    storms = generator.exponential(0.1, times.size) * (generator.rand(times.size) < 0.004)
    hours = np.arange(900)
    stage = 0.1 + np.convolve(storms, np.exp(-hours / 200) - np.exp(-hours / 9))[: times.size]
    for start in generator.randint(0, times.size, 25):
        stage[start : start + generator.randint(8, 150)] = np.nan
    readings = pd.DataFrame({"time": times, "stage": stage})
    own = network(WEIR, catchment_km2=120, name="<b>Beck")
    record = rating_core.correct_record(own, readings, folder=folder).records["S"]
    flow = pd.read_csv(folder / "series.csv", index_col="time", parse_dates=True).discharge
    by_hour = ((flow + flow.shift(-1)) / 2).resample("D")
    return folder, record, flow, by_hour.mean().where(by_hour.count() == 24)


def in_year(series, label):
    return series[f"{label[:4]}-10-01" : f"{int(label[:4]) + 1}-09-30"]


def test_each_year_s_figures(made_up):
    folder, _, flow, means = made_up
    annual = pd.read_csv(folder / "annual.csv")
    assert list(annual.water_year) == ["2022/23", "2023/24", "2024/25"]
    for year in annual.itertuples():
        days, readings = in_year(means, year.water_year), in_year(flow, year.water_year)
        volume = in_year((flow + flow.shift(-1)) * 1800, year.water_year).sum()
        assert pd.Timestamp(year.peak_time) == readings.idxmax()
        assert [
            year.peak_m3s,
            year.min_daily_m3s,
            year.min_7day_m3s,
            year.runoff_mm,
        ] == pytest.approx(
            [readings.max(), days.min(), days.rolling(7).mean().min(), volume / 120e3], rel=1e-5
        )


def test_flow_duration(made_up):
    folder, _, _, means = made_up
    ranked, duration = (
        means.dropna().sort_values(ascending=False),
        pd.read_csv(folder / "duration.csv"),
    )
    assert list(duration.discharge) == pytest.approx(list(ranked), rel=1e-5)
    ranks = ranked.rank(ascending=False, method="first")
    assert list(duration.exceeded_pct) == pytest.approx(list(100 * ranks / (len(ranked) + 1)))


def test_grades_follow_the_margin(made_up):
    folder, _, _, means = made_up
    daily = pd.read_csv(folder / "daily.csv")
    labels = ["excellent", "good", "fair", "poor"]
    expected = pd.cut(
        100 * daily.margin_m3 / daily.volume_m3, [0, 5, 10, 15, np.inf], labels=labels
    )
    expected = expected.astype(object).where(means.notna().to_numpy(), "")
    assert list(daily.grade.fillna("")) == list(expected)
    assert set(expected) == {"", *labels}


def test_the_yearbook(made_up):
    folder, record, flow, means = made_up
    year, months = water_years(record)[1]
    days = in_year(means, "2023")
    by_month = days.groupby(days.index.to_period("M")).agg(["mean", "max", "min", "count"])
    figures = [[each.mean, each.highest, each.lowest, each.complete_days] for each in months]
    assert np.array(figures) == pytest.approx(by_month.to_numpy(), rel=1e-5)
    assert months[4].peak[0] == pytest.approx(flow["2024-02"].max(), rel=1e-5)
    ranked = np.sort(days.dropna())[::-1]
    place = 0.95 * (ranked.size + 1) - 1
    q95 = ranked[int(place)] + place % 1 * (ranked[int(place) + 1] - ranked[int(place)])
    assert [year.exceeded[50], year.exceeded[95]] == pytest.approx([days.median(), q95], rel=1e-5)
    page = (folder / "S.yearbook.html").read_text(encoding="utf-8")
    assert (page.count("<h1"), page.count("<svg"), "<b>Beck" in page) == (3, 3, False)
    assert f"on {days.idxmin():%Y-%m-%d}" in page


def test_no_peak_vanishes_when_thirty_years_are_thinned_and_no_line_crosses_a_gap():
    seconds = np.delete(np.arange(30 * 43_830) * 720.0, slice(600_000, 640_000))
    stage = 0.3 + 0.1 * np.sin(seconds / 5e6)
    traces = Traces.of(history(WEIR), Series({"clock": seconds, "stage": stage}))
    peaks = np.arange(1234, seconds.size, 99_991)
    stage = stage.copy()
    stage[peaks] = 1 + np.arange(peaks.size)
    _, drawn = traces.thinned(stage, seconds[0], seconds[-1], 400)
    assert list(drawn[drawn > 0.5]) == list(stage[peaks])
    assert (drawn.size < 810, np.isnan(drawn).sum()) == (True, 1)
