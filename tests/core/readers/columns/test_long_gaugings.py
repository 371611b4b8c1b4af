"""Gaugings with stage and discharge on separate rows."""

import numpy as np
import pytest
from support.look_alikes import FOOT, GAUGED_IN_VISITS, usgs_field_measurements

from rating_core import ReadOptions
from rating_core.model.schema.measurements import GAUGINGS
from rating_core.readers.columns.parsing import parse_table
from rating_core.readers.tables import read_table


@pytest.fixture
def parsed(tmp_path):
    def parsed(text):
        (tmp_path / "made up.csv").write_text(text, encoding="utf-8")
        table = read_table(tmp_path / "made up.csv", GAUGINGS, ReadOptions())
        return parse_table(table, GAUGINGS, ReadOptions())

    return parsed


def pairs(found):
    both = np.column_stack([found.numbers("stage"), found.numbers("discharge")])
    return sorted(map(tuple, both[np.isfinite(both).all(axis=1)]))


@pytest.mark.parametrize("is_time_apart", [False, True])
@pytest.mark.parametrize("has_units", [True, False])
def test_each_discharge_takes_the_mean_stage_nearest_it(parsed, is_time_apart, has_units):
    text = usgs_field_measurements("USGS-S", is_time_apart)
    found = parsed(text if has_units else text.replace(",ft^3/s,", ",,").replace(",ft,", ",,"))
    np.testing.assert_allclose(pairs(found), np.array(GAUGED_IN_VISITS) * [FOOT, FOOT**3])
    assert (len(found), found.faults, found.open_units) == (5, [], {})
    assert found.times("time").instants[0] == np.datetime64("2024-05-02T15:00:00").astype(int)
    assert "3 of the rows" in found.messages[0]


def test_without_visits_a_station_s_rows_of_one_time_are_paired(parsed):
    found = parsed(
        "Station;Date;Parameter;Value;Unit\nA;13/02/2024;Stage;25,5;cm\nB;13/02/2024;Stage;40;cm\n"
        "A;13/02/2024;Flow area;3;m2\n"
        "B;13/02/2024;Discharge;900;l/s\nA;13/02/2024;Discharge;300;l/s\n"
    )
    np.testing.assert_allclose(pairs(found), [(0.255, 0.3), (0.4, 0.9)])
    assert found.texts("station_id") == ["B", "A"]


def test_a_discharge_that_two_stages_suit_equally_gets_neither(parsed):
    found = parsed(
        "date,parameter,value,unit\n2024-02-13,Stage,0.2,m\n2024-02-13,Stage,0.4,m\n"
        "2024-02-13,Discharge,0.3,m3/s\n"
    )
    assert (len(found), pairs(found)) == (1, [])
