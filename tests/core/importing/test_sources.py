"""The network's record of the made-up files that it has imported."""

import pytest
from support.importing import (
    BED,
    SURVEY,
)


def test_an_answer_is_kept_for_later_files_of_that_layout(folder):
    feet = "Sta,Level\n" + "".join(f"{x / 0.3048},{z / 0.3048}\n" for x, z in BED)
    profile = '{"headers": ["Sta", "Level"], "units": {"lengths": "ft"}}'
    folder.load({"Z9A001 2024-03-19.csv": feet}, profile=profile)
    folder.load({"Z9A001 2025-03-19.csv": feet})
    levels = pytest.approx([z for _, z in BED])
    assert [list(survey.elevation) for survey in folder.surveys()] == [levels] * 2


def test_a_station_is_in_doubt_until_its_lost_rows_are_imported(folder):
    def doubted():
        return [row["station_id"] for row in folder.rows("sources") if row.get("doubt")]

    folder.load({"Z9A001 2025-03-19.csv": SURVEY.replace("level", "level (ft)")})
    assert doubted() == ["Z9A001"]
    folder.load({"Z9A001 2025-03-19.csv": SURVEY})
    assert doubted() == []
