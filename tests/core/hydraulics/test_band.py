"""The 95 % band, against the laboratory's runs and calculations by hand."""

import math

import numpy as np
import pandas as pd
import pytest
from support import by_hand, coverage
from support.build import EVERY_TYPE, PLATE, box, crest, exact, history, network
from support.laboratory import CASES

import rating_core
from rating_core.hydraulics.band import SCALES, Band

HEAD_ERROR = math.sqrt(1 + 9 + 100 + 9) / 1000


@pytest.mark.parametrize("index", range(len(CASES)))
def test_it_holds_90_to_99_per_cent_of_each_table_even_of_weirs_left_out_of_the_fit(index):
    _, as_it_is, left_out = coverage.held(index)
    assert 90 <= as_it_is <= 99
    assert 90 <= left_out <= 99


def test_its_scales_are_those_that_the_fit_gives():
    assert {kind: coverage.fitted_scale(kind) for kind in SCALES} == SCALES


@pytest.mark.parametrize("name", EVERY_TYPE)
@pytest.mark.parametrize("depth", [1.5, 0.25])
def test_every_flow_of_every_type_has_one(name, depth):
    rating = history([{**EVERY_TYPE[name], "pool_depth": depth}]).latest
    stages = np.append(np.linspace(0.0005, 1, 200), 2.5)
    assert (np.isfinite(rating.uncertainty(stages)) == (rating.discharge(stages) > 0)).all()


def test_a_lone_plate_s_terms():
    flow = by_hand.rehbock(4, 0.4, 0.5)
    terms = {
        "method": 1.5,
        "head": 100 * HEAD_ERROR * (by_hand.rehbock(4, 0.400001, 0.5) / flow - 1) / 1e-6,
        "width": 0.05,
        "survey": 100 * (1 - by_hand.rehbock(4, 0.4, 0.53) / flow),
    }
    band = Band(exact(PLATE, 0.4, {"2025-01-01": box(4, 0.5)}))
    assert {name: band.terms[name][0] for name in terms} == pytest.approx(terms, rel=1e-3)
    assert band.total[0] == pytest.approx(math.hypot(*terms.values()), rel=1e-3)


def test_iso_s_own_figure_is_still_given():
    built = network([crest("thin_plate", pool_depth=0.5)])
    expected = math.hypot(1.5, 0.15 * math.sqrt(1 + 9 + 1 + 9) / 0.4, 0.05)
    options = rating_core.ConversionOptions(details=True)
    found = rating_core.compute_discharge(built, {"stage": [0.4]}, options)
    assert found.iso_pct[0] == pytest.approx(expected, rel=1e-4)
    rating = rating_core.RatingHistory(built.station("S")).latest
    assert rating.iso_uncertainty(0.4)[0] == pytest.approx(expected)


def record(days, surveys, tables=None):
    readings = {"time": pd.date_range("2025-06-01", periods=days + 1), "stage": [0.4] * (days + 1)}
    return rating_core.correct_record(network(PLATE, surveys, tables=tables), readings).records["S"]


def test_systematic_errors_do_not_average_out_of_a_volume():
    surveys = {"2025-01-01": box(4, 0.5)}
    terms = Band(exact(PLATE, 0.4, surveys)).terms
    lasting = terms["head"][0] * math.sqrt(9 + 100) / 1000 / HEAD_ERROR
    expected = math.hypot(1.5, lasting, 0.05, terms["survey"][0])
    for each in (record(2, surveys), record(300, surveys)):
        assert 100 * each.volume_margin / each.volume == pytest.approx(expected, rel=1e-3)


def test_the_coefficient_cancels_in_the_missed_volume_unless_the_table_is_an_agency_s():
    surveys = {"2015-01-01": box(4, 0.6), "2025-01-01": box(4, 0.5)}
    rows = [{"stage": h, "discharge": by_hand.rehbock(4, h, 0.6)} for h in (0.2, 0.4, 0.6)]
    own, agency = record(5, surveys), record(5, surveys, {"agency_ratings": rows})
    assert agency.missed == pytest.approx(own.missed, rel=1e-3)
    assert 0.005 * own.volume < own.missed_margin < 0.01 * own.volume
    assert 0.015 * own.volume < agency.missed_margin < agency.volume_margin
