"""A gap is a gap however the file marks it, and a reading is kept where the mark is another's."""

import numpy as np
import pytest

from rating_core import ReadOptions
from rating_core.stage_series.readings import stream_readings


def read(folder, header, cells, title=""):
    (folder / "r.csv").write_text(f"{title}\nTime,{header}\n2025-03-19 13:00,{cells}\n")
    (part,) = stream_readings(folder / "r.csv", ReadOptions())
    return part


@pytest.mark.parametrize(
    ("title", "cell", "is_gap"),
    [
        ("Missing value: -1", "-1", True),
        ("Missing values = -1", "-1.00", True),
        ("# NODATA_value = 99.99", "99.99", True),
        ("Missing data are shown as 999", "999", True),
        ("0 = no reading", "0", True),
        ("", "32767", True),
        ("", "-1", False),
        ("Missing values: 0", "0", False),
        ("Missing value: -1", "1", False),
    ],
)
def test_a_marker_that_the_file_declares(tmp_path, title, cell, is_gap):
    assert np.isnan(read(tmp_path, "Stage (cm)", cell, title).stage[0]) == is_gap


def test_the_key_to_a_column_of_quality_declares_no_marker(tmp_path):
    part = read(tmp_path, "Stage (cm),Quality", "255,10", "255 = no data")
    assert list(part.stage) == pytest.approx([2.55])


@pytest.mark.parametrize(
    ("header", "cells", "is_gap"),
    [
        ("Stage (m),Quality,Flow,Quality", "0.5,Good,1,Missing", False),
        ("Stage (m),Quality,Flow,Quality", "0.5,Missing,1,Good", True),
        ("Flow,Quality,Stage (m),Quality.1", "1,Missing,0.5,Good", False),
        ("Stage (m),Flow,Flow flag", "0.5,1,Missing", False),
        ("Water level (m),Water level status", "0.5,Missing", True),
        ("Stage (m),Stage (m) quality", "0.5,Missing", True),
        ("Stage (m),Quality", "0.5,255 (Missing)", True),
        ("Stage (m),Quality", "0.5,Infilled (gap)", False),
        ("Stage (m),Valid", "0.5,False", True),
        ("Stage (m),Valid", "0.5,True", False),
        ("Stage (m),missing", "0.5,True", True),
        ("Stage (m),Exclude", "0.5,Y", True),
        ("Stage (m),Exclude", "0.5,N", False),
        ("Stage (m),Gap", "0.5,15", False),
        ("Stage (m),QARTOD", "0.5,9", True),
        ("Stage (m),Quality", "0.5,9", False),
        ("Stage (m),Status", "0.5,fehlend", True),
    ],
)
def test_only_the_stage_s_own_quality_makes_a_gap(tmp_path, header, cells, is_gap):
    assert np.isnan(read(tmp_path, header, cells).stage[0]) == is_gap


@pytest.mark.parametrize(
    ("header", "word", "count"),
    [
        ("Quality", "Suspect - edited", 1),
        ("QARTOD", "fail", 1),
        ("QARTOD", "4", 1),
        ("Status", "Sensor error", 1),
        ("Status", "No error", 0),
        ("is_bad", "1", 1),
        ("Quality", "Not suspect", 0),
        ("Remarks", "Road: bad", 0),
    ],
)
def test_suspect_rows_are_counted(tmp_path, header, word, count):
    assert read(tmp_path, f"Stage (m),{header}", f"0.5,{word}").suspects == count


@pytest.mark.parametrize(
    ("title", "code", "is_gap"),
    [
        ("# Quality: G = good, M = missing", "M", True),
        ("# Quality: G = good, M = missing", "G", False),
        ("Flags: A=approved X=no data E=estimated", "X", True),
        ("Flags: A=approved X=no data E=estimated", "E", False),
        ("Codes: 1 (good); 9 (not recorded)", "9", True),
        ("Codes: good (1); missing (9)", "9", True),
        ("Codes: good (1); missing (9)", "1", False),
        ("Key: G good, N no reading", "N", True),
        ("#  1 - Good\n#  201 - No data exists", "201", True),
        ("#  A  Approved\n#  X  Value is missing", "X", True),
        ("Code,Meaning\nG,Good\nX,Missing", "X", True),
        ("Missing values are flagged X.", "X", True),
        ("Codes: 1 (good), 9 (not recorded)", "1", False),
        ("Codes: 1 - good, 9 - missing", "9", True),
        ("Rows: 96, 1 missing", "1", False),
        ("Missing values: 0", "0", False),
        ("Site 1 - Gap Creek", "1", False),
        ("1 - Gap in the record", "1", True),
        ("* = invalid", "*", True),
        ("F = gap filled from a neighbour", "F", False),
        ("m = missing, M = manual", "M", False),
    ],
)
def test_a_code_means_what_the_file_s_key_says(tmp_path, title, code, is_gap):
    part = read(tmp_path, "Stage (m),Quality", f"0,{code}", title)
    assert (np.isnan(part.stage[0]), part.cautions) == (is_gap, [])


def test_a_key_may_stand_in_the_header(tmp_path):
    assert np.isnan(read(tmp_path, "Stage (m),QC (0=good 9=missing)", "0,9").stage[0])
    assert read(tmp_path, "Stage (m),QC (0=good 3=suspect)", "0.4,3").suspects == 1


def test_with_no_key_a_reading_marked_m_is_queried_and_the_mend_works(tmp_path):
    assert not read(tmp_path, "Stage (m),Flag", ",M").cautions
    (caution,) = read(tmp_path, "Stage (m),Flag", "0.3,M").cautions
    mended = read(tmp_path, "Stage (m),Flag", "0.3,M", caution.rpartition(": ")[2])
    assert (np.isnan(mended.stage[0]), mended.cautions) == (True, [])


@pytest.mark.parametrize(("cell", "faults"), [("Missing", 0), ("NO DATA", 0), ("0.4o", 1)])
def test_a_word_for_a_gap_in_place_of_the_stage_is_no_fault(tmp_path, cell, faults):
    part = read(tmp_path, "Stage (m)", cell)
    assert (np.isnan(part.stage[0]), len(part.faults)) == (True, faults)
