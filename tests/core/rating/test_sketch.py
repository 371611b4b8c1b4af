"""The quick curve that verdicts use, against the whole rating."""

import numpy as np
import pytest
from support.build import EVERY_TYPE, THREE_PLATES, assessed, box, crest, history
from support.sites import random_site

from rating_core.model.flags import POOL_FAILS, has_flag
from rating_core.rating.curve import rate
from rating_core.rating.drift import drift_between, percents_from, stage_range


@pytest.mark.parametrize("kind", sorted(EVERY_TYPE))
@pytest.mark.parametrize("seed", range(4))
def test_drift_by_sketches_is_that_of_the_whole_ratings(kind, seed):
    _, pool, _ = random_site(kind, seed)
    old, new, span = rate(pool.lowered(0.3)), rate(pool), stage_range(pool.station)
    quick = drift_between(old, new, span)
    stages = span.within(np.concatenate([old.nodes.stage, new.nodes.stage]))
    whole = percents_from(old.discharge(stages), new.discharge(stages))
    assert quick.size == pytest.approx(np.nan_to_num(np.abs(whole)).max(), abs=0.05)
    failing = new.nodes.stage[has_flag(new.nodes.flags, POOL_FAILS)]
    failing = failing[failing <= pool.station.max_stage]
    assert new.first_stage_with(POOL_FAILS) == (failing[0] if failing.size else None)


def test_a_sound_station_s_verdict_builds_no_whole_rating():
    surveys = {"2015-01-01": box(18, 1.5), "2025-01-01": box(18, 1.4)}
    found = assessed(THREE_PLATES, surveys, weir_start=0)
    assert found.status == "ok"
    assert not any("nodes" in vars(each) for each in (found.ratings.latest, found.ratings.in_force))


def test_a_curve_that_ends_is_not_sketched():
    rating = history([crest("thin_plate", pool_depth=0.02)]).latest
    assert np.isnan(rating.exact(0.9)[0])
    assert rating.sketch is rating
