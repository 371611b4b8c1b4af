"""The timeline of a station unlike the example's, with a real mouse and keyboard."""

import subprocess

import pytest
from support.build import days_ago
from support.installing import drive_desktop


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    return drive_desktop(tmp_path_factory.mktemp("own_timeline"), "own_timeline")


def test_a_gauging_is_redated_corrected_left_out_and_removed(seen):
    later = [days_ago(100), "Gauging, 0.068 m³/s at 0.3 m"]
    earlier = [days_ago(210), "Gauging, 0.026 m³/s at 0.2 m"]
    assert seen["gaugings"] == [[*later, True], [*earlier, False]]
    assert seen["gauging_removed"] == [[*later, False]]


def test_a_clearing_is_added_changed_removed_and_brought_back(seen):
    assert seen["clearing_removed"] == []
    assert seen["clearing"] == [[days_ago(80), "Pool cleared: =by <b>digger", False]]


def test_an_agency_s_table_is_redated_corrected_and_removed(seen):
    assert seen["table"] == [[days_ago(700), "Agency's table, 4 rows", False]]
    assert (seen["table_top"], seen["table_removed"]) == (0.14, [])


def test_a_change_of_crest_is_added_redated_and_removed(seen):
    assert [day for day, _, _ in seen["crests"]] == [days_ago(310), None]
    assert seen["crests_removed"] == seen["crests"][1:]


def test_a_rating_is_issued_printed_and_withdrawn(seen):
    assert seen["issued"] == [[days_ago(0), "Rating issued", False]]
    text = subprocess.check_output(["pdftotext", seen["certificate"], "-"], text=True)
    assert (text.count("\f"), "Made-up <Beck> & Co" in text) == (1, True)
    assert [is_withdrawn for _, _, is_withdrawn in seen["withdrawn"]] == [True]


def test_a_cancelled_window_learns_of_a_record_that_was_imported_since(seen):
    assert seen["converted"].startswith("The corrected record")
    assert "assumed" not in seen["converted"]


def test_a_station_that_a_colleague_has_renamed_is_not_opened_as_a_new_one(seen):
    is_closed, message = seen["renamed"]
    assert (is_closed, "removed or renamed" in message) == (True, True)
