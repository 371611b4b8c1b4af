"""A year of a logger's record is cleaned and printed with the mouse."""

import pytest
from support.installing import drive_desktop


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    return drive_desktop(tmp_path_factory.mktemp("clean"), "clean_a_year")


def test_the_findings_are_named_and_visited_in_turn(year):
    assert all(words in year["raw"] for words in ("1 spike", "2025-07-28 00:00", "not cover drift"))
    assert year["spike"].startswith("1 of 2. A spike of +1.0")
    assert year["step"].startswith("2 of 2. A step of +0.15")


def test_checks_and_a_shift_bring_the_record_to_the_truth(year):
    assert year["greatest_error"] < 0.005


def test_the_wheel_zooms_the_right_button_pans_and_the_left_chooses(year):
    (a, b), (c, d), (e, f) = year["views"]
    assert (d - c > 5 * (b - a), e < c, f - e) == (True, True, pytest.approx(d - c))
    start, end = year["period"]
    assert year["left_out"] == pytest.approx((end - start) / 1800, abs=1)


def test_the_year_is_one_page_and_its_edits_are_on_the_timeline(year):
    assert year["page"].count("\f") == 1
    assert all(words in year["page"] for words in ("2024/25", "Q95", "mm from 85 km²"))
    titles = " | ".join(year["timeline"])
    assert all(w in titles for w in ("Stage record", "Check reading", "excluded", "by a branch"))
