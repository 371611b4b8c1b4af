"""A manager's year on the office's folder, from the budget to what changed."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support.build import DATA
from support.installing import drive_desktop


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    home = tmp_path_factory.mktemp("managers_year")
    shutil.copytree(DATA / "cases" / "office", home / "office")
    return drive_desktop(home, "managers_year")


def pages_of(pdf):
    run = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, text=True)
    return [" ".join(page.split()) for page in run.stdout.split("\f")[:-1]]


def test_the_first_map_has_a_background_and_its_tables_are_folded_away(year):
    assert year["background"] == ["World map", "Add OpenStreetMap"]
    assert [name for name, _ in year["tree"]] == ["Stations", "Pool surveys", "Tables"]
    assert year["tree"][-1] == ["Tables", False]
    assert year["first_tab"] == "Settings"


def test_the_list_sorts_and_searches_the_register_s_own_columns(year):
    costs = list(map(float, year["by_cost"]))
    assert costs == sorted(costs)
    assert "MU01" in year["found"]
    assert "MU02" not in year["found"]


def test_the_shortlist_fits_the_budget_and_a_tick_changes_it(year):
    assert 12000 - 900 < sum(cost for _, _, cost in year["shortlist"]) <= 12000
    assert year["chosen"] != year["shortlist"]
    assert f"US$\xa0{sum(cost for _, _, cost in year['chosen']):,.0f}" in year["total"]


def test_the_director_s_report_opens_with_the_organisation_and_the_programme(year):
    first = pages_of(year["report"])[0]
    assert first.startswith("Made-up Catchment Council")
    assert f"Total US$ {sum(cost for _, _, cost in year['chosen']):,.0f}" in first


def test_each_chosen_station_has_one_field_sheet_and_a_waypoint(year):
    chosen, trip = {station_id for station_id, _, _ in year["chosen"]}, Path(year["trip"])
    pages = pages_of(trip / "field sheets.pdf")
    assert sorted(re.search(r"MU\d\d", page)[0] for page in pages) == sorted(chosen)
    assert set(re.findall(r"<name>(MU\d\d)<", (trip / "stations.gpx").read_text())) == chosen


def test_the_workbook_imports_with_no_question_and_what_changed_is_told(year):
    assert year["sheets"].pop("sections") in ("ready", "warning")
    assert set(year["sheets"].values()) == {"skipped"}
    station_id = year["surveyed"]
    assert re.search(
        rf"{station_id}: Survey due to (Needs a new rating|Clear the pool)", year["news"]
    )
    assert f"What changed: {station_id}:" in year["message"]
    assert year["done"] == [[station_id, "survey"]]


def test_a_chosen_station_has_room_and_its_photograph(year):
    assert year["drawing"] >= 200
    assert year["stepped_to"] == 3
    original = DATA / "cases" / "office" / "Photos" / "MU02_2026-08-02_upstream.jpg"
    assert Path(year["photograph"]).read_bytes() == original.read_bytes()
