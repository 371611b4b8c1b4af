"""Where the weir stands in its surveys, and what is wrong with them."""

import pytest
from support.build import (
    PLATE,
    THREE_PLATES,
    assessed,
    attributes,
    box,
    crest,
    history,
    network,
)

import rating_core


def test_weir_is_centred_on_the_rated_survey_for_every_survey():
    surveys = {"2020-01-01": [(0, 1), (2, -1), (10, -1), (16, 1)], "2025-01-01": box(16, 0.5)}
    assert [pool.edges for pool in history(PLATE, surveys).pools] == [(5, 9), (5, 9)]


@pytest.mark.parametrize(
    ("crests", "surveys", "status", "words"),
    [
        ([crest()], {"2020-01-01": box(4, 1), "2025-01-01": box(4, 0)}, "clear_pool", "no control"),
        ([crest()], {"2025-01-01": box(4, 0)}, "clear_pool", "no control"),
        ([crest(pool_depth=0)], None, "error", "silted to the crest"),
        ([crest(level=9)], {"2025-01-01": box(4, 1)}, "error", "above both banks"),
        (THREE_PLATES, {"2025-01-01": box(18, 0)}, "clear_pool", "too shallow"),
        (PLATE, {"2025-01-01": box(4, 1, top=0.5)}, "survey_due", "ends under water"),
        ([crest(level=100)], {"2025-01-01": box(4, 1)}, "error", "another datum"),
        (PLATE, {"2025-01-01": box(4, -20, 25)}, "error", "another datum"),
        (PLATE, None, "error", "pool_depth"),
        ([crest(width=-2)], None, "error", "crests.width"),
        ([crest("ogee")], None, "error", "crests.type"),
        ([crest("v_notch")], None, "error", "crests.notch_angle"),
        ([crest(crest=1), crest(crest=3)], None, "error", "crests.crest"),
        ([crest(width=40)], {"2025-01-01": box(4, 1)}, "error", "does not fit"),
        (PLATE, {"2025-01-01": [(0, 1)]}, "error", "two or more"),
        (PLATE, {"2025-01-01": box(4, 1) + box(4, 0.5)}, "error", "twice"),
        (PLATE, {"2025-01-01": [(0, 2), (1, -1), (2, -9999), (4, 2)]}, "error", "no real level"),
        ([crest(pool_depth=1)] * 51, None, "error", "over 50 crests"),
    ],
)
def test_bad_sites_name_their_cause(crests, surveys, status, words):
    found = attributes(assessed(crests, surveys))
    assert found["status"] == status
    assert words in found["message"]
    assert status != "error" or found["q_max"] is None


BANKED = [(0, 3), (1, 2), (2, -1), (4, -1.1), (6, -1), (8, -1), (9, 2), (10, 3)]


@pytest.mark.parametrize(
    ("later", "words"),
    [
        ([(x, z + 0.3) for x, z in BANKED], ["shift of datum"]),
        ([(x, z - 9 * (x == 4)) for x, z in BANKED], ["spike"]),
        ([(x, max(z, -0.6)) for x, z in BANKED], []),
    ],
)
def test_doubtful_surveys_are_warned_of_and_silt_is_not(later, words):
    problems = rating_core.check_network(
        network(PLATE, {"2020-01-01": BANKED, "2025-01-01": later})
    )
    assert len(problems) == len(words)
    assert all(word in str(problem) for word, problem in zip(words, problems))


def test_depths_that_were_taken_for_levels_do_not_order_a_clearing():
    soundings = [(0, 0), (1, 1.4), (3, 1.6), (5, 1.5), (6, 0)]
    row = attributes(assessed([crest()], {"2025-01-01": soundings}, weir_start=1))
    assert (row["status"], row["reason"]) == ("survey_due", "check_data")
    assert "If its figures are depths" in row["message"]


def test_a_bar_between_two_walls_is_not_taken_for_depths():
    bar = [(0, 2), (0, -0.5), (1, 0.6), (3, 0.7), (5, 0.6), (6, -0.5), (6, 2)]
    row = attributes(assessed([crest()], {"2025-01-01": bar}, weir_start=1))
    assert row["status"] == "clear_pool"


def test_a_position_that_changes_only_the_verdict_claims_no_difference_of_flow():
    mounds = {"1990-06-01": (2, 2), "2025-06-01": (0.2, 0.2)}
    surveys = {date: [(0, -5), (1, a), (5, b), (6, -5)] for date, (a, b) in mounds.items()}
    told = " ".join(str(each) for each in assessed([crest()], surveys, max_stage=2).findings)
    assert "it matters: the verdict changes if it starts at chainage 0.0 m" in told
