"""Choices, as people type them."""

import pytest

from rating_core.model.schema.tables import SPECS
from rating_core.readers.columns.cells import parse_words

CHOICES = {
    f"{spec.name}.{item.name}": item
    for spec in SPECS.values()
    for item in spec.fields
    if item.choices
}


@pytest.mark.parametrize("name", CHOICES)
def test_every_spelling_that_is_offered_is_read(name):
    for choice in CHOICES[name].choices:
        cells = [choice.value, choice.label, *choice.spellings]
        assert parse_words(cells, CHOICES[name]) == ([choice.value] * len(cells), {})
