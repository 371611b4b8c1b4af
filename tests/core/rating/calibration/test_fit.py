"""Calibration, on made-up gaugings whose truth is known."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from support import by_hand
from support.build import PLATE, THREE_PLATES, TODAY, box, crest, found, network
from support.errors import refused
from support.gauged import WEIRS, calibrated_coverage, gauged_station
from support.sampling import seeds

import rating_core
from rating_core.cli import main
from rating_core.outputs.reports.station import station_report
from rating_core.verdict.assessment import assess_entry
from rating_core.verdict.wording import shown_message, task_of

STAGES = np.array([0.08, 0.5, 0.12, 0.9, 0.2, 0.7, 0.3, 1.1, 0.15, 0.4, 0.6, 1.0])


def out_by(factor=1.0, shift=0.0):
    return lambda formula, stage: factor * formula.discharge(stage + shift)


def station(truth, stages=STAGES, crests=PLATE, noise=3, **more):
    return gauged_station(crests, truth, stages, noise, np.random.RandomState(1), **more)


@pytest.mark.parametrize(
    ("factor", "shift", "words", "absent"),
    [
        (0.94, 0, "6 % less than its formula", "zero"),
        (1, -0.02, "gauge zero seems 2 cm low", "passes"),
        (
            1.1,
            0.03,
            "3 cm high, so that the gauge reads low; and the weir passes 10 % more",
            "aside",
        ),
        (1, 0, "they agree with the weir's formula", "zero"),
    ],
)
def test_it_finds_what_is_wrong_and_says_so(factor, shift, words, absent):
    assessment, _ = station(out_by(factor, shift), noise=0)
    (text,) = (each.text for each in assessment.findings if each.kind == "calibrated")
    assert (words in text, absent in text) == (True, False), text
    truth = factor * by_hand.rehbock(4, 0.45 + shift, 1.2)
    assert assessment.ratings.latest.discharge(0.45)[0] == pytest.approx(truth, rel=0.006)


def test_it_follows_the_silt_with_each_gauging_on_the_pool_of_its_day():
    surveys = {"2015-01-01": box(4, 1.5), "2018-01-01": box(4, 1.5), "2025-06-01": box(4, 0.5)}
    rows = [
        {
            "station_id": "S",
            "time": "2016-05-01",
            "stage": h,
            "discharge": 0.9 * by_hand.rehbock(4, h, 1.5),
            "uncertainty_pct": 2,
        }
        for h in STAGES.tolist()
    ]
    built = network(PLATE, surveys, rows, calibrate="yes")
    readings = {"time": ["2016-01-01", "2025-12-01"], "stage": [0.6, 0.6]}
    flows = rating_core.compute_discharge(built, readings).discharge
    assert list(flows) == pytest.approx(
        [0.9 * by_hand.rehbock(4, 0.6, P) for P in (1.5, 0.5)], rel=0.005
    )


def test_each_side_of_a_shift_has_its_own_calibration():
    factors = np.repeat([1.0, 1.15], 12)
    assessment, formula = station(
        lambda rating, h: factors * rating.discharge(h), np.tile(STAGES, 2)
    )
    assert assessment.ratings.calibration.since == dt.date(2023, 1, 1) + dt.timedelta(240)
    flows = rating_core.compute_discharge(
        _network_of(assessment), {"time": ["2023-03-01", "2025-01-01"], "stage": [0.6, 0.6]}
    ).discharge
    assert list(flows / formula.discharge(0.6)[0]) == pytest.approx([1, 1.15], abs=0.02)


def _network_of(assessment):
    return replace(network([crest()]), build=lambda row: assessment.entry)


def test_gaugings_of_an_earlier_weir_do_not_count():
    crests = [crest("thin_plate"), crest("thin_plate", valid_from="2024-06-01")]
    rows = [
        {
            "station_id": "S",
            "time": "2020-01-01",
            "stage": h,
            "discharge": 1.2 * by_hand.rehbock(4, h, 1),
        }
        for h in STAGES.tolist()
    ]
    (assessment,) = rating_core.assess(
        network(crests, {"2019-01-01": box(4, 1)}, rows, calibrate="yes"), TODAY
    )
    assert found(assessment, "calibration_too_few")["count"] == 0
    assert assessment.ratings.latest.discharge(0.5)[0] == pytest.approx(
        by_hand.rehbock(4, 0.5, 1), rel=2e-4
    )


@pytest.mark.parametrize("count", [5, 12])
@pytest.mark.parametrize("wild", [0, 1, 3])
@pytest.mark.parametrize("slip", [0.5, 1.5, 10])
def test_one_wild_gauging_does_not_bend_it(count, wild, slip):
    factors = np.where(np.arange(count) == wild, slip, 1.0) * 1.08
    sound, bent = (
        station(lambda rating, h, f=f: f * rating.discharge(h), STAGES[:count], noise=5)[
            0
        ].ratings.latest
        for f in (1.08, factors)
    )
    stages = np.linspace(0.2, 0.9, 8)
    assert bent.discharge(stages) == pytest.approx(sound.discharge(stages), rel=0.03)


def test_the_band_narrows_where_there_are_gaugings_and_the_next_goes_elsewhere():
    assessment, formula = station(out_by(1.04), np.linspace(0.1, 0.28, 15), THREE_PLATES)
    among, beyond = assessment.ratings.latest.uncertainty([0.2, 1.1]) / formula.uncertainty(
        [0.2, 1.1]
    )
    assert among < 0.7
    assert beyond > 0.9
    assert found(assessment, "gauge_next")["stage"] > 0.5


@pytest.mark.parametrize("truth", [out_by(35.3), out_by(1.6), out_by(0.5), out_by(shift=0.3)])
def test_a_correction_too_large_to_believe_is_a_finding_and_no_rating(truth):
    assessment, formula = station(truth)
    assert found(assessment, "calibration_refused")
    assert assessment.ratings.latest.discharge(STAGES) == pytest.approx(formula.discharge(STAGES))
    assert (assessment.status, task_of(assessment)) == ("recalibrate", "review")


@pytest.mark.parametrize("crests", WEIRS)
def test_adopting_it_answers_the_gaugings_and_can_be_reproduced_and_exported(crests, tmp_path):
    before, _ = station(out_by(1.12, 0.01), crests=crests, calibrate="no")
    assert (before.outcome, task_of(before)) == (("recalibrate", "gaugings"), "calibrate")
    preview = rating_core.calibrate(before)
    assert (preview.outcome, task_of(preview)) == (("recalibrate", "gaugings"), "issue")
    adoption = rating_core.adopt(preview)
    after = assess_entry(adoption.entry, TODAY, before.thresholds)
    assert after.status == "ok", shown_message(after)
    flows, again = (
        preview.ratings.latest.discharge(STAGES),
        rating_core.reproduce(adoption.history_row),
    )
    assert (again.note, list(again.discharge(STAGES))) == ("", pytest.approx(flows))
    assert after.ratings.in_force.uncertainty(0.5) == pytest.approx(
        preview.ratings.latest.uncertainty(0.5)
    )
    (file,), _ = rating_core.export_ratings([after], tmp_path, in_force=True)
    assert f"S,0.5,{flows[1]:.3f}"[:-1] in file.read_text()
    assert (np.diff(preview.ratings.latest.nodes.discharge) > 0).all()


def test_silt_after_a_calibrated_rating_is_still_drift():
    preview, _ = station(out_by(1.1))
    row = rating_core.adopt(preview, valid_from=dt.date(2025, 7, 1)).history_row
    every = preview.station.gaugings
    rows = [
        {"station_id": "S", "time": "2025-01-01", "stage": h, "discharge": q}
        for h, q in zip(every.stage, every.discharge)
    ]
    surveys = {"2025-06-01": box(4, 1.2), "2025-12-01": box(4, 0.7)}
    built = network(PLATE, surveys, rows, {"rating_history": [row]}, calibrate="yes", max_stage=1.2)
    assert rating_core.assess(built, TODAY)[0].outcome == ("recalibrate", "pool")


def test_calibrating_a_sound_station_seldom_unsettles_its_verdict():
    statuses = []
    for seed in range(60):
        dice = np.random.RandomState(seed)
        stages = dice.uniform(0.1, 1.2, dice.choice([4, 8, 20]))
        statuses.append(gauged_station(WEIRS[seed % 4], out_by(), stages, 7, dice)[0].status)
    assert statuses.count("recalibrate") <= 3


def test_the_band_holds_the_truth_90_to_99_per_cent_of_the_time():
    shares = calibrated_coverage(seeds(sample=80, whole=160))
    assert all(90 <= share <= 99 for share in shares)


def test_from_the_command_line(tmp_path, capsys):
    rows = "".join(f"S,2025-03-01,{h},{0.9 * by_hand.rehbock(4, h, 1)},3\n" for h in STAGES)
    for name, text in {
        "stations": "station_id,calibrate,rated_on,max_stage\nS,yes,2025-01-01,1.1",
        "crests": "station_id,type,width,level\nS,thin_plate,4,0",
        "sections": "station_id,survey_date,chainage,elevation\n"
        + "".join(f"S,2025-01-01,{x},{z}\n" for x, z in box(4, 1)),
        "gaugings": f"station_id,time,stage,discharge,uncertainty_pct\n{rows}",
    }.items():
        (tmp_path / f"{name}.csv").write_text(text)
    own = [str(tmp_path), "--station", "S", "--as-of", str(TODAY)]
    assert main(["calibrate", *own]) == 0
    assert "10 % less than its formula" in capsys.readouterr().err
    assert (main(["adopt", *own, "--note", "Gauged, twice"]), main(["adopt", *own])) == (0, 2)
    assert main(["reproduce", str(tmp_path)]) == 0
    assert rating_core.assess(rating_core.read_network(tmp_path), TODAY)[0].status == "ok"
    (tmp_path / "gaugings.csv").unlink()
    assert main(["adopt", *own]) == 0
    issued = rating_core.read_network(tmp_path).station("S").issued
    assert [each.note for each in issued] == ["Gauged, twice", None]


def test_a_calibrated_weir_needs_no_survey_to_be_issued():
    rows = [
        {
            "station_id": "S",
            "stage": h,
            "discharge": 1.1 * by_hand.rehbock(4, h, 1),
            "uncertainty_pct": 3,
        }
        for h in STAGES.tolist()
    ]
    (before,) = rating_core.assess(
        network([crest("thin_plate", pool_depth=1)], None, rows, max_stage=1.1), TODAY
    )
    with refused("missing", "survey"):
        rating_core.adopt(before)
    adoption = rating_core.adopt(rating_core.calibrate(before))
    after = assess_entry(adoption.entry, TODAY, before.thresholds)
    assert (before.reason, after.reason) == ("gaugings", "no_survey")
    flow = rating_core.reproduce(adoption.history_row).discharge(0.5)[0]
    assert flow == pytest.approx(1.1 * by_hand.rehbock(4, 0.5, 1), rel=0.005)
    assert "Issued</td>" in station_report(after)
