"""Tables that a program hands over."""

import pandas as pd
import pytest
from support import by_hand
from support.build import crest, network

import rating_core

ROWS = [
    {"time": "2025-01-01 00:00", "stage (m)": 0.4, "qualifier": ["ESTIMATED"], "more": {"a": 1}},
    {"time": "2025-01-01 01:00", "stage (m)": 0.5, "qualifier": None, "more": {}},
]


@pytest.mark.parametrize("form", [list, pd.DataFrame, lambda r: pd.DataFrame(r).to_dict("list")])
def test_a_cell_may_hold_a_list(form):
    flows = rating_core.compute_discharge(network([crest(pool_depth=1)]), form(ROWS)).discharge
    assert list(flows) == pytest.approx([by_hand.lone_crump(4, h, 1) for h in (0.4, 0.5)], 3e-4)
