"""The rating's bridges, and stages past its top."""

import numpy as np
import pytest
from support import by_hand
from support.build import (
    THREE_PLATES,
    box,
    crest,
    exact,
    history,
)

from rating_core import Flag
from rating_core.model.flags import has_flag


def test_a_fall_is_bridged_from_q2_below_to_q1_above():
    surveys = {"2025-01-01": box(18, 0.4)}
    q1, q2 = exact(THREE_PLATES, [0.6, 0.6 + 1e-8], surveys).discharge
    assert q2 < 0.99 * q1
    rating = history(THREE_PLATES, surveys).latest
    stages = np.arange(0.55, 0.65, 1e-6)
    bridged = stages[has_flag(rating.flags(stages), Flag.BRIDGED)]
    assert exact(THREE_PLATES, bridged[[0, -1]], surveys).discharge == pytest.approx(
        [q2, q1], rel=2e-4
    )
    assert rating.discharge(bridged.mean())[0] == pytest.approx((q1 + q2) / 2, rel=1e-4)


def test_an_upward_step_is_spread_over_a_centimetre():
    crests, stages = [crest("sharp_crested", pool_depth=0.3)], np.arange(0.25, 0.35, 1e-5)
    step = stages[np.diff(exact(crests, stages).discharge).argmax()]
    rating = history(crests).latest
    bridged = stages[has_flag(rating.flags(stages), Flag.BRIDGED)]
    assert (bridged[0], bridged[-1]) == pytest.approx((step - 0.005, step + 0.005), abs=1e-4)
    assert np.ptp(np.diff(rating.discharge(bridged))) < 1e-9


def test_stages_far_above_the_rating_are_flagged_and_absurd_ones_get_no_number():
    rating = history([crest(pool_depth=3)]).latest
    flow = rating.discharge([1.9, 1e9])
    assert flow[0] == pytest.approx(by_hand.lone_crump(4, 1.9, 3))
    assert np.isnan(flow[1])
    assert has_flag(rating.flags([1.9, 1e9]), Flag.ABOVE_RATING).all()


def test_a_small_step_is_found_though_a_kink_hides_it_from_the_midpoint():
    """The DWAF coefficient changes its form at H/P = 3.4, here at a stage of 0.1216 m."""
    bed = [(0, 3), (3, 0), (13 / 3, 0), (17 / 3, -0.094106), (7, -0.05908), (10, 3)]
    plate = crest("thin_plate", formula="dwaf")
    rating = history([plate], {"2025-01-01": bed}, weir_start=3, max_stage=1.5).latest
    stages = np.linspace(0.119, 0.125, 601)
    plain = stages[(rating.flags(stages) & Flag.BRIDGED) == 0]
    assert 0 < plain.size < stages.size
    assert rating.discharge(plain) == pytest.approx(rating.exact(plain), rel=2e-4)
