"""Import the tables that are stored as rows: crests, gaugings, events, checks and the like."""

from __future__ import annotations

import datetime as dt
import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..model.arrays import as_list
from ..model.errors import Question, counted, first_few, listed
from ..model.schema.management import WORKS
from ..model.schema.measurements import CHECKS
from ..model.schema.ratings import TAILWATER_RATINGS
from ..model.schema.structure import CRESTS, EVENTS
from ..model.units import DAY
from ..readers.columns.parsing import Parsed
from ..readers.files.cells import text_of
from ..readers.network.history import each_once, lacks_of_event
from .kinds import name_hint
from .proposal import FlowsPreview, SurveyPreview
from .reading import TableImport, faults_by_row
from .state import Row, Values, are_same, is_same, values_of
from .stations import import_stations

_FEWEST_PEAKS = 4
Outcomes = list[tuple[str, str]]  # each station, with what `replace_rows` came to


def said_date(reading: TableImport) -> Values:
    """Give the user's date as ``valid_from``, for rows with no date of their own; {} if none."""
    date = reading.proposal.said.date
    return {"valid_from": date} if date else {}


def _by_start(rows: list[Values]) -> list[list[Values]]:
    """Group rows by the day from which they hold, the earliest first."""
    groups: dict[dt.date, list[Values]] = {}
    for row in rows:
        groups.setdefault(row.get("valid_from", dt.date.min), []).append(row)
    return [groups[day] for day in sorted(groups)]


def replace_rows(
    reading: TableImport, table: str, station_id: str, new: list[Values], order: str
) -> str:
    """Put these rows in place of the station's own of that date, compared in ``order``.

    The outcome is "added", "replaced" or "same"; or "" if another file of this import gave other
    values, and these were left out.
    """
    ledger, start = reading.state.ledger(table), new[0].get("valid_from")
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


def sum_up(reading: TableImport, things: str, outcomes: Outcomes) -> None:
    """Report at which stations the ``things`` were added, replaced, or there already."""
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


def import_stations_and_crests(reading: TableImport) -> None:
    """Import a station list whose rows also describe the crests.

    A row that gives nothing of a crest is no fault: its station is just not set up.
    """
    parsed, groups = import_stations(reading), dict[str, list[int]]()
    faulty = {fault.row for fault in parsed.faults if fault.field == "width"}
    for row, name in enumerate(parsed.texts("station_id")):
        station_id = reading.state.find(name)
        has_width = np.isfinite(parsed.numbers("width")[row]) or row in faulty
        if station_id in reading.proposal.stations and has_width:
            groups.setdefault(station_id or "", []).append(row)
    _take_crests(reading, parsed, groups)


def import_crests(reading: TableImport) -> None:
    """Import a table of crests, and add its stations if the network has none."""
    parsed, state = reading.parse(reading.table()), reading.state
    names = [name for name in dict.fromkeys(parsed.texts("station_id")) if name]
    if names and not state.stations:
        for name in names:
            state.add_station(name, reading.label)
        text = "There is no station list, so its stations were added with no position."
        reading.proposal.warnings.append(text)
    _take_crests(reading, parsed, reading.by_station(parsed))


def _take_crests(reading: TableImport, parsed: Parsed, groups: dict[str, list[int]]) -> None:
    """Store all of each station's crests or none, since part of a weir rates wrongly."""
    proposal, faults = reading.proposal, faults_by_row(parsed)
    outcomes: Outcomes = []
    proposal.notes += parsed.assumptions("width", "level")
    for station_id, rows in groups.items():
        crests = [
            {name: value for name, value in values.items() if name in CRESTS.by_name}
            for values in values_of(parsed, rows)
        ]
        crests = [crest for crest in crests if crest.keys() - {"station_id"}]
        crests = [{**said_date(reading), **crest} for crest in crests]
        problems = reading.state.entry(station_id, crests).problems
        errors = [faults[row] for row in rows if row in faults] + [
            f"{CRESTS.by_name[p.field].label}: {p.text}"
            for p in problems
            if p.is_error and p.table == "crests" and p.kind != "not_set_up"
        ]
        if errors:
            proposal.leave_out(station_id, f"the crests of {station_id}", errors[0])
        elif crests:
            for weir in _by_start(crests):
                if not any("crest" in crest for crest in weir):
                    weir = [{**crest, "crest": float(n)} for n, crest in enumerate(weir, start=1)]
                weir.sort(key=lambda crest: crest["crest"])
                outcome = replace_rows(reading, "crests", station_id, weir, "crest")
                outcomes.append((station_id, outcome))
            proposal.preview = proposal.preview or SurveyPreview(station_id)
    sum_up(reading, "crests", outcomes)


def import_gaugings(reading: TableImport) -> None:
    """Import gaugings, leaving out rows that are unreadable, incomplete or repeated."""
    parsed, proposal = reading.parse(reading.table()), reading.proposal
    stage, flow = parsed.numbers("stage"), parsed.numbers("discharge")
    proposal.preview = FlowsPreview("", stage, flow, is_table=False)
    groups, faults = reading.by_station(parsed), faults_by_row(parsed)
    _ask_if_peaks(reading, parsed, groups)
    proposal.notes += parsed.assumptions("stage", "discharge")
    counts: Counter[str] = Counter()
    values = values_of(parsed, range(len(parsed)))
    _keep_other_columns(parsed, values)
    for station_id, rows in groups.items():
        usable = [row for row in rows if row not in faults and np.isfinite(stage[row] + flow[row])]
        distinct = as_list(each_once(parsed, np.array(usable, int)))
        counts["incomplete"] += sum(row not in faults for row in rows) - len(usable)
        counts["repeated"] += len(usable) - len(distinct)
        usable = distinct
        if not proposal.preview.station_id:
            proposal.preview = FlowsPreview(station_id, stage[usable], flow[usable], is_table=False)
        counts.update(_add_gaugings(reading, station_id, [values[row] for row in usable]))
    proposal.left_out += first_few((f"Left out: a gauging. {why}" for why in faults.values()), 5)
    if incomplete := counts.pop("incomplete", 0):
        text = f"Left out: {counted(incomplete, 'row')} with no stage or no discharge."
        proposal.left_out.append(text)
    if repeated := counts.pop("repeated", 0):
        proposal.notes.append(f"{counted(repeated, 'row')} only repeated a gauging.")
    parts = [f"{counted(count, 'gauging')} {what}" for what, count in counts.items()]
    if parts:
        proposal.done.append(", ".join(parts) + ".")


def _ask_if_peaks(reading: TableImport, parsed: Parsed, groups: dict[str, list[int]]) -> None:
    """Ask whether the flows were measured, if each station has one row a year.

    Each year's highest flow, as the old rating gave it, would only confirm that rating.
    """
    if reading.proposal.profile.holds or name_hint(reading.proposal.incoming.names) == "gaugings":
        return
    seconds = np.nan_to_num(parsed.times("time").clock)
    months = seconds.astype("int64").astype("datetime64[s]").astype("datetime64[M]").astype(int)

    def is_yearly(rows: list[int]) -> bool:
        """Tell whether there is one row in each water year, which may start in any month."""
        years = (np.sort(months[rows] + start) // 12 for start in range(12))
        return len(rows) >= _FEWEST_PEAKS and any((np.diff(each) == 1).all() for each in years)

    if all(map(is_yearly, groups.values())):
        raise Question(
            "It has one row for each year, as a table of yearly peaks has. Were its flows "
            "measured, or taken from a rating?",
            answers={
                "They were measured": {"holds": "gaugings"},
                "From a rating: leave it out": {"is_wanted": False},
            },
            mend='If they were measured, put "gaugings" in the name of the file.',
        )


def _keep_other_columns(parsed: Parsed, gaugings: list[Values]) -> None:
    """Store each gauging's unmatched cells and quality codes with it, as JSON."""
    table, matching = parsed.table, parsed.matching
    others = [*matching.unused, *(table.headers[index] for index in matching.quality)]
    columns = {header: table.column(header) for header in others if header != "fid"}
    for row, values in enumerate(gaugings):
        own = {header: text for header, cells in columns.items() if (text := text_of(cells[row]))}
        if own and "other_columns" not in values:
            values["other_columns"] = json.dumps(own, ensure_ascii=False)


def _add_gaugings(reading: TableImport, station_id: str, gaugings: list[Values]) -> list[str]:
    """Add a station's gaugings, and list the outcomes.

    One that has the time of a stored gauging, and its stage or its discharge, corrects it.
    """
    ledger, outcomes = reading.state.ledger("gaugings"), []
    by_time: dict[Any, list[Row]] = {}
    for row in ledger.rows[station_id]:
        by_time.setdefault(row.values.get("time"), []).append(row)

    def likeness(row: Row, values: Values) -> int:
        return sum(is_same(row.values.get(name), values[name]) for name in ("stage", "discharge"))

    # Exact matches go first, so that none of them is taken for a correction.
    for needed in (2, 1):
        unmatched = []
        for values in gaugings:
            values.pop("station_id", None)
            rows = by_time.get(values.get("time"), [])
            twin = next((row for row in rows if likeness(row, values) == needed), None)
            if twin and (needed == 2 or ("time" in values and not twin.origin)):
                rows.remove(twin)
                outcomes.append("updated" if twin.update(values) else "there already")
            else:
                unmatched.append(values)
        gaugings = unmatched
    for values in gaugings:
        ledger.add(station_id, values, reading.label)
    return outcomes + ["added"] * len(gaugings)


def import_as_they_are(reading: TableImport) -> None:
    """Add each row that the network does not hold yet, and update those that it does."""
    parsed, proposal = reading.parse(reading.table()), reading.proposal
    ledger, faults = reading.state.ledger(reading.spec.name), faults_by_row(parsed)
    counts: Counter[str] = Counter()
    if reading.spec is CHECKS:
        faults = {**_blank_checks(reading, parsed), **faults}
    for station_id, rows in reading.by_station(parsed).items():
        sound = [row for row in rows if row not in faults]
        if len(sound) < len(rows) and reading.spec not in (CHECKS, WORKS):
            proposal.losses[station_id] = faults[min(set(rows) - set(sound))]
        if reading.spec is TAILWATER_RATINGS:
            flows = set(as_list(parsed.numbers("discharge")[sound]))
            if any(row.values.get("discharge") not in flows for row in ledger.rows[station_id]):
                why = "It has another. Remove that on its timeline first."
                proposal.leave_out(station_id, f"the curve of {station_id}", why)
                continue
        for values in values_of(parsed, sound):
            lacking = lacks_of_event(values) if reading.spec is EVENTS else []
            if lacking:
                label = EVENTS.by_name[lacking[0]].label.lower()
                proposal.leave_out(station_id, f"an event of {station_id}", f"It has no {label}.")
                continue
            twin = next((row for row in ledger.rows[station_id] if _is_twin(row, values)), None)
            values.pop("station_id", None)
            if twin is None:
                ledger.add(station_id, values, reading.label)
                counts["added"] += 1
            else:
                counts["updated" if twin.update(values) else "there already"] += 1
    proposal.left_out += first_few((f"Left out: a row. {why}" for why in faults.values()), 5)
    proposal.done += [f"{counted(count, 'row')} {what}." for what, count in counts.items()]


def _blank_checks(reading: TableImport, parsed: Parsed) -> dict[int, str]:
    """Give the fault of each check that lacks its time or its stage."""
    clock, stage = parsed.times("time").clock, parsed.numbers("stage")
    reading.proposal.notes += parsed.assumptions("stage")
    if not (clock % DAY > 0).any():
        text = "They have no time of day, so each is compared with the logger at midnight."
        reading.proposal.warnings.append(text)
    blanks = as_list(np.flatnonzero(np.isnan(clock + stage)))
    return {row: f"There is no time or no stage in {parsed.table.place(row)}." for row in blanks}


def _is_twin(row: Row, values: Values) -> bool:
    """Tell whether these values are a version of a row that is held.

    They need not be equal: an issued rating may have been withdrawn since, and the level of a gauge
    zero corrected.
    """
    if "rating" in values:
        keys: Sequence[str] = ("adopted_on", "valid_from", "rating")
    elif "tailwater" in values:
        keys = ("discharge",)
    elif "year" in values:
        keys = ("year", "action")
    elif "time" in values:
        keys = ("time",)
    elif values.get("kind") in ("cleared", "gauge_zero"):
        keys = ("date", "kind")
    else:
        return are_same(row.values, values)
    return all(row.values.get(key) == values.get(key) for key in keys)
