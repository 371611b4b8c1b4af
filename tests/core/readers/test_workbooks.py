"""Workbooks as python-calamine reads them. The plugin's tests read the same ones with GDAL."""

import pytest
from support.workbooks import SAVED_RECORDS, assert_is_the_saved_record

from rating_core import ReadOptions
from rating_core.readers.readings import stream_readings


@pytest.mark.parametrize("path", SAVED_RECORDS, ids=lambda path: path.name)
def test_each_kind_gives_the_same_record(path):
    assert_is_the_saved_record(*stream_readings(path, ReadOptions()))
