"""What the panel assesses ahead is never shown once it has ceased to be true."""

import pytest
from support.build import box, crest, network
from weir_rating.plugin.gui.prefetch import Prefetcher
from weir_rating.plugin.listing import Listed
from weir_rating.rating_core.verdict.status import Thresholds


def listed(depth):
    surveys = {"2020-01-01": box(4, 1.0), "2025-01-01": box(4, depth)}
    (entry,) = network([crest("thin_plate")], surveys, max_stage=0.7).entries
    return Listed(entry, None, None, None, False, False)


@pytest.fixture
def prefetcher():
    made = Prefetcher()
    yield made
    made.close()


def test_a_new_reading_of_the_network_gets_assessments_of_its_own_entries(prefetcher):
    for station in (listed(0.4), listed(0.4)):
        prefetcher.prefetch([station], Thresholds())
        assert prefetcher.assessment(station.entry, Thresholds()).entry is station.entry


def test_other_data_or_thresholds_are_assessed_afresh(prefetcher):
    """By Rehbock's coefficient, a pool of 0.4 m passes 12 % more at the top than one of 1 m."""
    silted = listed(0.4)
    prefetcher.prefetch([silted], Thresholds())
    assert prefetcher.assessment(silted.entry, Thresholds()).status == "recalibrate"
    assert prefetcher.assessment(listed(1.0).entry, Thresholds()).drift.size == 0
    assert prefetcher.assessment(silted.entry, Thresholds(30, 20)).status != "recalibrate"
