"""Proposing, ranking and costing work, and telling when it is done."""

import datetime as dt

import pytest
from support import by_hand
from support.build import PLATE, TODAY, assessed, box, network

import rating_core
from rating_core.model.office import Action, Office
from rating_core.verdict.programme import cost_of, first_day_to_count, needs_of, ranked, works_of

OFFICE = Office(survey_rate=900, issue_rate=1500, clear_rate=10)


def pools(depth, last="2025-12-01"):
    return {"2005-06-01": box(4, 1), last: box(4, depth)}


def needs(depth, year=2026, **fields):
    return list(needs_of(assessed(PLATE, pools(depth), max_stage=0.8, **fields), year))


def test_a_new_rating_removes_the_whole_error_and_digging_is_offered_instead():
    issue, clear = needs(0.45, pool_length=20)
    error = 100 * (1 - by_hand.rehbock(4, 0.8, 1) / by_hand.rehbock(4, 0.8, 0.45))
    assert (issue.action, issue.removes) == ("issue", pytest.approx(error, abs=0.05))
    assert (clear.action, clear.is_instead) == ("clear", True)
    assert clear.removes == pytest.approx(error - 2, abs=0.1)  # It digs to the watch threshold.


def test_a_sound_station_needs_only_its_survey_in_the_year_that_falls_due():
    assert needs(1, 2029) == []
    assert [need.action for need in needs(1, 2030)] == ["survey"]


def test_priority_ranks_first_and_then_the_error():
    cases = [(0.5, "C"), (0.55, None), (0.45, "b"), (0.6, 1), (0.42, "urgent")]
    every = [needs(depth, priority=priority)[0] for depth, priority in cases]
    assert [every.index(need) for need in ranked(every)] == [3, 4, 2, 1, 0]


def test_a_cost_is_the_user_s_own_figure_or_by_the_rates_and_is_never_invented():
    issue, clear = needs(0.45, pool_length=20)
    assert (cost_of(issue, OFFICE, 7000), cost_of(clear, OFFICE, 7000)) == (1500, 7000)
    assert cost_of(clear, OFFICE) == pytest.approx(10 * clear.volume, abs=0.5)
    assert (cost_of(issue, Office()), cost_of(clear, Office())) == (None, None)


def work_after(action, surveys=None, more=None, **work):
    tables = {"works": [{"year": 2025, "action": action, **work}], **(more or {})}
    (found,) = works_of(network(PLATE, surveys or pools(0.45), tables=tables).entry("S"))
    return found.is_done, found.done_on and str(found.done_on)


def test_a_survey_a_clearing_or_a_rating_marks_its_own_work_as_done():
    cleared = {"events": [{"date": "2025-12-20", "kind": "cleared"}]}
    issued = {"rating_history": [rating_core.adopt(assessed(PLATE, pools(0.45))).history_row]}
    assert work_after("survey") == (True, "2025-12-01")
    assert work_after("clear", more=cleared) == (True, "2025-12-20")
    assert work_after("issue", more=issued) == (True, str(TODAY))
    assert work_after("clear", more=issued) == work_after("issue", more=cleared) == (False, None)


def test_work_from_before_the_plan_does_not_count():
    entry = network(PLATE, pools(0.45)).entry("S")
    start = first_day_to_count(entry, Action.SURVEY, dt.date(2025, 12, 10))
    assert work_after("survey", counts_from=start) == (False, None)
    assert work_after("survey", pools(0.45, "2024-12-31")) == (False, None)


def test_work_is_planned_again_if_its_evidence_goes_unless_the_user_marked_it():
    assert work_after("clear", state="done", done_on="2025-12-20") == (False, None)
    assert work_after("clear", state="done") == (True, None)


def test_a_faulty_row_of_works_does_not_change_the_verdict():
    tables = {"works": [{"year": "soon", "action": "paint"}]}
    assert assessed(PLATE, pools(1), tables=tables, max_stage=0.8).status == "ok"
