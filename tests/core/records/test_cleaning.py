"""A logger's faults are left out, checks correct it, and a real flood is never lost."""

import numpy as np
import pandas as pd
import pytest
from support.build import DATA, crest, network, read_csv
from support.importing import AT_THE_GAUGE, OFFICE, Folder

import rating_core
from rating_core import ConversionOptions
from rating_core.cli import main
from rating_core.readers import readings as reader
from rating_core.records import conversion

CASES = DATA / "cases" / "records"
WEIR = [crest(pool_depth=1.5)]
TIMES = pd.date_range("2025-03-01", periods=24 * 120, freq="60min")
CALM = 0.3 + 0.03 * np.sin(np.arange(TIMES.size) / 90)


def case(name, file="levels.csv", **tables):
    folder = CASES / name
    stations, crests = (folder / "net" / f"{table}.csv" for table in ("stations", "crests"))
    own = rating_core.make_network(stations, crests, **tables)
    return rating_core.correct_record(own, folder / file).records["A1"]


def flags_of(record):
    return {flag.name.lower(): count for flag, count in record.flag_counts.items()}


@pytest.fixture
def cleaned(tmp_path):
    def run(stage, times=TIMES, options=None, time_zone="", **tables):
        tables = {name: rows for name, rows in tables.items() if rows is not None}
        own = network(
            WEIR, gaugings=tables.pop("gaugings", None), tables=tables, time_zone=time_zone
        )
        readings = pd.DataFrame({"time": times, "stage": stage})
        record = rating_core.correct_record(own, readings, options, folder=tmp_path).records["S"]
        return pd.read_csv(tmp_path / "series.csv", dtype={"flags": str}).fillna(
            {"flags": ""}
        ), record

    return run


def checks_at(rows, stage=CALM):
    return [{"time": str(TIMES[row]), "stage": stage[row]} for row in rows]


def edit(action, first, last=None, **more):
    return {
        "time_from": str(TIMES[first]),
        "time_to": last and str(TIMES[last]),
        "action": action,
        **more,
    }


def test_spikes_are_left_out_and_named_with_their_volume():
    record, clean = case("spike"), case("spike", "clean.csv")
    assert record.volume == pytest.approx(clean.volume, rel=0.001)
    assert "3 spikes" in record.summary
    assert sum(f.volume for f in record.volumes.cleaning.faults) == pytest.approx(
        0.24 * clean.volume, rel=0.05
    )


def test_a_stuck_sensor_is_a_gap():
    assert flags_of(case("flatline"))["stuck"] > 200
    found = rating_core.correct_record(rating_core.read_network(CASES / "logger_stuck_counted"))
    record = found.records["S"]
    assert record.daily.complete_pct.sum() / 100 == pytest.approx(366 - 90, abs=0.2)
    assert "Left out: 1 stuck spell (from 2024-01-03" in record.summary


def test_a_sensor_out_of_the_water_is_a_gap_and_not_a_dry_river():
    record = case("out_of_water")
    assert (flags_of(record)["dropout"], "below_crest" in flags_of(record)) == (60, False)
    assert record.daily.mean_m3s.min() > 0.5


def test_a_step_is_named_until_checks_take_it_out():
    record, clean = case("datum_step"), case("datum_step", "clean.csv")
    assert "step of +0.151 m at 2025-03-06 00:00, with 410,000 m³ at stake" in record.summary
    assert record.volume - clean.volume == pytest.approx(410_000, rel=0.03)
    assert record.volume - record.volume_margin < clean.volume
    true = read_csv(CASES / "datum_step" / "clean.csv")
    checked = case("datum_step", checks=[true[30], true[200]])
    assert checked.volume == pytest.approx(clean.volume, rel=0.005)
    assert "at stake" not in checked.summary


def test_daily_means_are_days():
    record = case("daily_means")
    assert list(record.daily.mean_m3s) == pytest.approx([0.711, 0.711, 7.08, 0.711, 0.711], 1e-3)
    assert record.volume == pytest.approx(858_000, rel=1e-3)


def test_one_spike_does_not_say_dig_whether_the_record_is_imported_or_not(tmp_path):
    folder = CASES / "one_spike_says_dig"
    imported = Folder(folder).load(usual=False).network
    for own in (rating_core.read_network(folder), imported):
        (found,) = rating_core.assess(own, pd.Timestamp("2026-12-01").date())
        assert (found.status, found.drift.pct) == ("ok", pytest.approx(-0.5, abs=0.05))


def test_the_office_s_logger_is_corrected_by_its_staff_gauge():
    """Its gaugings lie up to 0.9 m from the logger, and must not count as checks."""
    profile = f'[{AT_THE_GAUGE}, {{"holds": "checks", "date_order": "dmy"}}]'
    own = Folder(OFFICE).load(usual=False, profile=profile).network
    record = rating_core.correct_record(own, None, ConversionOptions("MU02")).records["MU02"]
    year = record.annual.set_index("water_year").loc["2025/26"]
    assert year.volume_m3 == pytest.approx(13.8e6, rel=0.03)
    assert own.station("MU02").record_summary.stage.max() < 1.2


@pytest.mark.parametrize("minutes", [5, 15, 60, 360])
@pytest.mark.parametrize("hours_to_fall", [0.7, 3, 30])
def test_a_real_flood_is_never_left_out(cleaned, minutes, hours_to_fall):
    """Each rises within one reading, and may be gone in a few."""
    hours = np.arange(3000) * minutes / 60
    generator, stage = np.random.RandomState(minutes), 0.2 + 0.01 * np.sin(hours / 20)
    for start in hours[100::290]:
        fall = np.exp(-np.maximum(hours - start, 0) / hours_to_fall)
        stage += generator.uniform(0.1, 0.7) * fall * (hours >= start)
    series, record = cleaned(stage.round(3), TIMES[0] + pd.to_timedelta(hours, "h").round("s"))
    assert list(series.stage_used) == list(stage.round(3))
    assert "at stake" not in record.summary


def test_a_river_that_dries_up_is_no_fault(cleaned):
    series, _ = cleaned(np.maximum(0.2 * np.sin(np.arange(TIMES.size) / 200), -0.05).round(3))
    assert not series["flags"].str.contains("stuck|dropout|spike").any()


def test_drift_is_spread_between_checks_and_held_outside_them(cleaned):
    drift = np.interp(np.arange(TIMES.size), [500, 1200, 2000], [0.01, 0.06, 0.04])
    assert "does not cover drift" in cleaned(CALM + drift)[1].summary
    series, record = cleaned(CALM + drift, checks=checks_at([500, 1200, 2000]))
    assert list(series.stage_used) == pytest.approx(CALM, abs=2e-5)
    assert list(series.stage) == pytest.approx(CALM + drift)
    assert series["flags"].str.contains("adjusted").all()
    assert "does not cover drift" not in record.summary


def test_under_3_mm_is_ignored_and_a_gauging_is_a_check_if_it_has_a_time(cleaned):
    series, _ = cleaned(CALM + 0.002, checks=checks_at([500, 1200]))
    assert "adjusted" not in " ".join(series["flags"])
    for row, error in ((490, 0), (480, 0.05)):
        gaugings = [{**checks_at([row])[0], "discharge": 1.3}]
        series, _ = cleaned(CALM + 0.05, gaugings=gaugings)
        assert list(series.stage_used) == pytest.approx(CALM + error, abs=2e-5)


@pytest.mark.parametrize(("rows", "error"), [([490, 1210], 0.4), ([490, 1210, 2000], 0)])
def test_gaugings_far_from_the_logger_count_only_if_three_agree(cleaned, rows, error):
    series, record = cleaned(CALM + 0.4, gaugings=[{**r, "discharge": 1} for r in checks_at(rows)])
    assert list(series.stage_used) == pytest.approx(CALM + error, abs=2e-5)
    assert ("right?" in record.summary) == bool(error)


@pytest.mark.parametrize("slip", [2, 4])
def test_a_check_that_its_neighbours_contradict_is_a_question(cleaned, slip):
    rows = [100, 700, 1300, 1900, 2500]
    checks = checks_at(rows)
    checks[slip]["stage"] += 0.1
    series, record = cleaned(CALM, checks=checks)
    assert list(series.stage_used) == pytest.approx(CALM, abs=1e-6)
    assert (
        f"Is the check reading or gauging of {TIMES[rows[slip]]:%Y-%m-%d %H:%M} right?"
        in record.summary
    )
    series, _ = cleaned(CALM, checks=checks, record_edits=[edit("keep", rows[slip], rows[slip])])
    assert series.stage_used[rows[slip]] == pytest.approx(checks[slip]["stage"], abs=1e-4)


def test_edits_exclude_keep_and_shift(cleaned):
    stage = CALM.copy()
    stage[50] += 0.5
    edits = [edit("keep", 49, 51), edit("exclude", 100, 199), edit("shift", 2000, value=-0.01)]
    series, _ = cleaned(stage, record_edits=edits)
    stage[100:200], stage[2000:] = np.nan, stage[2000:] - 0.01
    assert list(series.stage_used) == pytest.approx(stage, nan_ok=True)
    assert set(series["flags"][100:200]) == {"excluded"}


def test_an_edit_is_on_the_station_s_clock_and_counts_in_its_verdict():
    stage = CALM + 0.9 * (np.abs(np.arange(TIMES.size) - 105) <= 5)
    readings = pd.DataFrame({"time": TIMES.tz_localize("UTC"), "stage": stage})
    for edits, top in (([edit("exclude", 100, 110)], 1.23), ([edit("exclude", 102, 112)], 0.33)):
        tables = {"readings": readings.to_dict("records"), "record_edits": edits}
        station = network(WEIR, tables=tables, time_zone="UTC+2").station("S")
        assert station.record_summary.stage.max() == top


def test_an_edit_that_cannot_be_carried_out_is_reported():
    edits = [edit("shift", 5), edit("exclude", 9, 3)]
    problems = rating_core.check_network(network(WEIR, tables={"record_edits": edits}))
    assert [(each.table, each.withholds_green) for each in problems] == [("record_edits", True)] * 2


@pytest.mark.parametrize("has_rows", [True, False])
@pytest.mark.parametrize(
    ("hours", "rise", "is_filled"), [(5, 0, True), (6, 0, False), (4, 1, False)]
)
def test_a_short_gap_with_no_rise_is_filled(cleaned, has_rows, hours, rise, is_filled):
    true = np.linspace(0.5, 0.4, 49) + 0.015 * rise * (np.arange(49) > 12) * 2
    is_lost = (np.arange(49) >= 10) & (np.arange(49) < 10 + hours)
    rows = np.flatnonzero(~is_lost | has_rows)
    series, record = cleaned(np.where(is_lost, np.nan, true)[rows], TIMES[rows])
    assert series["flags"].str.contains("filled").any() == is_filled
    assert record.daily.grade.fillna("")[0] == ("estimated" if is_filled else "")
    if is_filled:
        assert list(series.stage_used) == pytest.approx(true[rows], abs=1e-5)
        assert record.volume == pytest.approx(cleaned(true, TIMES[:49])[1].volume, rel=1e-4)


def test_a_long_record_is_cleaned_alike_in_parts_and_backwards(tmp_path, monkeypatch):
    stage = CALM + 0.1 * (np.arange(TIMES.size) >= 1000)
    stage[[99, 100, 700]], stage[1490:1530] = 1.2, -0.3
    frame = pd.DataFrame({"time": TIMES, "stage (m)": stage})
    own = network(WEIR, tables={"checks": checks_at([300, 2000])})
    whole = rating_core.correct_record(own, frame).records["S"]
    monkeypatch.setattr(reader, "PART_ROWS", 100)
    monkeypatch.setattr(conversion, "_MOST_HELD", 500)
    for order in (1, -1):
        frame[::order].to_csv(tmp_path / "log.csv", index=False)
        parts = rating_core.correct_record(own, tmp_path / "log.csv").records["S"]
        assert list(parts.daily.volume_m3) == pytest.approx(
            list(whole.daily.volume_m3), nan_ok=True
        )
        assert parts.summary == whole.summary


def test_the_command_line_can_sum_the_stages_as_logged(tmp_path):
    folder, volumes = CASES / "spike", []
    for more in ([], ["--as-logged"]):
        main(
            [
                "record",
                str(folder / "net"),
                str(folder / "levels.csv"),
                "--out",
                str(tmp_path),
                *more,
            ]
        )
        volumes.append(float(read_csv(tmp_path / "annual.csv")[0]["volume_m3"]))
    assert volumes[1] / volumes[0] == pytest.approx(1.24, abs=0.005)
