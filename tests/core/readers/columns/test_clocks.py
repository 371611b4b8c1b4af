"""One moment, however a table spreads it over its columns and its notes."""

import datetime as dt

import pytest
from support.errors import refused

from rating_core import ReadOptions
from rating_core.readers.readings import stream_readings

MOMENT = dt.datetime(2025, 3, 19, 13, tzinfo=dt.timezone.utc).timestamp()


def read(folder, header, cells, above="", below=""):
    (folder / "r.csv").write_text(f"{above}\n{header},Stage (m)\n{cells},0.5\n{below}\n")
    (part,) = stream_readings(folder / "r.csv", ReadOptions())
    return part


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Time", "19.03.2025 13.00"),
        ("Time", "2025/03/19 1300"),
        ("Time", "Wed 19 Mar 2025 13:00"),
        ("Time", "2025-03-19 22:00 JST"),
        ("Time (Central Daylight Time)", "2025-03-19 08:00"),
        ("Time Date [UTC-07:00]", "06:00:00 03/19/2025"),
        ("Time", "2025-03-19 15:00 SAST+02:00"),
        ("Time (UTC+5.5)", "2025-03-19 18:30"),
        ("datetime_est", "2025-03-19 08:00"),
        ("DateTimeEST", "2025-03-19 08:00"),
        ("Zeit (MEZ)", "2025-03-19 14:00"),
        ("LocalDateTime,UTCOffset", "2025-03-19 06:00,-7"),
        ("Time,Time zone", "2025-03-19 18:30,5.5"),
        ("DateTimeUTC,UTCOffset", "2025-03-19 13:00,-7"),
        ("Date,Hour", "2025-03-19,13"),
        ("Date,Hour", "2025-03-19,13.0"),
        ("Date,Hour,Minute", "2025-03-19,13,0"),
        ("Date,Time of day", "2025-03-19,13:00"),
        ("Datum,Uhrzeit", "19.03.2025,13:00"),
        ("Data,Godzina", "2025-03-19,13:00"),
        ("Klokke,Dato", "13:00:00,19.03.2025"),
        ("Date,Time,AM/PM", "2025-03-19,01:00,PM"),
        ("Date,Time,", "2025-03-19,100,p.m."),
        ("Date,Hour,Minute,Half", "2025-03-19,1,0,PM"),
        ("Sample Date,Sample Time", "2025-03-19,13:00"),
        ("Year,DOY,Hour", "2025,78,13"),
        ("Year,Day,Time", "2025,78,1300"),
        ("Year,Month,Day,Time", "2025,3,19,13:00"),
    ],
)
def test_in_its_columns(tmp_path, header, cells):
    assert list(read(tmp_path, header, cells).times.instants) == [MOMENT]


@pytest.mark.parametrize(("note", "hours"), [("TZ: UTC-5", 0), ("Times are EST", 5)])
@pytest.mark.parametrize("place", ["above", "below"])
def test_with_its_zone_in_a_setting_but_not_in_a_sentence(tmp_path, note, hours, place):
    part = read(tmp_path, "Time", "2025-03-19 08:00", **{place: note})
    assert list(part.times.instants) == [MOMENT - hours * 3600]


@pytest.mark.parametrize(
    ("zone", "hours"),
    [
        ("Central European Standard Time", 1),
        ("Central European Summer Time", 2),
        ("Central European Time", 1),
        ("Eastern European Summer Time", 3),
        ("W. Europe Standard Time", 1),
        ("British Summer Time", 1),
        ("New Zealand Summer Time", 13),
        ("New Zealand Standard Time", 12),
        ("Australian Eastern Summer Time", 11),
        ("AUS Eastern Standard Time", 10),
        ("Eastern Standard Time, Australia", 10),
        ("Eastern Standard Time (UTC+10)", 10),
        ("CST (GMT+8)", 8),
        ("Pacific Daylight Savings Time", -7),
        ("Eastern Time", -4),  # The clocks went forward on 9 March.
        ("PST8PDT", -7),
        ("East Africa Time", 3),
        ("AEST +10:00", 10),
        ("CET+1", 1),
        ("CET-1", 1),
        ("+05:30", 5.5),
    ],
)
def test_a_zone_is_known_by_its_name_and_not_by_its_initials(tmp_path, zone, hours):
    part = read(tmp_path, "Time", "2025-03-19 13:00", above=f"Time zone: {zone}")
    assert list(part.times.instants) == [MOMENT - hours * 3600]


@pytest.mark.parametrize("zone", ["IST", "India Standard Time", "SA Pacific Standard Time"])
@pytest.mark.parametrize("form", ["Time ({})", "Time zone: {}"])
def test_a_zone_that_is_not_known_is_not_passed_over_in_silence(tmp_path, form, zone):
    header, note = (form.format(zone), "") if "(" in form else ("Time", form.format(zone))
    with refused("question", "time zone", f"'{zone}'", "r.csv"):
        read(tmp_path, header, "2025-03-19 18:30", note)


@pytest.mark.parametrize("zone", ["Local Standard Time", "local", "LST"])
def test_local_time_is_the_station_s_clock(tmp_path, zone):
    part = read(tmp_path, "Time", "2025-03-19 13:00", above=f"Time zone: {zone}")
    assert list(part.times.instants) == [MOMENT]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("45735.5417", "a spreadsheet's number"), ("1742389200", "count of seconds")],
)
def test_a_number_is_named_for_what_it_seems(tmp_path, cell, cause):
    with refused("invalid", cell, cause):
        read(tmp_path, "Time", cell)


def test_with_no_header_a_date_and_a_clock_leave_one_column_for_the_stage(tmp_path):
    (tmp_path / "r.csv").write_text("2025-03-19,13:00,0.5\n2025-03-19,13:15,0.6\n")
    (part,) = stream_readings(tmp_path / "r.csv", ReadOptions())
    assert (list(part.times.instants), list(part.stage)) == ([MOMENT, MOMENT + 900], [0.5, 0.6])


def test_a_duration_beside_a_date_is_no_time_of_day(tmp_path):
    part = read(tmp_path, "Date,Duration", "2025-03-19,00:20")
    assert list(part.times.instants) == [MOMENT - 13 * 3600]
