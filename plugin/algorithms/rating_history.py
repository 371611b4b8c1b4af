"""weirrating:ratinghistory."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..application.text import tr
from ..toolbox.families import RatingIssuer

if TYPE_CHECKING:
    from ..toolbox.call import Call


class History(RatingIssuer):
    identifier = "ratinghistory"

    def displayName(self) -> str:
        return tr("Rating history")

    def shortHelpString(self) -> str:
        return tr("Gives one rating table for each survey of each station.")

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_output("OUTPUT", tr("Ratings by survey"), tr("At 1 cm steps."))

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.outputs import HISTORY_FIELDS, history_rows
        from ..layers.sink import plain_output

        rows = (row for a in call.assessments() if a.history for row in history_rows(a))
        return call.write("OUTPUT", plain_output(HISTORY_FIELDS, rows))
