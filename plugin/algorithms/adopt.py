"""weirrating:adopt."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputBoolean

from ..application.text import tr
from ..toolbox.families import RatingIssuer

if TYPE_CHECKING:
    from ..toolbox.call import Call


class Adopt(RatingIssuer):
    identifier = "adopt"

    def displayName(self) -> str:
        return tr("Adopt the new rating")

    def shortHelpString(self) -> str:
        return tr(
            "Issues the rating of a station's latest survey, from a day that you choose. Stores "
            "the table with all that is needed to reproduce it, and assesses the station again."
        )

    def declare(self) -> None:
        self.add_one_station(issues=True)
        self.add_switch(
            "DESPITE_POOL",
            tr("Adopt even if the pool needs clearing"),
            tr("The table keeps its flags."),
        )
        self.add_date("VALID_FROM", tr("In force from"), tr("By default, the day assessed."))
        self.add_text("ISSUED_BY", tr("Issued by"), tr("A name, kept with the rating."))
        self.add_note_and_results()
        self.addOutput(QgsProcessingOutputBoolean("ISSUED", tr("A new rating was issued")))

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.issuing import AlreadyIssued, adopt, old_against_new
        from ...rating_core.schema import RATING_HISTORY, STATIONS
        from ..layers.inputs import InputWriter
        from ..toolbox.saving import save_with_results

        call.read_to_edit_one_station()
        layers = call.layers
        (before,) = call.assessments([layers.network.entry(call.text("STATION_ID"))])
        try:
            adoption = adopt(
                before,
                call.switch("DESPITE_POOL"),
                valid_from=call.date("VALID_FROM"),
                issued_by=call.text("ISSUED_BY"),
                note=call.text("NOTE"),
            )
        except AlreadyIssued as standing:
            call.warn([standing])
            return {"STATUS": before.status, "ISSUED": False}
        issued = InputWriter.of(layers, RATING_HISTORY)
        issued.add(adoption.history_row)
        stations = InputWriter.of(layers, STATIONS)
        stations.update(before.entry.row, adoption.station_fields)
        outputs = save_with_results(
            call, adoption.entry, [stations.change, issued.change], tr("adoption")
        )
        done = tr("The rating of {0} rests on the survey of {1}, from {2}.")
        done = done if before.surveyed else tr("The new rating of {0} is in force from {2}.")
        changes = (
            tr("{:+.1f} % at {:.2f} m").format(change, stage)
            for stage, _, _, change in old_against_new(before)
            if change == change
        )
        call.tell(
            [done.format(before.station_id, before.surveyed, adoption.history_row["valid_from"])]
        )
        call.tell([tr("Flows change by {}.").format(text) for text in [", ".join(changes)] if text])
        return {**outputs, "ISSUED": True}
