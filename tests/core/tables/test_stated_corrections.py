"""A scale or a shift that a file's notes call for is never passed over in silence."""

import pytest

from rating_core import ReadOptions
from rating_core.schema.measurements import GAUGINGS
from rating_core.schema.surveys import SURVEY_FILE
from rating_core.stage_series.readings import stream_readings
from rating_core.tables import parse_table, read_table


def cautions(folder, above="", below=""):
    (folder / "r.csv").write_text(f"{above}\nTime,Stage (m)\n2025-03-19 13:00,0.5\n\n{below}\n")
    (part,) = stream_readings(folder / "r.csv", ReadOptions())
    assert part.stage[0] == 0.5
    return part.notes


@pytest.mark.parametrize(
    "note",
    [
        "Scale factor: 0.5",
        "# scale_factor = 1e-2",
        "Multiplier,0.1",
        "Multiply all values by 2",
        "Levels must be divided by 10",
        "Note: add 0.25 m to all readings",
        "Subtract 12 cm to get the gauge height",
        "# add_offset: -1.5",
        "Datum correction (m): -0.031",
        "Offset 0.2 m (not applied)",
        "NB 0.15 m must be added to the levels",
    ],
)
def test_it_is_queried_until_it_is_said_to_be_done(tmp_path, note):
    for place in ("above", "below"):
        (caution,) = cautions(tmp_path, **{place: note})
        assert "taken as they stand" in caution
    assert not cautions(tmp_path, f"{note} applied")


@pytest.mark.parametrize(
    "note",
    [
        "Scale factor: 1.000",
        "Datum correction: 0.000",
        "Offset: 0.25 m",  # A logger's setting, which it has used.
        "A gauge correction of 0.02 m has been applied",
        "Add 104.2 m to obtain the level in mAOD",
        "Add 2 hours for local time",
        "Temperature multiplier: 0.1",
        "Multiply by 3.281 to convert",
    ],
)
def test_what_leaves_the_stage_as_it_is(tmp_path, note):
    assert not cautions(tmp_path, note)


@pytest.mark.parametrize(
    ("spec", "note", "header", "count"),
    [
        (SURVEY_FILE, "Add 100 m to all levels", "Chainage (m),Elevation (m)", 1),
        (SURVEY_FILE, "Combined scale factor 0.99962", "Chainage (m),Elevation (m)", 0),
        (GAUGINGS, "Meter correction factor: 0.85", "Stage (m),Discharge (m3/s)", 1),
    ],
)
def test_in_surveys_and_gaugings_too(tmp_path, spec, note, header, count):
    (tmp_path / "t.csv").write_text(f"{note}\nStation ID,{header}\nS,1,2\nS,2,3\n")
    options = ReadOptions()
    parsed = parse_table(read_table(tmp_path / "t.csv", spec, options), spec, options)
    assert len(parsed.overlooked) == count
