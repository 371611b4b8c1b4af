"""weirrating:workplan."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..application.text import tr
from ..toolbox.algorithm import Algorithm

if TYPE_CHECKING:
    from ..toolbox.call import Call


class WorkPlan(Algorithm):
    identifier = "workplan"
    section = "assess"
    page = "panel"

    def displayName(self) -> str:
        return tr("Work plan")

    def shortHelpString(self) -> str:
        return tr(
            "A spreadsheet of what to do at each station, the most urgent first, with the surveys "
            "that are due and the volumes to dig."
        )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_output("OUTPUT", tr("Work plan"), tr("One row for each station."))

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.outputs import WORK_PLAN_FIELDS, work_plan_rows
        from ..layers.sink import plain_output

        rows = work_plan_rows(call.assessments())
        written = call.write("OUTPUT", plain_output(WORK_PLAN_FIELDS, rows))
        call.tell(
            [tr("The work plan for {} stations is in {}.").format(len(rows), written["OUTPUT"])]
        )
        return written
