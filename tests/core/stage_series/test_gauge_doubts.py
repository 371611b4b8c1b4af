"""A length that may not be the level of the moment is queried."""

import pytest

from rating_core import InputError, ReadOptions
from rating_core.stage_series.readings import stream_readings


@pytest.mark.parametrize(
    ("title", "header", "is_queried"),
    [
        ("Level is depth below the sensor", "Level (m)", True),
        ("Readings were measured down from the handrail", "Level (m)", True),
        ("", "Distance (m)", True),
        ("Range 5 m", "Level (m)", False),
        ("Level of the Made-up River below Mill Bridge", "Level (m)", False),
        ("Level is depth above the sensor", "Level (m)", False),
    ],
)
def test_by_its_header_or_a_note(tmp_path, title, header, is_queried):
    assert ("distance down to the water" in notes(tmp_path, title, header)) == is_queried


def notes(folder, title, header, more=("", "")):
    (folder / "r.csv").write_text(
        f"{title}\nTime,{header}{more[0]}\n2025-03-19 12:00,0.5{more[1]}\n"
    )
    (part,) = stream_readings(folder / "r.csv", ReadOptions(fields={"readings.stage": header}))
    return "".join(part.notes)


@pytest.mark.parametrize(
    ("title", "header", "doubt"),
    [
        ("Statistic: maximum", "Level (m)", "highest or lowest"),
        ("Daily minima", "Level (m)", "highest or lowest"),
        ("", "Level_Max (m)", "highest or lowest"),
        ("Not barometrically compensated", "Level (m)", "weight of the air"),
        ("", "Uncompensated level (m)", "weight of the air"),
        ("Annual maximum level: 1.92", "Level (m)", ""),
        ("Daily mean at Minster", "Level (m)", ""),
        ("Barometrically compensated", "Level (m)", ""),
    ],
)
def test_extremes_and_the_weight_of_the_air(tmp_path, title, header, doubt):
    said = notes(tmp_path, title, header)
    assert doubt in said if doubt else not said


@pytest.mark.parametrize(
    ("header", "cell", "is_told"),
    [
        ("Offset (m)", 0.1, True),
        ("shift", -0.02, True),
        ("Offset", 0, False),
        ("UTC offset", 2, False),
    ],
)
def test_a_column_of_shifts_that_was_not_added(tmp_path, header, cell, is_told):
    said = notes(tmp_path, "", "Level (m)", (f",{header}", f",{cell}"))
    assert ("still needs adding" in said) == is_told


@pytest.mark.parametrize(
    ("title", "header", "cause"),
    [
        ("Units: mA", "Level", "raw signal"),
        ("", "Level %", "raw signal"),
        ("", "Level_mV", "raw signal"),
        ("", "Level (ftH2O)", r"name it 'Level \(ft\)'"),
    ],
)
def test_what_is_no_length_is_refused(tmp_path, title, header, cause):
    with pytest.raises(InputError, match=cause):
        notes(tmp_path, title, header)
