"""weirrating:undo."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputString

from ..application.text import tr
from ..toolbox.algorithm import Algorithm

if TYPE_CHECKING:
    from ..toolbox.call import Call


class Undo(Algorithm):
    identifier = "undo"
    section = "data"
    page = "writing"

    def displayName(self) -> str:
        return tr("Undo a change")

    def shortHelpString(self) -> str:
        return tr(
            "Takes back an edit, an import, an adoption or a withdrawal by the network's journal, "
            "and assesses its stations again."
        )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.removeParameter("STATION_ID")
        self.add_text("STEP", tr("Step"), tr("As its algorithm gave it. By default your own last."))
        self.addOutput(QgsProcessingOutputString("UNDONE", tr("The step that was undone")))

    def work(self, call: Call) -> dict[str, Any]:
        """Stations that have results are assessed again, in the same write."""
        from ..stores.reassessing import with_new_results
        from ..stores.steps import reversal_of
        from ..stores.transaction import commit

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
