"""What format 2's release stored still opens whole. tests/data/README.md says what that is."""

import datetime as dt
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from qgis.core import QgsSettings
from support import by_hand
from support.build import DATA
from support.layers import LATEST_FLOW, NEW, assess, rows_of, run
from weir_rating.plugin.mapping.project import open_network
from weir_rating.plugin.storage.settings import Binding, recent_networks

import rating_core
from rating_core.model.schema.results import STATION_RESULTS
from rating_core.records.packing import readings_of

DAY = "2026-02-01"
TABLES = {
    *("stations", "crests", "sections", "gaugings", "agency_ratings", "stage_records"),
    *("rating_history", "events", "rating_segments", "readings", "tailwater_ratings"),
}
OPTIONS = {
    "fields": {"stations.name": "Known as", "readings.stage": "Plate"},
    "units": {"readings.stage": "cm"},
    "date_order": "mdy",
    "decimal": "",
    "encoding": "cp1250",
    "join_distance": 250,
}
THRESHOLDS = {"recalibrate": 5, "watch": 2.5, "survey_years": 6}
# The record at W2: hourly from this instant, over the turn of the year.
RECORD_START = dt.datetime.fromisoformat("2025-12-30T00:00+02:00")
RECORD_STAGES = 0.3 + 0.005 * np.arange(96)


@pytest.fixture
def file(tmp_path):
    return shutil.copytree(DATA / "format_2", tmp_path / "old") / "network.gpkg"


@pytest.fixture
def opened(file, project):
    """The stored project is open. Returns the parameters that it gives an algorithm."""
    assert project.read(str(file.with_name("project.qgz")))
    return {**Binding.of(project).parameters(project), "AS_OF": DAY}


def contents(path):
    """Every row of the tables that format 2 has, but for the format's own number."""
    with closing(sqlite3.connect(path)) as database:
        database.row_factory = sqlite3.Row
        return {
            name: [dict(row) for row in database.execute(f"SELECT * FROM {name} ORDER BY fid")]
            for name in (*TABLES, "weir_rating_settings", "weir_rating_journal")
        }


def steps_of(path):
    """The journal's steps as (id, label), the earliest first."""
    notes = contents(path)["weir_rating_journal"]
    return list({note["action"]: note["label"] for note in notes}.items())


def assert_has_the_stored_settings(project):
    binding = Binding.of(project)
    assert {name: getattr(binding.options, name) for name in OPTIONS} == OPTIONS
    assert {name: getattr(binding.thresholds, name) for name in THRESHOLDS} == THRESHOLDS


def test_the_core_gives_the_stored_ratings_and_leaves_the_file_unchanged(file):
    before = file.read_bytes()
    found = rating_core.assess(rating_core.read_network(file), dt.date.fromisoformat(DAY))
    assert [(each.station_id, each.status) for each in found] == [("W2", "watch"), ("G1", "ok")]
    assert "default_changed" in [finding.kind for finding in found[0].findings]
    assert [len(each.station.surveys) for each in found] == [2, 1]
    assert found[1].gaugings.count == 8
    for assessment, row in zip(found, contents(file)["rating_history"]):
        lines = (line.split(",")[:2] for line in row["rating"].splitlines()[1:])
        stages, flows = np.array(list(lines), float).T
        assert assessment.ratings.basis.source == "issued"
        assert assessment.ratings.in_force.discharge(stages) == pytest.approx(flows, rel=1e-9)
    assert file.read_bytes() == before


def test_the_issued_and_the_calibrated_rating_are_reproduced_from_their_inputs(file):
    plain, calibrated = map(rating_core.reproduce, contents(file)["rating_history"])
    assert plain.discharge(0.8)[0] == pytest.approx(LATEST_FLOW, rel=1e-3)
    gauged = 0.9 * by_hand.rehbock(4, 0.5, 1)
    assert calibrated.discharge(0.5)[0] == pytest.approx(gauged, rel=0.005)


def test_the_core_gives_the_stored_record_and_leaves_the_file_unchanged(file):
    before = file.read_bytes()
    years = list(readings_of(rating_core.read_network(file).entries))
    assert np.concatenate([year.stage for year in years]) == pytest.approx(RECORD_STAGES)
    instants = np.concatenate([year.times.instants for year in years])
    assert list(instants - RECORD_START.timestamp()) == [3600 * hour for hour in range(96)]
    assert file.read_bytes() == before


def test_the_project_opens_with_its_layers_and_settings(file, opened, project):
    layers = Binding.of(project).layers(project)
    assert layers.keys() >= TABLES
    assert all(layer.isValid() for layer in project.mapLayers().values())
    assert all(layer.source().startswith(str(file)) for layer in layers.values())
    assert_has_the_stored_settings(project)
    assert [row["status"] for row in rows_of(assess(opened)["OUTPUT"])] == ["watch", "ok"]
    assert contents(file) == contents(shutil.copy(DATA / "format_2" / file.name, file.parents[1]))


def test_the_file_alone_brings_its_settings_to_a_new_project(file, project):
    layers = open_network(project, file)
    assert layers.keys() >= TABLES
    assert_has_the_stored_settings(project)
    assert "drift_pct" in layers["stations"].renderer().dump()


def test_the_stored_options_still_say_how_a_logger_file_is_read(opened, tmp_path):
    path = tmp_path / "logger.csv"
    path.write_text("station_id,time,Plate\nW2,02/03/2026 00:00,80\n")
    (row,) = rows_of(run("discharge", opened, READINGS_FILE=str(path), OUTPUT=NEW)["OUTPUT"])
    # That flow is by wrc, and wessels is 0.13 % from it here.
    assert row["discharge"] == pytest.approx(LATEST_FLOW * 0.9987, rel=1e-3)


def test_a_write_keeps_every_row(file, opened):
    before = contents(file)
    run("withdrawrating", opened, STATION_ID="W2")
    assess(opened, WRITE_BACK=True)
    after = contents(file)
    assert after["rating_history"][0]["withdrawn_on"] == DAY
    assert len(after["weir_rating_journal"]) > len(before["weir_rating_journal"])
    # What the withdrawal itself changes in W2's rows.
    before["rating_history"][0].update(withdrawn_on=DAY, note=after["rating_history"][0]["note"])
    before["stations"][0]["rated_on"] = after["stations"][0]["rated_on"]
    results = {field.name for field in STATION_RESULTS} | {"inputs_key", "stale"}
    for name, rows in before.items():
        now = {row["fid"]: row for row in after[name]}
        for row in rows:
            columns = row.keys() - results
            assert {c: now[row["fid"]][c] for c in columns} == {c: row[c] for c in columns}, name
    assert all(len(after[name]) == len(before[name]) for name in TABLES)


def test_the_last_step_of_the_journal_is_undone(file, opened):
    before, (step, label) = contents(file), steps_of(file)[-1]
    assert (label, run("undo", opened, STEP=step)["UNDONE"]) == ("adoption", step)
    after = contents(file)
    assert [row["station_id"] for row in after["rating_history"]] == ["W2"]
    assert after["rating_history"][0].items() >= before["rating_history"][0].items()
    undone = {note["action"] for note in after["weir_rating_journal"] if note["undone_at"]}
    assert undone == {step}


def test_every_step_is_undone_in_turn_back_to_an_empty_network(file, opened):
    steps = steps_of(file)
    assert [label for _, label in steps] == ["import", "import", "adoption", "edit", "adoption"]
    for step, _ in reversed(steps):
        run("undo", opened, STEP=step)
    left = contents(file)
    assert [name for name in TABLES if left[name]] == []


def test_the_recent_networks_are_still_found_in_the_user_settings(file):
    QgsSettings().setValue("weir_rating/recent_networks", [str(file)])
    assert recent_networks() == [file]
