"""Tables C1 to C9 of WRC Report 442/1/95."""

import pytest
from support.laboratory import RUNS, mean_and_sd, results


def test_every_published_run_is_here():
    assert len(RUNS) == 527


@pytest.mark.parametrize(
    ("table", "points"),
    [
        ("C1", 0.55),
        ("C2", 0.55),
        ("C3", 0.55),
        ("C4", 0.55),
        ("C5", 0.15),
        ("C6", 0.55),
        ("C7", 0.55),
        ("C8", 0.55),
        ("C9", 0.15),
    ],
)
def test_each_run_gives_its_printed_error(table, points):
    rated = results(table, pool_rule="full_width" if table == "C8" else None)
    sound = [result for result in rated if "does not follow" not in result.run["note"]]
    assert len(sound) >= len(rated) - 4
    assert {r.run["run"]: r.miss for r in sound if not r.miss <= points} == {}


@pytest.mark.parametrize(
    ("table", "choices", "expected"),
    [
        ("C7", {}, (0.18, 1.86)),
        ("C8", {"pool_rule": "full_width"}, (-0.07, 1.68)),
        ("C8", {}, (0.16, 1.77)),
        ("C9", {}, (0.29, 2.47)),
        ("C5", {}, (2.09, 3.06)),
        ("C5", {"formula": "dwaf"}, (0.19, 3.06)),
        ("C3", {}, (-4.30, 6.25)),
    ],
)
def test_error_against_measured_flow(table, choices, expected):
    """The figures are from a separate loop over the same rows, by successive approximation."""
    assert mean_and_sd(results(table, **choices)) == pytest.approx(expected, abs=0.006)


def test_wessels_removes_the_shortfall_behind_walls():
    def both_flowing(method):
        return mean_and_sd([result for result in results("C4", method) if result.both_flow])

    assert both_flowing("standard") == pytest.approx((-3.50, 4.88), abs=0.02)  # as printed
    assert both_flowing("wessels") == pytest.approx((0.8, 3.0), abs=0.05)


def test_wessels_removes_the_excess_without_walls():
    assert mean_and_sd(results("C6"))[0] == pytest.approx(3.31, abs=0.02)  # as printed
    assert abs(mean_and_sd(results("C6", "wessels"))[0]) < 1
