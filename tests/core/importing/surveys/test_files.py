"""Made-up surveys in a folder: their stations, their dates and their units."""

import datetime as dt

import numpy as np
import pytest
from support.importing import (
    BED,
    SURVEY,
)


@pytest.mark.parametrize(
    ("name", "title", "date"),
    [
        ("Z9A001_2024-03-05.csv", "", "2024-03-05"),
        ("z9-a001 25.03.2024 final.csv", "", "2024-03-25"),
        ("Z9A001/20240305.csv", "", "2024-03-05"),
        ("Surveys 2024-03-05/Z9A001.csv", "", "2024-03-05"),
        ("Mill (made up) 5 March 2024.csv", "", "2024-03-05"),
        ("xs.csv", "Station Z9A001 surveyed 2024/03/05\n\n", "2024-03-05"),
        ("Z9A001 05-03-2024.csv", "Date: 5 Mar 2024\n", "2024-03-05"),
        ("Z9A001 05-03-2024.csv", "", None),
        ("Z9A001 2024.csv", "", None),
        ("Backup 2024-03-05/Z9A001.csv", "", None),
        ("Z9A001.csv", "Printed 2024-03-05\n", None),
        ("Z9A001_2024-03-05.csv", "Date: 2021-01-01\n", None),
        ("Z9A001_2099-03-05.csv", "", None),
        ("Z9A009_2024-03-05.csv", "", None),
    ],
)
def test_a_survey_s_station_and_date_are_read_or_else_it_waits(folder, name, title, date):
    folder.load({name: title + SURVEY})
    assert [str(survey.date) for survey in folder.surveys()] == [date] * bool(date)
    proposal = folder.proposals[name]
    assert bool(proposal.done) == bool(date)
    assert bool(proposal.questions or proposal.left_out) != bool(date)


def test_a_name_and_rows_that_disagree_are_not_settled_in_silence(folder):
    rows = "station_id,date,chainage,level\n" + "".join(
        f"Z9A002,2024-03-05,{x},{z}\n" for x, z in BED
    )
    folder.load({"Z9A001.csv": rows})
    assert folder.rows("sections") == []
    assert "says Z9A001, but it would go to Z9A002" in folder.all_said


def test_notes_under_a_survey_raise_a_question_of_its_unit_and_give_a_guess_of_its_date(folder):
    feet = "".join(f"K0+{x / 0.3048:07.3f},{z / 0.3048:.3f}\n" for x, z in BED)
    folder.load({"Z9A001.csv": f"Sta,Level\n{feet}\nAll in feet\nSurveyed on 19 March 2025\n"})
    assert (folder.surveys(), "the file says 'All in feet'" in folder.all_said) == ((), True)
    folder.load(profile='{"headers": ["Sta", "Level"], "units": {"lengths": "ft"}}')
    assert "is a guess" in folder.all_said
    (survey,) = folder.surveys()
    assert survey.date == dt.date(2025, 3, 19)
    assert list(survey.elevation) == pytest.approx([z for _, z in BED], abs=1e-3)
    assert np.ptp(survey.chainage) == pytest.approx(5, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SURVEY.replace("level", "level (ft)"), "states no unit"),
        (
            f"{SURVEY}Surveyed 2025-04-19\n{SURVEY.replace(',99', ',98')}",
            "several",
        ),
        ("Chainage,Level 2019,Level 2025\n0,102,102\n2,99,99.5\n", "Say what it holds"),
    ],
)
def test_a_survey_that_cannot_be_read_for_certain_is_not_imported(folder, text, cause):
    folder.load({"Z9A001 2025-03-19.csv": text})
    assert cause in folder.said("Z9A001 2025-03-19.csv")
    assert not folder.surveys()


@pytest.mark.parametrize(
    ("headers", "row", "is_asked"),
    [
        ("x,y,z (ft)", "{x},7,{z}", True),
        ("Easting,Northing,Elevation", "{x},7,{z} ft", True),
        ("Easting,Northing,Elevation,Units", "{x},7,{z},ft", False),
        ("Easting,Northing,Elevation,Elevation unit", "{x},7,{z},ft", True),
        ("x (ft),y (ft),z (ft)", "{x},7,{z}", False),
        ("Easting,Northing,Elevation", "{x} ft,7 ft,{z} ft", False),
    ],
)
def test_a_site_grid_beside_levels_in_feet_is_not_taken_as_metres(folder, headers, row, is_asked):
    rows = (row.format(x=f"{x / 0.3048:.3f}", z=f"{z / 0.3048:.3f}") for x, z in BED)
    folder.load({"Z9A001 2025-03-19.csv": "\n".join([headers, *rows])})
    assert ("What unit is it in?" in folder.said("Z9A001 2025-03-19.csv")) == is_asked
    widths = [np.ptp(survey.chainage) for survey in folder.surveys()]
    assert widths == pytest.approx([] if is_asked else [5], abs=1e-3)


@pytest.mark.parametrize(
    ("headers", "row", "is_assumed"),
    [("x,y,z (m)", "{x},7,{z}", True), ("x,y,z,Units", "{x},7,{z},m", False)],
)
def test_metres_are_said_to_be_assumed_for_a_site_grid(folder, headers, row, is_assumed):
    rows = (row.format(x=x, z=z) for x, z in BED)
    folder.load({"Z9A001 2025-03-19.csv": "\n".join([headers, *rows])})
    message = folder.said("Z9A001 2025-03-19.csv")
    assert ("'x' states no unit, so metres were assumed" in message) == is_assumed
    assert np.ptp(folder.surveys()[0].chainage) == pytest.approx(5)


def test_a_spreadsheet_s_totals_under_a_survey_are_no_shots(folder):
    shots = "".join(f"{n},{x},{z}\n" for n, (x, z) in enumerate(BED))
    folder.load(
        {"Z9A001 2025-03-19.csv": f"Point,Chainage,Level\n{shots}Total,15,599.9\nMean,2.5,100"}
    )
    (survey,) = folder.surveys()
    assert list(survey.bed.x) == [x for x, _ in BED]
    assert "Rows of totals were left out: 2." in folder.said("Z9A001 2025-03-19.csv")
