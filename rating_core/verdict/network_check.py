"""Every problem of a network at once."""

from __future__ import annotations

from ..pool.checks import checked_surveys
from ..problems.errors import Problem, StationError
from ..stations.model import Entry, Network
from .compliance import structure_compliance


def check_network(network: Network) -> list[Problem]:
    """Every error and warning, station by station."""
    return [*(p for entry in network.entries for p in entry_problems(entry)), *network.problems]


def entry_problems(entry: Entry) -> list[Problem]:
    """Errors first. Limits that depend on the stage are in the station's report instead."""
    problems = list(entry.problems)
    if entry.station is not None:
        try:
            problems += checked_surveys(entry.station)[1]
        except StationError as error:
            problems += error.problems
        if entry.station.has_bays:
            problems += [
                Problem(
                    entry.station_id,
                    "crests",
                    "",
                    f"ISO 14139 asks for {c.limit}: found {c.where}.",
                    False,
                )
                for c in structure_compliance(entry.station)
                if c.outcome == "not met"
            ]
    return sorted(problems, key=lambda problem: not problem.is_error)
