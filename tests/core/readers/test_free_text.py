"""A note is shown and kept, and is never acted on."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rating_core
from rating_core.model.errors import Question

WORDS = """all levels stages are in feet ft mm cm (mm) (ft) inches metres cusecs l/s surveyed on
foot Gravel units unit imperial multiply by add subtract scale factor offset applied not corrected
missing value -9999 0.25 12 2019 forecast downstream tailwater rain pressure baro times EST UTC+10
summer time below sensor datum silt Mill weir station A2 flow stage elevation chainage date ice
: = - ; ,"""
SENTENCES = st.lists(st.sampled_from(WORDS.split()), min_size=1, max_size=9).map(" ".join)
# A line of free text starts with a word, and is one cell.
LINES = st.tuples(st.sampled_from(["Note", "NB", "#", "Gravel", "Levels"]), SENTENCES).map(
    lambda parts: '"{} {}"'.format(*parts)
)
BED = [(0, 3), (0.5, -1), (2, -1.2), (4, -1), (4.5, 3)]
TABLES = {
    "stations": ["station_id,max_stage{m}", "A1,1.5"],
    "crests": ["station_id,type,width{m},level{m}", "A1,crump,4,0"],
    "sections": [
        "station_id,survey_date,chainage{m},elevation{m}",
        *(f"A1,2025-03-19,{x},{z}" for x, z in BED),
    ],
    "gaugings": ["station_id,time,stage{m},discharge{q}", "A1,2025-03-19,0.5,2.9"],
    "levels": ["Time,Stage{m}", *(f"2025-03-19 0{hour}:00,0.{hour + 2}" for hour in range(5))],
}


def figures(folder, units, name="", line="", place=0):
    """Every figure of the network and its record, with the line in one table."""
    for table, rows in TABLES.items():
        rows = [rows[0].format(**units), *rows[1:]]
        if table == name:
            rows.insert(min(place, len(rows)), line)
        (folder / f"{table}.csv").write_text("\n".join(rows) + "\n")
    network = rating_core.read_network(folder)
    station = network.station("A1")
    daily = rating_core.correct_record(network, folder / "levels.csv").records["A1"].daily
    (survey,), (crest,) = station.surveys, station.crests
    gauged = (
        [] if station.gaugings is None else [station.gaugings.stage, station.gaugings.discharge]
    )
    sizes = [station.max_stage, crest.width, crest.level, len(network.entries)]
    return np.concatenate([sizes, survey.chainage, survey.elevation, daily.volume_m3, *gauged])


NOTES = {"name": st.sampled_from(list(TABLES)), "line": LINES, "place": st.sampled_from([0, 3, 9])}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("network")


@settings(derandomize=True, database=None, deadline=None, max_examples=250)
@given(**NOTES)
def test_no_line_changes_or_refuses_a_file_whose_units_are_stated(folder, name, line, place):
    units = {"m": " (m)", "q": " (m3/s)"}
    assert list(figures(folder, units, name, line, place)) == list(figures(folder, units))


@settings(derandomize=True, database=None, deadline=None, max_examples=250)
@given(**NOTES)
def test_with_no_units_a_line_changes_nothing_or_raises_a_question(folder, name, line, place):
    units = {"m": "", "q": " (m3/s)"}
    plain = figures(folder, units)
    try:
        found = figures(folder, units, name, line, place)
    except Question as question:
        assert "What unit is it in?" in question.text
    else:
        # Gaugings that raise the question are left out, and the station is then not green.
        assert list(found) in (list(plain), list(plain[:-2]) if name == "gaugings" else None)
