"""No row of a network is dropped, or counted twice, in silence."""

import datetime as dt

import pytest
from support.build import TODAY, attributes, box, crest, network
from support.workbooks import write_workbook

import rating_core

STATIONS = [["station_id"], ["A"], ["B"]]
CRESTS = [
    ["station_id", "type", "width", "level", "pool_depth"],
    ["A", "crump", 4, 0, 1],
    ["B", "crump", 4, 0, 1],
]
HEADER = ["station_id", "survey_date", "chainage", "elevation"]


def sections(date="2025-06-01", stations="AB"):
    return [[name, date, x, z] for name in stations for x, z in box(4, 1)]


def verdicts(tmp_path, sheets, hidden=()):
    book = write_workbook(
        tmp_path / "n.xlsx", {"stations": STATIONS, "crests": CRESTS, **sheets}, hidden
    )
    return [attributes(each) for each in rating_core.assess(rating_core.read_network(book), TODAY)]


def test_a_row_that_cannot_be_placed_shows_in_its_station_s_verdict(tmp_path):
    rows = sections()
    assert [each["status"] for each in verdicts(tmp_path, {"sections": [HEADER, *rows]})] == [
        "ok"
    ] * 2
    rows.insert(2, ["AA", "2025-06-01", 2, -0.2])
    first, second = verdicts(tmp_path, {"sections": [HEADER, *rows]})
    assert (first["reason"], second["status"]) == ("check_data", "ok")
    assert "could not be placed" in first["message"]


def doubted(tmp_path, ids, more_sections=(), more_crests=()):
    sheets = {
        "stations": [["station_id"], *([name] for name in ids)],
        "crests": [CRESTS[0], *([name, *CRESTS[1][1:]] for name in (*ids, *more_crests))],
        "sections": [HEADER, *sections(stations=ids), *more_sections],
    }
    found = zip(ids, verdicts(tmp_path, sheets))
    return [name for name, each in found if "could not be placed" in each["message"]]


@pytest.mark.parametrize(
    ("ids", "typed"),
    [
        ("AB", "AA"),
        (["Mill", "Ford"], "Mil"),
        (["Mill", "Ford"], "Mlil"),
        (["MADE-005", "MADE-006"], "MADE 005"),
        (["MADE-005", "MADE-006"], "MADE-05"),
        (["MADE-005", "MADE-006"], "MADE-OO5"),
        (["MADE-005", "MADE-006"], "MADE-050"),
    ],
)
def test_a_survey_added_at_the_end_under_a_mistyped_id_shows_in_its_verdict(tmp_path, ids, typed):
    assert doubted(tmp_path, ids, sections("2025-07-01", [typed])) == [ids[0]]


def test_rows_under_a_station_s_name_show_in_its_verdict(tmp_path):
    sheets = {
        "stations": [["station_id", "name"], ["A", "Mill Weir"], ["B", None]],
        "sections": [HEADER, *sections(), *sections("2025-07-01", ["Mill weir"])],
        "gaugings": [["station_id", "stage", "discharge"], ["Mill weir", 0.5, 2.8]],
    }
    assert [each["reason"] for each in verdicts(tmp_path, sheets)] == ["check_data", None]


def test_a_last_point_under_any_other_id_shows_in_its_neighbour_s_verdict(tmp_path):
    assert doubted(tmp_path, ["W1", "W2"], [["W22", "2025-06-01", 5, 3]]) == ["W2"]


@pytest.mark.parametrize(
    ("ids", "other", "crests"),
    [(["W1", "W2"], "W3", []), ("AB", "C", []), (["Mill"], "Mills", ["Mills"])],
)
def test_a_station_that_the_list_leaves_out_is_no_slip(tmp_path, ids, other, crests):
    assert doubted(tmp_path, ids, sections(stations=[other]), crests) == []


def test_an_id_and_a_date_on_the_first_row_carry_down(tmp_path):
    rows = [
        row if index % 4 == 0 else [None, None, *row[2:]] for index, row in enumerate(sections())
    ]
    assert [each["status"] for each in verdicts(tmp_path, {"sections": [HEADER, *rows]})] == [
        "ok"
    ] * 2


@pytest.mark.parametrize(
    ("name", "hidden"),
    [("sections old", ()), ("sections 2019", ["sections 2019"]), ("Sheet5", ()), ("X", ["X"])],
)
def test_a_sheet_that_is_left_out_is_named_to_its_stations(tmp_path, name, hidden):
    sheets = {"sections": [HEADER, *sections()], name: [HEADER, *sections("2019-06-01", "B")]}
    first, second = verdicts(tmp_path, sheets, hidden)
    assert (name in first["message"], name in second["message"]) == (False, True)


def test_a_file_of_any_name_with_a_table_s_columns_is_named_as_left_out(tmp_path):
    tables = {"stations": STATIONS, "crests": CRESTS, "sections": [HEADER, *sections()]}
    tables |= {"B, June": [HEADER, *sections("2019-06-01", "B")], "rain": [["day", "mm"], [1, 2]]}
    for name, rows in tables.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    (tmp_path / "empty.txt").touch()
    (tmp_path / "scan.txt").write_bytes(b"%PDF")
    (problem,) = rating_core.check_network(rating_core.read_network(tmp_path))
    assert (problem.station_id, problem.text[:22]) == ("B", "'B, June' was left out")


@pytest.mark.parametrize(
    ("written", "day"),
    [
        ("2019", (2019, 1, 1)),
        ("March 2019", (2019, 3, 1)),
        ("2019-03", (2019, 3, 1)),
        ("03/2019", (2019, 3, 1)),
    ],
)
def test_a_survey_dated_by_month_or_year(written, day):
    (entry,) = network([crest()], {written: box(4, 1)}).entries
    assert entry.station.surveys[0].date == dt.date(*day)
    assert "first day" in str(entry.problems[0])


def test_a_gauging_that_is_repeated_or_marked_unused_does_not_count():
    columns = (
        "site_no",
        "measurement_dt",
        "q_meas_used_fg",
        "gage_height_va",
        "discharge_va",
        "chan_nu",
    )
    rows = [
        ("S", "2024-03-19 10:00", "Yes", 1, 50, 1),
        ("S", "2024-03-19 10:00", "Yes", 1, 50, 2),
        ("S", "2024-04-19 10:00", "No", 2, 900, 1),
    ]
    gaugings = [dict(zip(columns, row)) for row in rows]
    station = network([crest(pool_depth=1)], gaugings=gaugings).station("S")
    assert list(station.gaugings.discharge) == pytest.approx([50 * 0.3048**3])


def test_two_sections_of_unlike_widths_on_one_date_are_not_joined():
    bed = [(0, 2), (1, -1), (4, -1), (5, 2)]
    (entry,) = network([crest()], {"2025-06-01": [*bed, *((2 * x, z) for x, z in bed)]}).entries
    assert "crosses the river twice" in entry.problems[0].text
