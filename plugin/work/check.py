"""weirrating:check."""

from __future__ import annotations

from typing import Any

from ...rating_core.outputs.tables import PROBLEM_FIELDS
from ...rating_core.problems.errors import InputError, Problem
from ...rating_core.stations.model import Entry
from ...rating_core.tables.labels import labelled
from ...rating_core.verdict.whole_network import entry_problems
from ..application.text import tr
from ..layers.sink import output_at_stations
from ..styles.stations import style_problems
from .call import Call


def check(call: Call) -> dict[str, Any]:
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
