"""Long tables: read in batches, written by the column, and refused past their limits."""

import pytest
from support.build import crest
from support.errors import refused

import rating_core
from rating_core.readers.files import layout as gathering
from rating_core.readers.network import building as network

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
    with refused("too_large", "a.csv", "500 rows", " 2 columns"):
        tables(rows, None)
    assert sum(map(len, tables(rows, 600))) == 501


def test_too_many_stations_are_refused(monkeypatch):
    monkeypatch.setattr(network, "MAX_STATIONS", 2)
    with refused("too_large", " 2 stations"):
        rating_core.make_network({"station_id": list("ABC")}, [{"station_id": "A", **crest()}])
