"""Made-up look-alikes of agencies' and loggers' files."""

import datetime as dt

import numpy as np
import pytest
from support import look_alikes
from support.errors import refused

from rating_core import ReadOptions
from rating_core.model.schema.measurements import SURVEY_FILE
from rating_core.readers import readings as reader
from rating_core.readers.rating_table import read_rating_table
from rating_core.readers.tables import read_table

NAN = np.nan
EA = "http://environment.data.gov.uk/hydrology/id/measures/made-up-"
RDB = (
    "# made up\nagency_cd\tsite_no\tdatetime\ttz_cd\t01_{code}\t"
    "01_{code}_cd\n5s\t15s\t20d\t6s\t14n\t10s\n"
)
XLE = (
    '<?xml version="1.0" ?><Body_xle><Ch1_data_header><Identification>LEVEL</Identification>'
    "<Unit>{unit}</Unit></Ch1_data_header><Data>"
    "<Log><Date>2020/01/02</Date><Time>03:00:00</Time><ch1>{level}</ch1></Log>"
    "<Log><Date>2020/01/02</Date><Time>04:00:00</Time><ch1>35</ch1></Log></Data></Body_xle>"
)

# The text, the first time in UTC, and the stages in metres.
FILES = {
    "dws": (
        "<p><pre>prose\nZ9H999\nVariable 100.00 Surface Water Level\n"
        "DATE     TIME             COR.LEVEL QUA           COR.FLOW  QUA\n"
        "20200102 030000               0.301   1               0.700   1\n"
        "20200102 040000                     170                     170\n"
        "20200102 050000               0.000 255               0.000 255\n"
        "20200102 060000               1.500   1              40.000  60\n</pre></p>",
        "2020-01-02T03:00",
        [0.301, NAN, NAN, 1.5],
    ),
    "environment agency": (
        f'"measure","dateTime","date","value","quality"\n"{EA}level-i-900-m-qualified","2020-01-02T03:00:00","2020-01-02","-0.05","Good"\n'
        f'"{EA}level-i-900-m-qualified","2020-01-02T03:15:00","2020-01-02","","Missing"\n',
        "2020-01-02T03:00",
        [-0.05, NAN],
    ),
    "usgs": (
        RDB.format(code="00065")
        + "USGS\t000\t2020-03-08 01:45\tEST\t1.00\tP\nUSGS\t000\t2020-03-08 03:00\tEDT\tIce\tP\n",
        "2020-03-08T06:45",
        [0.3048, NAN],
    ),
    "toa5": (
        '"TOA5","Made up","CR300"\n"TIMESTAMP","RECORD","Rain_Tot","Lvl_Avg"\n'
        '"TS","RN","mm","cm"\n"","","Tot","Avg"\n'
        '"2020-01-02 03:00:00",1,0.2,25\n"2020-01-02 03:15:00",2,0,"NAN"\n',
        "2020-01-02T03:00",
        [0.25, NAN],
    ),
    "hobo": (
        '\ufeff"Plot Title: made up"\n"#","Date Time, GMT-05:00","Abs Pres, '
        'psi (LGR S/N: 1)","Sensor Depth, feet (LGR S/N: 1)"\n'
        "1,01/22/20 03:00:00 PM,14.1,0.5\n2,01/22/20 03:30:00 PM,14.1,\n",
        "2020-01-22T20:00",
        [0.1524, NAN],
    ),
    "solinst": (XLE.format(unit="cm", level=30), "2020-01-02T03:00", [0.3, 0.35]),
    "zrxp": (
        "#ZRXPVERSION3014.03|*|SANR1|*|\n#TZUTC+1|*|RINVAL-888|*|CUNITcm|*|\n#LAYOUT(timestamp,value,status)|*|\n"
        "20200102030000 42 200\n20200102031500 -888.0 255\n",
        "2020-01-02T02:00",
        [0.42, NAN],
    ),
    "date in five columns": (
        "YEAR,MONT,DAYN,HOUR,MINU,TEMP,level\n2020,1,2,3,0,20,0.2\n2020,1,2,3,30,20,-9999\n2020,1,2,4,0,20,-7777\n",
        "2020-01-02T03:00",
        [0.2, NAN, NAN],
    ),
    "date and time apart": (
        "Date;Time;Stage (mm)\n22/01/2020;03:00;200,5\n",
        "2020-01-22T03:00",
        [0.2005],
    ),
    "no header": ("2020-01-02 03:00,0.2\n2020-01-02 04:00,0.3\n", "2020-01-02T03:00", [0.2, 0.3]),
    "units row": ("time,stage\n,cm\n2020-01-02 03:00,20\n", "2020-01-02T03:00", [0.2]),
}


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "record").write_text(text, encoding="utf-8")
        (part,) = reader.stream_readings(tmp_path / "record", ReadOptions(**options))
        return part

    return read


@pytest.mark.parametrize("name", FILES)
def test_recognised_on_sight(read, name):
    text, first, stages = FILES[name]
    found = read(text)
    np.testing.assert_allclose(found.stage, stages)
    assert found.times.instants[0] == np.datetime64(first, "s").astype(int)


def test_quality_codes_and_a_change_of_the_clocks_are_kept(read):
    assert list(dict(read(FILES["dws"][0]).own_columns)["quality"]) == ["1", "170", "255", "1"]
    assert np.diff(read(FILES["usgs"][0]).times.instants) == 15 * 60


@pytest.mark.parametrize(
    "text", ["0.25\n0.5\n", "stage\n0,25\n0,5\n", "Made up\n\nstage\n0.25\n\n0.5"]
)
def test_a_lone_column(read, text):
    assert list(read(text).stage) == [0.25, 0.5]


def test_only_a_steady_record_settles_two_digit_years(read):
    rows = [f"14/07/{day} {hour:02d}:00:00,0.2" for day in (28, 29) for hour in range(24)]
    found = read("\n".join(["time,stage", *rows]))
    assert found.times.clock[0] == np.datetime64("2014-07-28", "s").astype(int)
    assert "ymd" in found.notes[0]
    with refused("question", "date order"):
        read("\n".join(["time,stage", *rows[:20]]))


def test_a_column_that_is_not_obvious_can_be_chosen(read):
    with refused("question", "'RIVS'"):
        read("TEMP,RIVS\n20,0.3\n")
    assert read("TEMP,RIVS\n20,0.3\n", fields={"readings.stage": "RIVS"}).stage[0] == 0.3


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("time,Abs Pres (kPa)\n2020-01-02,98\n", "question", "a pressure"),
        ("time,level (psi)\n2020-01-02,14\n", "wrong_quantity", "a pressure"),
        (XLE.format(unit="kPa", level=98), "wrong_quantity", "a pressure"),
        ("time,flow\n2020-01-02,3\n", "question", "a flow"),
        (
            RDB.format(code="00060") + "USGS\t000\t2020-03-08 01:45\tEST\t90\tP\n",
            "question",
            "a flow",
        ),
        (
            f"measure,dateTime,value\n{EA}flow-i-900-m3s-qualified,2020-01-02T03:00:00,3\n",
            "wrong_quantity",
            "a flow",
        ),
        ("<pre>\nDATE     D AVG F/R  QUAL\n20200102     1.234     1\n", "wrong_quantity", "a flow"),
        ("<!DOCTYPE html><html><body>503</body></html>", "unreadable", "error page"),
        (XLE.format(unit="m", level=1)[:-30], "unreadable", "cut short"),
    ],
)
def test_what_is_not_stage_is_refused_by_name(read, text, kind, words):
    with refused(kind, words):
        read(text)


def test_a_garbled_tailwater_is_a_gap_and_not_free_flow(read):
    found = read("stage,tailwater\n0.5,0.4x\n0.5,\n")
    np.testing.assert_equal(found.stage, [NAN, 0.5])
    assert "line 2" in found.faults[0]


def test_a_logarithmic_rdb_rating_is_expanded_about_its_offset(tmp_path):
    header = (
        '# //RATING EXPANSION="logarithmic"\n# //RATING OFFSET1=2.0E+00\n'
        "INDEP\tDEP\tSTOR\n16N\t16N\t1S\n"
    )
    (tmp_path / "r.rdb").write_text(header + "3.0\t10\t*\n6.0\t160\t*\n")
    stage, flow = read_rating_table(tmp_path / "r.rdb", ReadOptions())
    assert flow / 0.3048**3 == pytest.approx(10 * (stage / 0.3048 - 2) ** 2)
    assert stage.size > 10


def landxml_rows(tmp_path, body):
    text = f'<LandXML><Units><Imperial linearUnit="USSurveyFoot"/></Units>{body}</LandXML>'
    (tmp_path / "a.xml").write_text(text)
    table = read_table(tmp_path / "a.xml", SURVEY_FILE, ReadOptions())
    return list(zip(table.column("section"), table.column("elevation")))


def test_landxml_groups_by_reference_are_sections_and_the_rest_join_none(tmp_path):
    def group(name, *numbers):
        members = "".join(f'<CgPoint pntRef="{number}"/>' for number in numbers)
        return f'<CgPoints name="{name}">{members}</CgPoints>'

    points = "".join(f'<CgPoint name="{n}">10 {n} 10{n}</CgPoint>' for n in range(1, 5))
    groups = group("_All Points", 1, 2, 3, 4) + group("Pool", 3, 1) + group("Trees", 2)
    assert landxml_rows(tmp_path, f"<CgPoints>{points}</CgPoints>{groups}") == [
        *(("Pool", "103"), ("Pool", "101"), ("Trees", "102"), ("Other points", "104"))
    ]


def test_a_total_station_s_targets_are_kept_apart_from_its_set_ups_and_not_doubled(tmp_path):
    shots = "".join(
        f"<RawObservation><TargetPoint {name}>{place}</TargetPoint></RawObservation>"
        for name, place in (('name="S1"', "0 0 50.01"), ("", "5 1 49"), ('desc="2"', "5 2 48"))
    )
    body = f'<Survey><CgPoints><CgPoint name="S1">0 0 50</CgPoint></CgPoints>{shots}</Survey>'
    assert landxml_rows(tmp_path, body) == [
        *(("Other points", "50"), ("Observations", "49"), ("Observations", "48"))
    ]


@pytest.mark.parametrize("export", [look_alikes.solinst_gold_csv, look_alikes.solinst_lev])
@pytest.mark.parametrize("site", ["Mill", "Mill not compensated", "Mill uncompensated"])
def test_a_gold_is_asked_about_whatever_its_notes_say_unless_it_reads_too_low(read, export, site):
    text = export([dt.datetime(2020, 1, 2)], [1.2]).replace("Mill", site)
    with refused("question", "9.5 m", "the air"):
        read(text)
    assert read(text, profile={"answers": {"air": "compensated"}}).stage == pytest.approx([1.2])
    assert "too low" in read(export([dt.datetime(2020, 1, 2)], [0.4])).notes[0]
