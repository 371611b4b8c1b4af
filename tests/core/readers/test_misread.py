"""The files that release 63e0b2c misread. All are made up, and so is station A1."""

import datetime as dt
import shutil

import numpy as np
import pytest
from support import by_hand
from support.build import DATA, attributes, read_csv
from support.errors import refused

import rating_core
from rating_core import ConversionOptions, ReadOptions, SurveyOptions
from rating_core.model.errors import Question

CASES = DATA / "cases" / "misread"
AS_OF, FOOT = dt.date(2026, 12, 1), 0.3048


def flow(stage):
    return by_hand.lone_crump(4, stage, 1.5)


def network(case, **options):
    folder = CASES / case / "net"
    return rating_core.read_network(
        folder if folder.exists() else folder.parent, ReadOptions(**options)
    )


def corrected(case, name="levels.csv", station="A1", **options):
    built, path = network(case, **options), CASES / case / name
    return rating_core.correct_record(built, path, ConversionOptions(station))


def question(work, *args, **options):
    with pytest.raises(Question) as asked:
        work(*args, **options)
    return asked.value


def verdict(built):
    (assessment,) = rating_core.assess(built, AS_OF)
    return attributes(assessment)


def test_a_title_that_mentions_millimetres_changes_no_level():
    found = verdict(network("title_sets_unit"))
    (station,) = (entry.station for entry in network("title_sets_unit").entries)
    assert (found["status"], found["ap_m2"]) == ("ok", pytest.approx(4.0))
    assert np.ptp(station.surveys[0].elevation) > 1


def test_a_column_of_silt_is_asked_about_and_its_answer_is_used():
    unanswered = verdict(network("silt_column"))
    assert unanswered["status"] != "ok"
    assert "'silt depth' of sections.csv is not used" in unanswered["message"]
    profile = {"holds": "sections", "added": {"elevation": "silt depth"}}
    (entry,) = network("silt_column", profile=profile).entries
    assert [survey.elevation.min() for survey in entry.surveys] == pytest.approx([48.6, 49.68])


def test_rain_is_no_stage():
    with refused("wrong_quantity", "'value (mm)'", "no water level"):
        corrected("rain_as_stage", "rain.zrx")


def test_rows_marked_ice_are_left_out_and_counted_unless_they_are_ticked():
    rows = read_csv(CASES / "ice_qualifier" / "levels.csv")
    is_ice = np.array(["Ice" in row.values() for row in rows])
    built, path = network("ice_qualifier"), CASES / "ice_qualifier" / "levels.csv"
    frame = rating_core.compute_discharge(built, path)
    assert list(frame.discharge.isna()) == list(is_ice)
    assert f"{is_ice.sum()} marked 'Ice'" in " ".join(frame.attrs["notes"])
    ticked = network("ice_qualifier", profile={"codes": {"Ice": True}})
    assert rating_core.compute_discharge(ticked, path).discharge.notna().all()


def test_two_stations_in_one_file_are_not_mixed():
    asked = question(corrected, "two_stations_stacked", station="7002")
    answer = asked.answers["Only 7002"]
    record = corrected("two_stations_stacked", station="7002", profile=answer).records["7002"]
    # The case's figure joins its 20 readings by 19 steps, and they are 20 days.
    assert record.volume * 19 / 20 == pytest.approx(1.19e6, abs=5e3)


def test_two_values_at_each_time_are_asked_about():
    answer = question(corrected, "raw_before_validated").answers["The last"]
    found = corrected("raw_before_validated", profile=answer).records["A1"]
    assert found.volume == corrected("raw_before_validated", "clean.csv").records["A1"].volume


def test_a_header_that_is_one_cell_short_is_asked_about():
    assert "fewer names" in question(corrected, "odyssey_logger").text
    profile = {"columns": {"stage": "column 5"}, "units": {"stage": "mm"}}
    built = network("odyssey_logger", profile=profile)
    frame = rating_core.compute_discharge(built, CASES / "odyssey_logger" / "levels.csv")
    assert frame.discharge[0] == pytest.approx(flow(0.2), rel=1e-3)


def test_a_serial_beside_year_month_and_day_is_no_clock():
    record = corrected("serial_beside_ymd").records["A1"]
    assert record.volume == pytest.approx(flow(0.3) * 90 * 86_400, rel=1e-3)


def test_titles_that_are_wider_than_the_table_do_not_hide_its_header():
    path = CASES / "titles_wider_than_table" / "levels.csv"
    flows = rating_core.compute_discharge(network("titles_wider_than_table"), path).discharge
    assert (len(flows), flows[0]) == (48, pytest.approx(flow(0.2), rel=1e-3))


@pytest.mark.parametrize("in_flow", [False, True])
def test_a_gauging_s_uncertainty_counts_in_per_cent_or_in_flow(tmp_path, in_flow):
    folder = shutil.copytree(CASES / "uncertainty_column_dropped" / "net", tmp_path / "net")
    if in_flow:
        rows = [list(row.values()) for row in read_csv(folder / "gaugings.csv")]
        lines = [",".join([*row[:4], str(0.2 * float(row[3]))]) for row in rows]
        head = "station_id,date,stage (m),discharge (m3/s),Discharge uncertainty (m3/s)"
        (folder / "gaugings.csv").write_text("\n".join([head, *lines]))
    built = rating_core.read_network(folder)
    assert list(built.station("A1").gaugings.uncertainty) == pytest.approx([20] * 4)
    assert verdict(built)["status"] == "ok"


def test_a_usgs_rating_with_a_second_header_keeps_its_rows():
    (rating,) = network("usgs_rating_relabelled").station("A1").agency_ratings
    assert len(rating.table.stage) == 9
    assert rating.table.stage[0] == pytest.approx(0.5 * FOOT)
    assert rating.table.discharge[0] == pytest.approx(13.16 * FOOT**3)


def test_a_table_that_is_lost_is_never_green(tmp_path):
    folder = shutil.copytree(CASES / "usgs_rating_relabelled" / "net", tmp_path / "net")
    (folder / "agency_ratings.csv").unlink()
    assert verdict(rating_core.read_network(folder))["status"] == "ok"
    (folder / "agency_ratings.csv").write_text("station_id,p,r\nA1,0.5,3\nA1,0.6,4\n")
    assert verdict(rating_core.read_network(folder))["reason"] == "check_data"


def test_a_printed_grid_gives_a_row_for_each_cell():
    (rating,) = network("printed_grid_with_title").station("A1").agency_ratings
    assert list(rating.table.stage) == pytest.approx(np.arange(80) / 100)
    assert list(rating.table.discharge[[1, 25, 79]]) == [0.007, 0.997, 5.731]


def surveyed(case, name, **options):
    survey = SurveyOptions(**options)
    return rating_core.import_survey(network(case), "A1", CASES / case / name, survey).survey


def test_a_level_book_is_carried_through_its_turning_point():
    survey = surveyed("level_book_turning_point", "book.csv", date=AS_OF, level_offset=101.9)
    assert list(survey.elevation) == pytest.approx([101.5, 99.0, 98.9, 99.0, 98.95, 99.0, 101.5])


@pytest.mark.parametrize("name", ["topo.csv", "one_day.csv"])
def test_sections_shot_over_two_days_stay_three(name):
    assert list(question(surveyed, "sections_merged_two_days", name).answers) == ["1", "2", "3"]
    survey = surveyed("sections_merged_two_days", name, section="1")
    assert list(survey.elevation) == [101.5, 99.0, 98.8, 98.9, 99.1, 101.4]


def test_a_form_that_cannot_be_read_is_refused_with_a_mend_that_could_work():
    with refused("missing", "levels.csv", "each date"):
        corrected("month_per_row")
    with refused("unreadable", "job.gsi", "CSV"):
        surveyed("survey_instrument_formats", "job.gsi", date=AS_OF)


@pytest.mark.parametrize(("case", "line"), [("clock_12_hour", 14), ("clock_reset", 122)])
def test_a_clock_that_steps_back_is_asked_about_by_its_line(case, line):
    assert f"line {line} of levels.csv" in question(corrected, case).text.lower()
