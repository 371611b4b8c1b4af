"""What an import would do, before anything is written. Its writing is tested in QGIS."""

import pytest
from support import look_alikes
from support.build import crest, network

from rating_core.files.table import table_of
from rating_core.importing import Holdings, Incoming, Setting, gather, plan_import


def planned(incoming):
    """With no eastings, no coordinate system is asked for."""
    setting = Setting(None, Holdings(network([crest(pool_depth=1)])), station_id="S")
    plan = plan_import([incoming], {}, setting)
    return plan.proposals[0], plan.holdings


def planned_file(folder, text):
    (folder / "file.csv").write_text(text, encoding="utf-8")
    (incoming,) = gather([folder], None, lambda _: False)
    return planned(incoming)


def test_a_feature_with_no_attributes_loses_only_itself():
    columns = {"station_id": ["A1", None, "A2"], "name": ["Mill", None, "Drift"]}
    table = table_of("sites", columns, row_word="feature")
    proposal, holdings = planned(Incoming("sites", ("sites",), lambda *_: iter([table])))
    assert list(holdings.stations) == ["S", "A1", "A2"]
    assert proposal.left_out == [
        "Left out: feature 2 of sites, which has no station id. Fill it in."
    ]


@pytest.mark.parametrize(
    ("title", "mark", "count", "warning"),
    [
        ("Scale factor: 0.5", "G", "3 readings", "taken as they stand"),
        ("", "M", "3 readings", "If that mark means missing"),
        ("", "forecast", "2 readings", "passed over"),
        ("Time zone: India Standard Time", "G", "3 readings", "is not known"),
    ],
)
def test_what_a_record_says_of_itself_is_a_warning(tmp_path, title, mark, count, warning):
    rows = (f"2025-03-19 0{hour}:00,0.4,{code}" for hour, code in enumerate(["G", "G", mark]))
    proposal, _ = planned_file(tmp_path, look_alikes.lines(f"{title}\nTime,Stage (m),Flag\n", rows))
    assert proposal.done[0].startswith(count)
    assert [warning in text for text in proposal.warnings] == [True]
