"""weirrating:check."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputNumber

from ...rating_core.problems import InputError, Problem
from ..application.text import tr
from ..toolbox.algorithm import Algorithm

if TYPE_CHECKING:
    from ...rating_core.stations import Entry
    from ..toolbox.call import Call


class Check(Algorithm):
    identifier = "check"
    section = "data"
    page = "data"

    def displayName(self) -> str:
        return tr("Check a network")

    def shortHelpString(self) -> str:
        return tr("Lists every error and warning at once, each as a point at its station.")

    def declare(self) -> None:
        self.add_network(with_measurements=True)
        self.add_output(
            "OUTPUT", tr("Problems"), tr("Each names its station, its field and the mend.")
        )
        self.addOutput(QgsProcessingOutputNumber("ERRORS", tr("Errors")))

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.outputs import PROBLEM_FIELDS
        from ...rating_core.tables import labelled
        from ...rating_core.verdict import entry_problems
        from ..layers.sink import output_at_stations
        from ..styles.stations import style_problems

        found: list[tuple[Entry | None, Problem]] = []
        try:
            network = call.layers.network
        except InputError as error:
            found.append((None, Problem("", "", "", str(error))))
        else:
            for entry in call.pulsing(call.layers.chosen):
                found += [(entry, problem) for problem in entry_problems(entry)]
            found += [(None, problem) for problem in network.problems]
        rows = [
            (
                entry,
                (
                    p.station_id,
                    "error" if p.is_error else "warning",
                    p.table,
                    p.field,
                    labelled(p.text),
                ),
            )
            for entry, p in found
        ]
        errors = sum(problem.is_error for _, problem in found)
        call.tell([tr("Errors: {}. Warnings: {}.").format(errors, len(found) - errors)])
        return {
            **call.write("OUTPUT", output_at_stations(PROBLEM_FIELDS, rows), style_problems),
            "ERRORS": errors,
        }
