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
    ],
)
def test_only_the_stage_s_own_quality_makes_a_gap(tmp_path, header, cells, is_gap):
    assert np.isnan(read(tmp_path, header, cells).stage[0]) == is_gap


@pytest.mark.parametrize(
    ("header", "word", "count"),
    [
        ("Quality", "Suspect - edited", 1),
        ("QARTOD", "fail", 1),
        ("Quality", "Not suspect", 0),
        ("Remarks", "Road: bad", 0),
    ],
)
def test_suspect_rows_are_counted(tmp_path, header, word, count):
    assert read(tmp_path, f"Stage (m),{header}", f"0.5,{word}").suspects == count
