"""A column that may hold the truer figure is not passed over in silence."""

import pytest

from rating_core import InputError, ReadOptions
from rating_core.schema import SPECS
from rating_core.schema.measurements import READINGS
from rating_core.schema.surveys import SURVEY_FILE
from rating_core.tables import parse_table, read_table


def overlooked(folder, name, text):
    spec = {**SPECS, "readings": READINGS, "survey": SURVEY_FILE}[name]
    (folder / "t.csv").write_text(text)
    table = read_table(folder / "t.csv", spec, ReadOptions())
    return " ".join(parse_table(table, spec, ReadOptions()).overlooked)


@pytest.mark.parametrize(
    ("name", "text", "header"),
    [
        ("readings", "Level,Level corrected (m)\n1.5,0.5", "Level corrected (m)"),
        ("readings", "Stage,Correction (m)\n0.5,-0.05", "Correction (m)"),
        ("gaugings", "Stage,Discharge,Measured (m3/s)\n0.5,2.7,3.1", "Measured (m3/s)"),
        ("gaugings", "Start,End,Stage,Flow\n1991-01-01,1991-01-02,0.5,2.7", "Start"),
        ("agency_ratings", "Stage,Flow,Valid to\n0.5,2.7,2005-01-01", "Valid to"),
        ("sections", "Date,Chainage,Level,Silt depth\n2025-01-01,0,99,0.4", "Silt depth"),
        ("survey", "Tape,Rod,HI\n0,1.2,101.5\n4,2.2,100.9", "HI"),
    ],
)
def test_it_is_named(tmp_path, name, text, header):
    assert f"'{header}' of t.csv was not used" in overlooked(tmp_path, name, text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("readings", "Level,Compensated conductivity\n0.5,310"),
        ("readings", "Stage,Correction\n0.5,0"),
        ("gaugings", "Date,Stage,Flow,Measured by,Entered\n1991-01-01,0.5,2.7,7,1991-02-01"),
        ("agency_ratings", "Stage,Flow,Valid to\n0.5,2.7,2005-01-01\n0.5,2.9,"),
        ("sections", "Date,Chainage,Level,Sediment type\n2025-01-01,0,99,sand"),
        ("survey", "Tape,Rod,HI\n0,1.2,101.5\n4,2.2,"),
        ("survey", "Tape,Rod,HI,Level\n0,1.2,101.5,100.3\n4,2.2,100.9,98.7"),
    ],
)
def test_one_that_does_not_matter_is_not(tmp_path, name, text):
    assert not overlooked(tmp_path, name, text)


@pytest.mark.parametrize("step", ["0.0", ""])
def test_a_printed_rating_is_refused_for_its_shape(tmp_path, step):
    header = ",".join(f"{step}{digit}" for digit in range(10))
    rows = "".join(f"0.{row}," + ",".join(["1.5"] * 10) + "\n" for row in range(4))
    with pytest.raises(InputError, match="a column for each last digit"):
        overlooked(tmp_path, "agency_ratings", f"Stage,{header}\n{rows}")
