"""The files on which release 1.0 went wrong. All are made up.

Station A1 is a Crump weir 4 m wide over a pool 2 m deep, with banks of 7 in 1.
"""

import shutil
import subprocess
import sys

import numpy as np
import pytest
from support import by_hand
from support.build import DATA, TODAY, WORKED, attributes, read_csv
from support.errors import refused

import rating_core
from rating_core import ConversionOptions, ReadOptions, SurveyOptions

FILES = DATA / "cases" / "files"
FOOT, NAN = 0.3048, np.nan
AT_A1 = ConversionOptions("A1")


def flow(stage):
    depth = stage + 2
    area = 4 * depth + depth**2 / 7
    return by_hand.solve(lambda v: by_hand.crump(4, stage, stage + v), area)[0] if area > 0 else NAN


def converted(name, options=None, conversion=AT_A1):
    network = rating_core.read_network(FILES / "network", options)
    return rating_core.compute_discharge(network, FILES / name, conversion)


def corrected(name, network=FILES / "network", folder=None, **conversion):
    options = ConversionOptions("A1", **conversion)
    return rating_core.correct_record(
        rating_core.read_network(network), FILES / name, options, folder=folder
    )


@pytest.mark.parametrize(
    ("name", "stages"),
    [
        ("solinst_feet.csv", [1.64 * FOOT] * 3),
        ("aquarius_feet.csv", [1.64 * FOOT] * 2),
        ("usgs_api_feet.csv", [1.64 * FOOT] * 2),
        ("toa5_overflow.dat", [FOOT, NAN, NAN, NAN, NAN]),
        ("dws_code_172.txt", [0.146, NAN, NAN, NAN, 0.146]),
        ("ea_missing.csv", [0.3, 0.9, NAN, NAN]),
        ("hydstra.csv", [0.5] * 4),
        ("sheet_for_each_year.xlsx", [0.5] * 6),
    ],
)
def test_a_record_gives_its_true_flows_with_no_option(name, stages):
    found = list(converted(name).discharge)
    assert found == pytest.approx(list(map(flow, stages)), rel=1e-3, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "column"),
    [("solinst_feet.csv", "LEVEL"), ("aquarius_feet.csv", "Value"), ("usgs_api_feet.csv", "value")],
)
def test_feet_stay_feet_once_the_column_is_matched(name, column):
    found = converted(name, ReadOptions(fields={"readings.stage": column}))
    assert found.discharge[0] == pytest.approx(flow(1.64 * FOOT), rel=1e-3)


def test_quality_is_passed_on_and_suspect_rows_are_counted():
    assert set(converted("hydstra.csv").quality) == {"9"}
    assert any(
        note.startswith("1 reading is marked as suspect")
        for note in converted("ea_missing.csv").attrs["notes"]
    )


def test_a_second_site_s_flow_is_no_stage():
    crests = [
        {"station_id": s, "type": "crump", "width": 4, "level": 0, "pool_depth": 2}
        for s in ("01", "02")
    ]
    network = rating_core.make_network([{"station_id": "01"}, {"station_id": "02"}], crests)
    found = rating_core.compute_discharge(network, FILES / "two_sites.rdb")
    first = by_hand.lone_crump(4, 1.5 * FOOT, 2)
    assert list(found.discharge) == pytest.approx([first, NAN], rel=1e-3, nan_ok=True)
    assert found["flags"][1] == "other_series"


@pytest.mark.parametrize(
    ("name", "volume"), [("hobo_interleaved.csv", 30_558), ("blank_duplicate.csv", 30_570)]
)
def test_other_channels_and_blank_twins_make_no_gap(name, volume):
    assert corrected(name).records["A1"].volume == pytest.approx(volume, rel=1e-4)


def test_a_date_on_the_first_row_carries_down():
    daily = corrected("date_on_first_row.csv").records["A1"].daily
    assert list(daily.date) == ["2020-01-12", "2020-01-13"]
    assert list(daily.complete_pct) == pytest.approx([50, 25])


def test_merged_ids_keep_every_crest():
    network = rating_core.read_network(FILES / "merged_ids.xlsx")
    assert all(len(entry.station.crests) > 1 for entry in network.entries)
    found = {each.station_id: attributes(each) for each in rating_core.assess(network, TODAY)}
    worked_crump = rating_core.assess(rating_core.read_network(WORKED), TODAY)[1]
    assert found["W2"]["ap_m2"] == attributes(worked_crump)["ap_m2"]


def test_a_second_sheet_of_sections_is_read_and_named():
    network = rating_core.read_network(FILES / "second_sections_sheet.xlsx")
    assert [len(entry.station.surveys) for entry in network.entries] == [2, 2]
    assert "sections 2025 was read" in str(network.problems[0])


def surveyed(name, **options):
    network = rating_core.read_network(FILES / "network")
    return rating_core.import_survey(network, "A1", FILES / name, SurveyOptions(**options))


def test_unnamed_sections_are_not_joined():
    with refused("question", "sections", "'1', '2'"):
        surveyed("two_unnamed_sections.csv", date=TODAY)
    for section in "12":
        chainage = surveyed("two_unnamed_sections.csv", date=TODAY, section=section).survey.chainage
        assert np.ptp(chainage) == pytest.approx(6)


def test_an_empty_elevation_is_named_as_the_cause():
    with refused("missing", "'Elevation'", "empty"):
        surveyed("gnss_no_elevation.csv", date=TODAY)


def test_landxml_points_are_a_survey():
    survey = surveyed("landxml_points.xml", date=TODAY).survey
    assert (list(survey.chainage), list(survey.elevation)) == ([0, 1], [102, 99])


def test_a_resaved_usgs_rating_is_in_feet():
    network = rating_core.read_network(FILES / "network")
    (assessment,) = rating_core.assess(network, TODAY)
    drift = rating_core.compare_rating(assessment, FILES / "usgs_rating_resaved.csv")
    assert drift.percents.size == 4
    assert np.abs(drift.percents).max() < 1


def test_annual_peaks_make_no_volume():
    result = corrected("annual_peaks.csv")
    assert not result.records
    assert "Yearly peaks" in result.errors[0]


def test_a_web_page_is_refused_as_one():
    with refused("unreadable", "web page"):
        converted("error_page.html")


def test_days_are_cut_in_the_station_s_zone_which_the_report_names(tmp_path):
    assert "in UTC," in corrected("utc_day.csv").records["A1"].summary
    network = shutil.copytree(FILES / "network", tmp_path / "network")
    (network / "stations.csv").write_text("station_id,max_stage,time_zone\nA1,2,UTC-5\n")
    corrected("utc_day.csv", network, tmp_path / "out")
    first = read_csv(tmp_path / "out" / "daily.csv")[0]
    assert (first["date"], float(first["complete_pct"])) == ("2024-01-01", 100)
    assert float(first["volume_m3"]) == pytest.approx(flow(0.5) * 86_400, rel=1e-3)
    assert "UTC-05:00" in (tmp_path / "out" / "A1.record.html").read_text(encoding="utf-8")


def test_levels_above_the_sea_are_named_and_the_offset_offered_works():
    with refused("question", "crests' datum", "offset to -100."):
        corrected("levels_above_sea.csv")
    record = corrected("levels_above_sea.csv", stage_offset=-100).records["A1"]
    assert record.volume == pytest.approx(flow(0.5) * 7200, rel=1e-3)


def test_a_long_sparse_record_prints_only_its_summary(tmp_path):
    command = ["record", FILES / "network", FILES / "four_years.csv", "--out", tmp_path]
    run = subprocess.run(
        [sys.executable, "-m", "rating_core", *command], capture_output=True, text=True, check=True
    )
    assert run.stderr == ""
    assert run.stdout.count("\n") == 1
    assert "metres were assumed" in run.stdout
