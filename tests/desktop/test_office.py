"""An office's folder becomes a map, and its answers serve the next year."""

import shutil

import pytest
from support.build import DATA
from support.installing import drive_desktop


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    home = tmp_path_factory.mktemp("office")
    for name in ("office", "office_next_year"):
        shutil.copytree(DATA / "cases" / name, home / name)
    return drive_desktop(home, "office")


def test_one_question_is_asked_and_the_map_takes_at_most_twenty_clicks(office):
    assert office["asked"] == ["Staff gauge check readings.csv"]  # Its dates suit either order.
    assert (office["still_asked"], office["title"]) == ([], "office: 24 of 25 set up")
    assert office["clicks"] <= 20


def test_next_year_nothing_is_asked(office):
    assert set(office["next_year"]) <= {"ready", "warning"}
    assert office["surveys"] == ["2014-09-02", "2021-10-02", "2026-08-02", "2026-12-11"]


def test_the_window_shows_a_file_s_notes_and_marks_its_columns(office):
    notes, header = office["shown"]
    assert (notes.splitlines()[0], header) == (
        "Rating table no. 2 for MU02",
        "Gauge ht (m)\n→ Stage",
    )
