"""However a record is written, it gives the same flows, or is refused."""

import csv
import datetime as dt
import random
import re

import numpy as np
import pytest
from support import by_hand, look_alikes
from support.build import crest
from support.errors import refused
from support.workbooks import write_workbook

import rating_core
from rating_core import InputError, ReadOptions
from rating_core.model.errors import Question
from rating_core.readers.readings import stream_readings

FOOT = 0.3048
STAGES = [0.31, 0.52, 0.77, 0.64, 0.45]
TIMES = [dt.datetime(2024, 3, 19, 12) + dt.timedelta(hours=6 * step) for step in range(5)]
FLOWS = [by_hand.lone_crump(4, stage, 1.5) for stage in STAGES]
VOLUME = sum(FLOWS[1:] + FLOWS[:-1]) / 2 * 6 * 3600


def weir(options=None, **fields):
    crests = [{"station_id": "S", **crest(pool_depth=1.5)}]
    return rating_core.make_network([{"station_id": "S", **fields}], crests, options=options)


@pytest.fixture
def saved(tmp_path):
    def saved(text, encoding="utf-8", name="record.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return saved


def assert_is_the_record(path, built=None):
    built = built or weir()
    flows = rating_core.compute_discharge(built, path).discharge.dropna()
    assert list(flows) == pytest.approx(FLOWS, rel=3e-4)
    record = rating_core.correct_record(built, path).records["S"]
    assert record.volume == pytest.approx(VOLUME, rel=3e-4)
    return record


@pytest.mark.parametrize("export", look_alikes.EXPORTS)
@pytest.mark.parametrize(
    ("ending", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-8-sig"), ("\r\n", "cp1252")]
)
def test_an_export_is_read_on_sight(saved, export, ending, encoding):
    record = assert_is_the_record(saved(export(TIMES, STAGES).replace("\n", ending), encoding))
    assert list(record.daily.complete_pct) == pytest.approx([50, 50])
    assert "assumed" not in record.summary


@pytest.mark.parametrize(
    ("export", "swaps", "cause"),
    [
        (look_alikes.kiwis, {"name;S": "name;Q", "symbol;cm": "symbol;m³/s"}, "a flow"),
        (look_alikes.kiwis, {"name;S": "name;Precip", "symbol;cm": "symbol;mm"}, "no water level"),
        (look_alikes.wiski, {"Name:,SG": "Name:,Flow", "Unit:,mm": "Unit:,l/s"}, "a flow"),
        (look_alikes.aquarius_series, {"Stage": "Discharge", "s: ft": "s: ft^3/s"}, "a flow"),
        (look_alikes.aquarius_portal, {"Stage": "Baro Pressure", "(ft)": "(m)"}, "a pressure"),
        (look_alikes.solinst_csv, {"UNIT: cm": "UNIT: kPa"}, "a pressure"),
        (look_alikes.diver_mon, {"WATER HEAD (WC)": "PRESSURE"}, "a pressure"),
        (look_alikes.diver_csv, {"TD-Diver": "Baro-Diver"}, "pressure of the air"),
        (look_alikes.diver_mon, {"HEAD (WC)": "LEVEL (TOC)"}, "a distance down to the water"),
        (look_alikes.usgs_api, {"00065": "72019"}, "72019 in ft"),
        (look_alikes.aquarius_series, {"Stage": "Depth to Water"}, "a distance down to the water"),
        (look_alikes.canada_long, {",46,": ",47,"}, "Discharge"),
        (look_alikes.usgs_api, {"00065": "00060", ",ft\n": ",ft^3/s\n"}, "Discharge"),
    ],
)
def test_what_is_no_stage_is_refused_even_if_it_is_matched(saved, export, swaps, cause):
    text = export(TIMES, STAGES)
    for old, new in swaps.items():
        text = text.replace(old, new)
    column = re.search(r"(?i)(?<=[,;])value[^,;\n]*|LEVEL(?=,)|Water head\[cm]", text)
    # A MON has no header: its columns are named for its channels.
    channel = "water level below top of casing" if "(TOC)" in text else "pressure"
    with pytest.raises(InputError) as unmatched:
        rating_core.compute_discharge(weir(), saved(text))
    assert unmatched.value.kind in ("question", "wrong_quantity")
    assert cause in str(unmatched.value)
    fields = {"readings.stage": column[0] if column else channel}
    with refused("wrong_quantity", cause):
        rating_core.compute_discharge(weir(ReadOptions(fields=fields)), saved(text))


UNITS = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": FOOT, "feet": FOOT, "Metres": 1}
CLOCKS = [
    "%Y-%m-%d %H:%M",
    "%d/%m/%Y %H:%M:%S",
    "%H:%M %d/%m/%Y",
    "%m/%d/%Y %I:%M %p",
    "%d-%b-%Y %H:%M",
]
ZONES = {"": 0, "[UTC-07:00]": -7, "(CDT)": -5, "(SAST)": 2, "(Africa/Nairobi)": 3, "UTC+10": 10}
ZONES |= {"(Central European Standard Time)": 1, "(New Zealand Summer Time)": 13}


def random_rows(dice):
    """The rows of one record, with its unit, its times and its rows each in some form."""
    unit, zone = dice.choice(list(UNITS)), dice.choice(list(ZONES))
    place = dice.choice(["header", "row", "line", "column", "cell", "series"])
    name = dice.choice(["Stage", "Water Level", "Gage height", "LEVEL"])
    is_split, is_once, has_ids, is_marked = (dice.random() < 0.4 for _ in range(4))
    header = [f"{name} ({unit})" if place == "header" else name, *["Unit"] * (place == "column")]
    if place == "series":
        header = ["Value", dice.choice(["Parameter", "Series", "Type"])]
    header = [
        *["Station"] * has_ids,
        *["Date"] * is_split,
        f"Time {zone}".strip(),
        *header,
        "Battery (V)",
        *["Flag"] * is_marked,
    ]
    titles = [[f"Unit: {unit}"]] * (place == "line")
    rows = [*[["Made-up Mill"], []] * dice.randint(0, 1), *titles, header]
    rows += [[unit if cell == name else "" for cell in header]] * (place == "row")
    clock, last_day, again = dice.choice(CLOCKS), None, dice.choice([None, None, 2])
    for index, (time, stage) in enumerate(zip(TIMES, STAGES)):
        time += dt.timedelta(hours=ZONES[zone])
        day = "" if is_once and time.date() == last_day else f"{time:%d/%m/%Y}"
        lead = [*["" if is_once and index else "S"] * has_ids]
        lead += [day, f"{time:%H:%M}"] if is_split else [time.strftime(clock)]
        value, last_day = round(stage / UNITS[unit], 6), time.date()
        tail = [*[unit] * (place == "column"), 12.6]
        if place == "series":
            tail = [f"{name} ({unit})", 12.6]
            rows += [[*lead, 2.83, "Discharge (m3/s)", 12.6]] * (dice.random() < 0.5)
        rows += [header] * (index == again and place != "row")
        rows += [[*lead, "", *tail]] * (dice.random() < 0.1)
        if is_marked and dice.random() < 0.3:
            rows.append(
                [
                    *lead,
                    f"0 {unit}" if place == "cell" else 0,
                    *tail,
                    dice.choice(["Missing", "Forecast"]),
                ]
            )
        cell = f"{value} {unit}" if place == "cell" else value
        rows.append([*lead, cell, *tail, *["G"] * is_marked])
    return rows


def save_randomly(rows, dice, folder):
    if dice.random() < 0.2:
        return write_workbook(
            folder / "r.xlsx", {"levels": [[c if c != "" else None for c in row] for row in rows]}
        )
    delimiter, ending = dice.choice(",;\t|"), dice.choice(["\n", "\r\n"])
    decimal = "," if delimiter == ";" and dice.random() < 0.5 else "."
    text = "".join(
        delimiter.join(re.sub(r"(?<=\d)\.", decimal, str(cell)) for cell in row) + ending
        for row in rows
    )
    (folder / "r.csv").write_bytes(text.encode(dice.choice(["utf-8", "utf-8-sig", "utf-16"])))
    return folder / "r.csv"


def test_random_forms_of_one_record_give_the_same_flows_or_a_refusal(tmp_path):
    refusals = []
    for seed in range(300):
        dice = random.Random(seed)
        rows = random_rows(dice)
        try:
            assert_is_the_record(save_randomly(rows, dice, tmp_path))
        except InputError as error:
            refusals.append((seed, str(error)))
        except (AssertionError, KeyError) as error:
            pytest.fail(f"seed {seed}: {rows}: {error}")
    assert len(refusals) < 15, refusals


@pytest.mark.parametrize("zone", list(ZONES)[1:])
def test_a_zone_in_the_header_moves_the_times_to_the_station_s_clock(saved, zone):
    local = [time + dt.timedelta(hours=ZONES[zone]) for time in TIMES]
    text = look_alikes.lines(
        f"Time {zone},Stage (m)\n", (f"{t},{h}" for t, h in zip(local, STAGES))
    )
    record = assert_is_the_record(saved(text), weir(time_zone="Asia/Dhaka"))  # UTC+6
    assert list(record.daily.complete_pct) == pytest.approx([25, 75])


def test_a_logger_whose_clock_follows_summer_time_loses_no_hour(saved):
    rows = [f"03/10/2024 {hour:02}:00:00,0.5" for hour in (0, 1, 3, 4)]
    path = saved(
        look_alikes.lines("Date-Time (PST/PDT),Water Level (m)\n", [*rows, "03/13/2024 00:00:00,"])
    )
    record = rating_core.correct_record(weir(), path).records["S"]
    assert record.volume == pytest.approx(by_hand.lone_crump(4, 0.5, 1.5) * 3 * 3600, rel=3e-4)


def test_midnight_as_24_00_in_a_workbook(tmp_path):
    day = dt.date(2024, 3, 19)
    rows = [["Date", "Time", "Stage (m)"], [day, "12:00", 0.5], [day, "24:00", 0.5]]
    record = rating_core.correct_record(weir(), write_workbook(tmp_path / "r.xlsx", {"a": rows}))
    assert record.records["S"].daily.complete_pct[0] == pytest.approx(50)


@pytest.mark.parametrize(
    ("factor", "words"),
    [(1 / FOOT, "be in feet"), (100, "be in centimetres"), (1000, "be in millimetres")],
)
def test_values_that_do_not_suit_the_station_are_queried(factor, words):
    readings = {"time": TIMES, "stage": np.array(STAGES) * factor}
    notes = " ".join(rating_core.compute_discharge(weir(max_stage=1), readings).attrs["notes"])
    assert words in notes
    assert "metres were assumed" in notes


def test_sheets_that_are_not_read_are_named(tmp_path):
    sheet = [["time", "stage (m)"], ["2024-03-19 12:00", 0.5]]
    book = write_workbook(
        tmp_path / "r.xlsx",
        {"2023": sheet, "2024": sheet, "Other weir": sheet, "2025": sheet},
        ["2025"],
    )
    frame = rating_core.compute_discharge(weir(), book)
    assert len(frame) == 2
    assert "not 'Other weir', '2025'" in " ".join(frame.attrs["notes"])


@pytest.mark.parametrize(
    ("logger", "model", "kind", "cause"),
    [
        ("LT_EDGE", "M1.5", "wrong_quantity", "pressure of the air"),
        ("LT_Gold", "M5", "question", "9.5 m"),
        ("LT_Jr", "M5", "question", "9.5 m"),
    ],
)
def test_solinst_loggers_that_hide_the_air(saved, logger, model, kind, cause):
    path = saved(
        f"<Body_xle><Instrument_info><Instrument_type>{logger}</Instrument_type>"
        f"<Model_number>{model}</Model_number></Instrument_info>"
        "<Ch1_data_header><Identification>LEVEL</Identification>"
        "<Unit>m</Unit></Ch1_data_header><Data><Log><Date>2024/03/19</Date><Time>12:00:00</Time>"
        "<ch1>0.8</ch1></Log></Data></Body_xle>"
    )
    with refused(kind, cause):
        rating_core.compute_discharge(weir(), path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<?xml version="1.0"?>\n<a>\n<b>1</b>\n</a>', "XML"),
        ('{"features": [\n{"value": 1}]}', "JSON"),
    ],
)
def test_what_is_no_table_is_named_for_what_it_is(saved, text, cause):
    with refused("unreadable", cause) as refusal:
        rating_core.compute_discharge(weir(), saved(text))
    assert "match" not in str(refusal.value).lower()


@pytest.mark.parametrize("units", ["", ","])
def test_the_usgs_s_gage_height_is_in_feet_without_its_units(saved, units):
    text = re.sub(r",ft.*", units, look_alikes.usgs_api(TIMES, STAGES))
    assert_is_the_record(saved(text if units else text.replace(",unit_of_measure", "")))


def test_stations_that_the_network_lacks_are_counted(saved):
    rows = [f"{name},{time},0.5" for name in (*(f"X{n}" for n in range(40)), "S") for time in TIMES]
    result = rating_core.correct_record(weir(), saved("station_id,time,stage\n" + "\n".join(rows)))
    assert list(result.records) == ["S"]
    assert result.errors[3:] == ["There are 37 more like that."]


def test_levels_above_the_sea_are_named_though_the_gauge_zero_is_not_known(saved):
    path = saved("time,stage (m)\n" + "".join(f"{time},412.5\n" for time in TIMES))
    with refused("question", "sea level"):
        rating_core.correct_record(weir(), path)


@pytest.mark.parametrize("export", [look_alikes.diver_mon, look_alikes.diver_csv])
def test_a_diver_s_zone_stands_as_its_instrument_number(saved, export):
    text = export(TIMES, STAGES).replace("  Location", "  Instrument number =   UTC+1\n  Location")
    (part,) = stream_readings(saved(text), ReadOptions())
    assert (
        part.times.instants[0] == dt.datetime(2024, 3, 19, 11, tzinfo=dt.timezone.utc).timestamp()
    )


@pytest.mark.parametrize(
    ("title", "header", "kind", "cause"),
    [
        ("Parameter: Discharge", "Value (m)", "question", "a flow"),
        ("Units: m3/s", "Level", "wrong_quantity", "a flow"),
        ("Parameter: Distance to water", "Value (m)", "question", "a distance"),
        ("", "Value (mm)", "question", "does not say"),
    ],
)
def test_a_lone_column_is_not_rated_if_it_may_be_no_stage(saved, title, header, kind, cause):
    rows = (f"{t:%F %T},{h}" for t, h in zip(TIMES, STAGES))
    path = saved(look_alikes.lines(f"{title}\nTime,{header}\n", rows))
    with refused(kind, cause):
        rating_core.compute_discharge(weir(), path)


@pytest.mark.parametrize("parameter", ["Stage and discharge", "Level of Main Drain", "Temple Weir"])
def test_a_column_called_level_is_not_refused_for_a_word_in_a_name(saved, parameter):
    rows = (f"{t:%F %T},{h}" for t, h in zip(TIMES, STAGES))
    assert_is_the_record(saved(look_alikes.lines(f"Parameter: {parameter}\nTime,Level\n", rows)))


def test_a_parameter_that_is_not_known_is_asked_about(saved):
    rows = (f"{t:%F %T},WL2,{h},m" for t, h in zip(TIMES, STAGES))
    path = saved(look_alikes.lines("time,parameter,value,unit\n", rows))
    with pytest.raises(Question) as asked:
        rating_core.compute_discharge(weir(), path)
    assert_is_the_record(path, weir(ReadOptions(profile=asked.value.answers["WL2"])))


def test_a_series_labelled_downstream_is_not_taken_for_the_stage(saved):
    text = look_alikes.aquarius_series(TIMES, STAGES)
    path = saved(f"# Time-series identifier: Stage.Downstream@S\n{text}")
    with refused("question", "'Value'", "downstream"):
        rating_core.compute_discharge(weir(), path)


def test_a_table_with_a_column_for_each_month_is_refused_with_its_cause(saved):
    with refused("missing", "each month"):
        rating_core.compute_discharge(weir(), saved("YEAR,DD,Jan,SYM,Feb,SYM\n2025,1,0.5,,0.6,\n"))


def _usgs_rdb(times, stages):
    head = "# USGS\nsite_no\tdatetime\ttz_cd\t1_00065\t1_00065_cd\n15s\t20d\t6s\t14n\t10s\n"
    return look_alikes.lines(
        head, (f"S\t{t}\tUTC\t{h / FOOT:.6f}\tP" for t, h in zip(times, stages))
    )


@pytest.mark.parametrize(
    ("export", "delimiter"),
    [(look_alikes.hydstra, ","), (look_alikes.hydstra_with_side_notes, ","), (_usgs_rdb, "\t")],
)
def test_an_export_that_was_saved_as_a_workbook_keeps_its_layout(tmp_path, export, delimiter):
    rows = csv.reader(export(TIMES, STAGES).splitlines(), delimiter=delimiter)
    typed = [[float(c) if re.fullmatch(r"[\d.]+", c) else c or None for c in row] for row in rows]
    assert_is_the_record(write_workbook(tmp_path / "record.xlsx", {"Sheet1": [[], *typed]}))


@pytest.mark.parametrize("export", [look_alikes.hydstra_with_side_notes, look_alikes.diver_mon])
@pytest.mark.parametrize("above", ["\n", "sep=,\n", "Copied for the annual report\n\n"])
def test_a_line_above_an_export_does_not_hide_its_format(saved, export, above):
    assert_is_the_record(saved(above + export(TIMES, STAGES)))


def test_times_that_are_not_recognised_are_not_passed_over_in_silence(saved):
    rows = (f"{t},{t + dt.timedelta(minutes=5)},{h}" for t, h in zip(TIMES, STAGES))
    path = saved(look_alikes.lines("Observed,Received,Stage (m)\n", rows))
    with refused("question", "'Observed', 'Received'", "readings.time="):
        rating_core.compute_discharge(weir(), path)
    assert_is_the_record(path, weir(ReadOptions(fields={"readings.time": "Observed"})))


def test_a_bare_list_of_stages_needs_no_times_until_volumes_are_asked_for(saved):
    path = saved("Stage (m)\n0.5\n0.6\n")
    assert not rating_core.compute_discharge(weir(), path).attrs["notes"]
    assert "no column that is known to hold times. Add one" in "".join(
        rating_core.correct_record(weir(), path).errors
    )


def test_the_question_of_the_stage_s_column_says_what_the_others_hold(saved):
    path = saved("Time,Pressure (psi),Depth to Water (ft),Ch 4\n2024-03-19 12:00,0.7,3,0.5\n")
    with refused("question", "psi)' is a pressure", "ft)' is a distance"):
        rating_core.compute_discharge(weir(), path)


def test_a_record_of_no_rows_is_an_error(saved):
    assert "no readings" in rating_core.correct_record(weir(), saved("Time,Stage\n")).errors[0]
