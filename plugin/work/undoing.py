"""weirrating:undo."""

from __future__ import annotations

from typing import Any

from ..application.text import tr
from ..stores.reassessing import with_new_results
from ..stores.steps import reversal_of
from ..stores.transaction import commit
from .call import Call


def undo(call: Call) -> dict[str, Any]:
    """Stations that have results are assessed again, in the same write."""
    before = call.read_layers(may_be_empty=True)
    step, changes = reversal_of(before, call.text("STEP"))
    # Rows that name no station may have joined any.
    named = [] if "" in step.stations else step.stations
    changes = with_new_results(
        before, changes, named, call.thresholds, call.pulse, call.date("AS_OF")
    )
    commit(before, changes, pulse=call.pulse, stations=named, undoes=step.first.action)
    call.tell([tr("The {} was undone.").format(step.title)])
    return {"UNDONE": step.first.action}
