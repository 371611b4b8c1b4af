"""Stations that are solved together have the verdicts that they have alone."""

from dataclasses import replace

import pytest
from support.build import THREE_PLATES, TODAY, attributes, box, network

from rating_core.discharge import trials
from rating_core.verdict.assessment import assess_entry
from rating_core.verdict.status import Thresholds
from rating_core.verdict.whole_network import assess_each


@pytest.fixture
def entries():
    """Made up: one weir, silting at twelve rates."""
    found = []
    for millimetres in range(5, 65, 5):
        surveys = {f"{2013 + n}-01-01": box(18, 1.2 - millimetres * n / 1000) for n in (0, 6, 12)}
        found += network(THREE_PLATES, surveys, weir_start=0).entries
    return found


def test_the_verdicts_are_those_of_each_alone(entries):
    together = list(assess_each(entries, TODAY))
    alone = [assess_entry(entry, TODAY, Thresholds()) for entry in entries]
    assert len({each.status for each in alone}) >= 3
    assert [repr(attributes(each)) for each in together] == [repr(attributes(a)) for a in alone]


def test_their_trials_are_solved_in_one_array(entries, monkeypatch):
    monkeypatch.setattr("rating_core.verdict.whole_network._GATHERING", 3600)
    alone, solve = [], trials.approach_head
    monkeypatch.setattr(trials, "approach_head", lambda *a: alone.append(a[1:3]) or solve(*a))
    asked = [
        trial
        for each in assess_each(entries, TODAY)
        for trial in (*each.trials, each.ratings.latest.trial, each.ratings.in_force.trial)
    ]
    assert len(asked) > 4 * len(entries)
    assert all(trial.discharge.size for trial in asked)
    assert not any(t.pool.section is at and t.stage is h for t in asked for at, h in alone)


def test_a_fault_at_one_station_is_told_there_and_nowhere_else(entries):
    sound = [each.status for each in assess_each(entries, TODAY)]
    entries[3] = replace(entries[3], station=replace(entries[3].station, inputs={}))
    found = list(assess_each(entries, TODAY))
    assert "could not be computed" in found[3].errors[0].text
    assert [each.status for each in found] == [*sound[:3], "error", *sound[4:]]
