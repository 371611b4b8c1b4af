"""Turn a station's rows of records, readings, checks and edits into its stage record."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...model.arrays import Array, as_list
from ...model.errors import ErrorKind, ProblemLog
from ...model.stage_record import CheckReadings, KeptRecord, RecordEdit, RecordSummary
from ...model.station import Entry, Station
from ...model.times import Times
from ...model.units import DAY, DAYS_PER_YEAR
from ...model.vocabulary import EditAction
from ...records.packing import Series, joined, merged, stored_summary, summary_of, unpacked
from ..columns.parsing import Parsed


def kept_record(records: Parsed, rows: Array) -> KeptRecord | None:
    """Give a station's packed stage record, whose years are read on demand; None if it has none."""
    if not rows.size:
        return None
    ordered = as_list(rows[np.argsort(records.numbers("year")[rows])])
    checksums, table = records.texts("checksum"), records.table
    return KeptRecord(
        lambda: ((table.cell(row, "series"), table.place(row)) for row in ordered),
        int(np.nansum(records.numbers("readings")[rows])),
        " ".join(checksums[row] for row in ordered),
    )


def plain_series(readings: Parsed, rows: Array) -> Series:
    """Give these rows of the table of readings, in order of time."""
    times = readings.times("time").take(rows)
    stage = readings.numbers("stage")[rows]
    return merged([Series({"clock": times.clock, "offset": times.offset, "stage": stage})])


def whole_series(entry: Entry, readings: Parsed) -> Series | None:
    """Give all of a station's record: the packed one, or else its rows of readings; or None."""
    if entry.record:
        return joined([unpacked(text, place) for text, place in entry.record.years()])
    rows = entry.rows["readings"]
    series = plain_series(readings, rows)
    return series if len(series) else None


def check_readings(
    checks: Parsed, rows: Array, gaugings: Parsed, gauged: Array
) -> CheckReadings | None:
    """Give a station's checks, and its gaugings in use that have a time of day; None if none."""
    if gauged.size:
        uses = gaugings.texts("use")
        is_used = np.array([uses[row] is not False for row in gauged], bool)
        gauged = gauged[is_used & (gaugings.times("time").clock[gauged] % DAY > 0)]
    if not rows.size and not gauged.size:
        return None
    clock, offset, stage = np.hstack(
        [
            [*(column[own] for column in (times.clock, times.offset, parsed.numbers("stage")))]
            for parsed, own in ((checks, rows), (gaugings, gauged))
            for times in [parsed.times("time")]
        ]
    )
    is_whole = np.isfinite(clock + stage)
    is_gauging = np.arange(stage.size) >= rows.size
    return CheckReadings(Times(clock, offset).take(is_whole), stage[is_whole], is_gauging[is_whole])


def edit_fault(values: dict[str, object], start: float, end: float) -> str:
    """Say what an edit lacks, with the mend; "" if it is whole."""
    if np.isnan(start) or "action" not in values:
        return "It needs its first time and its action. Fill them in."
    if end < start:
        return "It ends before it starts. Correct its times."
    if values["action"] == EditAction.SHIFT and "value" not in values:
        return "A shift needs its size. Fill it in."
    return ""


def record_edits(edits: Parsed, rows: Array, log: ProblemLog) -> tuple[RecordEdit, ...]:
    """Give a station's edits, and report each that cannot be carried out."""
    found, faulty = [], {fault.row for fault in edits.faults}
    start, end = edits.times("time_from"), edits.times("time_to")
    for row in (row for row in as_list(rows) if row not in faulty):
        values = edits.row(row)
        clock, offset = ([start.clock[row], end.clock[row]], [start.offset[row], end.offset[row]])
        if fault := edit_fault(values, *clock):
            text = f"the edit in {edits.table.place(row)} was left out. {fault}"
            log.left_out("record_edits", "", text, ErrorKind.MISSING)
            continue
        times = Times(np.array(clock), np.array(offset))
        action = EditAction(values["action"])
        found.append(RecordEdit(action, times, values.get("value", 0.0), values.get("note", "")))
    return tuple(found)


def record_summary(
    station: Station,
    visits: Array,
    records: Parsed,
    kept: Array,
    readings: Parsed,
    plain: Array,
) -> RecordSummary | None:
    """Summarise a station's cleaned stage record; None if it has none.

    ``kept`` are its rows of packed ``records``, and ``plain`` its rows of ``readings``. A year is
    unpacked only if an edit or one of the ``visits`` [s] to check the gauge falls in it.
    """
    spans = [*np.column_stack([visits, visits]), *(e.times.clock for e in station.record_edits)]
    first, last = 1970 + np.reshape(spans, (-1, 2)).T / (DAYS_PER_YEAR * DAY)
    parts = []
    for row in as_list(kept):
        year = records.numbers("year")[row]
        is_tended = ((first < year + 1.01) & ~(last < year - 0.01)).any()
        text = "" if is_tended else records.texts("durations")[row]
        parts.append(stored_summary(text, partial(records.table.cell, row, "series"), station))
    if plain.size:
        parts.append(summary_of(plain_series(readings, plain), station))
    found = [part for part in parts if part and part.days.size]
    return RecordSummary.joined(found) if found else None
