"""weirrating:withdrawrating."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..application.text import tr
from ..toolbox.families import RatingIssuer

if TYPE_CHECKING:
    from ..toolbox.call import Call


class Withdraw(RatingIssuer):
    identifier = "withdrawrating"

    def displayName(self) -> str:
        return tr("Withdraw the issued rating")

    def shortHelpString(self) -> str:
        return tr(
            "Ends the last rating issued for a station, so that the one before it is in force "
            "again. Its row is kept."
        )

    def declare(self) -> None:
        self.add_one_station(issues=True)
        first_day = tr(
            "By default, the day assessed. From its own first day, it never was in force."
        )
        self.add_date("WITHDRAWN_ON", tr("No longer in force from"), first_day)
        self.add_note_and_results()

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.issuing import withdraw
        from ...rating_core.schema import RATING_HISTORY
        from ..layers.inputs import InputWriter
        from ..toolbox.saving import save_with_results

        call.read_to_edit_one_station()
        layers = call.layers
        (before,) = call.assessments([layers.network.entry(call.text("STATION_ID"))])
        withdrawal = withdraw(before, call.date("WITHDRAWN_ON"), call.text("NOTE"))
        issued = InputWriter.of(layers, RATING_HISTORY)
        issued.update(withdrawal.row or 0, withdrawal.history_fields)
        outputs = save_with_results(call, withdrawal.entry, [issued.change], tr("withdrawal"))
        done = tr("The rating of {} that started on {} is withdrawn from {}.")
        day = withdrawal.history_fields["withdrawn_on"]
        call.tell([done.format(before.station_id, withdrawal.valid_from, day)])
        return outputs
