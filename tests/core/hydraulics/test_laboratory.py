"""Tables C1 to C9 of WRC Report 442/1/95."""

import numpy as np
import pytest
from support.build import box, crest
from support.laboratory import RUNS, drift_pairs, mean_and_sd, results
from support.reference import Weir


def is_carried_while_dry(result):
    """The report took such a crest as dry, and ISO does not."""
    high = result.flow.parts[-1]
    return result.run["table"] == "C4" and high.heads.h[0] <= 0 < high.heads.H[0]


def test_a_crest_that_flows_by_its_total_head_moves_its_runs_toward_the_measured_flow():
    moved = [r for r in results("C4") if is_carried_while_dry(r) and r.miss > 0.55]
    assert [result.run["run"].split("/")[-1] for result in moved] == ["21", "84"]
    assert all(abs(r.error) < abs(float(r.run["printed_error_pct"])) for r in moved)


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
    sound = [result for result in sound if not is_carried_while_dry(result)]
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


@pytest.mark.parametrize(("method", "least", "most"), [("standard", -4, -3), ("wessels", 0, 1)])
def test_wessels_removes_the_shortfall_behind_walls(method, least, most):
    rated, errors = [result for result in results("C4", method) if result.both_flow], []
    for run in (result.run for result in rated):
        names = ("L1_m", "L2_m", "P_m", "T_m", "h1_m", "Q_measured_m3s")
        low, high, P, T, h, Q = (float(run[name]) for name in names)
        weir = Weir(
            [crest("crump", low), crest("crump", high, T)], box(low + high, P), True, method
        )
        errors.append(100 * (weir.discharge(h) / Q - 1))
    assert [result.error for result in rated] == pytest.approx(errors, abs=1e-4)
    assert least < np.mean(errors) < most


def test_wessels_removes_the_excess_without_walls():
    assert mean_and_sd(results("C6"))[0] == pytest.approx(3.31, abs=0.02)  # as printed
    assert abs(mean_and_sd(results("C6", "wessels"))[0]) < 1


def test_measured_drift_is_wrc_s_at_plates_and_nearer_wessels_at_crumps():
    measured, wrc = drift_pairs("C7", "wrc").mean(axis=0)
    assert measured == pytest.approx(wrc, abs=0.5)
    (measured, wrc), (_, wessels) = (drift_pairs("C8", m).mean(axis=0) for m in ("wrc", "wessels"))
    assert (wrc + wessels) / 2 < measured < wessels
