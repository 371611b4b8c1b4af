"""The journal: many steps, kept with the network, and known by their stations."""

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer
from support.layers import Log, drawn_sections, reread, run, write_back
from support.stores import contents, inputs, with_history
from weir_rating.plugin.gui.editing.station_draft import StationDraft
from weir_rating.plugin.storage.layers.layer_network import read_layer_network, whole_sources
from weir_rating.plugin.storage.stores import journal, steps, store
from weir_rating.plugin.storage.stores.transaction import commit
from weir_rating.rating_core import ReadOptions

AS_OF = "2026-01-01"
STORES = ["memory", "gpkg", "shp", "csv", "postgis"]


def read(layers):
    sources = whole_sources({key.lower(): layer for key, layer in layers.items()})
    return read_layer_network(sources, ReadOptions(), lambda: None)


def edit(layers, station_id, alter):
    """As the editor does."""
    network = read(layers)
    draft = StationDraft(network, network.network.entry(station_id))
    alter(draft)
    return commit(network, draft.changes(), "edit", stations=[station_id])


def rename(layers, station_id, name):
    return edit(layers, station_id, lambda draft: draft.station.texts.update(name=name))


def undo(layers, **more):
    return run("undo", layers, AS_OF=AS_OF, **more)


def statuses(layers):
    return {row["station_id"]: row["status"] for row in reread(layers["STATIONS"])}


def opened_again(layers):
    return {
        key: each
        if each.providerType() == "memory"
        else QgsVectorLayer(each.source(), key, each.providerType())
        for key, each in layers.items()
    }


@pytest.mark.parametrize("kind", STORES)
def test_many_steps_are_undone_on_another_day_and_assessing_uses_up_none(stored, kind):
    layers = stored(kind, with_history())
    states = [inputs(layers)]
    for step in (
        lambda: edit(layers, "W1", lambda draft: draft.surveys.pop(0)),
        lambda: run("adopt", layers, STATION_ID="W2", AS_OF=AS_OF),
        lambda: run("withdrawrating", layers, STATION_ID="W2", AS_OF=AS_OF, NOTE="O'Kiep's \\"),
        lambda: edit(layers, "W2", lambda draft: draft.crests.pop(0)),
    ):
        step()
        write_back(layers)
        states.append(inputs(layers))
        assert states[-1] != states[-2]
    layers = opened_again(layers)
    for state in reversed(states[:-1]):
        undo(layers)
        assert inputs(layers) == state
    assert statuses(layers) == {"W1": "clear_pool", "W2": "recalibrate"}
    with pytest.raises(QgsProcessingException, match="nothing of yours"):
        undo(layers)
    found = steps.read_steps(read(layers))
    assert [step.title for step in found] == [
        "edit at W2",
        "withdrawal at W2",
        "issue of a rating at W2",
        "edit at W1",
    ]
    assert {(s.first.done_by, s.first.undone_by) for s in found} == {(journal.user_name(),) * 2}


@pytest.mark.parametrize("kind", ["gpkg", "shp", "postgis"])
@pytest.mark.parametrize("form", ["PointZ", "LineStringZ"])
def test_a_drawn_survey_comes_back_with_its_shape(stored, kind, form):
    layers = stored(kind, {**with_history(), "SECTIONS": drawn_sections(form, "EPSG:32735")})
    shapes = read(layers).rows["sections"].shapes
    edit(layers, "W1", lambda draft: draft.surveys.pop())
    assert len(read(layers).rows["sections"].shapes) < len(shapes)
    undo(layers)
    assert read(layers).rows["sections"].shapes == shapes


@pytest.mark.parametrize("kind", ["shp", "csv"])
def test_undo_finds_its_station_after_a_row_before_it_is_deleted(stored, kind):
    layers = stored(kind, with_history())
    write_back(layers)
    run("adopt", layers, STATION_ID="W2", AS_OF=AS_OF)
    rename(layers, "W1", "Renamed")
    stations = layers["STATIONS"]
    assert stations.startEditing()
    assert stations.deleteFeature(min(stations.allFeatureIds()))
    assert stations.commitChanges()
    undo(layers)
    assert [(row["name"], row["status"]) for row in reread(stations)] == [("Worked Crump", "ok")]
    undo(layers)
    assert [(row["rated_on"] or None, row["status"]) for row in reread(stations)] == [
        (None, "recalibrate")
    ]


@pytest.mark.parametrize("kind", STORES)
def test_undo_never_takes_back_what_was_typed_since(stored, kind):
    layers = stored(kind)
    rename(layers, "W2", "Mine")
    stations = layers["STATIONS"]
    last = max(stations.allFeatureIds())
    assert stations.dataProvider().changeAttributeValues(
        {last: {stations.fields().indexOf("name"): "Typed"}}
    )
    before = contents(layers)
    with pytest.raises(QgsProcessingException, match="edited since"):
        undo(layers)
    assert contents(layers) == before


def test_undo_is_of_one_s_own_work_and_waits_for_later_steps_at_its_station(stored, monkeypatch):
    layers = stored("gpkg")
    rename(layers, "W1", "Mine")
    rename(layers, "W2", "Mine")
    with monkeypatch.context() as patch:
        patch.setattr(journal, "user_name", lambda: "desk2")
        theirs = rename(layers, "W2", "Theirs")
    with pytest.raises(QgsProcessingException, match="edit at W2 came later, by desk2"):
        undo(layers)
    undo(layers, STEP=steps.read_steps(read(layers))[-1].first.action)
    assert [row["name"] for row in reread(layers["STATIONS"])] == ["Worked thin plate", "Theirs"]
    undo(layers, STEP=theirs)
    undo(layers)
    assert reread(layers["STATIONS"])[1]["name"] == "Worked Crump"


def test_a_step_is_not_undone_in_part(stored):
    layers = stored("shp", with_history())
    run("adopt", layers, STATION_ID="W2", AS_OF=AS_OF)
    with pytest.raises(QgsProcessingException, match="not among these layers"):
        undo({key: layer for key, layer in layers.items() if key != "RATING_HISTORY"})


@pytest.mark.parametrize("kind", ["gpkg", "csv", "postgis"])
def test_old_steps_still_say_who_did_what(stored, kind, monkeypatch):
    monkeypatch.setattr(store, "KEPT_STEPS", 2)
    layers = stored(kind)
    for name in "abc":
        rename(layers, "W1", name)
    undo(layers)
    undo(layers)
    with pytest.raises(QgsProcessingException, match="too old"):
        undo(layers)
    assert inputs(layers)["STATIONS"][0]["name"] == "a"


def test_a_server_s_journal_is_for_those_who_may_change_its_table(stored, server):
    layers = stored("postgis", with_history())
    server[1](
        "CREATE ROLE editor LOGIN; CREATE ROLE reader LOGIN; "
        "REVOKE CREATE ON SCHEMA public FROM PUBLIC; "
        "GRANT ALL ON stations, sections, crests, history TO editor; "
        "GRANT ALL ON ALL SEQUENCES IN SCHEMA public TO editor; "
        "GRANT SELECT ON stations, sections, crests, history TO reader"
    )

    def as_user(name):
        return {
            k: QgsVectorLayer(v.source().replace("tester", name), k, "postgres")
            for k, v in layers.items()
        }

    write_back(layers)
    assert rename(as_user("editor"), "W1", "No journal yet") == ""
    run("adopt", layers, Log(), STATION_ID="W2", AS_OF=AS_OF)
    assert rename(as_user("editor"), "W1", "Journalled")
    assert [len(steps.read_steps(read(as_user(name)))) for name in ("editor", "reader")] == [2, 0]
