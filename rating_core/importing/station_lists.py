"""A list of stations: new ones are added, known ones updated, and its other columns kept."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from ..files.cells import is_blank
from ..files.table import Table
from ..numerics.arrays import as_list
from ..problems.errors import counted, listed, quoted
from ..schema.fields import Kind
from ..schema.headers import parse_header
from ..schema.stations import STATIONS
from ..tables.parsing import CellFault, Parsed
from ..tables.words import clean_text
from .holdings import Holdings, Values, is_same, values_of
from .kinds import STATION_LIST, found_columns
from .own_columns import own_columns
from .positions import positions_in, without_far_slips
from .reading import GRID, Reading, faults_by_row

_POSITION = ("longitude", "latitude", *GRID)


def import_stations(reading: Reading) -> Parsed:
    holdings, proposal = reading.holdings, reading.proposal
    parsed = _parse(reading, reading.table())
    listing, own = _listing(reading, parsed), own_columns(reading, parsed)
    x, y = (as_list(np.round(degrees, 9)) for degrees in positions_in(reading, parsed))
    rows = {station_id: row for station_id, (row, _) in listing.items()}
    places = without_far_slips(
        reading, {s: (x[row], y[row]) for s, row in rows.items() if np.isfinite(x[row] + y[row])}
    )
    added, changed = [s for s in listing if s not in holdings.stations], {}
    for station_id in added:
        holdings.add_station(station_id, reading.label)
    for station_id, (row, values) in listing.items():
        values.update(zip(("longitude", "latitude"), places.get(station_id, ())))
        _keep_adoption(holdings, station_id, values)
        names = [STATIONS.by_name[n].label for n in holdings.stations[station_id].update(values)]
        cells = {name: column[row] for name, column in own.items() if column[row] is not None}
        names += holdings.own[station_id].update(cells)
        if names and holdings.stations[station_id].origin != reading.label:
            changed[station_id] = names
    proposal.stations, proposal.names_its_stations = list(listing), True
    _sum_up(reading, added, changed, list(own))
    return parsed


def _listing(reading: Reading, parsed: Parsed) -> dict[str, tuple[int, Values]]:
    """Each station's first row, and its values but for its position."""
    proposal, ids = reading.proposal, parsed.texts("station_id")
    faults = faults_by_row(replace(parsed, faults=list(filter(_is_grave, parsed.faults))))
    proposal.warnings += [
        f"{ids[fault.row]} gets no position: {fault.text}"
        for fault in parsed.faults
        if fault.field in _POSITION
    ]
    remarks: list[str] = []
    spellings: dict[str, str] = {}
    listing: dict[str, tuple[int, Values]] = {}
    for row, values in enumerate(values_of(parsed, range(len(parsed)))):
        if not _is_station(reading, parsed, row, remarks):
            continue
        known = reading.holdings.find(ids[row])
        station_id = known or spellings.setdefault(ids[row].casefold(), ids[row])
        del values["station_id"]
        values = {n: v for n, v in values.items() if n in STATION_LIST.by_name}
        first, earlier = listing.get(station_id, (row, {}))
        if row in faults:
            proposal.left_out.append(f"Left out: {station_id}. {faults[row]}")
        elif all(is_same(earlier[name], values[name]) for name in earlier.keys() & values.keys()):
            listing[station_id] = first, {**earlier, **values}
        else:
            proposal.left_out.append(
                f"Left out: {parsed.table.place(row)}, which lists {station_id} again with other "
                "values. Keep one row for each station."
            )
    proposal.notes += [f"Passed over as headings or remarks: {listed(remarks, 6)}."] * bool(remarks)
    return {
        station_id: (row, {n: v for n, v in values.items() if n not in _POSITION})
        for station_id, (row, values) in listing.items()
    }


def _parse(reading: Reading, table: Table) -> Parsed:
    """A column that only looks like one of our fields, and cannot be read as it, is the user's."""
    spec, said = reading.spec, reading.proposal.profile
    found, guesses = found_columns(table, spec), {}
    if "station_id" not in found and table.has_header:
        guesses.update(_code_column(table, found))
    for name, header in found.items():
        item = spec.by_name[name]
        is_doubtful = item.kind is Kind.LENGTH and parse_header(header).remark
        if is_doubtful and name == "stage" and name not in said.units:
            guesses[name] = ""
    parsed, before = reading.parse(table, guesses), dict(guesses)
    for name, count in Counter(fault.field for fault in parsed.faults).items():
        if name and name not in said.columns and name in ("method", "stage", "dividing_walls"):
            cells = table.columns[parsed.columns[name]]
            if count > sum(not is_blank(cell) for cell in cells) / 2:
                guesses[name] = ""
                reading.proposal.warnings.append(
                    f"The column {quoted(found[name])} does not hold what a rating needs as "
                    f"{spec.by_name[name].label.lower()}, so it is kept as a column of your own."
                )
    return parsed if guesses == before else reading.parse(table, guesses)


def _code_column(table: Table, found: dict[str, str]) -> dict[str, str]:
    """The first column of short codes that all differ."""
    for header, cells in zip(table.headers, table.columns):
        texts = [clean_text(cell) for cell in cells if not is_blank(cell)]
        is_codes = np.mean([bool(re.fullmatch(r"\S{1,16}", t)) for t in texts] or [False]) > 0.8
        is_counter = texts == [str(number + 1) for number in range(len(texts))]
        is_free = header not in found.values() and header.lower() != "fid"
        has_digits = all(re.search(r"\d", text) and "." not in text for text in texts[:5])
        if is_free and is_codes and has_digits and not is_counter and len(set(texts)) == len(texts):
            return {"station_id": header}
    return {}


def _is_grave(fault: CellFault) -> bool:
    """A station can do without its position or its present stage, but not on a wrong default."""
    is_ours = fault.field in STATIONS.by_name and fault.field not in (*_POSITION, "stage")
    return is_ours or not fault.field


def _is_station(reading: Reading, parsed: Parsed, row: int, remarks: list[str]) -> bool:
    """Headings and footnotes stand among the rows of people's lists."""
    table, station_id = parsed.table, parsed.texts("station_id")[row]
    filled = [column[row] for column in table.columns if not is_blank(column[row])]
    first = str(filled[0]).strip() if filled else ""  # A layer's feature may be only a point.
    is_words = not station_id or " " in station_id or not re.search(r"\d", station_id)
    is_total = re.fullmatch(r"(grand )?(totals?|count)\b.{0,20}", first.lower())
    if (len(filled) == 1 and len(table.headers) > 2 and is_words) or is_total:
        remarks.append(first)
        return False
    if not station_id and reading.proposal.kind == "stations":
        text = f"Left out: {table.place(row)}, which has no station id. Fill it in."
        reading.proposal.left_out.append(text)
    return bool(station_id)


def _keep_adoption(holdings: Holdings, station_id: str, values: Values) -> None:
    """An old list must not take back a rating that has been issued since."""
    adopted = holdings.stations[station_id].values.get("rated_on")
    is_older = adopted and values.get("rated_on", adopted) < adopted
    if is_older and holdings.ledger("rating_history").rows[station_id]:
        del values["rated_on"]


def _sum_up(
    reading: Reading, added: list[str], changed: dict[str, list[str]], own: list[str]
) -> None:
    proposal = reading.proposal
    same = len(proposal.stations) - len(added) - len(changed)
    counts = ((len(added), "added"), (len(changed), "updated"), (same, "there already"))
    parts = [f"{counted(count, 'station')} {what}" for count, what in counts if count]
    if not parts:
        proposal.left_out.append("It lists no station.")
        return
    proposal.done.append(", ".join(parts) + ".")
    proposal.notes += [
        f"Updated at {station_id}: {', '.join(names)}." for station_id, names in changed.items()
    ][:10]
    places = reading.holdings.places
    unplaced = [station_id for station_id in proposal.stations if station_id not in places]
    if unplaced:
        text = f"With no position, and so listed but not on the map: {listed(unplaced, 8)}."
        proposal.warnings.append(text)
    proposal.notes += [f"Its other columns are kept: {listed(own)}."] * bool(own)
