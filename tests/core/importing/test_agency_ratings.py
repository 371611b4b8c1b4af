"""An agency's made-up ratings, as tables and as equations."""

import datetime as dt

import pytest
from support.importing import (
    DATED,
    SURVEY,
)

import rating_core


def in_force(network, stage):
    (assessment, *_) = rating_core.assess(network)
    return assessment.ratings.in_force.discharge(stage)[0]


def test_ratings_crests_and_events_keep_their_dates(folder):
    folder.load(DATED)
    station = folder.network.station("Z9A001")
    assert [rating.valid_from.year for rating in station.agency_ratings] == [2001, 2015]
    assert [weir.crests[0].level for weir in station.weirs] == [0, 0.1]
    assert (station.clearings, in_force(folder.network, 0.5)) == ((dt.date(2019, 5, 1),), 3)
    assert "has no new level" in folder.said("work done.csv")
    assert folder.load(DATED).state.changed_tables == []


def test_the_sign_of_an_equation_s_offset_is_asked(folder):
    files = {
        "Z9A001_2020-01-01.csv": SURVEY,
        "Z9A001 equations.csv": "From,To,C,a,b\n0,2,7,0.02,1.5\n",
    }
    folder.load(files)
    assert "taken from the stage, or added" in folder.asked("Z9A001 equations.csv")
    assert folder.rows("rating_segments") == []
    folder.load({"Z9A001 equations.csv": "stage_to (ft),c,zero (ft),b\n5,13,0,1.5\n"})
    assert in_force(folder.network, 0.6096) == pytest.approx(13 * 2**1.5 * 0.3048**3, rel=1e-4)
