"""What the panel assesses ahead is never shown once it has ceased to be true."""

import pytest
from support.build import box, crest, network
from weir_rating.plugin.session.foresight import Foresight
from weir_rating.plugin.session.listing import Listed
from weir_rating.rating_core.verdict import Thresholds


def listed(depth):
    surveys = {"2020-01-01": box(4, 1.0), "2025-01-01": box(4, depth)}
    (entry,) = network([crest("thin_plate")], surveys, max_stage=0.7).entries
    return Listed(entry, None, None, None, False, False)


@pytest.fixture
def foresight():
    made = Foresight()
    yield made
    made.close()


def test_the_work_is_kept_over_a_new_reading_but_the_entry_is_the_new_one(foresight):
    first, again = listed(0.4), listed(0.4)
    foresight.prepare([first], Thresholds())
    before = foresight.assessment(first.entry, Thresholds())
    foresight.prepare([again], Thresholds())
    after = foresight.assessment(again.entry, Thresholds())
    assert after.history is before.history
    assert (before.entry, after.entry) == (first.entry, again.entry)


def test_other_data_or_thresholds_are_assessed_afresh(foresight):
    """By Rehbock's coefficient, a pool of 0.4 m passes 12 % more at the top than one of 1 m."""
    silted = listed(0.4)
    foresight.prepare([silted], Thresholds())
    assert foresight.assessment(silted.entry, Thresholds()).status == "recalibrate"
    assert foresight.assessment(listed(1.0).entry, Thresholds()).drift.size == 0
    assert foresight.assessment(silted.entry, Thresholds(30, 20)).status != "recalibrate"
