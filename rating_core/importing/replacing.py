"""Rows that stand or fall together, as a weir's crests do: new ones replace those of that date."""

from __future__ import annotations

import datetime as dt

from ..problems.errors import counted, listed
from .holdings import Values, are_same
from .reading import Reading

Outcomes = list[tuple[str, str]]  # each station, with what `replace_rows` came to


def said_date(reading: Reading) -> Values:
    """The day from which the user says that rows with no date of their own hold."""
    date = reading.proposal.said.date
    return {"valid_from": date} if date else {}


def by_start(rows: list[Values]) -> list[list[Values]]:
    groups: dict[dt.date, list[Values]] = {}
    for row in rows:
        groups.setdefault(row.get("valid_from", dt.date.min), []).append(row)
    return [groups[day] for day in sorted(groups)]


def replace_rows(
    reading: Reading, table: str, station_id: str, new: list[Values], order: str
) -> str:
    """Put these rows in place of the station's own of that date. Returns what that came to."""
    ledger, start = reading.holdings.ledger(table), new[0].get("valid_from")
    old = [row for row in ledger.rows[station_id] if row.values.get("valid_from") == start]
    old.sort(key=lambda row: row.values.get(order, 0))
    if len(old) == len(new) and all(
        are_same({order: values.get(order), **row.values}, values) for row, values in zip(old, new)
    ):
        return "same"
    if old and old[0].origin:
        reading.proposal.leave_out(
            station_id,
            f"the rows of {station_id}",
            f"{old[0].origin} gives it other values. Leave one of the two files out, or give each "
            "its date.",
        )
        return ""
    ledger.remove(station_id, old)
    for values in new:
        ledger.add(station_id, values, reading.label)
    return "replaced" if old else "added"


def sum_up(reading: Reading, things: str, outcomes: Outcomes) -> None:
    proposal = reading.proposal
    for outcome, words in (("added", "added"), ("replaced", "replaced"), ("same", "there already")):
        stations = list(dict.fromkeys(s for s, found in outcomes if found == outcome))
        if stations:
            where = stations[0] if len(stations) == 1 else counted(len(stations), "station")
            proposal.done.append(f"{things.capitalize()} {words} at {where}.")
            if outcome == "replaced":
                proposal.warnings.append(
                    f"It replaces the {things} that the network holds for {listed(stations, 8)}. "
                    "To keep those for earlier days, say from when these hold."
                )
