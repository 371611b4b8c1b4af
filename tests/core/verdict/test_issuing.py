"""Adopting, withdrawing and reproducing a rating."""

import datetime as dt
import json

import pytest
from support import by_hand
from support.build import PLATE, TODAY, assessed, box, crest, network
from support.errors import refused

import rating_core
from rating_core.outputs.reports.certificates import certificate
from rating_core.rating.stored import station_issued_on
from rating_core.readers.columns import parsing
from rating_core.readers.network import building
from rating_core.verdict.issuing import redate

SURVEYS = {"2015-01-01": box(4, 1), "2020-01-01": box(4, 0.8), "2025-06-01": box(4, 0.6)}
OLD, NEW = by_hand.rehbock(4, 0.8, 1), by_hand.rehbock(4, 0.8, 0.6)


def stored(adoption, crests=PLATE, surveys=SURVEYS, **changes):
    """The network as a store would hold it afterwards."""
    tables = {"rating_history": [{**adoption.history_row, **changes}]}
    return network(crests, surveys, tables=tables, **adoption.station_fields)


def missed(built, year):
    readings = {"time": [f"{year}-07-01 09:00", f"{year}-07-02 09:00"], "stage": [0.8, 0.8]}
    return rating_core.correct_record(built, readings).records["S"].missed


def one(built, day=TODAY):
    return rating_core.assess(built, day)[0]


@pytest.mark.parametrize("before", [{}, {"rated_on": "2021-01-01"}])
def test_adopting_leaves_the_earlier_years_as_they_were(before):
    built = network(PLATE, SURVEYS, **before)
    after = stored(rating_core.adopt(one(built)))
    assert missed(after, 2025) == pytest.approx(missed(built, 2025))
    was = by_hand.rehbock(4, 0.8, 0.8) if before else OLD
    assert missed(after, 2025) == pytest.approx(86400 * (NEW - was), rel=1e-3)
    assert missed(after, 2026) == pytest.approx(0, abs=1)


def test_it_takes_a_start_a_name_and_a_note_and_shows_old_against_new(tmp_path):
    before = assessed(PLATE, SURVEYS)
    stage, old, new, change = rating_core.old_against_new(before)[-1]
    flows = [by_hand.rehbock(4, 1, depth) for depth in (1, 0.6)]
    assert (stage, old, new) == pytest.approx((1, *flows))
    assert change == pytest.approx(100 * (flows[1] / flows[0] - 1))
    start = dt.date(2025, 6, 1)
    adoption = rating_core.adopt(
        before, valid_from=start, issued_by="<b>Desk", note="After the flood"
    )
    after = stored(adoption)
    assert (one(after).status, missed(after, 2025)) == ("ok", pytest.approx(0, abs=1))
    page = (rating_core.write_reports([one(after)], tmp_path).parent / "S.html").read_text("utf-8")
    assert "Issued by &lt;b&gt;Desk" in page
    assert "After the flood" in page


def test_the_same_rating_is_not_issued_twice_nor_one_before_it():
    after = stored(rating_core.adopt(assessed(PLATE, SURVEYS)))
    with refused("already_issued"):
        rating_core.adopt(one(after))
    later = stored(
        rating_core.adopt(assessed(PLATE, SURVEYS)), surveys={**SURVEYS, "2025-12-01": box(4, 0.5)}
    )
    with refused("conflict", "issued from 2026-01-01"):
        rating_core.adopt(one(later), valid_from=dt.date(2025, 12, 1))


def test_a_withdrawn_rating_gives_way_to_the_one_before_it():
    adoption = rating_core.adopt(assessed(PLATE, SURVEYS), valid_from=dt.date(2025, 6, 1))
    withdrawal = rating_core.withdraw(one(stored(adoption)), note="Wrong survey")
    after = stored(adoption, **withdrawal.history_fields)
    assert one(after).ratings.in_force.discharge(0.8)[0] == pytest.approx(OLD, rel=1e-4)
    assert (missed(after, 2025), one(after).status) == (pytest.approx(0, abs=1), "recalibrate")
    assert rating_core.adopt(one(after)).history_row["rating"] == adoption.history_row["rating"]
    with refused("missing", "issued rating"):
        rating_core.withdraw(one(after))


def test_a_damaged_rating_stops_its_station_until_it_is_withdrawn():
    adoption = rating_core.adopt(assessed(PLATE, SURVEYS))
    damaged = one(stored(adoption, inputs='{"stations": [{"station_i'))
    assert damaged.outcome == ("error", "bad_data")
    fields = rating_core.withdraw(damaged).history_fields
    assert (
        one(stored(adoption, inputs='{"stations": [{"station_i', **fields)).status == "recalibrate"
    )


def test_adopting_does_not_make_a_shallow_pool_green():
    surveys = {"2015-01-01": box(4, 1), "2025-06-01": box(4, 0.15)}
    adoption = rating_core.adopt(assessed(PLATE, surveys), despite_shallow_pool=True)
    after = one(stored(adoption, surveys=surveys))
    assert after.status == "clear_pool"
    assert rating_core.plan_dig(after).volume > 0


@pytest.mark.parametrize(
    ("crests", "rise", "reason"),
    [
        ([crest("thin_plate", level=0.05)], 0, "weir_changed"),
        ([crest("thin_plate", width=3.9)], 0, "weir_changed"),
        ([crest("sharp_crested")], 0, "weir_changed"),
        ([crest("thin_plate", level=1200)], 1200, None),  # Only the datum is another.
    ],
)
def test_a_weir_is_set_against_the_one_that_its_rating_was_issued_for(crests, rise, reason):
    surveys = {day: [(x, z + rise) for x, z in points] for day, points in SURVEYS.items()}
    adoption = rating_core.adopt(assessed(PLATE, SURVEYS))
    assert one(stored(adoption, crests, surveys)).reason == reason


def test_reproducing_says_when_the_figures_have_changed():
    row = rating_core.adopt(assessed(PLATE, SURVEYS)).history_row
    assert rating_core.reproduce(row).note == ""
    older = {**row, "rating": f"stage,discharge,flags\n0,0,below_crest\n0.8,{NEW / 1.05},\n"}
    with pytest.warns(UserWarning, match=r"by up to \+5.00 %, at stage 0.80 m"):
        assert rating_core.reproduce(older).discharge(0.8)[0] == pytest.approx(NEW, rel=1e-4)


def test_an_issued_rating_is_read_back_without_the_readers(monkeypatch):
    adoption = rating_core.adopt(assessed(PLATE, SURVEYS))
    after = stored(adoption)

    def unusable(*_):
        raise RuntimeError("A reader was used.")

    for module in (building, parsing):
        monkeypatch.setattr(module, "parse_with_doubts", unusable)
    with pytest.raises(RuntimeError, match="A reader"):
        network(PLATE, SURVEYS)
    again = rating_core.reproduce(adoption.history_row)
    assert again.discharge(0.8)[0] == pytest.approx(NEW, rel=1e-4)
    (plate,) = station_issued_on(adoption.history_row["inputs"]).crests
    assert (plate.type.name, plate.width, plate.level) == ("thin_plate", 4, 0)
    in_force = one(after).ratings.in_force
    assert (in_force.pool.ap, in_force.discharge(0.8)[0]) == pytest.approx((4 * 0.6, NEW), 1e-4)


@pytest.mark.parametrize("damage", [{"width": -4}, {"type": "ogee"}])
def test_stored_inputs_that_make_no_weir_are_refused_as_damaged(damage):
    row = rating_core.adopt(assessed(PLATE, SURVEYS)).history_row
    inputs = json.loads(row["inputs"])
    inputs["crests"][0].update(damage)
    with refused("damaged"):
        rating_core.reproduce({**row, "inputs": json.dumps(inputs)})


def test_adopting_does_not_move_a_weir_whose_position_is_in_doubt():
    shelf = [(0, 3), (0, -1), (4, -1), (5, -0.3), (30, -0.3), (30, 3)]
    surveys = {"2015-01-01": shelf, "2025-06-01": [*shelf[:-2], (50, -0.3), (50, 3)]}
    plate = [{**PLATE[0], "formula": "rehbock"}]
    before = assessed(plate, surveys)
    after = one(stored(rating_core.adopt(before, True), plate, surveys))
    assert (before.reason, after.reason) == ("check_data", "check_data")
    assert after.ratings.pools[-1].edges == before.ratings.pools[-1].edges


def test_a_survey_that_was_carried_on_by_a_wider_one_is_reproduced_as_it_was():
    wide = [(-9, 3), (-7, -1), (4, -1), (6, 3)]
    surveys = {"2015-01-01": wide, "2025-06-01": [(0, 0.2), (1, -0.5), (4, -0.5), (6, 3)]}
    before = assessed([crest()], surveys, weir_start=0)
    again = rating_core.reproduce(rating_core.adopt(before).history_row)
    assert again.pool.ap == pytest.approx(before.ratings.latest.pool.ap)


def redated(adoption, start, *others):
    def built(*rows):
        tables = {"rating_history": [*others, *rows]}
        return network(PLATE, SURVEYS, tables=tables, **adoption.station_fields)

    station = built(adoption.history_row).station("S")
    ended, anew = redate(station, station.issued[-1], start, TODAY)
    return built({**adoption.history_row, **ended}, anew)


@pytest.mark.parametrize(("first", "then"), [(2026, 2025), (2025, 2026)])
def test_a_redated_rating_is_in_force_from_its_new_day_alone(first, then):
    adoption = rating_core.adopt(assessed(PLATE, SURVEYS), valid_from=dt.date(first, 1, 1))
    after = redated(adoption, dt.date(then, 1, 1))
    expected = 0 if then == 2025 else 86400 * (NEW - OLD)
    assert missed(after, 2025) == pytest.approx(expected, rel=1e-3, abs=1)
    assert one(after).status == "ok"
    assert f"{first}-01-01, when it is withdrawn" in certificate(one(after), dt.date(first, 1, 1))
    assert "replaced or withdrawn" in certificate(one(after))


@pytest.mark.parametrize(("other", "start"), [(2024, 2023), (2026, 2026)])
def test_a_rating_is_not_redated_past_another(other, start):
    adoption = rating_core.adopt(assessed(PLATE, SURVEYS), valid_from=dt.date(2025, 1, 1))
    another = {**adoption.history_row, "valid_from": dt.date(other, 1, 1)}
    with refused("conflict", "issued rating", f"{other}-01-01"):
        redated(adoption, dt.date(start, 1, 1), another)
