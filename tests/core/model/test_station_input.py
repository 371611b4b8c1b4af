"""A station's own fields."""

import datetime as dt

import pytest
from support.build import (
    THREE_PLATES,
    assessed,
    attributes,
    crest,
)

from rating_core.model.errors import ProblemLog
from rating_core.model.station_input import CrestInput, StationInput, make_station


@pytest.mark.parametrize("top", [1e9, 101.2, -1])
def test_an_impossible_max_stage_is_refused(top):
    assert (
        "Station S, stations.max_stage"
        in attributes(assessed([crest(pool_depth=1)], max_stage=top))["message"]
    )


def test_input_that_the_method_ignores_is_warned_of():
    found = assessed([{**row, "formula": "dwaf", "pool_depth": 1} for row in THREE_PLATES])
    assert "does not use it" in attributes(found)["message"]


def test_a_sound_station_is_made_from_typed_values():
    crests = [
        CrestInput("crump", width=6.0, level=100.3, crest=2, pool_depth=1.3),
        CrestInput("crump", width=2.0, level=100.0, crest=1, pool_depth=1.0),
    ]
    log = ProblemLog("S")
    station = make_station(StationInput(name="Made up", gauge_zero=99.8), crests, [], log)
    assert (station.station_id, station.name, log.problems) == ("S", "Made up", [])
    assert [(c.number, c.width, c.level) for c in station.crests] == [(1, 2, 0.2), (2, 6, 0.5)]
    # By default the lowest crest is gauged, and the rating ends 1 m above the highest.
    assert (station.gauged, station.max_stage, station.method) == (0, 1.5, "wessels")


def test_a_crest_with_no_width_makes_no_station():
    crests, log = (
        [CrestInput("crump", 2.0, 100.0), CrestInput("crump", level=100.3)],
        ProblemLog("S"),
    )
    assert make_station(StationInput(), crests, [], log) is None
    (problem,) = log.problems
    assert (problem.kind, problem.table, problem.field) == ("missing", "crests", "width")
    assert problem.is_error
    assert "crest 2" in problem.text


def test_a_rebuilt_weir_keeps_its_gauge_until_the_zero_is_moved():
    rebuilt, moved = dt.date(2018, 1, 1), dt.date(2021, 6, 1)
    crests = [CrestInput("crump", 4.0, 100.0), CrestInput("crump", 5.0, 100.25, valid_from=rebuilt)]
    log = ProblemLog("S")
    station = make_station(StationInput(max_stage=2.0), crests, [], log, {moved: 99.5})
    assert log.problems == []
    assert [weir.since for weir in station.weirs[1:]] == [rebuilt, moved]
    # The top is given on the last gauge: it is at level 101.5 throughout.
    assert [
        (weir.gauge_zero, weir.crests[0].width, weir.crests[0].level, weir.max_stage)
        for weir in station.weirs
    ] == [(100, 4, 0, 1.5), (100, 5, 0.25, 1.5), (99.5, 5, 0.75, 2)]
    assert (station.built_on, station.gauge_zero, station.levels) == (rebuilt, 99.5, (0.75,))
