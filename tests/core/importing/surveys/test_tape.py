"""Made-up taped surveys whose columns are not what their names suggest."""

import datetime as dt

import numpy as np
import pytest
from support.build import PLATE, network
from support.errors import refused

import rating_core
from rating_core import ReadOptions, SurveyOptions

BED = [(0, 2.5), (2, -0.5), (3, -1.4), (7, -0.6), (9, 0.2), (12, 2.4)]


@pytest.fixture
def imported(tmp_path):
    def imported(header, rows, **fields):
        path = tmp_path / "survey.csv"
        path.write_text("\n".join([header, *rows]) + "\n")
        options = ReadOptions(fields={f"survey.{name}": h for name, h in fields.items()})
        survey = SurveyOptions(date=dt.date(2025, 1, 1))
        return rating_core.import_survey(network(PLATE), "S", path, survey, options)

    return imported


def assert_is_the_bed(result):
    survey = result.survey
    points = np.column_stack([survey.chainage - survey.chainage[0], survey.elevation])
    assert points == pytest.approx(np.array(BED))


@pytest.mark.parametrize("order", [BED, BED[2::-1] + BED[3:]], ids=["across", "outwards"])
def test_offsets_to_each_side_of_a_centre_line_are_unfolded(imported, order):
    rows = [f"{abs(x - 6)},{'LR'[x > 6]},{z}" for x, z in order]
    assert_is_the_bed(imported("Offset,Side,Level", rows))


def test_sides_that_only_label_a_tape_change_nothing(imported):
    result = imported("Chainage,Bank,Level", [f"{x},{'LR'[x > 6]},{z}" for x, z in BED])
    assert_is_the_bed(result)
    assert "centre line" not in " ".join(result.notes)


def test_steps_between_shots_are_queried(imported):
    steps = np.diff([x for x, _ in BED], prepend=0)
    with refused("question", "'Distance'", "back and forth"):
        imported("Distance,Level", [f"{step},{z}" for step, (_, z) in zip(steps, BED)])


def test_a_chainage_along_the_river_is_refused_with_a_mend_that_works(imported):
    table = ("Chainage,Offset,Level", [f"120,{x - 6},{z}" for x, z in BED])
    with refused("question", "'Offset'", "survey.chainage="):
        imported(*table)
    assert_is_the_bed(imported(*table, chainage="Offset"))


@pytest.mark.parametrize("code", ["Water level", "water surface", "Benchmark", "Bench mark 2"])
def test_a_code_that_is_spelt_out_leaves_its_shot_out(imported, code):
    rows = [f"{x},{z},{'Edge at water level' * (x == 9)}" for x, z in BED]
    assert_is_the_bed(imported("Chainage,Level,Code", [*rows, f"5,0.3,{code}"]))


def test_silt_beside_the_hard_bed_is_not_passed_over_in_silence(imported):
    table = ("Chainage,Bed level,Top of silt", [f"{x},{z - 0.5},{z}" for x, z in BED])
    with refused("question", "'Top of silt'", "survey.csv", "not used"):
        imported(*table)
    assert_is_the_bed(imported(*table, elevation="Top of silt"))
