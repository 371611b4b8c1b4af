"""What must hold for any weir over any pool."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import by_hand
from support.build import EVERY_TYPE, history

from rating_core import Flag
from rating_core.hydraulics.floods import river_flow
from rating_core.hydraulics.levels import Levels
from rating_core.model.crests import CREST_TYPES
from rating_core.model.flags import has_flag

seeded = settings(derandomize=True, deadline=None, max_examples=25, database=None)
STAGES = np.linspace(0.0004, 1.5, 1500)
PLATE_FORMULAE = CREST_TYPES["thin_plate"].formulas


def millimetres(least, most):
    return st.integers(round(least * 1000), round(most * 1000)).map(lambda value: value / 1000)


@st.composite
def sites(draw, first_type):
    """A weir whose lowest crest is of this type, over an uneven pool."""
    crests, fields = [dict(EVERY_TYPE[first_type])], {"max_stage": 1.5}
    others = [first_type] if draw(st.booleans()) else sorted(set(EVERY_TYPE) - {"sluicing_flume"})
    is_flume = first_type == "sluicing_flume"
    for _ in range(draw(st.integers(0, 3))):
        other = dict(EVERY_TYPE["crump" if is_flume else draw(st.sampled_from(others))])
        other["level"] = draw(millimetres(0.5 if is_flume else 0.05, 0.9))
        if other["type"] != "parshall":
            other["width"] = draw(millimetres(1, 12))
        crests.insert(draw(st.integers(0, len(crests))), other)
    for crest in crests:
        if "approach_width" in crest:
            crest["approach_width"] = crest["width"]
        if crest["type"] == "thin_plate":
            crest["formula"] = draw(st.sampled_from([None, *PLATE_FORMULAE]))
    fields["dividing_walls"] = draw(st.booleans())
    fields["pool_rule"] = draw(st.sampled_from(["overtopped", "full_width"]))
    if len(crests) > 1 and all(crest["type"] == "crump" for crest in crests):
        fields["method"] = draw(st.sampled_from([None, "standard", "wessels"]))
    width, depth = sum(crest["width"] for crest in crests), draw(millimetres(0.05, 2))
    shares = draw(st.lists(millimetres(-0.1, 1), min_size=3, max_size=9))
    bed = [(3 + width * i / (len(shares) - 1), -depth * s) for i, s in enumerate(shares)]
    return crests, [(0, 3), *bed, (width + 6, 3)], fields


def rating_of(crests, bed, fields):
    return history(crests, {"2025-01-01": bed}, weir_start=3, **fields).latest


def test_every_registered_type_is_covered():
    assert set(EVERY_TYPE) == set(CREST_TYPES)


@pytest.mark.parametrize("first_type", EVERY_TYPE)
@seeded
@given(data=st.data())
def test_rating_rises_inverts_and_follows_the_formula(first_type, data):
    rating = rating_of(*data.draw(sites(first_type)))
    flow, flags = rating.discharge(STAGES), rating.flags(STAGES)
    known = np.isfinite(flow)
    assert (known != has_flag(flags, Flag.NO_CONTROL)).all()
    assert (np.diff(flow[known]) > 0).all()
    assert np.abs(rating.stage(flow[known]) - STAGES[known]).max(initial=0) < 1e-6
    plain = known & ~has_flag(flags, Flag.BRIDGED) & (STAGES > 0.03)
    formula = river_flow(rating.pool, Levels(STAGES[plain])).discharge
    assert np.abs(flow[plain] / formula - 1).max(initial=0) < 5e-4


@pytest.mark.parametrize("first_type", EVERY_TYPE)
@settings(seeded, max_examples=10)
@given(data=st.data(), shift=millimetres(-400, 3000))
def test_neither_datum_nor_mirroring_changes_the_rating(first_type, data, shift):
    crests, bed, fields = data.draw(sites(first_type))
    expected = rating_of(crests, bed, fields).discharge(STAGES)
    raised = [{**crest, "level": crest["level"] + shift} for crest in crests]
    shifted = rating_of(raised, [(x, z + shift) for x, z in bed], fields)
    mirrored = rating_of(crests[::-1], [(bed[-1][0] - x, z) for x, z in bed[::-1]], fields)
    for other in (shifted, mirrored):
        np.testing.assert_allclose(other.discharge(STAGES), expected, rtol=1e-5, atol=1e-9)


@settings(seeded, max_examples=60)
@given(
    steps=st.lists(
        st.tuples(
            st.sampled_from([0, 0.5, 1, 2.5]), st.sampled_from([-1.5, -0.7, -0.2, 0, 0.4, 2])
        ),
        min_size=2,
        max_size=9,
    ),
    level=millimetres(-1.6, 2.2),
)
def test_areas_agree_with_slices_through_walls_and_islands(steps, level):
    x = np.cumsum([0, 4, *(run for run, _ in steps)])
    bed = [(0, 3), *zip(x.tolist(), [1, -1, *(z for _, z in steps)]), (float(x[-1]), 3)]
    pool = history([EVERY_TYPE["crump"]], {"2025-01-01": bed}, weir_start=0.5).pools[0]
    expected = by_hand.area_below(bed, level)
    # Over a bank, the water beside the weir is not part of its approach.
    section = pool.section if level <= pool.bank else pool.bed.area_curve
    assert section.at(np.array([level]))[0][0] == pytest.approx(expected, abs=1e-5)
    assert pool.bed.area_below(level) == pytest.approx(expected, abs=1e-5)
    assert pool.depths[0] == pytest.approx(by_hand.area_below(bed, 0, 0.5, 4.5) / 4, abs=1e-5)
