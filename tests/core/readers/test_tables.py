"""Network tables as people really save them."""

import csv
import datetime as dt
import shutil

import numpy as np
import pytest
from support.build import TODAY, WORKED, crest, network
from support.errors import refused
from support.workbooks import write_workbook

import rating_core
from rating_core import ReadOptions
from rating_core.model.schema.measurements import SECTIONS
from rating_core.model.schema.structure import STATIONS
from rating_core.readers.tables import read_table

TABLES = ("stations", "crests", "sections")


def outcome(path, options=None):
    assessments = rating_core.assess(rating_core.read_network(path, options), TODAY)
    return rating_core.station_table(assessments).round(4).to_dict("list")


def resaved(folder, change, encoding="utf-8", tables=TABLES):
    shutil.copytree(WORKED, folder, dirs_exist_ok=True)
    for name in tables:
        file = folder / f"{name}.csv"
        file.write_bytes(change(file.read_text()).encode(encoding))
    return folder


def semicolons(text):
    return text.replace(",", ";").replace(".", ",")


def rename(**names):
    def change(text):
        header, body = text.split("\n", 1)
        return ",".join(names.get(name, name) for name in header.split(",")) + "\n" + body

    return change


SAVINGS = {
    "bom": (str, "utf-8-sig"),
    "utf-16 with tabs": (lambda text: text.replace(",", "\t"), "utf-16"),
    "utf-16 without a mark": (str, "utf-16-le"),
    "windows code page": (lambda text: text.replace("Worked", "Wôrked"), "cp1252"),
    "semicolons and decimal commas": (semicolons, "utf-8"),
    "sep line": (lambda text: "sep=;\n" + semicolons(text), "utf-8"),
    "title rows": (lambda text: "Station list,,\nExported,2025-01-01\n\n" + text, "utf-8"),
    "empty rows": (lambda text: text.replace("\n", "\n,,,\n\n"), "utf-8"),
    "stray spaces": (lambda text: text.replace(",", " ,\u00a0"), "utf-8"),
    "old mac line ends": (lambda text: text.replace("\n", "\r"), "utf-8"),
    "month names": (
        lambda text: text.replace("2015-06-01", "1 Jun 2015").replace("2025-06-01", "01-Jun-25"),
        "utf-8",
    ),
    "slashed dates": (lambda text: text.replace("-06-", "/06/"), "utf-8"),
    "typed choices": (
        lambda text: text.replace("thin_plate", "Thin-plate weir")
        .replace("crump", "CRUMP")
        .replace(",no,", ",Nee,"),
        "utf-8",
    ),
    "usual names": (
        rename(
            station_id="Station No",
            chainage="dist",
            elevation="RL",
            survey_date="Date",
            width="Length",
        ),
        "utf-8",
    ),
    "shapefile names": (rename(survey_date="survey_dat", dividing_walls="dividing_w"), "utf-8"),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_resaved_network_gives_the_same_result(tmp_path, saving):
    np.testing.assert_equal(outcome(resaved(tmp_path, *SAVINGS[saving])), outcome(WORKED))


def test_ambiguous_dates_name_their_mend_and_the_option_settles_them(tmp_path):
    resaved(
        tmp_path,
        lambda text: text.replace("2015-06-01", "01/06/2015").replace("2025-06-01", "01/06/2025"),
    )
    found = outcome(tmp_path)
    assert found["status"] == ["error", "error"]
    assert "date order" in found["message"][0]
    np.testing.assert_equal(outcome(tmp_path, ReadOptions(date_order="dmy")), outcome(WORKED))


def test_unknown_names_are_listed_and_can_be_matched(tmp_path):
    resaved(tmp_path, rename(level="Kruin"))
    with refused("question", "crests.level=", "'Kruin'"):
        outcome(tmp_path)
    np.testing.assert_equal(
        outcome(tmp_path, ReadOptions({"crests.level": "Kruin"})), outcome(WORKED)
    )


def test_a_bad_cell_stops_its_own_station_and_names_its_line(tmp_path):
    found = outcome(
        resaved(tmp_path, lambda text: text.replace("W1,2,thin_plate,3,", "W1,2,thin_plate,three,"))
    )
    assert found["status"] == ["error", "recalibrate"]
    assert found["message"][0].startswith(
        "Station W1, crests.width: in line 3 of crests.csv, 'three'"
    )


def test_an_unquoted_decimal_comma_is_not_read_as_two_values(tmp_path):
    found = outcome(
        resaved(
            tmp_path,
            lambda text: text.replace("W1,1,thin_plate,6,100.3", "W1,1,thin_plate,6,100,3"),
        )
    )
    assert "more values than" in found["message"][0]


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        (
            lambda text: text.replace("Worked thin", '"Worked thin'),
            "unreadable",
            ["Line 2", "quotation mark"],
        ),
        (lambda text: "", "invalid", ["empty"]),
        (lambda text: text.split("\n")[0], "missing", ["no stations"]),
        (lambda text: text.split("\n", 1)[1], "question", ["no row of headers"]),
        (
            rename(max_stage="max_stage (furlongs)"),
            "question",
            ["'furlongs'", "stations.max_stage=<unit>"],
        ),
        (
            rename(name="Gauge ID", station_id="Station No"),
            "question",
            ["'Station No', 'Gauge ID'", "stations.station_id="],
        ),
    ],
)
def test_a_spoilt_table_is_refused_with_its_cause(tmp_path, change, kind, words):
    with refused(kind, *words):
        outcome(resaved(tmp_path, change, tables=["stations"]))


def test_a_misspelt_optional_column_is_pointed_out(tmp_path):
    problems = rating_core.read_network(resaved(tmp_path, rename(max_stage="max_stge"))).problems
    assert "stations.max_stage" in str(problems[0])


def test_units_in_headers_and_cells():
    row = {"type": "crump", "Width (ft)": 10, "level_mm": 500, "pool_depth": "80 cm"}
    (found,) = network([row], gauge_zero=0).station("S").crests
    assert (found.width, found.level, found.pool_depth) == pytest.approx((3.048, 0.5, 0.8))


def test_ids_stay_text_and_survive_a_spreadsheet_s_lost_zeros():
    built = rating_core.make_network(
        [{"station_id": "007"}], [{"station_id": 7.0, **crest(pool_depth=1)}]
    )
    assert "taken to mean" in built.station("007").warnings[0].text


def _typed(value):
    if value.count("-") == 2:
        return dt.date.fromisoformat(value)
    return float(value) if value.lstrip("-")[:1].isdigit() else value


def test_a_workbook_with_serial_dates(tmp_path):
    rows = {name: csv.reader((WORKED / f"{name}.csv").read_text().splitlines()) for name in TABLES}
    sheets = {name.title(): [[*map(_typed, row)] for row in own] for name, own in rows.items()}
    write_workbook(tmp_path / "network.xlsx", sheets)
    np.testing.assert_equal(outcome(tmp_path / "network.xlsx"), outcome(WORKED))
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "network.xlsx").read_bytes()[:900])
    with refused("unreadable", "cut.xlsx", "damaged"):
        outcome(tmp_path / "cut.xlsx")


def test_a_sheet_of_lone_letters_is_no_rdb(tmp_path):
    rows = [["station_id", "name"], ["S", "N"], ["D", "Drift"]]
    table = read_table(write_workbook(tmp_path / "s.xlsx", {"a": rows}), STATIONS, ReadOptions())
    assert list(table.column("station_id")) == ["S", "D"]


def test_a_header_that_comes_again_takes_no_rows_for_titles(tmp_path):
    block = "Abstand (m),Level (m)\n0,2\n1,-1\n4,-1\n5,2\n"
    (tmp_path / "s.csv").write_text(block * 2)
    table = read_table(tmp_path / "s.csv", SECTIONS, ReadOptions())
    assert (len(table), table.notes) == (8, [])
