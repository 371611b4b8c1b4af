"""A station's own fields."""

import pytest
from support.build import (
    THREE_PLATES,
    assessed,
    attributes,
    crest,
)


@pytest.mark.parametrize("top", [1e9, 101.2, -1])
def test_an_impossible_max_stage_is_refused(top):
    assert (
        "Station S, stations.max_stage"
        in attributes(assessed([crest(pool_depth=1)], max_stage=top))["message"]
    )


def test_input_that_the_method_ignores_is_warned_of():
    found = assessed([{**row, "formula": "dwaf", "pool_depth": 1} for row in THREE_PLATES])
    assert "does not use it" in attributes(found)["message"]
