"""weirrating:undo."""

from __future__ import annotations

from typing import Any

from ...rating_core.outputs.result_names import LAYER_RESULTS, result_names
from ...rating_core.stations.owners import Owners
from ..base.text import tr
from ..stores.steps import reversal_of
from ..stores.transaction import commit, foreseen
from .assess import Results
from .call import Call


def undo(call: Call) -> dict[str, Any]:
    """Stations that have results are assessed again, in the same write."""
    before = call.read_layers(may_be_empty=True)
    step, changes = reversal_of(before, call.text("STEP"))
    after, stations = foreseen(before, changes, call.pulse), step.stations
    headers = before.rows["stations"].table.headers
    if result_names(headers, LAYER_RESULTS)["status"] in headers:
        entries = list(after.network.entries)
        if "" not in stations:  # Rows that name no station may have joined any.
            rows = set(map(Owners([entry.station_id for entry in entries]).find, stations))
            entries = [entry for entry in entries if entry.row in rows]
        results = Results(after, call.project_home, keeps_links=True)
        for assessment in call.assessments(entries):
            results.add(assessment, None)
        changes += results.changes()
    named = [] if "" in stations else stations
    commit(before, changes, pulse=call.pulse, stations=named, undoes=step.first.action)
    call.tell([tr("The {} was undone.").format(step.title)])
    return {"UNDONE": step.first.action}
