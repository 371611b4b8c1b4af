"""Turn a station's rows of events, gaugings and ratings into its history."""

from __future__ import annotations

import datetime as dt
from typing import Any

import numpy as np

from ...model.arrays import Array, as_list
from ...model.defaults import MAX_HEAD
from ...model.errors import ErrorKind, ProblemLog
from ...model.history import (
    FROM_THE_START,
    AgencyRating,
    IssuedRating,
    StageFlows,
    TailwaterCurve,
    curve_fault,
)
from ...model.units import DAY
from ..columns.parsing import Parsed


def lacks_of_event(event: dict[str, Any]) -> list[str]:
    """List the fields that an event of its kind needs, and does not have."""
    needs = {"cleared": ("date",), "gauge_zero": ("date", "value"), "note": ()}
    return [name for name in needs.get(event.get("kind", ""), ("kind",)) if name not in event]


def read_events(
    events: Parsed, rows: Array, log: ProblemLog
) -> tuple[dict[dt.date, float | None], dict[dt.date, float]]:
    """Give, by day, the level of each clearing (None if not given) and of each new gauge zero."""
    clearings: dict[dt.date, float | None] = {}
    zeros: dict[dt.date, float] = {}
    for row in rows:
        event, place = events.row(row), events.table.place(row)
        lacking = lacks_of_event(event)
        if lacking:
            log.error("events", lacking[0], f"there is none in {place}. Fill it in.")
        elif event["kind"] == "cleared":
            clearings[event["date"]] = event.get("value")
        elif (
            event["kind"] == "gauge_zero"
            and zeros.setdefault(event["date"], event["value"]) != event["value"]
        ):
            text = f"the gauge zero has two levels on {event['date']}. Keep one."
            log.error("events", "value", text)
    return clearings, zeros


def stage_flows(parsed: Parsed, rows: Array) -> StageFlows | None:
    """Give the rows that have a stage and a discharge, and are in use; None if there are none."""
    stage, discharge = parsed.numbers("stage"), parsed.numbers("discharge")
    rows = rows[np.isfinite(stage[rows] + discharge[rows])]
    if "use" in parsed.values:
        uses = parsed.texts("use")
        rows = rows[np.array([uses[row] is not False for row in rows], bool)]
    every = StageFlows(
        stage, discharge, parsed.times("time").clock, parsed.numbers("uncertainty_pct")
    )
    rows = each_once(parsed, rows)
    return every.take(rows) if rows.size else None


def each_once(parsed: Parsed, rows: Array) -> Array:
    """Drop each row that repeats the time, stage and discharge of an earlier one.

    An agency may repeat a gauging on a row for each channel of the river.
    """
    if "time" not in parsed.values or not rows.size:
        return rows
    columns = (parsed.times("time").clock, parsed.numbers("stage"), parsed.numbers("discharge"))
    # A gauging with no time is never the same as another, as NaN is not.
    firsts = dict(zip(zip(*(as_list(column[rows[::-1]]) for column in columns)), rows[::-1]))
    return np.sort(list(firsts.values()))


def warn_of_blanks(parsed: Parsed, rows: Array, log: ProblemLog) -> None:
    """Warn of the rows that lack a stage or a discharge."""
    blank = int(np.isnan(parsed.numbers("stage")[rows] + parsed.numbers("discharge")[rows]).sum())
    if blank:
        text = f"rows that lack a stage or a discharge were left out: {blank:,}."
        log.warn(parsed.spec.name, "", text)


def _by_date(parsed: Parsed, rows: Array) -> dict[dt.date, Array]:
    """Group rows by the day from which they are valid.

    A row whose date cannot be read is left out, as it would pass for one with no date.
    """
    if not rows.size:
        return {}
    unreadable = {fault.row for fault in parsed.faults if fault.field == "valid_from"}
    rows = rows[[row not in unreadable for row in rows]]
    days = np.nan_to_num(np.floor(parsed.times("valid_from").clock[rows] / DAY), nan=-1e9)
    groups = (rows[days == start] for start in np.unique(days))
    return {parsed.row(group[0]).get("valid_from", FROM_THE_START): group for group in groups}


def agency_ratings(
    tables: Parsed,
    table_rows: Array,
    segments: Parsed,
    segment_rows: Array,
    top: float,
    log: ProblemLog,
) -> tuple[AgencyRating, ...]:
    """Give the agency's ratings in order of date. A table outranks equations of the same date."""
    ratings = {}
    for day, rows in _by_date(segments, segment_rows).items():
        table = sampled_segments([segments.row(row) for row in rows], top)
        if table is None:
            text = "a segment lacks c or b, or two overlap, so that rating was left out. Mend it."
            log.left_out("rating_segments", "", text, ErrorKind.UNREADABLE_RATING)
        else:
            ratings[day] = AgencyRating(day, table)
    for day, rows in _by_date(tables, table_rows).items():
        flows = stage_flows(tables, rows)
        if flows is None:
            continue
        flows = flows.take(np.lexsort((flows.discharge, flows.stage)))
        if ((np.diff(flows.stage) == 0) & (np.diff(flows.discharge) > 0)).any():
            text = "one stage has two discharges, as if from two tables. Give each its first day."
            log.left_out("agency_ratings", "", text, ErrorKind.UNREADABLE_RATING)
        ratings[day] = AgencyRating(day, flows.take(np.unique(flows.stage, return_index=True)[1]))
    return tuple(ratings[day] for day in sorted(ratings))


def sampled_segments(segments: list[dict[str, Any]], top: float) -> StageFlows | None:
    """Tabulate a rating's equations at each centimetre. Give None if they make no one curve.

    A last segment with no upper end runs to ``top``.
    """
    if not all({"c", "b"} <= segment.keys() for segment in segments):
        return None
    segments = sorted(
        segments, key=lambda s: (s.get("stage_to", np.inf), s.get("stage_from", -np.inf))
    )
    starts = [s.get("stage_from") for s in segments]
    stages, flows, end = [], [], None
    for segment, following in zip(segments, [*starts[1:], None]):
        zero = segment.get("zero", 0.0)
        start = max(segment.get("stage_from", zero if end is None else end), zero)
        if end is not None and start < end - 0.011:
            return None
        start = start if end is None else max(start, end + 1e-6)
        end = min(
            segment.get("stage_to", max(top, start + 0.01) if following is None else following),
            start + MAX_HEAD,
        )
        if end <= start:
            return None
        stages.append(np.union1d([start, end], np.arange(np.ceil(start * 100), end * 100) / 100))
        flows.append(segment["c"] * np.maximum(stages[-1] - zero, 0.0) ** min(segment["b"], 20))
    stage = np.concatenate(stages)
    return StageFlows(stage, np.concatenate(flows), stage * np.nan)


def issued_ratings(history: Parsed, rows: Array, log: ProblemLog) -> tuple[IssuedRating, ...]:
    """Read the issued ratings. Report each row that lacks its date or its table."""
    issued = []
    for row in rows:
        values = history.row(row)
        if {"rating", "inputs"} <= values.keys() and {"adopted_on", "valid_from"} & values.keys():
            issued.append(IssuedRating.of(values, int(row)))
        else:
            text = f"{history.table.place(row)} lacks its date or its table, and was left out."
            log.left_out("rating_history", "", text, ErrorKind.UNREADABLE_RATING)
    return tuple(issued)


def tailwater_curve(
    parsed: Parsed, rows: Array, crest: float, log: ProblemLog
) -> TailwaterCurve | None:
    """Give the tailwater curve; or None if there is none, or it has a fault, which is reported."""
    if not rows.size:
        return None
    pairs = np.column_stack([parsed.numbers(name)[rows] for name in ("discharge", "tailwater")])
    discharge, level = np.unique(pairs[np.isfinite(pairs).all(axis=1)], axis=0).T
    fault = curve_fault(discharge, level, crest)
    if fault:
        text = f"the curve was left out, for {fault}"
        log.left_out("tailwater_ratings", "tailwater", text, ErrorKind.UNREADABLE_RATING)
    return None if fault else TailwaterCurve(discharge, level)
