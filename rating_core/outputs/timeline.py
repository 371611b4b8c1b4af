"""List all that has a date at a station, with its rows; faulty rows too, so they can be mended."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Callable

from ..model.arrays import as_list, sorted_set
from ..model.station import Entry
from ..model.times import to_date
from ..model.units import DAY
from ..readers.columns.parsing import Parsed
from ..readers.network.building import Network

Values = dict[str, Any]
RECORD = "stage_records"  # It is one moment, however it is kept.


@dataclass(frozen=True)
class Moment:
    """One item on a station's timeline, such as a survey or a gauging.

    ``date`` is the value of ``date_field`` in ``rows`` of ``table``; None if it has none.
    """

    table: str
    rows: tuple[int, ...]
    date_field: str
    date: dt.date | None
    title: str
    is_left_out: bool = False  # or withdrawn


def moments_of(network: Network, entry: Entry) -> list[Moment]:
    """List the items on a station's timeline, the latest first."""
    found = [
        Moment(
            table,
            rows,
            name,
            values.get(name, values.get("adopted_on")),
            *describe(values, len(rows)),
        )
        for table, (name, is_grouped, describe) in _TABLES.items()
        for rows, values in _groups(network.parsed[table], entry, name, is_grouped)
    ]
    found = [each for each in found if each.table != "sections" or each.is_left_out]
    for survey in entry.surveys:
        title = ", ".join(filter(None, ("Survey", survey.label, f"{survey.chainage.size} points")))
        rows = tuple(as_list(sorted_set(survey.rows)))
        found.append(Moment("sections", rows, "survey_date", survey.date, title))
    found += list(_faulty_surveys(network, entry, found))
    summary = entry.station.record_summary if entry.station else None
    if summary:
        first, last = (to_date(day * DAY) for day in (summary.days.min(), summary.days.max()))
        found.append(Moment(RECORD, (), "", first, f"Stage record, to {last}"))
    cleared = network.parsed["stations"].row(entry.row).get("cleared_on")
    if cleared:
        found.append(Moment("stations", (entry.row,), "cleared_on", cleared, "Pool cleared"))
    return sorted(found, key=lambda moment: moment.date or dt.date.min)[::-1]


def _faulty_surveys(network: Network, entry: Entry, found: list[Moment]) -> Iterator[Moment]:
    """Yield, by day, the rows of sections that no moment has: they could not be made a survey."""
    listed = {row for moment in found if moment.table == "sections" for row in moment.rows}
    for rows, values in _groups(network.parsed["sections"], entry, "survey_date", True):
        if left := tuple(row for row in rows if row not in listed):
            yield Moment("sections", left, "survey_date", values.get("survey_date"), "Survey")


def _groups(
    parsed: Parsed, entry: Entry, name: str, is_grouped: bool
) -> Iterator[tuple[tuple[int, ...], Values]]:
    """Give each item's rows, and the values of its first. Grouped rows of one day are one item."""
    clock, marks = parsed.times(name).clock, parsed.texts("left_out")
    groups: dict[Any, list[int]] = {}
    for row in as_list(entry.rows[parsed.spec.name]):
        day = str(float(clock[row]) // DAY)
        groups.setdefault((day, bool(marks[row])) if is_grouped else row, []).append(row)
    return ((tuple(rows), parsed.row(rows[0])) for rows in groups.values())


def tailwater_title(rows: int) -> str:
    """Give the timeline's title for a tailwater curve with this many rows."""
    return f"Tailwater curve, {rows} rows"


def _figure(value: float | None) -> str:
    return "?" if value is None else f"{value:.5g}"


def _weir(values: Values, count: int) -> tuple[str, bool]:
    what = "Crests changed" if "valid_from" in values else "Weir built"
    crests = "crests" if count > 1 else "crest"
    return f"{what}, with {count} {crests}", False


def _event(values: Values, count: int) -> tuple[str, bool]:
    moved = f"Gauge zero moved to {values.get('value', '?')} m"
    what = {"cleared": "Pool cleared", "gauge_zero": moved}.get(values.get("kind", ""), "Note")
    return ": ".join(filter(None, (what, values.get("note")))), False


def _gauging(values: Values, count: int) -> tuple[str, bool]:
    flow, stage = _figure(values.get("discharge")), _figure(values.get("stage"))
    return f"Gauging, {flow} m³/s at {stage} m", values.get("use") is False


def _check(values: Values, count: int) -> tuple[str, bool]:
    return f"Check reading, {_figure(values.get('stage'))} m", False


def _edit(values: Values, count: int) -> tuple[str, bool]:
    done = {"exclude": "excluded", "keep": "kept", "shift": f"shifted by {values.get('value')} m"}
    until = f"to {values['time_to']}" if "time_to" in values else "from then on"
    what = f"Record {done.get(values.get('action', ''), 'edited')} {until}"
    return ": ".join(filter(None, (what, values.get("note")))), False


def _attachment(values: Values, count: int) -> tuple[str, bool]:
    return f"Photograph: {values.get('note') or values.get('path', '')}", False


def _issued(values: Values, count: int) -> tuple[str, bool]:
    by = f" by {values['issued_by']}" if "issued_by" in values else ""
    end = f", withdrawn from {values['withdrawn_on']}" if "withdrawn_on" in values else ""
    return f"Rating issued{by}{end}", bool(end)


# Each table's date, whether its rows of one date belong together, and their title and state.
_TABLES: dict[str, tuple[str, bool, Callable[[Values, int], tuple[str, bool]]]] = {
    "crests": ("valid_from", True, _weir),
    "events": ("date", False, _event),
    "sections": ("survey_date", True, lambda values, _: ("Survey", bool(values.get("left_out")))),
    "gaugings": ("time", False, _gauging),
    "agency_ratings": ("valid_from", True, lambda _, n: (f"Agency's table, {n} rows", False)),
    "rating_segments": ("valid_from", True, lambda _, n: ("Agency's equations", False)),
    "tailwater_ratings": ("valid_from", True, lambda _, n: (tailwater_title(n), False)),
    "rating_history": ("valid_from", False, _issued),
    "checks": ("time", False, _check),
    "record_edits": ("time_from", False, _edit),
    "attachments": ("date", False, _attachment),
}
