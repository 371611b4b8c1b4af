"""A survey has many sections: one rates the weir, and together they give volumes and a plan."""

import datetime as dt

import numpy as np
import pytest
from shapely.ops import unary_union
from support import pools
from support.build import DATA, attributes, box, crest, network
from support.importing import AT_THE_GAUGE, OFFICE, Folder

import rating_core
from rating_core.outputs.plan import pool_plan

CASES, DAY = DATA / "cases" / "networks", dt.date(2026, 12, 1)
FIVE = [4, 13, 22, 31, 40]


def one(own):
    return rating_core.assess(own, DAY)[0]


def imported(folder, new, old=None, stations=pools.STATIONS, profile=""):
    files = {"stations.csv": stations, "crests.csv": pools.CRESTS}
    files.update({"P1 2015-06-20.csv": old or pools.tape(FIVE), "P1 2025-06-20.csv": new})
    return Folder(folder).load(files, usual=False, profile=profile)


def of_sections(sections, **fields):
    """``sections`` are (date, name, distance, depth), in a channel 4 m wide."""
    rows = [
        {
            "station_id": "S",
            "survey_date": day,
            "section": name,
            "distance": distance,
            "chainage": x,
            "elevation": z,
        }
        for day, name, distance, depth in sections
        for x, z in box(4, depth)
    ]
    stations, crests = [{"station_id": "S", **fields}], [{"station_id": "S", **crest("thin_plate")}]
    return one(rating_core.make_network(stations, crests, rows))


@pytest.fixture(params=["where it lies", "imported"])
def case(request):
    if request.param == "imported":
        return lambda name: one(Folder(CASES / name).load(usual=False).network)
    return lambda name: one(rating_core.read_network(CASES / name))


def test_three_sections(case):
    found = case("three_sections")
    assert [each.distance for each in found.station.surveys] == [5, 5]
    assert [pool.ap for pool in found.ratings.pools] == pytest.approx([15.67, 8.93], abs=0.005)
    assert (found.silt.volume.length, attributes(found)["silt_m3"]) == (20, 135)
    assert found.silt.a_year == pytest.approx(13.5, abs=0.05)


def test_a_section_at_the_wall_next_day_does_not_decide(case):
    found = case("last_section_of_a_visit_decides")
    assert (found.status, found.drift.pct) == ("recalibrate", pytest.approx(-8.3, abs=0.05))


def test_the_office_keeps_all_of_its_sections():
    own = Folder(OFFICE).load(usual=False, profile=AT_THE_GAUGE).network
    # With no coordinate system, the last two have only their spacing, from an assumed gauge.
    for name, first in (("MU02", 5), ("MU04", 5), ("MU06", 6), ("MU09", 6)):
        station = own.station(name)
        latest = sorted(each.distance for each in station.visit_of(station.surveys[-1]))
        assert latest == pytest.approx([first, first + 10, first + 25], abs=0.3), name


@pytest.mark.parametrize("shape", pools.SHAPES)
@pytest.mark.parametrize("distances", [[4, 40], [4, 15, 40], FIVE])
def test_the_volume_is_within_its_margin_and_within_5_percent_on_five(tmp_path, shape, distances):
    folder = imported(tmp_path, pools.tape(distances, shape), pools.tape(distances))
    volume, true = one(folder.network).silt.volume, pools.true_silt(shape, 40)
    assert abs(volume.amount - true) <= volume.margin
    assert distances != FIVE or volume.amount == pytest.approx(true, rel=0.05)


@pytest.mark.parametrize("shape", ["bar", "wedge"])
def test_tape_points_and_soundings_give_the_same_pool(tmp_path, shape):
    forms = [pools.tape(FIVE, shape), pools.gnss(FIVE, shape), pools.soundings(shape)]
    found = [one(imported(tmp_path / str(n), form).network) for n, form in enumerate(forms)]
    taped, *others = (
        [a.ratings.pools[-1].ap, a.silt.volume.amount, a.silt.volume.sections] for a in found
    )
    assert others == [pytest.approx(taped, rel=0.02)] * 2
    assert found[2].station.surveys[-1].source == "P1 2025-06-20.csv"


def test_soundings_need_a_line_and_are_not_read_outside_their_area(tmp_path):
    bare = "station_id,longitude,latitude\nP1,28,-26\n"
    folder = imported(tmp_path / "a", pools.soundings("bar"), stations=bare)
    assert "Draw its weir" in folder.said("P1 2025-06-20.csv")
    folder = imported(tmp_path / "b", pools.soundings("bar"), pools.tape([4, 22, 60]))
    assert [each.distance for each in one(folder.network).station.visits[-1]] == [4, 22]


def test_distances_are_asked_for_once_if_nothing_gives_them(tmp_path):
    named = pools.tape([7, 8], "wedge").replace("Distance u/s (m)", "Section")
    assert "at the gauge" in imported(tmp_path, named).asked("P1 2025-06-20.csv")
    folder = imported(tmp_path, named, profile='{"distances": {"7": 13, "8": 4}}')
    assert one(folder.network).station.surveys[-1].label == "8 at 4 m"


def test_the_gauge_s_distance_or_the_user_chooses_the_section():
    sections = [("2025-01-01", f"X{d}", d, d / 10) for d in (2, 5, 20)]
    choices = ({}, {"tapping_distance": 2.5}, {"gauge_section": "x20"})
    found = [of_sections(sections, **fields) for fields in choices]
    assert [each.ratings.pools[-1].ap for each in found] == pytest.approx([2.0, 0.8, 8.0])
    assert "20 m upstream, and the method wants it" in str(found[2].warnings[-1])


def test_a_survey_with_no_section_at_the_gauge_is_a_finding_and_no_new_pool():
    sections = [("2020-01-01", "A", 4, 1.5), ("2025-01-01", "A", 4.5, 1.5)]
    assert of_sections(sections).status == "ok"
    found = of_sections([*sections, ("2026-01-01", "B", 30, 0.3)])
    assert (found.surveyed, found.outcome) == (dt.date(2025, 1, 1), ("survey_due", "check_data"))


def test_a_lone_section_shot_elsewhere_does_not_replace_the_gauge_s(tmp_path):
    bare = "station_id,longitude,latitude\nP1,28,-26\n"
    folder = imported(tmp_path, pools.gnss([25], "bar"), pools.gnss([4]), bare)
    assert one(folder.network).ratings.dates == [dt.date(2015, 6, 20)]


def test_a_column_called_distance_is_still_the_chainage_if_there_is_no_other():
    rows = [{"survey_date": "2025-01-01", "distance": x, "elevation": z} for x, z in box(4, 1)]
    own = rating_core.make_network([{"station_id": "S"}], [{"station_id": "S", **crest()}], rows)
    assert one(own).ratings.pools[-1].ap == pytest.approx(4)


def test_one_section_stands_for_five_widths():
    found = one(
        network([crest("thin_plate")], {"2020-01-01": box(4, 1.5), "2025-01-01": box(4, 0.5)})
    )
    assert (found.silt.volume.amount, found.dig.length) == (pytest.approx(4 * 20), 20)
    assert "a length that is assumed" in found.silt.summary
    assert not pool_plan(found).lines


@pytest.mark.parametrize("form", [pools.tape, pools.gnss])
def test_the_plan_has_the_silt_where_it_is_and_the_dig_holds_its_volume(tmp_path, form):
    found = one(imported(tmp_path, form(FIVE, "wedge")).network)
    plan, square_metres = pool_plan(found), pools.EAST * pools.NORTH
    assert [kind for _, kind, _ in plan.lines] == ["weir", "gauge", *["section"] * 4]
    assert plan.lines[-1][2].bounds == pytest.approx(
        (*pools.degrees(0, 40), *pools.degrees(14, 40)), abs=1e-6
    )
    (thick,) = (shape for low, _, shape in plan.silt if low == 0.5)
    assert thick.bounds[1::2] == pytest.approx([pools.degrees(0, y)[1] for y in (40, 20)], abs=4e-6)
    whole = unary_union([shape for *_, shape in plan.silt])
    assert whole.area * square_metres == pytest.approx(13 * 40, rel=0.03)
    ((level, volume, _, outline),) = plan.dig
    x, y = np.meshgrid((np.arange(280) + 0.5) / 20, (np.arange(400) + 0.5) / 10)
    cut = np.maximum(pools.bed(x, y, "wedge") - np.maximum(pools.bed(x, y), level), 0)
    assert volume == pytest.approx(attributes(found)["dig_m3"], abs=1)
    assert volume == pytest.approx(cut.mean() * 14 * 40, rel=0.03)
    assert outline.area * square_metres == pytest.approx((cut > 0.02).mean() * 14 * 40, rel=0.06)
    assert min(then for *_, then, _ in plan.levels) == level
