"""Keep the network's record of imports: each file's name, notes and answers, and its lost rows."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

from ..readers.profiles import profiles_as_json
from .incoming import Incoming
from .proposal import Choices, Proposal
from .reading import TableImport
from .state import ImportState, Row, Values, are_same, values_of

_MEND = (
    "Import it again; or, if those rows do not matter, delete this doubt from the imported files."
)


def _imports_of(state: ImportState, incoming: Incoming) -> list[Row]:
    rows = (row for row in state.ledger("sources") if row.values.get("file") == incoming.file)
    return sorted(rows, key=lambda row: (row.stored is None, row.stored or 0))


def earlier_choices(state: ImportState, incoming: Incoming) -> Choices:
    """Give what was said of this very file when it was last imported."""
    rows = (row.values for row in _imports_of(state, incoming) if "doubt" not in row.values)
    same = [values for values in rows if values.get("checksum") == incoming.checksum]
    return Choices.of_json(same[-1].get("answers", "")) if same and incoming.checksum else Choices()


def note_source(state: ImportState, proposal: Proposal, today: dt.date) -> None:
    """Add the file's row, unless it is there already; and a row for each station that lost rows."""
    incoming, ledger = proposal.incoming, state.ledger("sources")
    is_declined = proposal.said.is_wanted is False
    if incoming.is_photograph or not (proposal.done or proposal.losses or is_declined):
        return
    earlier = _imports_of(state, incoming)
    about = {"file": incoming.file, "checksum": incoming.checksum, "holds": proposal.kind}
    profile = replace(proposal.shared, headers=proposal.layout)
    own = {
        **about,
        "profile": profiles_as_json([profile]) if proposal.layout else "",
        "answers": proposal.said.as_json(),
        "notes": "\n".join(proposal.table.notes if proposal.table else ()),
    }
    only = proposal.stations[0] if len(proposal.stations) == 1 else ""
    wanted = [(only, own)]
    for station_id, why in proposal.losses.items():
        doubt = f"rows of {incoming.file} were not imported. {why} {_MEND}"
        wanted.append((station_id, {**about, "doubt": doubt}))
    for row in (row for row in earlier if "doubt" in row.values):
        station_id = row.values.get("station_id", "")
        is_of_it = is_declined or station_id in proposal.stations
        if is_of_it and not any(s == station_id and _has_values(row, v) for s, v in wanted):
            ledger.remove(station_id, [row])
    for station_id, values in wanted:
        its = (row for row in earlier if row.values.get("station_id", "") == station_id)
        alike = [row for row in its if ("doubt" in row.values) == ("doubt" in values)]
        if not (alike and _has_values(alike[-1], values)):
            ledger.add(station_id, {**_filled(values), "imported_on": today}, incoming.label)


def _filled(values: Values) -> Values:
    return {name: value for name, value in values.items() if value}


def _has_values(row: Row, values: Values) -> bool:
    """Tell whether a row holds these values, whenever it was imported."""
    return are_same({**row.values, "imported_on": None}, _filled(values))


def import_sources(reading: TableImport) -> None:
    """Copy another network's record of its imports."""
    parsed, ledger = reading.parse(reading.table()), reading.state.ledger("sources")
    for values in values_of(parsed, range(len(parsed))):
        if not any(are_same(row.values, values) for row in ledger):
            ledger.add(
                reading.state.find(values.get("station_id", "")) or "", values, reading.label
            )
    reading.proposal.done.append("Its record of imports is kept.")
