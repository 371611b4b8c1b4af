import pytest
from support.build import crest

import rating_core


def stages_in_use(**marks):
    gaugings = {"station_id": ["S"] * 2, "stage": [0.3, 0.6], "discharge": [1.3, 9.0], **marks}
    crests = [{"station_id": "S", **crest(pool_depth=1.5)}]
    network = rating_core.make_network([{"station_id": "S"}], crests, gaugings=gaugings)
    return list(network.entry("S").station.gaugings.stage)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status", ["Approved", "Rejected"]),
        ("Grade", ["Good", "Unusable"]),
        ("Exclude", ["no", "yes"]),
        ("Excluded", ["", "x"]),
        ("Use in rating", ["TRUE", "FALSE"]),
        ("Valid", [1.0, 0.0]),
        ("Remarks", ["weed not used to be here", "not used"]),
        ("Quality", ["Good", "Missing"]),
        ("Use", ["Used", "Unused"]),
    ],
)
def test_a_gauging_that_is_set_aside_does_not_count(header, cells):
    assert stages_in_use(**{header: cells}) == [0.3]


def test_other_answers_set_nothing_aside_and_use_outranks_a_remark():
    assert stages_in_use(Temperature=["12", "missing"]) == [0.3, 0.6]
    assert stages_in_use(use=["", "yes"], Status=["", "Rejected"]) == [0.3, 0.6]


def test_a_gauging_s_own_number_is_not_its_station():
    gaugings = {"STN": ["S"], "GAUGE_NO": ["1"], "M_GH": [0.3], "FLOW": [1.3]}
    crests = [{"station_id": "S", **crest(pool_depth=1.5)}]
    network = rating_core.make_network([{"station_id": "S"}], crests, gaugings=gaugings)
    assert list(network.entry("S").station.gaugings.stage) == [0.3]


def test_a_mean_gauge_height_outranks_the_channel_s_depth():
    gaugings = {"station_id": ["S"], "Depth": [0.9], "Mean gage height": [0.3], "Flow": [1.3]}
    crests = [{"station_id": "S", **crest(pool_depth=1.5)}]
    network = rating_core.make_network([{"station_id": "S"}], crests, gaugings=gaugings)
    assert list(network.entry("S").station.gaugings.stage) == [0.3]
