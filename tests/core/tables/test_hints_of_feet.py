"""A column that may be in feet is never read as metres, whichever job reads it."""

import datetime as dt

import numpy as np
import pytest
from support.workbooks import write_workbook

import rating_core
from rating_core import InputError, ReadOptions
from rating_core.quantities.feet import speaks_of_feet
from rating_core.quantities.units import FLOW_UNITS, LENGTH_UNITS
from rating_core.stage_series.readings import stream_readings

HALF_A_METRE = 1.64042  # ft


def rows(more="", stage=HALF_A_METRE):
    return "".join(f"2025-03-01 0{hour}:00,{stage}{more}\n" for hour in range(4))


def stages(path, **options):
    return np.concatenate([part.stage for part in stream_readings(path, ReadOptions(**options))])


def sheet(year, *titles):
    times = [[f"{year}-03-01 0{hour}:00", HALF_A_METRE] for hour in range(4)]
    return [*([title] for title in titles), ["Time", "Stage"], *times]


HINTED = {
    **{
        title: f"{title}\nTime,Stage\n{rows()}"
        for title in (
            *("NB: feet and not metres", "ft = units of level", "Logger display: FT"),
            *("Flows in cfs", "Staff: 0 to 6.66 ft", "Peak 3.2ft", "maxFt=3"),
            *("Level in ftH2O", "Unit: ftWC", "Offset: 0.25 ft", "Parameter 00065"),
            *("Original record in feet", "Stage recorded by foot gauge", "Gauge zero (ft): 328"),
            *("Level to the nearest 0.01 ft", "Weir 40 ft long", "Coordinates in US survey feet"),
            *("Unit: dft", "Offset 0.25'", "STAGE FT LOCAL", "Stage Ft Corrected"),
            *("Stage in Ft Belknap", "All values US Customary", "Depth in tenths", "Niveau (pi)"),
        )
    },
    "Flow (cfs)": f"Time,Stage,Flow (cfs)\n{rows(',12')}",
    "FT": f"Time,Stage,Scale\n{rows(',FT')}",
    "MILL.LVL.FT": f"Time,Stage,Tag\n{rows(',MILL.LVL.FT')}",
    "Mill (ft)": f"Time,Stage,Series\n2025-02-28 00:00,{HALF_A_METRE},\n{rows(',Mill (ft)')}",
}


@pytest.mark.parametrize("words", HINTED)
def test_a_record_that_may_be_in_feet_is_refused_and_each_mend_works(tmp_path, words):
    path = tmp_path / "r.csv"
    path.write_text(HINTED[words])
    with pytest.raises(InputError) as refusal:
        stages(path)
    assert words in str(refusal.value)
    assert "'Stage (ft)' or 'Stage (m)'; or set the units option readings.stage" in str(
        refusal.value
    )
    assert stages(path, units={"readings.stage": "ft"}) == pytest.approx(0.5, rel=1e-5)
    for unit, metres in (("ft", 0.5), ("m", HALF_A_METRE)):
        path.write_text(HINTED[words].replace("Time,Stage", f"Time,Stage ({unit})"))
        assert stages(path) == pytest.approx(metres, rel=1e-5)


@pytest.mark.parametrize(
    "title", ["US units", "Unit system: US", "Unit System,Imperial", "Imperial"]
)
def test_a_system_of_units_leaves_feet_or_inches_open(tmp_path, title):
    (tmp_path / "r.csv").write_text(f"{title}\nTime,Stage\n{rows()}")
    with pytest.raises(InputError, match="only that its units are imperial"):
        stages(tmp_path / "r.csv")


def test_a_record_named_for_feet_is_refused(tmp_path):
    (tmp_path / "mill_ft.csv").write_text(f"Time,Stage\n{rows()}")
    with pytest.raises(InputError, match="the file says 'mill_ft"):
        stages(tmp_path / "mill_ft.csv")


@pytest.mark.parametrize(("unit", "stage"), [("FT", HALF_A_METRE), ("CM", 50), ("M", 0.5)])
def test_a_unit_in_capitals_counts_under_a_blank_header(tmp_path, unit, stage):
    (tmp_path / "r.csv").write_text(f"Time,Stage,\n{rows(f',{unit}', stage)}")
    assert stages(tmp_path / "r.csv") == pytest.approx(0.5, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("FT01.csv", f"Time,Stage\n{rows(stage=0.5)}"),
        ("r.csv", f"MADE-UP CREEK AT FT. LARAMIE\nTime,Stage\n{rows(stage=0.5)}"),
        ("r.csv", f"Imperial Dam, 32°52.9' N\nTime,Stage\n{rows(stage=0.5)}"),
        ("r.csv", f"Mill (Ft Hare)\nTime,Stage\n{rows(stage=0.5)}"),
        ("r.csv", f"Sixteen Feet Drain\nTime,Stage\n{rows(stage=0.5)}"),
        ("r.csv", f"Time,Stage,Observer\n{rows(',FT', 0.5)}"),
        ("r.csv", f"Time,Stage,Remarks\n{rows(',wet feet', 0.5)}"),
    ],
)
def test_a_name_or_a_remark_stops_no_record(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert stages(tmp_path / name) == pytest.approx(0.5)


def test_a_sheet_with_no_unit_is_not_joined_to_a_later_one_in_feet(tmp_path):
    path = tmp_path / "r.xlsx"
    write_workbook(path, {"2024": sheet(2024), "2025": sheet(2025, "Levels in feet")})
    with pytest.raises(InputError, match=r"sheet 2024 states no unit.*'Levels in feet'"):
        stages(path)
    assert stages(path, units={"readings.stage": "ft"}) == pytest.approx([0.5] * 8, rel=1e-5)


def test_a_network_s_table_is_refused_for_its_own_title_and_not_for_another_s(tmp_path):
    book = {
        "stations": [["station_id", "max_stage"], ["S", 2]],
        "crests": [["station_id", "type", "width", "level"], ["S", "crump", 4, 0]],
        "gaugings": [["Levels in feet"], ["station_id", "stage", "q (cfs)"], ["S", 1, 10]],
    }
    write_workbook(tmp_path / "n.xlsx", book)
    assert rating_core.read_network(tmp_path / "n.xlsx").entry("S").station.crests[0].width == 4
    book["crests"].insert(0, ["Tape and staff: FT"])
    write_workbook(tmp_path / "n.xlsx", book)
    with pytest.raises(InputError, match="sheet crests states no unit"):
        rating_core.read_network(tmp_path / "n.xlsx")


def test_a_sheet_of_sentences_gives_the_unit_under_any_name_and_a_list_of_words_does_not(tmp_path):
    def width(**more):
        crests = [["station_id", "type", "width", "level"], ["S", "crump", 10, 0]]
        book = {"stations": [["station_id"], ["S"]], "crests": crests, **more}
        network = rating_core.read_network(write_workbook(tmp_path / "n.xlsx", book))
        return network.entry("S").station.crests[0].width

    assert width(choices=[["unit"], ["ft"]]) == 10
    assert width(Sheet1=[["Made-up network"], ["All dimensions in feet"]]) == pytest.approx(3.048)


def test_every_spelling_of_an_imperial_unit_that_is_read_is_a_word_of_feet():
    imperial = (0.0254, 0.3048, 0.9144, 1200 / 3937, 0.3048**3, 1000 * 0.3048**3)
    for unit, factor in {**LENGTH_UNITS, **FLOW_UNITS, "ft³/s": 0.3048**3}.items():
        assert speaks_of_feet(f"Value ({unit})") == np.isclose(factor, imperial).any(), unit


def test_quality_codes_under_a_blank_header_are_no_units(tmp_path):
    (tmp_path / "r.csv").write_text(f"Time,Stage,\n{rows(',V', 0.5)}2025-03-01 05:00,0.5,M\n")
    assert stages(tmp_path / "r.csv") == pytest.approx([0.5] * 5)


def test_a_sheet_that_lies_before_the_record_s_own_takes_its_unit(tmp_path):
    book = {"2024": sheet(2024), "readings": sheet(2025, "Levels in feet")}
    assert stages(write_workbook(tmp_path / "r.xlsx", book)) == pytest.approx([0.5] * 8, rel=1e-5)


def verdict(folder, sections, tail="", **more):
    """Of a made-up weir whose pool has not changed."""
    shots = ((0, 5), (1, -2), (5, -2), (6, 5))
    rows = (f"S,{year}-06-01,{x},{z}{tail}\n" for year in (2020, 2026) for x, z in shots)
    files = {
        "stations": "station_id,max_stage\nS,1\n",
        "crests": "station_id,type,width,level\nS,Crump profile weir,4,0\n",
        "sections": f"station_id,survey_date,{sections}\n{''.join(rows)}",
    }
    for name, text in {**files, **more}.items():
        (folder / f"{name}.csv").write_text(text)
    return rating_core.assess(rating_core.read_network(folder), as_of=dt.date(2026, 7, 1))[0]


@pytest.mark.parametrize(
    ("headers", "tail"), [("chainage,elevation (ft)", ""), ("chainage,elevation,Measured", ",feet")]
)
def test_a_survey_that_may_be_partly_in_feet_earns_no_green(tmp_path, headers, tail):
    doubted = verdict(tmp_path, headers, tail)
    assert doubted.reason == "check_data"
    assert "'chainage' of sections.csv states no unit" in str(doubted.findings[0])
    assert verdict(tmp_path, headers.replace("chainage", "chainage (m)"), tail).status == "ok"


@pytest.mark.parametrize(
    ("headers", "tail", "reason"),
    [
        ("chainage,elevation", " ft", "check_data"),
        ("easting,elevation (ft),northing", ",0", "check_data"),
        ("easting (ft),elevation (ft),northing (ft)", ",0", None),
    ],
)
def test_a_network_s_site_grid_or_tape_beside_levels_in_feet(tmp_path, headers, tail, reason):
    crests = "station_id,type,width (ft),level (ft)\nS,crump,4,0\n"
    stations = "station_id,max_stage (ft)\nS,1\n"
    assert verdict(tmp_path, headers, tail, crests=crests, stations=stations).reason == reason


def test_eastings_that_an_import_put_beside_chainages_in_feet_are_not_doubted(tmp_path):
    crests = "station_id,type,width (ft),level (ft)\nS,crump,4,0\n"
    found = verdict(tmp_path, "chainage (ft),elevation (ft),easting", ",7", crests=crests)
    assert "states no unit" not in " ".join(map(str, found.findings))


@pytest.mark.parametrize(
    ("headers", "reason"),
    [
        ("discharge,tailwater (ft)", "check_data"),
        ("discharge (cfs),tailwater", "check_data"),
        ("discharge (cfs),tailwater (ft)", None),
    ],
)
def test_a_tailwater_curve_that_may_be_partly_in_feet_earns_no_green(tmp_path, headers, reason):
    curve = f"station_id,{headers}\nS,0,-2\nS,100,-1\nS,400,0\n"
    assert verdict(tmp_path, "chainage,elevation", tailwater_ratings=curve).reason == reason


def test_gaugings_that_are_left_out_earn_no_green(tmp_path):
    unread = verdict(tmp_path, "chainage,elevation", gaugings="station_id,stage,q (cfs)\nS,1,50\n")
    assert unread.reason == "check_data"
    assert "'stage' of gaugings.csv states no unit" in str(unread.findings[0])


def test_one_mistake_in_many_rows_is_told_once(tmp_path):
    first, second = verdict(tmp_path, "chainage,elevation", "?").errors
    assert "line 2 of sections.csv, '5?'" in first.text
    assert second.text.endswith("So too in 6 more.")


def test_a_name_or_a_stored_message_beside_a_station_is_no_word_of_feet(tmp_path):
    (tmp_path / "stations.csv").write_text("station_id,max_stage,name,message\nS,1,Foot,2 ft\n")
    (tmp_path / "crests.csv").write_text("station_id,type,width,level\nS,crump,4,0\n")
    assert not rating_core.read_network(tmp_path).problems
