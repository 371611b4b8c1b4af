"""A unit counts wherever a file states it, and words that only look like one do not."""

import zipfile

import numpy as np
import pytest
from support.workbooks import write_workbook

import rating_core
from rating_core import InputError, ReadOptions
from rating_core.files import table_of
from rating_core.schema import SECTIONS
from rating_core.stage_series.packing import Series, kept_readings, packed_row
from rating_core.stage_series.readings import PART_ROWS, parse_readings, stream_readings
from rating_core.tables import parse_table, read_table

HALF_A_METRE = {"m": "0.5", "ft": "1.64042", "cm": "50", "in": "19.68504"}


def rows(unit, day=1, more=""):
    return "".join(f"2025-03-{day:02} 0{hour}:00,{HALF_A_METRE[unit]}{more}\n" for hour in range(4))


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "r.csv").write_bytes(text.encode(encoding))
        return list(stream_readings(tmp_path / "r.csv", ReadOptions(**options)))

    return read


def assert_half_a_metre(parts):
    stages = np.concatenate([part.stage[~part.is_other] for part in parts])
    assert len(stages) >= 4
    assert stages == pytest.approx(0.5, rel=1e-5)


STATED = {
    "ft": [
        *(
            "Unit of measure: ft",
            "unit_name: feet",
            "Units,ft",
            "# units=ft",
            "feet",
            "In feet\n-----",
        ),
        *("Levels are expressed in feet", "Made-up Mill - river stage - feet", "Mill (ft)"),
        *("Logger set to feet", "Heads are feet over the crest", "Unit(s): feet"),
        *("Level is in decimal feet", "Water level (ft) 2025", "Stage in feet, 1990-2025"),
        *("Levels in feet, gauge zero 328.08 ft", "Head over weir, in feet", "Niveau en pieds"),
        *("STAGE FT NAVD88", "LEVELS FT AOD", "READINGS FT ABOVE CREST", "WATER LEVEL - FT MSL"),
        *("Notes\n1. Stage is in feet.\n2. Provisional.", "Widths in m; levels\xa0in\xa0ft"),
    ],
    "cm": [
        "Unité : cm",
        "Wasserstand in cm",
        "Cotas em cm",
        "Pegel [cm]",
        "Eenheid: cm",
        "Уровень, см",
    ],
    "in": ["Levels in inches", "Level (in)"],
    "m": [
        *("Poudre River at Ft. Collins", "Inch Bridge", "Six Feet Weir", "Mill Creek, PA"),
        *("Dates are mm/dd/yyyy hh:mm", "Rainfall in mm", "Checked: CM"),
        *("Converted from feet to metres", "Levels rounded to the nearest mm", "Levels to 0.001 m"),
        *("Levels in m, rain in mm", "Stage in metres (not feet)"),
        *("Weir plate 6 mm thick", "Air pressure was logged in kPa", "Sensor type: bubbler (psi)"),
    ],
}


@pytest.mark.parametrize(("unit", "note"), [(u, n) for u, notes in STATED.items() for n in notes])
def test_a_note_above_or_below_the_table(read, unit, note):
    assert_half_a_metre(read(f"{note}\nTime,Stage\n{rows(unit)}"))
    assert_half_a_metre(read(f"Time,Stage\n{rows(unit)}\n{note}\n"))


@pytest.mark.parametrize(
    "header",
    ["stage_ft_navd88", "gageHeightFeet", "stageft", "Stage feet above datum", "Lvl_ft_Avg", "ft"],
)
def test_a_unit_anywhere_in_a_header(read, header):
    assert_half_a_metre(read(f"Time,{header}\n{rows('ft')}", fields={"readings.stage": header}))


@pytest.mark.parametrize(
    "text",
    [
        "Time,Stage,,\n2025-02-01 00:00,1.64042,,Levels in feet\n" + rows("ft", more=",,"),
        "Time,Stage,,Levels in feet\n" + rows("ft", more=",,"),
        "Time,Stage,Remarks\n2025-02-01 00:00,1.64042,in feet\n" + rows("ft", more=","),
        "Time,Stage,Remarks\n2025-02-01 00:00,0.5,weed a few inches long\n" + rows("m", more=","),
        "Time,Stage,\n" + rows("ft", more=",ft"),
        "Time,Stage,Measure\n" + rows("ft", more=",ft"),
        "Levels in feet\nTime,Stage,Method\n" + rows("ft", more=",CM"),
        rows("ft", more=",ft"),
        "Time,Stage\n# levels in feet\n" + rows("ft"),
        "Time,Stage\n2025-02-01 00:00,1.64042 ft\n" + rows("ft"),
        f"Unit: ft\nTime,Stage\n{rows('ft')}Unit: ft\nTime,Stage\n{rows('ft', 2)}",
    ],
)
def test_a_unit_beside_the_table_or_on_its_first_row(read, text):
    assert_half_a_metre(read(text))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be"])
def test_the_foot_of_a_long_record_holds_for_its_first_part(read, encoding):
    times = np.datetime64("2020-01-01T00:00") + 15 * np.arange(PART_ROWS + 10)
    body = "".join(f"{time},1.64042\n" for time in times)
    parts = read(f"Time,Stage\n{body}All levels in feet\n", encoding)
    assert_half_a_metre(parts)
    assert [part.assumption for part in parts] == [
        "Column 'Stage' was read in feet, by what the file says of itself."
    ] * 2


@pytest.mark.parametrize(
    ("name", "beside", "below"),
    [("Stage (ft)", [], []), ("a", [None, "Levels in feet"], []), ("a", [], [["Units", "ft"]])],
)
def test_a_workbook_s_notes_and_its_sheet_s_name(tmp_path, name, beside, below):
    body = [[f"2025-03-01 0{hour}:00", 1.64042, *beside * (hour == 2)] for hour in range(4)]
    path = write_workbook(tmp_path / "r.xlsx", {name: [["Time", "Stage"], *body, *below]})
    assert_half_a_metre(list(stream_readings(path, ReadOptions())))


def solinst(unit, place, day):
    head = f"Location:\n{place}\nLEVEL\nUNIT: {unit}\nTEMPERATURE\nUNIT: °C\n"
    return f"{head}Time,LEVEL,TEMPERATURE\n{rows(unit, day, ',8.1')}"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Imperial units\nTime,Stage\n" + rows("ft"), "only that its units are imperial"),
        ("Stage in tenths of feet\nTime,Stage\n" + rows("ft"), "a fraction"),
        ("Time,Stage (0.01 m)\n" + rows("cm"), "'0.01 m' .* is not known"),
        ("Levels in cm\nTime,Stage\n" + rows("ft") + "Levels in feet", "more than one unit"),
        (f"Time,Stage\n{rows('m')}# in feet from here\n{rows('ft', 2)}", "change at line 6"),
        (f"Time,Stage\n,m\n{rows('m')}Time,Stage\n,ft\n{rows('ft', 2)}", "change at line 8"),
        (solinst("m", "Mill", 1) + solinst("ft", "Mill", 2), "'LEVEL' seems to change at line 15"),
        (solinst("m", "Mill", 1) + solinst("m", "Ford", 2), "Another site .* line 12.*Ford"),
        (f"Time zone: UTC\nTime,Stage\n{rows('m')}Time zone: CET\n{rows('m', 2)}", "time zone"),
        (f"Parameter: Stage\nTime,Value\n{rows('m')}Parameter: Flow\n{rows('m', 2)}", "quantity"),
        ("Units: kPa\nTime,Level\n" + rows("m"), "holds a pressure"),
    ],
)
def test_what_leaves_it_open_or_changes_on_the_way_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_the_user_s_unit_settles_what_the_file_leaves_open(read):
    text = "Imperial units\nTime,Stage\n" + rows("in")
    for key in ("readings", "readings.stage"):
        assert_half_a_metre(read(text, units={key: "in"}))


def test_a_network_s_tables_are_read_by_their_footnotes_and_lose_no_row(tmp_path):
    texts = {
        "stations": "station_id,name,note\nSix Feet,Mill,\nLyme,Lyme Weir,levels in feet once\n",
        "crests": "station_id,type,width,level\nSix Feet,crump,10,100\nLyme,crump,20,50\n"
        "All dimensions in feet,,,\n",
    }
    for name, text in texts.items():
        (tmp_path / f"{name}.csv").write_text(text)
    network = rating_core.read_network(tmp_path)
    assert [e.station.crests[0].width for e in network.entries] == pytest.approx([3.048, 6.096])
    assert not network.problems


def test_a_kept_record_is_known_to_be_in_metres():
    row = packed_row(2025, Series({"clock": np.array([0.0, 60.0]), "stage": np.array([0.5, 0.6])}))
    stored = table_of("stage_records", {name: [value] for name, value in row.items()})
    (kept,) = kept_readings(stored, [0], "S", with_cells=True)
    (again,) = parse_readings([kept.table], ReadOptions(units={"readings": "ft"}))
    assert (list(again.stage), again.assumption) == ([0.5, 0.6], "")


def test_each_column_has_the_unit_to_its_right_and_one_without_is_refused_beside_feet(tmp_path):
    def network(gaugings):
        (tmp_path / "stations.csv").write_text("station_id\nS\n")
        (tmp_path / "crests.csv").write_text("station_id,type,width,level\nS,crump,4,0\n")
        (tmp_path / "gaugings.csv").write_text(gaugings)
        return rating_core.read_network(tmp_path)

    paired = network("station_id,Stage,Unit,Discharge,Unit\nS,2,ft,100,cfs\n").entry("S").station
    assert (*paired.gaugings.stage, *paired.gaugings.discharge) == pytest.approx((0.6096, 2.831685))
    for header, column in (("Stage (ft),Discharge", "Discharge"), ("Stage,Q (cfs)", "Stage")):
        doubted = network(f"station_id,{header}\nS,2,100\n")
        assert doubted.entry("S").station.gaugings is None
        assert f"left out. Column '{column}' of gaugings.csv states no" in doubted.problems[0].text
    own_column = network("station_id,stage,discharge,Width (ft)\nS,0.5,3,20\n")
    assert list(own_column.entry("S").station.gaugings.stage) == [0.5]


@pytest.mark.parametrize(
    "title", ["1 Level (ft) 2 Temp (F)", "The unit of stage is the foot", "Units used are feet"]
)
def test_a_unit_in_a_list_of_channels_or_a_whole_sentence_counts(read, title):
    assert_half_a_metre(read(f"{title}\nTime,Stage\n" + rows("ft")))


def test_feet_in_a_later_row_s_remark_are_quoted(read):
    (part,) = read(f"Time,Stage,Note\n{rows('m', more=',')}2025-03-02 00:00,0.5,log 9 ft long\n")
    assert "metres were assumed. Yet the file speaks of feet." in part.assumption
    assert any("the file says 'log 9 ft long'" in note for note in part.notes)


@pytest.mark.parametrize(
    "words", ["Ft Collins", "At the foot of the hill", "Draft", "Footbridge", "Observer: FT"]
)
def test_a_name_is_no_mention_of_feet(read, words):
    (part,) = read(f"{words}\nTime,Stage\n" + rows("m"))
    assert not any("feet" in note for note in part.notes)


def test_settings_that_stand_in_for_a_header_are_no_readings(read):
    top = "Site Name,Mill\nLabel,Level\nUnits,ft\nResolution,0.001\nSignificant Digits,0\n\n"
    (part,) = read(top + rows("ft"))
    assert_half_a_metre([part])
    assert np.isfinite(part.times.clock).all()


@pytest.mark.parametrize(
    "text",
    [
        "Timestamp,mm Water Level\n" + rows("m").replace("0.5", "500"),
        "Time,Gage_Ht_ft\n" + rows("ft"),
        "#ts_unitsymbol,ft\n#Timestamp,Value\n" + rows("ft"),
        "Time,Stage (ft)\n" + "".join(f"01Mar2025 0{hour}00,1.64042\n" for hour in range(4)),
    ],
)
def test_other_spellings_of_a_record_are_read_on_sight(read, text):
    (part,) = read(text)
    assert_half_a_metre([part])
    assert list(np.diff(part.times.clock)) == [3600] * 3


@pytest.mark.parametrize(
    ("header", "levels", "others"),
    [
        ("Time,Figure,Parameter", rows("m", more=",GH"), rows("cm", more=",Discharge")),
        ("Time,Figure,", rows("ft", more=",ft"), rows("cm", more=",V")),
        ("Time,measValue,Flag,measUnit", rows("ft", more=",O,FT"), rows("cm", more=",O,CFS")),
    ],
)
def test_rows_say_what_they_hold_in_a_column_that_the_user_matches(read, header, levels, others):
    fields = {"readings.stage": header.split(",")[1]}
    assert_half_a_metre(read(f"{header}\n{others}{levels}", fields=fields))


def test_a_flow_is_refused_in_a_column_of_any_name(read):
    with pytest.raises(InputError, match="holds 'Discharge', which cannot serve as stage"):
        read(
            "Time,Figure,Parameter\n" + rows("m", more=",Discharge"),
            fields={"readings.stage": "Figure"},
        )


def test_a_file_s_name_may_speak_of_feet_and_a_column_in_both_units_does_not(tmp_path):
    def notes(name, text):
        (tmp_path / name).write_text(text)
        return str(next(stream_readings(tmp_path / name, ReadOptions())).notes)

    with pytest.raises(InputError, match="the file says 'zero 12ft"):
        notes("zero 12ft.csv", "Time,Stage\n" + rows("m"))
    assert "feet" not in notes("a.csv", "Time,Stage,snow_m,snow_ft\n" + rows("m", more=",1,3.3"))


def test_a_sheet_about_the_site_gives_a_unit_by_a_setting_and_only_a_doubt_by_a_header(tmp_path):
    def part(about):
        sheets = {"Site details": about, "Data": [["Time", "Stage"], ["2025-03-01 00:00", 2]]}
        return next(stream_readings(write_workbook(tmp_path / "r.xlsx", sheets), ReadOptions()))

    assert list(part([["Level units", "ft"]]).stage) == pytest.approx([0.6096])
    with pytest.raises(InputError, match="states no unit, and the file says 'Site Crest level"):
        part([["Site", "Crest level (ft)"], ["Mill", 12]])


def test_a_damaged_sheet_does_not_stop_the_reading_of_another(tmp_path):
    sheets = {"sections": [["Chainage", "Level"], [0, 1]], "Other": [["x", "<v>"]]}
    whole = zipfile.ZipFile(write_workbook(tmp_path / "whole.xlsx", sheets))
    with whole, zipfile.ZipFile(tmp_path / "r.xlsx", "w") as damaged:
        for name in whole.namelist():
            damaged.writestr(name, b"<a><b></a>" if "sheet2" in name else whole.read(name))
    assert len(read_table(tmp_path / "r.xlsx", SECTIONS, ReadOptions())) == 1


@pytest.mark.parametrize(
    ("top", "flow"),
    [
        ("Flows in litres per second\nSTN,M_GH,FLOW", 2500),
        ("Discharge in Megalitres/Day\nstation_id,GH,Discharge", 216),
        ("station_id,Stage,Discharge (liters/sec)", 2500),
        ("Flows in cubic meters/second\nstation_id,Stage,Discharge", 2.5),
    ],
)
def test_a_flow_s_unit_may_be_spelt_out(tmp_path, top, flow):
    (tmp_path / "stations.csv").write_text("station_id\nS\n")
    (tmp_path / "crests.csv").write_text("station_id,type,width,level\nS,crump,4,0\n")
    (tmp_path / "gaugings.csv").write_text(f"{top}\nS,0.5,{flow}\n")
    gaugings = rating_core.read_network(tmp_path).entry("S").station.gaugings
    assert (*gaugings.stage, *gaugings.discharge) == pytest.approx((0.5, 2.5))


def test_a_tape_in_yards_gives_no_unit_to_the_levels(tmp_path):
    def parsed(header):
        path = tmp_path / "sections.csv"
        path.write_text(f"Chainage in yards\nsurvey_date,chainage,{header}\n2025-03-19,10,2\n")
        return parse_table(read_table(path, SECTIONS, ReadOptions()), SECTIONS, ReadOptions())

    with pytest.raises(InputError, match=r"'elevation' .* states no unit"):
        parsed("elevation")
    row = parsed("elevation (ft)").row(0)
    assert (row["chainage"], row["elevation"]) == pytest.approx((9.144, 0.6096))
