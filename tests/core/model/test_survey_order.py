"""The order of a survey's points."""

import pytest
from support.build import assessed, box, crest


@pytest.mark.parametrize("order", [[3, 2, 1, 0], [2, 0, 3, 1], [1, 3, 0, 2]])
def test_vertical_walls_keep_their_sense_in_any_order_of_rows(order):
    survey = assessed([crest()], {"2025-01-01": [box(4, 1)[i] for i in order]}).station.surveys[0]
    assert list(zip(survey.chainage, survey.elevation)) == box(4, 1)
