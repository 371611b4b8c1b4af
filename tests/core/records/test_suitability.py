"""Zeros that stand for no reading are not taken for a dry river in silence."""

import pytest
from support.build import crest, network

import rating_core
from rating_core.model.errors import Question


def corrected(folder, stages, **profile):
    rows = "".join(f"2025-03-19 {hour:02}:00,{stage}\n" for hour, stage in enumerate(stages))
    (folder / "r.csv").write_text(f"Time,Stage (m)\n{rows}")
    weir = network([crest(pool_depth=1)], options=rating_core.ReadOptions(profile=profile))
    return rating_core.correct_record(weir, folder / "r.csv")


@pytest.mark.parametrize("marker", [0, -1])
def test_a_dropout_is_asked_about_and_the_answer_makes_it_a_gap_to_fill(tmp_path, marker):
    stages = [0.4, 0.4, 0.4, marker, marker, 0.4, 0.4, 0.4]
    with pytest.raises(Question) as asked:
        corrected(tmp_path, stages)
    mended = corrected(tmp_path, stages, **asked.value.answers[f"{marker} is no reading"])
    assert not mended.notes
    assert mended.records["S"].flag_counts == {rating_core.Flag.FILLED: 2}


@pytest.mark.parametrize(
    "stages", [[0.3, 0.1, 0.02, 0, 0, 0.6, 0.4], [0.4, 0.4, -0.01, 0.4], [0, 0, 0.5, 0.4]]
)
def test_a_river_that_dries_up_and_then_floods_is_not(tmp_path, stages):
    assert not corrected(tmp_path, stages).notes
