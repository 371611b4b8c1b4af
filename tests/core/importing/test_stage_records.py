"""Made-up stage records: what is kept, joined, asked about or left out."""

import datetime as dt

import pytest
from support import look_alikes
from support.importing import (
    CRESTS,
)
from support.workbooks import write_workbook

from rating_core.records.packing import unpacked


def year_of(year, stage, *titles):
    days = [[f"{year}-03-0{day} 12:00", stage] for day in (1, 2, 3)]
    return [*([title] for title in titles), ["Time", "Stage"], *days]


def kept_stages(folder):
    rows = folder.rows("stage_records")
    return {row["year"]: list(unpacked(row["series"], "")["stage"]) for row in rows}


def test_readings_that_change_are_not_said_to_be_there_already(folder):
    record = "time,stage (m)\n2025-01-01 00:00,0.3\n2025-01-01 01:00,{}\n"
    folder.load({"Z9A001 log.csv": record.format(0.4)})
    message = folder.load({"Z9A001 log.csv": record.format(0.5)}).said("Z9A001 log.csv")
    assert ("changes the stage of 1" in message, "there already" in message) == (True, False)


def test_one_answer_gives_the_unit_of_every_sheet_that_another_s_title_leaves_open(folder):
    sheets = {"Old": year_of(2024, 2, "Levels in feet"), "New": year_of(2025, 2)}
    write_workbook(folder.path / "Z9A002.xlsx", sheets)
    files = {"crests.csv": CRESTS.replace("100", "0")}
    assert not kept_stages(folder.load(files))
    assert "the file says 'Levels in feet'" in folder.said("Z9A002.xlsx, sheet New")
    folder.load(files, profile='{"headers": ["Time", "Stage"], "units": {"stage": "ft"}}')
    assert kept_stages(folder) == {year: pytest.approx([0.6096] * 3) for year in (2024, 2025)}


def test_a_logger_s_raw_pressures_are_left_out_as_such(folder):
    raw = look_alikes.diver_mon([dt.datetime(2025, 3, 1)], [10.8]).replace("WATER HEAD", "PRESSURE")
    folder.load({"Z9A002.mon": raw})
    assert "'pressure (cm)' is a pressure." in folder.said("Z9A002.mon")


@pytest.mark.parametrize("flow", ["", ",3"])
def test_a_record_that_repeats_its_station_s_position_is_no_survey(folder, flow):
    rows = "".join(f"27.2,-25.2,Z9A002,2025-03-01T0{h}:00:00Z,0.5{flow}\n" for h in range(4))
    head = "x,y,STATION_NUMBER,DATETIME,LEVEL" + ",DISCHARGE" * bool(flow)
    folder.load({"crests.csv": CRESTS.replace("100", "0"), "download.csv": f"{head}\n{rows}"})
    assert kept_stages(folder) == {2025: pytest.approx([0.5] * 4)}


def test_readings_that_disagree_at_one_time_are_asked_about_and_copies_are_not(folder):
    rows = "".join(f"2025-03-01 0{h}:00,{z}\n" for z in (0.5, 0.7) for h in range(4))
    copied = rows.replace("0.7", "0.5")
    files = {"Z9A002.csv": f"Time,Stage\n{rows}", "Z9A001.csv": f"Time,Stage\n{copied}"}
    folder.load({"crests.csv": CRESTS.replace("100", "0"), **files})
    assert "Line 6 of Z9A002.csv repeats the time of line 2" in folder.all_said
    assert [row["station_id"] for row in folder.rows("stage_records")] == ["Z9A001"]


def test_a_few_logged_stages_with_their_flows_are_no_gaugings(folder):
    rows = "".join(f"2025-03-01 0{hour}:00,0.5,2.8\n" for hour in range(4))
    folder.load(
        {"Z9A002.csv": "Time,Stage,Discharge\n" + rows, "crests.csv": CRESTS.replace("100", "0")}
    )
    assert kept_stages(folder) == {2025: [0.5] * 4}
    assert not folder.rows("gaugings")


@pytest.mark.parametrize(("answer", "is_asked_again"), [(0, True), (1, False)])
def test_one_compensated_gold_vouches_for_no_other_unless_the_user_says_so(
    folder, monkeypatch, answer, is_asked_again
):
    monkeypatch.setattr("rating_core.importing.stage_records.PART_ROWS", 2)
    name, times = "Z9A001.csv", [dt.datetime(2024, 1, 20, hour) for hour in range(4)]
    compensated = {name: look_alikes.solinst_gold_csv(times, [0.7, 0.72, 0.74, 0.76])}
    (question,) = folder.load(compensated).proposals[name].questions
    said = {"headers": folder.proposals[name].layout, **list(question.answers.values())[answer]}
    assert "4 readings" in folder.load(profile=said).said(name)
    raw = {name: look_alikes.solinst_gold_csv(times, [1.53, 1.55, 1.57, 1.59])}
    assert ("weight of the air" in folder.load(raw).asked(name)) is is_asked_again
