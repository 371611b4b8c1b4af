"""A length that may be measured down to the water is queried."""

import pytest

from rating_core import ReadOptions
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
    (tmp_path / "r.csv").write_text(f"{title}\nTime,{header}\n2025-03-19 12:00,0.5\n")
    (part,) = stream_readings(tmp_path / "r.csv", ReadOptions(fields={"readings.stage": header}))
    assert ("distance down to the water" in "".join(part.cautions)) == is_queried
