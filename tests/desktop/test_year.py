"""A year at one station, on a small light screen and on a large dark one."""

import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.build import days_ago, read_csv
from support.installing import drive_desktop

from rating_core.verdict.status import LOOKS

SCREENS = {"small": ("default", "1366x768"), "large": ("Night Mapping", "1920x1080")}
ORANGE, GREEN = (LOOKS[key].colour for key in ("recalibrate", "ok"))


@pytest.fixture(scope="module")
def years(tmp_path_factory):
    with ThreadPoolExecutor() as pool:
        return {
            name: pool.submit(drive_desktop, tmp_path_factory.mktemp(name), "year", *screen)
            for name, screen in SCREENS.items()
        }


@pytest.fixture(params=SCREENS)
def year(request, years):
    return years[request.param].result()


def test_the_overview_counts_and_filters(year):
    assert year["clear_pool"] == ["Clear the pool: 2", ["EX15", "EX05"]]
    title, due = year["due"]
    assert title.endswith(f": {len(due)}")
    assert {"EX07", "EX08"} <= set(due)
    assert "million m³ a year" in year["water"]


def test_a_click_opens_a_station_which_keeps_its_colour_and_a_drag_still_pans(year):
    assert year["clicked"] == ["Needs a new rating", True, ORANGE]
    assert (year["selected"], year["dragged"]) == (ORANGE, ["EX10", 30])


def test_every_card_is_whole_and_in_plain_words(year):
    assert len(year["cards"]) == 36
    assert [name for name, (is_whole, _) in year["cards"].items() if not is_whole] == []
    assert not any(re.search(r"[a-z]_[a-z]", text) for _, text in year["cards"].values())
    assert all(words in year["every_finding"] for words in ("8.9 %", "16 gaugings", "by volume"))
    assert year["scales"] == ["log"]


def test_a_survey_is_imported_redated_corrected_and_left_out(year):
    assert (year["imported_on"], year["redated_to"]) == (days_ago(45), days_ago(50))
    assert year["corrected"] == pytest.approx(0)
    assert year["left_out"] == [days_ago(30), days_ago(50), "Needs a new rating"]
    assert (year["shifts"], year["mended"]) == (["Nothing was shifted", ""], "ok")


def test_gaugings_are_typed_and_pasted_and_escape_asks_first(year):
    typed, kept = year["gauged"]
    assert (kept, year["hour"]) == (pytest.approx(typed), 9.5)
    assert "not saved" in year["asked"]
    assert "'lots' is not a number" in year["refused"]


def test_the_certificate_is_one_page_and_the_network_s_pdf_has_its_map(year):
    certificate, _, network = year["pdfs"]
    text = subprocess.check_output(["pdftotext", certificate, "-"], text=True)
    assert text.count("\f") == 1
    assert all(words in text for words in ("Hydrometry <b>desk", days_ago(0), "95 %", "Signed"))
    assert len(subprocess.check_output(["pdfimages", "-list", network]).splitlines()) > 2


def test_the_user_s_own_layout_is_printed_with_its_table(year):
    text = subprocess.check_output(["pdftotext", year["own_layout"], "-"], text=True)
    assert all(words in text for words in ("Gauging weirs", "What to do", "EX01", "LAB-NONE"))


def test_a_redated_rating_keeps_its_table_and_its_old_row(year):
    spans = [[days_ago(10), "None"], [days_ago(0), days_ago(0)]]
    assert year["redated_rating"] == [spans, 1, "Rating holds"]


def test_what_was_made_is_said_first_and_can_be_opened(year):
    assert year["record"][0].startswith("The corrected record")
    assert year["record"][1].endswith("EX10.record.html")
    text, file = year["export"]
    assert text.startswith(f"Wrote 1 rating to {file}")
    assert "for the model" in file
    assert {row["station_id"] for row in read_csv(file)} == {"EX10"}
    plan = read_csv(year["plan"][1])
    assert len(plan) == 36
    assert all(
        float(row["Volume to dig (m3)"]) > 0 for row in plan if row["Status"] == "Clear the pool"
    )


def test_a_slip_shows_at_once_and_is_undone_and_the_map_is_still_drawn(year):
    assert (year["issued"], *year["undone"]) == (
        "Rating holds",
        "Needs a new rating",
        "Rating holds",
    )
    assert year["drawn"] == GREEN
    assert year["read_button"] > 150  # of 255, between its text and its ground


def test_a_new_layer_is_made_without_complaint(year):
    assert (year["new_layer"], year["fits_after"]) == ("Assessed stations", True)
    assert not re.search("not correctly|[Aa]lias", year["toolbox"])


def test_the_example_asks_before_it_takes_the_project(year):
    assert "new project" in year["asked_first"]
    assert year["again"] == [True, "", True]
