"""A made-up office's folder, its next year's campaign, and what the network keeps of them."""

import datetime as dt
import json
import shutil

import numpy as np
import pytest
from support import pools
from support.build import DATA, attributes
from support.importing import AT_THE_GAUGE, MISREAD, OFFICE, write_files
from support.layers import Log, rows_of, run

import rating_core


def imported(folder, network, **more):
    """What was said of each file, by its name."""
    parameters = {"FOLDER": str(folder), "NETWORK": str(network), "OPEN": False, **more}
    result = run("importfiles", parameters, Log(), OUTPUT="TEMPORARY_OUTPUT")
    return {row["file"].rpartition("/")[2]: row for row in rows_of(result["OUTPUT"])}


def table(network, name):
    return rows_of(f"{network}|layername={name}")


@pytest.fixture(scope="module")
def office(tmp_path_factory, loaded_plugin):
    network = tmp_path_factory.mktemp("office") / "network.gpkg"
    return network, imported(OFFICE, network, PROFILE=AT_THE_GAUGE)


def test_the_workbooks_are_read_by_gdal_and_stored(office):
    station = rating_core.read_network(office[0]).station("MU02")
    assert (station.name, station.gauge_zero, station.max_stage) == ("Birch Gorge", 604.21, 1.5)
    assert [rating.valid_from for rating in station.agency_ratings] == [dt.date(2014, 10, 1)]
    assert [survey.date.year for survey in station.surveys] == [2014, 2021, 2026]


def test_every_section_is_kept_with_no_question(tmp_path):
    imported(OFFICE, tmp_path / "n.gpkg")
    for name in ("MU02", "MU04", "MU06", "MU09"):
        station = rating_core.read_network(tmp_path / "n.gpkg").station(name)
        distances = sorted(each.distance for each in station.visits[-1])
        assert (distances, station.surveys[-1].section) == (
            pytest.approx([5, 15, 30], abs=1),
            "XS1",
        )


def test_each_file_s_notes_and_a_gauging_s_other_columns_are_kept(office):
    sources = {row["file"]: row for row in table(office[0], "sources")}
    assert "Valid from" in sources["Rating tables in use.xlsx, MU02"]["notes"]
    assert json.loads(sources["MU02_20260802.csv"]["profile"])["section"] == "XS1"
    other = json.loads(table(office[0], "gaugings")[0]["other_columns"])
    assert other == {"Meter": "OTT C31", "Party": "Team 1"}


def test_next_year_nothing_is_asked_again(office, tmp_path):
    network = shutil.copy(office[0], tmp_path)
    said = imported(DATA / "cases" / "office_next_year", network)
    assert [row["outcome"] for row in said.values()] == ["imported"] * 4


def test_an_open_question_withholds_green_until_it_is_answered(tmp_path):
    def doubted():
        return {row["station_id"] for row in table(tmp_path / "n.gpkg", "sources") if row["doubt"]}

    named = pools.tape([7, 8]).replace("Distance u/s (m)", "Section")
    files = {"stations.csv": pools.STATIONS, "crests.csv": pools.CRESTS, "P1 2026-01-05.csv": named}
    write_files(
        tmp_path / "in", {**files, **{f"P1 {y}-01-05.csv": pools.tape([4]) for y in (2020, 2025)}}
    )
    imported(tmp_path / "in", tmp_path / "n.gpkg")
    assert (doubted(), verdict(tmp_path / "n.gpkg")[1]) == ({"P1"}, "check_data")
    imported(tmp_path / "in", tmp_path / "n.gpkg", PROFILE='{"section": "7"}')
    assert verdict(tmp_path / "n.gpkg")[0] == "ok"
    assert not doubted()


def verdict(path):
    (assessment,) = rating_core.assess(rating_core.read_network(path), dt.date(2026, 12, 1))
    found = attributes(assessment)
    return found["status"], found["reason"], found["drift_pct"]


@pytest.mark.parametrize(
    "case",
    [
        *("silt_column", "title_sets_unit", "uncertainty_column_dropped/net"),
        *("usgs_rating_relabelled/net", "printed_grid_with_title/net"),
    ],
)
def test_a_network_has_one_verdict_where_it_lies_and_after_import(tmp_path, case):
    imported(MISREAD / case, tmp_path / "n.gpkg")
    assert verdict(tmp_path / "n.gpkg") == pytest.approx(verdict(MISREAD / case))


def test_a_count_of_readings_is_no_length(tmp_path):
    folder = shutil.copytree(MISREAD / "record_over_10000" / "net", tmp_path / "net")
    times = np.datetime64("2025-01-01T00:00") + np.arange(10_001) * np.timedelta64(15, "m")
    (folder / "A1_levels.csv").write_text("time,stage (m)\n" + "".join(f"{t},0.3\n" for t in times))
    imported(folder, tmp_path / "n.gpkg")
    assert rating_core.check_network(rating_core.read_network(tmp_path / "n.gpkg")) == []
