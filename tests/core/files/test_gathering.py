"""Long tables: read in batches, written by the column, and refused past their limits."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.build import crest

import rating_core
from rating_core.files import gathering
from rating_core.files.writing import write_columns, write_rows
from rating_core.stations import network

HEADERS = ["time", "stage"]


def tables(rows, size):
    return list(gathering.tables_under("a.csv", HEADERS, enumerate(rows, start=2), size))


@pytest.mark.parametrize("size", [None, 150, 1000])
def test_odd_rows_are_found_in_any_batch(size):
    rows = [[str(number), "0.5"] for number in range(1000)]
    rows[450], rows[999] = ["x", "1", "2"], ["last"]
    parts = tables(rows, size)
    assert [number for part in parts for number in part.row_numbers] == list(range(2, 1002))
    assert [part.row_numbers[row] for part in parts for row in part.broken_rows] == [452]
    assert [column[-1] for column in parts[-1].columns] == ["last", None]


def test_a_table_past_the_limit_is_refused_but_a_record_streams(monkeypatch):
    monkeypatch.setattr(gathering, "MAX_TABLE_CELLS", 1000)
    rows = [["1", "2"]] * 501
    assert len(tables(rows[1:], None)[0]) == 500
    with pytest.raises(rating_core.InputError, match=r"a\.csv has over 500 rows.* 2 columns"):
        tables(rows, None)
    assert sum(map(len, tables(rows, 600))) == 501


def test_too_many_stations_are_refused(monkeypatch):
    monkeypatch.setattr(network, "MAX_STATIONS", 2)
    with pytest.raises(rating_core.InputError, match="over 2 stations"):
        rating_core.make_network({"station_id": list("ABC")}, [{"station_id": "A", **crest()}])


TEXT = st.text('=+-@\t\n ",.1aé', max_size=4)
NUMBER = st.floats().map(lambda number: number + 0.0)


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(
    st.lists(
        st.sampled_from(
            [TEXT, NUMBER | st.none(), TEXT | NUMBER | st.none() | st.integers()]
        ).flatmap(lambda cell: st.lists(cell, min_size=3, max_size=3)),
        min_size=1,
        max_size=3,
    )
)
def test_columns_are_written_as_the_csv_module_writes_their_rows(columns):
    by_column, by_row = io.StringIO(), io.StringIO()
    write_columns(by_column, columns)
    write_rows(by_row, zip(*columns))
    assert by_column.getvalue() == by_row.getvalue()
    assert len(list(csv.reader(io.StringIO(by_column.getvalue())))) == 3
