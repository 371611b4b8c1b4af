"""What an import would do, before anything is written. Its writing is tested in QGIS."""

from support.build import crest, network

from rating_core.importing.incoming import Incoming
from rating_core.importing.plan import plan_import
from rating_core.importing.proposal import Answers
from rating_core.importing.reading import Setting
from rating_core.importing.state import ImportState
from rating_core.readers.files.table import table_of


def planned(incoming):
    """With no eastings, no coordinate system is asked for."""
    setting = Setting(None, ImportState(network([crest(pool_depth=1)])), station_id="S")
    plan = plan_import([incoming], Answers(), setting)
    return plan.proposals[0], plan.state


def test_a_feature_with_no_attributes_loses_only_itself():
    columns = {"station_id": ["A1", None, "A2"], "name": ["Mill", None, "Drift"]}
    table = table_of("sites", columns, row_word="feature", is_layer=True)
    proposal, state = planned(Incoming("sites", ("sites",), lambda *_: iter([table])))
    assert list(state.stations) == ["S", "A1", "A2"]
    assert proposal.left_out == [
        "Left out: feature 2 of sites, which has no station id. Fill it in."
    ]
