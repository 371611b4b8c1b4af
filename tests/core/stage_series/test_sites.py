"""Unlike series are never joined in silence, and a refusal's mend works."""

import numpy as np
import pytest
from support.workbooks import write_workbook

from rating_core import InputError, ReadOptions
from rating_core.stage_series.readings import stream_readings

ONE, TWO = "2025-03-19 13:00", "2025-03-19 14:00"


@pytest.fixture
def read(tmp_path):
    def read(content, **fields):
        path = tmp_path / "r.csv"
        if isinstance(content, dict):
            path = write_workbook(tmp_path / "r.xlsx", content)
        else:
            path.write_text(content)
        chosen = {f"readings.{name}": header for name, header in fields.items()}
        return list(stream_readings(path, ReadOptions(fields=chosen)))

    return read


@pytest.mark.parametrize(
    ("header", "second"), [("Location", TWO), ("Site Name", TWO), ("Gauge", TWO), ("Logger", ONE)]
)
def test_sites_under_a_header_that_is_not_known(read, header, second):
    text = f"{header},Time,Stage\nA1,{ONE},0.5\nB2,{second},0.6\n"
    with pytest.raises(InputError, match=f"by its column '{header}': 'A1', 'B2'"):
        read(text)
    assert read(text, station_id=header)[0].station_ids == ["A1", "B2"]


@pytest.mark.parametrize(("header", "cells"), [("Logger", ("A1", "B2")), ("Gauge", (0.49, 0.61))])
def test_a_new_logger_or_a_staff_gauge_s_readings_are_no_second_site(read, header, cells):
    (part,) = read(f"Time,Stage,{header}\n{ONE},0.5,{cells[0]}\n{TWO},0.6,{cells[1]}\n")
    assert list(part.stage) == [0.5, 0.6]


def test_a_title_for_each_site_is_refused_but_a_remark_is_not(read):
    text = f"Time,Stage\nStation A1\n{ONE},0.5\nStation {{}}\n{TWO},0.6\n"
    with pytest.raises(InputError, match="Another site seems to start at line 4"):
        read(text.format("B2"))
    (part,) = read(text.format("closed for repairs"))
    assert list(part.stage[~part.is_other]) == [0.5, 0.6]


def test_a_workbook_s_sheets_share_its_unit_and_not_its_sites(read):
    def sheet(time, *titles):
        return [*([title] for title in titles), ["Time", "Stage"], [time, 2.0]]

    for book in (
        {"2024": sheet(ONE, "Levels in ft"), "2025": sheet(TWO)},
        {"Read me": [["All levels are in feet"]], "2024": sheet(ONE), "2025": sheet(TWO)},
    ):
        assert np.concatenate([part.stage for part in read(book)]) == pytest.approx([0.6096] * 2)
    (only,) = read({"2024": sheet(ONE, "Site: A1"), "2025": sheet(TWO, "Site: B2")})
    assert "and not '2025'" in only.notes[0]


@pytest.mark.parametrize("header", ["Data Quality", "stage_flag", "QC", "Quality Description"])
def test_marks_of_quality_under_any_usual_header(read, header):
    (part,) = read(f"Time,Stage,{header}\n{ONE},0.5,Suspect\n{TWO},0.0,MISSING DATA\n")
    assert (part.suspects, list(np.isnan(part.stage))) == (1, [False, True])


@pytest.mark.parametrize("header", ["Level DS (m)", "Stage_DS", "TW level"])
def test_a_gauge_downstream_by_its_initials(read, header):
    assert "downstream" in read(f"Time,{header}\n{ONE},0.5\n", stage=header)[0].cautions[0]


@pytest.mark.parametrize(
    "header",
    ["Date       Time   Stage (ft)", "Date Time Stage (ft)", "Date Time    Water level ft"],
)
def test_columns_parted_by_spaces_keep_their_unit(read, header):
    assert list(read(f"{header}\n{ONE}  2.0\n{TWO}  2.0\n")[0].stage) == [0.6096] * 2


@pytest.mark.parametrize(
    ("text", "fields", "cause"),
    [
        ("No sites found matching all criteria\n", {}, "holds no table, only words"),
        (f'"Time,Stage"\n"{ONE},0.5"\n', {}, "each whole row in one cell"),
        (f"Time,Stage,,Time,Stage\n{ONE},0.5,,{TWO},0.6\n", {}, "side by side"),
        (f"Time,Depth to water\n{ONE},0.5\n", {"stage": "Depth to water"}, "distance down"),
        (f"Time,Air pressure (m)\n{ONE},9.5\n", {"stage": "Air pressure (m)"}, "a pressure"),
    ],
)
def test_a_refusal_names_its_cause(read, text, fields, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **fields)


def test_a_remark_voids_a_reading_only_if_it_says_nothing_else(read):
    (part,) = read(f"Time,Stage,Remarks\n{ONE},0.5,padlock missing\n{TWO},0.0,Invalid\n")
    assert list(np.isnan(part.stage)) == [False, True]


def test_other_words_for_a_reading_that_is_void_or_doubted(read):
    for void, doubted in (("No data", "Bad"), ("INVALID", "Doubtful"), ("Rejected", "bad data")):
        (part,) = read(f"Time,Stage,Quality\n{ONE},0.5,{doubted}\n{TWO},0.0,{void}\n")
        assert (part.suspects, list(np.isnan(part.stage))) == (1, [False, True])


@pytest.mark.parametrize(
    ("title", "header", "is_queried"),
    [
        ("Site: Mill downstream gauge", "Level", True),
        ("Mill tailwater logger", "Stage", True),
        ("Beck downstream of Mill Bridge", "Level", False),
        ("Tailwater is in another file", "Headwater", False),
    ],
)
def test_a_title_may_say_that_the_gauge_is_downstream(read, title, header, is_queried):
    (part,) = read(f"{title}\nTime,{header}\n{ONE},0.5\n{TWO},0.6\n")
    assert ("gauge downstream" in str(part.cautions)) == is_queried
