"""Zeros that stand for no reading are not taken for a dry river in silence."""

import pytest
from support.build import crest, network

import rating_core


def corrected(folder, stages, title=""):
    rows = "".join(f"2025-03-19 {hour:02}:00,{stage}\n" for hour, stage in enumerate(stages))
    (folder / "r.csv").write_text(f"{title}\nTime,Stage (m)\n{rows}")
    return rating_core.correct_record(network([crest(pool_depth=1)]), folder / "r.csv")


def test_a_dropout_is_queried_and_the_mend_makes_it_a_gap(tmp_path):
    (note,) = corrected(tmp_path, [0.4, 0.4, 0.4, 0, 0, 0.4, 0.4, 0.4]).notes
    mended = corrected(tmp_path, [0.4, 0.4, 0.4, 0, 0, 0.4, 0.4, 0.4], note.split("header: ")[1])
    assert not mended.notes
    assert list(mended.records["S"].daily.complete_pct) == pytest.approx([100 * 4 / 24])


@pytest.mark.parametrize(
    "stages", [[0.3, 0.1, 0.02, 0, 0, 0.6, 0.4], [0.4, 0.4, -0.01, 0.4], [0, 0, 0.5, 0.4]]
)
def test_a_river_that_dries_up_and_then_floods_is_not(tmp_path, stages):
    assert not corrected(tmp_path, stages).notes
