"""Workbooks as GDAL reads them. The core's tests read the same ones with python-calamine."""

import sys
import zipfile

import pytest
from support.workbooks import SAVED_RECORDS, assert_is_the_saved_record, write_workbook
from weir_rating.rating_core import InputError, ReadOptions
from weir_rating.rating_core.readers.readings import stream_readings
from weir_rating.rating_core.readers.workbook import Workbook


@pytest.fixture(autouse=True)
def _without_calamine(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)


@pytest.mark.parametrize("path", SAVED_RECORDS, ids=lambda path: path.name)
def test_each_kind_gives_the_same_record(path):
    assert_is_the_saved_record(*stream_readings(path, ReadOptions()))


def test_a_hidden_sheet_is_known_and_an_id_keeps_its_zeros(tmp_path):
    rows = [["station_id", "width"], ["007", 4.5]]
    book = Workbook(write_workbook(tmp_path / "a.xlsx", {"R & D": rows, "b": rows}, ["R & D"]))
    assert (book.hidden_sheets, next(book.stream("b", None)).columns) == (
        {"R & D"},
        [["007"], [4.5]],
    )


def test_one_that_is_cut_short_is_refused(tmp_path):
    (tmp_path / "cut.xlsx").write_bytes(SAVED_RECORDS[0].read_bytes()[:900])
    with pytest.raises(InputError, match="damaged"):
        Workbook(tmp_path / "cut.xlsx")


def test_one_with_half_a_sheet_is_refused_and_not_read_in_part(tmp_path):
    whole = write_workbook(tmp_path / "a.xlsx", {"a": [["stage"], *[[0.5]] * 100]})
    with zipfile.ZipFile(whole) as own, zipfile.ZipFile(tmp_path / "half.xlsx", "w") as copy:
        for name in own.namelist():
            part = own.read(name)
            copy.writestr(name, part[: len(part) // 2] if "worksheets/" in name else part)
    with pytest.raises(InputError, match="damaged"):
        Workbook(tmp_path / "half.xlsx")
