"""Assessing again skips a station only if it would write just what is there."""

import re

import pytest
from qgis.PyQt.QtCore import QDate
from support.layers import Log, reread, run, saved, worked_layers


def assess(layers, **more):
    """How many stations were skipped."""
    log = Log()
    run("assess", {"AS_OF": "2026-01-01", **layers, **more}, log, WRITE_BACK=True)
    told = (re.search(r"not changed since.*: (\d+)", line) for line in log.lines)
    return next((int(match[1]) for match in told if match), 0)


def edit(layer, field, value):
    """In the first row of W2."""
    layer.reload()
    feature = next(f for f in layer.getFeatures() if f["station_id"] == "W2")
    change = {feature.id(): {layer.fields().indexOf(field): value}}
    assert layer.dataProvider().changeAttributeValues(change)
    layer.reload()


def results(layers):
    return [
        [
            {name: cell for name, cell in row.items() if name != "inputs_key"}
            for row in reread(layer)
        ]
        for layer in layers.values()
    ]


@pytest.mark.parametrize("store", ["memory", "gpkg", "postgis"])
def test_a_second_run_skips_all_and_changes_nothing(stored, store):
    layers = stored(store)
    assert assess(layers) == 0
    before = [reread(layer) for layer in layers.values()]
    assert assess(layers) == 2
    assert [reread(layer) for layer in layers.values()] == before


@pytest.mark.parametrize(
    ("table", "field", "value"),
    [
        ("CRESTS", "width", 5.5),
        ("SECTIONS", "elevation", 101.0),
        ("SECTIONS", "survey_date", QDate(2025, 9, 9)),
        ("STATIONS", "weir_start", 4.5),
        ("STATIONS", "status", "ok"),
        ("STATIONS", "drift_pct", 0.0),
        ("SECTIONS", "ap_m2", None),
    ],
)
def test_any_edit_of_data_or_of_results_is_assessed_as_if_afresh(tmp_path, table, field, value):
    both = []
    for name in ("again", "afresh"):
        (tmp_path / name).mkdir()
        both.append(saved(worked_layers(weir_start=4.0), tmp_path / name, "gpkg"))
        assess(both[-1])
        edit(both[-1][table], field, value)
    assert assess(both[0]) == 1
    assert assess(both[1], OUTPUT="TEMPORARY_OUTPUT") == 0
    assert results(both[0]) == results(both[1])


@pytest.mark.parametrize(
    "other",
    [
        {"AS_OF": "2031-01-01"},
        {"RECALIBRATE": 30},
        {"SURVEY_YEARS": 0.5},
        {"UNITS": "crests.width=ft"},
    ],
    ids=lambda other: next(iter(other)),
)
def test_another_day_threshold_or_unit_skips_none(tmp_path, other):
    layers = saved(worked_layers(), tmp_path, "gpkg")
    assess(layers)
    assert assess(layers, **other) == 0


def test_the_tally_counts_the_skipped_and_an_error_is_told_again(tmp_path):
    layers = saved(worked_layers(), tmp_path, "gpkg")
    edit(layers["CRESTS"], "width", -1)
    first, second = Log(), Log()
    for log in (first, second):
        assert run("assess", layers, log, WRITE_BACK=True)["ERRORS"] == 1
    assert [line for line in second.lines if "not changed since" not in line] == first.lines
    assert len(second.lines) == len(first.lines) + 1
