"""A manager's folder becomes a map, with a real mouse and keyboard, and outlasts QGIS."""

import pytest
from support import manager
from support.installing import drive_desktop

from rating_core.verdict.status import LOOKS


@pytest.fixture(scope="module")
def two_days(tmp_path_factory):
    home = tmp_path_factory.mktemp("own_folder")
    folder = manager.write_folder(home / "Heron catchment")
    before = manager.checksums(folder)
    days = drive_desktop(home, "own_folder"), drive_desktop(home, "next_day")
    return *days, before, manager.checksums(folder)


def test_it_takes_at_most_twenty_clicks_and_asks_only_what_it_cannot_tell(two_days):
    first = two_days[0]
    assert first["clicks"] <= 20
    assert first["asked"] == [f"Surveys/{name}" for name in manager.TOTAL_STATION_FILES]
    assert (first["still_asked"], first["saved_early"]) == (0, False)


@pytest.mark.parametrize("day", [0, 1])
def test_the_map_is_right_at_once_and_after_closing_without_saving(two_days, day):
    found = two_days[day]
    assert found["colours"] == {s: LOOKS[key].colour for s, key in manager.EXPECTED.items()}
    assert found["filled"] > 0.6
    assert (found["title"], found["project_file"]) == ("Heron catchment: 10 of 40 set up", "")
    assert found["list"][0] == ["MADE04", "clear_pool", False]
    assert {(key, is_stale) for _, key, is_stale in found["list"][10:]} == {("not_set_up", False)}
    assert found["own"] == ["Otter", "closed"]


def test_the_repeat_survey_lies_on_the_first_in_metres(two_days):
    (first, *early), (second, *late) = two_days[0]["total_station"]
    assert (first, second) == ("2004", "2010")
    assert early[0] == pytest.approx(35 * 0.3048, abs=0.1)
    assert late == pytest.approx(early, abs=0.25)


def test_the_folder_is_unchanged(two_days):
    assert two_days[2] == two_days[3]


def test_settings_are_kept_in_the_network(two_days):
    assert two_days[1]["survey_years"] == 7


def test_a_dropped_survey_waits_for_its_date_and_can_be_undone(two_days):
    second = two_days[1]
    assert second["undated"] == ["It gives no date. When was it surveyed?", False]
    assert (second["dropped"], second["undone"]) == ([True, "recalibrate"], [2, "ok"])


def test_a_file_named_for_another_station_is_asked_about(two_days):
    second = two_days[1]
    assert "MADE02, but it would go to MADE05" in second["misnamed"]
    assert second["gaugings"] == [["MADE02", 0.68], ["MADE02", 1.9]]


def test_a_read_only_list_in_the_project_is_copied_before_any_typing(tmp_path):
    found = drive_desktop(tmp_path, "own_layers", "Night Mapping", "1920x1080")
    assert "Editing cannot write to master.csv" in found["before_editing"]
    assert "Which coordinate system" in found["asked"][0]
    assert "Z9A004 lies 51" in found["asked"][1]
    # 10 km east of the zone's meridian of 27 degrees, and 2,780 km south of the equator.
    assert (found["places"][0], found["places"][3]) == ("Point (27.1 -25.14)", "")
    assert (found["title"], found["list_is_unchanged"]) == ("master: 0 of 4 set up", True)
    assert {"master.csv", "master_weir_rating.gpkg, table crests"} <= set(found["side_file"])
