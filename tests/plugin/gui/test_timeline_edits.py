"""What the timeline writes, in each kind of store."""

import pytest
from support.layers import assess, reread, run, scratch
from support.stores import inputs, with_history
from weir_rating.plugin.gui.editing.typed_rows import TypedRow, row_changes
from weir_rating.plugin.jobs import with_new_results
from weir_rating.plugin.listing import read_listing
from weir_rating.plugin.storage.changes.inputs import InputWriter
from weir_rating.plugin.storage.layers.layer_network import read_layer_network, whole_sources
from weir_rating.plugin.storage.stores.transaction import commit
from weir_rating.rating_core import ReadOptions, Thresholds
from weir_rating.rating_core.model.schema.measurements import GAUGINGS, SECTIONS
from weir_rating.rating_core.outputs.timeline import moments_of

STORES = ["memory", "gpkg", "shp", "csv", "postgis"]


def sources(layers):
    return whole_sources({key.lower(): layer for key, layer in layers.items()})


def read(layers):
    return read_layer_network(sources(layers), ReadOptions(), lambda: None)


def save(network, changes):
    whole = with_new_results(network, changes, ["W1"], Thresholds(), lambda: None)
    commit(network, whole, "edit", stations=["W1"])


@pytest.mark.parametrize("kind", STORES)
def test_a_survey_is_left_out_and_a_gauging_typed_with_the_verdict_in_the_same_step(stored, kind):
    gauging = {"station_id": "W2", "time": "2020-01-01 08:00", "stage": 0.4, "discharge": 1.8}
    layers = stored(kind, {**with_history(), "GAUGINGS": scratch("gaugings", [gauging])})
    assess(layers, OUTPUT=None, WRITE_BACK=True)
    before, network = inputs(layers), read(layers)
    latest = moments_of(network.network, network.network.entry("W1"))[0]
    writer = InputWriter(network.rows["sections"], SECTIONS, ReadOptions())
    for row in latest.rows:
        writer.update(row, {"left_out": True})
    save(network, [writer.change])
    statuses = {row["station_id"]: row["status"] for row in reread(layers["STATIONS"])}
    assert statuses["W1"] == "survey_due"  # It was clear_pool.
    network, typed = (
        read(layers),
        {"time": "14/03/2015 09:30", "stage": "40 cm", "discharge": "1,5"},
    )
    save(network, row_changes(network, GAUGINGS, [TypedRow(typed)], (), {"station_id": "W1"}))
    station = read(layers).network.station("W1")
    kept = station.gaugings
    assert (len(station.surveys), kept.stage[0], kept.discharge[0]) == (1, 0.4, 1.5)
    assert kept.seconds[0] % 86_400 == 9.5 * 3600
    listing = read_listing(sources(layers), ReadOptions(), lambda done: None, Thresholds(), False)
    assert not any(listed.is_stale for listed in listing.stations)
    stricter = read_listing(sources(layers), ReadOptions(), print, Thresholds(3, 1), False)
    assert all(listed.is_stale for listed in stricter.stations)
    for _ in range(2):
        run("undo", layers)
    assert inputs(layers) == before
