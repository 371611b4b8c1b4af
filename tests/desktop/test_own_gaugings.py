"""Gaugings in feet, a calibration and a tailwater curve, with a real mouse and keyboard."""

import pytest
from support.installing import drive_desktop


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    return drive_desktop(tmp_path_factory.mktemp("own_gaugings"), "own_gaugings")


def test_a_flow_with_no_unit_beside_feet_is_asked_about(seen):
    assert "states no unit, and the file says 'Gage height ft'." in seen["asked"]
    assert seen["gauged"][:2] == ["recalibrate", "gaugings"]
    assert "The 10 gaugings" in seen["gauged"][2]


def test_issuing_answers_the_gaugings_and_a_later_curve_is_named_as_the_cause(seen):
    assert seen["issued"][:2] == ["ok", None]
    assert seen["drowned"][:2] == ["recalibrate", "rating"]
    assert "tailwater curve alone" in seen["drowned"][2]


def test_one_answer_puts_a_site_grid_and_its_levels_in_feet(seen):
    assert seen["answers"] == ["Feet", "Metres"]
    assert seen["bed"] == pytest.approx([9, 98.4], abs=0.001)


def test_soundings_are_taken_from_the_water_s_level(seen):
    assert seen["sounded"] == pytest.approx([103, 98.6, 98.55, 98.6, 103])
