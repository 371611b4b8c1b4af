"""Time that repeats or steps back is read rightly, or is asked about."""

import datetime as dt

import pytest
from support import by_hand
from support.build import crest, network
from support.errors import refused

import rating_core

FLOW, HOUR = by_hand.lone_crump(4, 0.5, 1), dt.timedelta(hours=1)


def hourly(start, count):
    return [dt.datetime.fromisoformat(start) + hour * HOUR for hour in range(count)]


@pytest.fixture
def corrected(tmp_path):
    def corrected(rows, **profile):
        rows = [row if isinstance(row, tuple) else (row, 0.5) for row in rows]
        (tmp_path / "r.csv").write_text("Time,Stage (m)\n" + "".join(f"{t},{h}\n" for t, h in rows))
        weir = network([crest(pool_depth=1)], options=rating_core.ReadOptions(profile=profile))
        return rating_core.correct_record(weir, tmp_path / "r.csv", folder=tmp_path / "out")

    return corrected


def hours_of(result):
    return result.records["S"].volume / FLOW / 3600


def test_a_few_rivals_are_left_out_and_flagged(corrected, tmp_path):
    times = hourly("2025-03-01", 301)
    result = corrected([*times[:100], (times[100], 3.0), *times[100:]])
    assert 298 * 0.999 < hours_of(result) < 300 * 1.001
    assert "2 readings whose time has another stage" in " ".join(result.notes)
    series = (tmp_path / "out" / "series.csv").read_text(encoding="utf-8-sig")
    assert series.count("duplicate_time") == 2


def test_over_one_in_a_hundred_are_a_question(corrected):
    times = hourly("2025-03-01", 101)
    rows = [*times[:50], (times[50], 3.0), *times[50:]]
    with refused("question", "Line 53 ", "line 52") as asked:
        corrected(rows)
    assert hours_of(corrected(rows, **asked.value.answers["The last"])) == pytest.approx(100, 1e-3)


def test_rows_that_are_only_copied_count_once(corrected):
    times = hourly("2025-03-01", 25)
    assert hours_of(corrected([*times, *times[5:10]])) == pytest.approx(24, 1e-3)


def test_years_out_of_order_are_put_in_order(corrected):
    years = [hourly(f"{year}-01-01", 8760) for year in (2022, 2023, 2021)]
    result = corrected([time for year in years for time in year])
    assert hours_of(result) == pytest.approx(3 * 8760 - 1, 3e-4)


def test_the_hour_that_comes_twice_as_summer_time_ends_is_kept(corrected):
    true = [dt.datetime(2025, 10, 25, 22) + step * HOUR / 4 for step in range(33)]
    clock = [time + HOUR * (time < dt.datetime(2025, 10, 26, 1)) for time in true]
    result = corrected([(time, 0.5 + step / 1e5) for step, time in enumerate(clock)])
    assert hours_of(result) == pytest.approx(8, 1e-3)
    assert "summer time ends" in " ".join(result.notes)


def test_midnight_under_the_old_day_belongs_to_the_next(corrected):
    times = hourly("2025-03-01 01:00", 72)
    written = [time - 24 * HOUR * (time.hour == 0) for time in times]
    daily = corrected(written).records["S"].daily
    assert list(daily.complete_pct) == pytest.approx([100 * 23 / 24, 100, 100, 0])


def test_a_mistyped_year_is_asked_about(corrected):
    times = hourly("2025-03-01", 200)
    times[100:120] = [time.replace(year=2015) for time in times[100:120]]
    with refused("question", "line 102 "):
        corrected(times)
