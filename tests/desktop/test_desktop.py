"""The real QGIS desktop under Xvfb, with the plugin installed from its ZIP."""

import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from osgeo import ogr
from support.build import DATA
from support.installing import drive_desktop

from rating_core.verdict.status import LOOKS, STATUSES


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    return drive_desktop(tmp_path_factory.mktemp("tutorial"), "tutorial")


@pytest.fixture(scope="module")
def own_data(tmp_path_factory):
    return drive_desktop(tmp_path_factory.mktemp("own_data"), "own_data", "Night Mapping")


def test_the_example_opens_by_urgency_on_a_small_screen(tutorial):
    assert tutorial["heavy_at_start"] == []
    assert list(dict.fromkeys(tutorial["worklist"])) == list(LOOKS)
    assert tutorial["stale_at_first"] == 0
    assert tutorial["fits"]


def test_the_list_and_the_map_follow_each_other(tutorial):
    assert (tutorial["chosen_from_map"], tutorial["selected_from_list"]) == ("EX21", [])
    assert tutorial["searched"] == ["EX04", "EX18"]


def test_the_water_can_be_dragged_and_the_table_copied(tutorial):
    (low, before), (high, after) = tutorial["water"]
    assert high > low + 0.2
    assert float(after.split()[1]) > float(before.split()[1])
    assert tutorial["copied"] == ["stage\tdischarge\tflags", "0\t0\tbelow_crest"]


def test_import_assess_and_adopt_turn_the_symbol_green(tutorial):
    message, *station = tutorial["after_import"]
    assert ("21 points added" in message, station) == (True, ["recalibrate", 0, True])
    assert tutorial["after_adopt"] == ["ok", 0, 1]
    assert tutorial["colours"] == [STATUSES["recalibrate"].colour, STATUSES["ok"].colour]


def test_both_pdfs_hold_their_text(tutorial):
    station, network = (
        subprocess.check_output(["pdftotext", path, "-"], text=True) for path in tutorial["pdfs"]
    )
    assert all(words in station for words in ("EX03", "Rating holds", "Rating table", "Limits"))
    assert all(words in network for words in ("Clear the pool", "Next step", "EX12"))


def test_a_moved_project_still_works(tutorial):
    found = tutorial["reopened"]
    assert (found["status"], found["colour"]) == ("ok", STATUSES["ok"].colour)
    assert (found["stale"], found["flow"]) == (0, pytest.approx(1))
    assert [Path(path).name for path in found["opened"]] == ["EX03.html", "EX03.html", "index.html"]
    assert "moved" in found["opened"][0]


def test_closing_removing_and_unloading_are_harmless(tutorial):
    assert (tutorial["page_when_closed"], tutorial["page_without_stations"]) == (0, 0)
    assert "has been removed" in tutorial["removed_while_assessing"]
    assert tutorial["left_behind"] == []


def test_a_station_list_is_matched_and_its_weir_typed_in(own_data):
    assert own_data["matching"] == ["Site Name", "On the tab Stations, choose: Station."]
    assert "<b>O'Kiep" in own_data["without_crests"]
    assert {"notch_angle", "formula", "flow_length"} & set(own_data["notch_fields"]) == {
        "notch_angle"
    }
    assert own_data["widths"] == [3, 6.5]
    assert own_data["assessed"] == ["open", "recalibrate"]


def test_a_refused_record_is_mended_and_converted_and_uses_up_no_undo(own_data):
    refused, converted = own_data["record_messages"]
    assert ("'RIVS'" in refused, "are in" in converted) == (True, True)
    assert (own_data["has_volume"], own_data["to_undo"]) == (True, "Undo the edit at 007")


def test_an_edit_in_the_table_reassesses_the_station_and_its_problem_is_read_whole(own_data):
    assert own_data["after_table_edit"] == ["error", 0]
    text, chosen = own_data["problems"]
    assert ("Check where the weir starts" in text, chosen) == (True, "007")


def test_the_user_is_asked_before_the_first_write_to_a_shapefile(own_data):
    assert "would write to your own list.shp" in own_data["asked_first"]


def test_a_pasted_survey_is_never_dated_today(own_data):
    assert "does not say when it was surveyed" in own_data["undated_paste"]
    assert own_data["typed_dates"] == own_data["saved_dates"]


def test_own_layers_are_copied_into_one_file_with_the_same_results(own_data):
    assert own_data["copied"] == ["Gauges: 1 of 1 set up", False, "recalibrate", "open", True]


def test_a_network_can_start_from_nothing(own_data):
    assert "no stations yet" in own_data["empty_network"]
    assert own_data["new_station"] == ["survey_due", "Point (24 -30)"]


def test_a_station_s_history_is_made_with_the_mouse(tmp_path):
    found = drive_desktop(tmp_path, "history")
    assert (found["issued"], found["withdrawn"]) == (["ok", 0], ["rating", 0])
    assert "issued already" in found["twice"]
    assert found["rebuilt"] == [["weir_changed", 0], [[4, 10], [3.5, 10]]]
    assert found["equations"] == [["rating", 0], [-0.05, 0.15]]
    steps = ["Calibrate to the gaugings...", "Issue a new rating..."]
    assert found["calibrated"] == [steps, ["ok", 0]]
    assert {"submerged", "drowned"} <= set(found["drowned"])


def test_an_old_project_is_opened_and_each_next_step_leads_on(tmp_path):
    shutil.copytree(DATA / "format_1", tmp_path / "old")
    # W2 is to be green: it keeps the method that it was issued by, and shows no fast silting.
    network = ogr.Open(str(tmp_path / "old" / "network.gpkg"), update=1)
    network.ExecuteSQL("UPDATE stations SET method = 'wrc'")
    network.ExecuteSQL(
        "DELETE FROM sections WHERE station_id = 'W2' AND survey_date < '2020-01-01'"
    )
    del network
    found = drive_desktop(tmp_path, "old_project")
    assert (found["opened"], found["untouched"]) == ([True, True], True)
    assert found["assessed"] == ["shallow", "See what to dig"]
    assert found["undated_event"].startswith("Events, “Date”")
    assert found["cleared"] == ["cleared", "Import a new survey..."]
    assert found["wild"] == ["gaugings", "Review the gaugings"]
    assert (found["left_out"][0], found["unused"]) == ("ok", [9.4])
    assert found["in_force"] == ["agency", "2026-02-01"]
    assert (found["agency"], found["issued"][0]) == (["rating", "Issue a new rating..."], "ok")
    assert (found["slip"], found["turned_to"]) == (["bad_data", "Correct the data..."], "More")
    assert "“Tailwater bed level”" in found["slip_shown"]


def test_a_survey_removed_by_mistake_comes_back_on_the_next_day(tmp_path):
    shutil.copytree(DATA / "format_1", tmp_path / "old")
    first, second = (drive_desktop(tmp_path, "mistakes") for _ in range(2))
    assert (first["removed"], first["filtered"]) == ([1, "old"], "forecast")
    assert second["offered"] == "Undo the edit at W2"
    assert second["undone"] == [2, ["shallow", 0], "The edit at W1 was undone."]
    assert second["kept"] == ["Worked Crump <b>& co", ""]
    assert second["again"] == [False, "The edit at W1 has been undone already."]


def test_the_manual_s_line_builds_the_zip_in_qgis_s_console(tmp_path):
    with zipfile.ZipFile(drive_desktop(tmp_path, "no_make")["zip"]) as built:
        assert "weir_rating/metadata.txt" in built.namelist()
        page = built.read("weir_rating/help/index.html").decode()
    assert "<table>" in page
    assert 'href="tutorial.html"' in page
