"""A station and its pool are made on the map, with the mouse."""

import pytest
from support.installing import drive_desktop


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    return drive_desktop(tmp_path_factory.mktemp("map"), "on_the_map")


def test_the_station_and_its_section_are_where_they_were_clicked(drawn):
    assert drawn["place"] == pytest.approx([28, -26], abs=3e-6)
    distance, area = drawn["drawn"]
    assert (distance, area) == (pytest.approx(4, abs=0.3), pytest.approx(14.9, rel=0.02))


def test_a_double_click_shows_the_pool_and_its_silt(drawn):
    assert drawn["scale"] < 1000
    assert (drawn["layers"]["Weir and sections"], drawn["layers"]["Silt"]) == (6, 3)


def test_another_section_is_chosen_to_rate_the_weir(drawn):
    assert drawn["rated_on"] == "13 m, which rates the weir"
