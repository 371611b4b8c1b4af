"""One station never stops the rest."""

from dataclasses import replace

import pytest
from support.build import THREE_PLATES, TODAY, box, network

from rating_core.verdict.assessment import assess_each


@pytest.fixture
def entries():
    """Made up: one weir, silting at twelve rates."""
    found = []
    for millimetres in range(5, 65, 5):
        surveys = {f"{2013 + n}-01-01": box(18, 1.2 - millimetres * n / 1000) for n in (0, 6, 12)}
        found += network(THREE_PLATES, surveys, weir_start=0).entries
    return found


def test_a_fault_at_one_station_is_told_there_and_nowhere_else(entries):
    sound = [each.status for each in assess_each(entries, TODAY)]
    entries[3] = replace(entries[3], station=replace(entries[3].station, crests=()))
    found = list(assess_each(entries, TODAY))
    assert "could not be computed" in found[3].errors[0].text
    assert [each.status for each in found] == [*sound[:3], "error", *sound[4:]]
