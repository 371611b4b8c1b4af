"""Import a list of stations, with their positions and the user's own columns."""

from __future__ import annotations

import datetime as dt
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.arrays import Array, as_list
from ..model.errors import Question, counted, listed, quoted
from ..model.schema.fields import Kind
from ..model.schema.results import LAYER_RESULTS, RECORD_RESULTS, result_names
from ..model.schema.structure import STATIONS
from ..readers.columns.cells import clean_text, decimal_marks
from ..readers.columns.parsing import CellFault, Parsed
from ..readers.files.cells import is_blank
from ..readers.files.table import Table
from ..readers.headers import candidate_columns, parse_header
from .clues import systems_in
from .coordinates import Place, far_from_the_rest, in_degrees, nearest_system
from .kinds import STATION_LIST, found_columns
from .proposal import SITE_GRID, PlacesPreview
from .reading import GRID, TableImport, faults_by_row, named_systems
from .state import ImportState, Values, is_same, values_of
from .surveys.shots import eastings_as_written

_RESERVED = {"fid", "geom", *STATIONS.by_name, *(f.name for f in (*LAYER_RESULTS, *RECORD_RESULTS))}
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,11})(\.\d+)?")
_COMMA_NUMBER = re.compile(r"^(-?\d+),(\d+)$")
_LONGEST_NAME = 50  # characters, which PostGIS can hold with a prefix
_DEGREES = "EPSG:4326"
_SAME_NETWORK = 100_000.0  # m from a known station, within which a guessed system is offered
_POSITION = ("longitude", "latitude", *GRID)


def _own_columns(reading: TableImport, parsed: Parsed) -> dict[str, list[Any]]:
    """Give the list's columns that are no field of ours, made fit to keep with the stations.

    Each gets a name that will not be taken for a field or a result of ours.
    """
    table = parsed.table
    used = {i for name, i in parsed.columns.items() if name not in GRID}
    results = result_names(table.headers, LAYER_RESULTS)
    is_assessed = results["used_meth"] in table.headers and results["drift_at"] in table.headers
    derived = {*results.values(), *(f.name for f in RECORD_RESULTS)} if is_assessed else set()
    columns: dict[str, list[Any]] = {}
    for index, (header, cells) in enumerate(zip(table.headers, table.columns)):
        if index in used or header in derived or header == "fid" or all(map(is_blank, cells)):
            continue
        name = clean_text(header).replace('"', "'")[:_LONGEST_NAME]
        passes_for = candidate_columns([name], STATIONS).keys()
        if name.lower() in _RESERVED or passes_for - ({"station_id", "name"} & {*parsed.columns}):
            name = f"input_{name}"
        while name.lower() in map(str.lower, columns):
            name += "_"
        if decimal_marks(table, [index], "")[index] == ",":
            cells = [_COMMA_NUMBER.sub(r"\1.\2", c) if isinstance(c, str) else c for c in cells]
        name, typed = _fitted(reading, name, cells)
        columns[name] = typed
    return columns


def _agreed(reading: TableImport, own: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Leave out the columns that a network in use lacks, unless the user has agreed to add them."""
    state, answer = reading.state, reading.proposal.profile.answers.get("new columns")
    new = [name for name in own if name not in state.station_headers]
    if not new or not state.network.ids or answer == "add":
        return own
    if answer is None:
        text = (
            f"Add its columns {listed(new)} to the stations? Copies of the network that are out in "
            "the field cannot be merged after that."
        )
        answers = {"Add them": "add", "Leave them out": "leave out"}
        offers = {words: {"answers": {"new columns": each}} for words, each in answers.items()}
        reading.proposal.questions.append(Question(text, answers=offers))
    return {name: cells for name, cells in own.items() if name not in new}


def _fitted(reading: TableImport, name: str, cells: Sequence[Any]) -> tuple[str, list[Any]]:
    """Give a column's name and cells, typed as the network's column of that name holds them.

    The cells become numbers, dates or text.
    """
    rows = reading.state.own.values()
    names = {
        n.lower(): n
        for n in (*reading.state.station_headers, *(n for r in rows for n in r.changes))
    }
    name = names.get(name.lower(), name)
    held = next((row.values[name] for row in rows if row.values.get(name) is not None), None)
    plain = [None if is_blank(cell) else _plain(cell) for cell in cells]
    kinds = {type(cell) for cell in (*plain, held) if cell is not None}
    if len(kinds) == 1:
        return name, plain
    if held is not None and not isinstance(held, str):
        name += " (text)"
    return name, [None if cell is None else clean_text(cell) for cell in plain]


def _plain(cell: Any) -> Any:
    if isinstance(cell, dt.datetime):
        return cell.date() if cell.time() == dt.time() else str(cell)
    if isinstance(cell, str):
        return float(cell) if _PLAIN_NUMBER.fullmatch(cell) else clean_text(cell)
    if isinstance(cell, dt.date):
        return cell
    return float(cell) if isinstance(cell, (int, float)) and abs(cell) < 1e15 else str(cell)


def _positions_in(reading: TableImport, parsed: Parsed) -> tuple[Array, Array]:
    """Give each row's longitude and latitude; NaN for a station with no position."""
    x, y = _signed(parsed, "longitude", "w|west"), _signed(parsed, "latitude", "s|south")
    east, north = eastings_as_written(parsed)
    vertices = parsed.table.vertices
    if vertices is not None:
        into = (x, y) if vertices.is_geographic else (east, north)
        into[0][vertices.row], into[1][vertices.row] = vertices.x, vertices.y
    for first, second in ((x, y), (east, north)):
        first[(first == 0) & (second == 0)] = np.nan  # What a blank becomes in many systems.
    rows = np.flatnonzero(np.isnan(x + y) & np.isfinite(east + north))
    system = _system(reading, parsed, east[rows], north[rows]) if rows.size else SITE_GRID
    if system:
        plan, share = in_degrees(reading.setting.systems, system, east[rows], north[rows])
        x[rows], y[rows] = plan.x, plan.y
        if share < 0.5:
            label = reading.setting.systems.label(system)
            text = f"Most stations fall outside the area of {label}. Check the coordinate system."
            reading.proposal.warnings.append(text)
    return np.where(x > 180, x - 360, x), y


def _signed(parsed: Parsed, name: str, side: str) -> Array:
    """Read degrees, with the sign that a header such as "Lat (S)" gives and its numbers omit."""
    degrees = parsed.numbers(name).copy()
    header = parsed.table.headers[parsed.columns[name]] if name in parsed.columns else ""
    is_negative = re.search(rf"(^|[\W_°º])({side})([\W_]|$)", header, re.IGNORECASE)
    return -np.abs(degrees) if is_negative and not (degrees < 0).any() else degrees


def _system(reading: TableImport, parsed: Parsed, east: Array, north: Array) -> str:
    """Choose the coordinate system of the list's eastings; or ask, and give `SITE_GRID`."""
    setting, proposal = reading.setting, reading.proposal
    named, mentioned = named_systems(reading, parsed), systems_in(*parsed.table.notes)
    if np.abs(east).max() <= 360 and np.abs(north).max() <= 180 and not named:
        named = [_DEGREES]
    fitting = [
        system
        for system in named or setting.usual_systems
        if in_degrees(setting.systems, system, east, north)[1] >= 0.5
    ]
    proposal.has_eastings = True
    proposal.systems = list(dict.fromkeys([*named, *mentioned, *setting.usual_systems]))
    system = proposal.said.crs
    if system is None and len(fitting) == 1 and named:
        system = fitting[0]
    elif system is None and fitting and not named and set(mentioned) <= {fitting[0]}:
        system = fitting[0]
        proposal.warnings.append(
            f"It names no coordinate system, so {setting.systems.label(system)} was taken. "
            "Check the stations on the map."
        )
    if system is None:
        proposal.systems += _systems_near_the_network(reading, east, north)
        text = "Which coordinate system are its eastings in? Without one they get no position."
        answers = {setting.systems.label(each): {"crs": each} for each in mentioned[:4]}
        text += f" Its notes mention {listed(list(answers))}." if answers else ""
        proposal.questions.append(Question(text, "crs", answers))
    elif system:
        setting.usual_systems = list(dict.fromkeys([system, *setting.usual_systems]))
    proposal.guess(crs=system)
    return system or SITE_GRID


def _systems_near_the_network(reading: TableImport, east: Array, north: Array) -> list[str]:
    systems, place = reading.setting.systems, next(iter(reading.state.places.values()), None)
    if place is None:
        return []
    found = nearest_system(systems, systems.around(*place), east, north, place, _SAME_NETWORK)
    return [found] if found else []


def _checked_places(reading: TableImport, listed_at: Mapping[str, Place]) -> dict[str, Place]:
    """Give the list's positions, and ask about each that lies far from the rest.

    Until the user answers, a new station goes where the list puts it, and a known one stays where
    it is.
    """
    proposal, known = reading.proposal, reading.state.places
    places, asked = dict(listed_at), []
    for station_id, (distance, mended) in far_from_the_rest({**known, **listed_at}).items():
        given, held = listed_at.get(station_id), known.get(station_id)
        if given is None or (held and np.allclose(given, held, rtol=0, atol=1e-7)):
            continue
        key = f"far {station_id}"
        answer = proposal.said.replies.get(key)
        if answer == "move" and mended:
            places[station_id] = mended
        elif answer == "drop" or (answer is None and held):
            del places[station_id]
        if answer is None and not (held and mended and np.allclose(mended, held, 0, 1e-7)):
            asked.append(station_id)
            answers = {
                **({"Move it to {1:.4f}, {0:.4f}".format(*mended): "move"} if mended else {}),
                "Its position is right": "keep",
                "Leave the position out": "drop",
            }
            slip = ", as if a sign were missing or its coordinates exchanged" if mended else ""
            proposal.questions.append(
                Question(
                    f"{station_id} lies {distance / 1000:,.0f} km from the rest{slip}. "
                    "Is its position right?",
                    answers={words: {"replies": {key: each}} for words, each in answers.items()},
                )
            )
    others = {station_id: place for station_id, place in known.items() if station_id not in places}
    proposal.preview = PlacesPreview(places, others, asked)
    return places


def import_stations(reading: TableImport) -> Parsed:
    """Add the list's new stations, update the known ones, and give the table as parsed."""
    state, proposal = reading.state, reading.proposal
    parsed = _parse(reading, reading.table())
    listing, own = _listing(reading, parsed), _agreed(reading, _own_columns(reading, parsed))
    x, y = (as_list(np.round(degrees, 9)) for degrees in _positions_in(reading, parsed))
    rows = {station_id: row for station_id, (row, _) in listing.items()}
    places = _checked_places(
        reading, {s: (x[row], y[row]) for s, row in rows.items() if np.isfinite(x[row] + y[row])}
    )
    added, changed = [s for s in listing if s not in state.stations], {}
    for station_id in added:
        state.add_station(station_id, reading.label)
    for station_id, (row, values) in listing.items():
        values.update(zip(("longitude", "latitude"), places.get(station_id, ())))
        _drop_older_rated_on(state, station_id, values)
        names = [STATIONS.by_name[n].label for n in state.stations[station_id].update(values)]
        cells = {name: column[row] for name, column in own.items() if column[row] is not None}
        names += state.own[station_id].update(cells)
        if names and state.stations[station_id].origin != reading.label:
            changed[station_id] = names
    proposal.stations, proposal.names_its_stations = list(listing), True
    _sum_up(reading, added, changed, list(own))
    return parsed


def _listing(reading: TableImport, parsed: Parsed) -> dict[str, tuple[int, Values]]:
    """Give each station's first row, and its values other than its position."""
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
        known = reading.state.find(ids[row])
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
    if remarks:
        proposal.notes.append(f"Passed over as headings or remarks: {listed(remarks, 6)}.")
    return {
        station_id: (row, {n: v for n, v in values.items() if n not in _POSITION})
        for station_id, (row, values) in listing.items()
    }


def _parse(reading: TableImport, table: Table) -> Parsed:
    """Parse a station list, guessing which column holds the ids if no header says.

    A column that only looks like one of our fields, and cannot be read as it, is kept as the user's
    own.
    """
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
    """Match the station id to the first column of short codes that all differ."""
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
    """Tell whether a faulty cell must keep its station out.

    A station can do without its position or its present stage, but must not be rated on a wrong
    default.
    """
    is_ours = fault.field in STATIONS.by_name and fault.field not in (*_POSITION, "stage")
    return is_ours or not fault.field


def _is_station(reading: TableImport, parsed: Parsed, row: int, remarks: list[str]) -> bool:
    """Tell whether a row is a station. A heading or a footnote is added to ``remarks``."""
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


def _drop_older_rated_on(state: ImportState, station_id: str, values: Values) -> None:
    """Drop an older ``rated_on``, so that an old list does not undo a rating issued since."""
    adopted = state.stations[station_id].values.get("rated_on")
    is_older = adopted and values.get("rated_on", adopted) < adopted
    if is_older and state.ledger("rating_history").rows[station_id]:
        del values["rated_on"]


def _sum_up(
    reading: TableImport, added: list[str], changed: dict[str, list[str]], own: list[str]
) -> None:
    """Report the stations that were added, updated, or left without a position."""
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
    places = reading.state.places
    unplaced = [station_id for station_id in proposal.stations if station_id not in places]
    if unplaced:
        text = f"With no position, and so listed but not on the map: {listed(unplaced, 8)}."
        proposal.warnings.append(text)
    if own:
        proposal.notes.append(f"Its other columns are kept: {listed(own)}.")
