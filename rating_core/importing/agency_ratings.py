"""Import an agency's ratings, as tables or as power-law segments, each with its date."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence

import numpy as np

from ..model.errors import InputError, Question, quoted
from ..model.history import StageFlows
from ..model.schema.fields import key_of
from ..model.units import CUSEC, FOOT
from ..readers.columns.parsing import Parsed
from ..readers.network.history import sampled_segments
from ..readers.rating_table import rating_points
from .proposal import FlowsPreview
from .reading import TableImport, faults_by_row
from .rows import Outcomes, replace_rows, said_date, sum_up
from .state import Values, values_of

_SIGNS = {"minus": "Q = c (stage − offset)^b", "plus": "Q = c (stage + offset)^b"}


def _each_rating(reading: TableImport, parsed: Parsed) -> Iterator[tuple[str, Values, list[int]]]:
    """Yield each rating's station, its start date as a field, and its rows."""
    for station_id, rows in reading.by_station(parsed).items():
        groups: dict[dt.date | None, list[int]] = {}
        for row in rows:
            groups.setdefault(parsed.row(row).get("valid_from"), []).append(row)
        for day, own in groups.items():
            yield station_id, {"valid_from": day} if day else said_date(reading), own


def import_agency_ratings(reading: TableImport) -> None:
    """Import ratings that are given as tables of stage and discharge."""
    parsed, proposal = reading.parse(reading.table()), reading.proposal
    faults = faults_by_row(parsed)
    outcomes: Outcomes = []
    proposal.notes += parsed.assumptions("stage", "discharge")
    proposal.preview = FlowsPreview("", parsed.numbers("stage"), parsed.numbers("discharge"), True)
    for station_id, start, rows in _each_rating(reading, parsed):
        try:
            _refuse_faults(rows, faults)
            stage, flow = rating_points(parsed, np.array(rows))
            if (np.diff(flow) < 0).any():
                at = stage[np.argmax(np.diff(flow) < 0)]
                raise InputError(
                    f"Its discharge falls as the stage rises, at {at:.2f} m. Mend that row; or, "
                    "if these are measured flows, import them as gaugings."
                )
        except InputError as error:
            proposal.leave_out(station_id, f"the rating of {station_id}", error)
            continue
        points = [
            {"stage": h, "discharge": q, **start} for h, q in zip(stage.tolist(), flow.tolist())
        ]
        if not outcomes:
            proposal.preview = FlowsPreview(station_id, stage, flow, is_table=True)
        outcomes.append(
            (station_id, replace_rows(reading, "agency_ratings", station_id, points, "stage"))
        )
        _warn_if_outranked(reading, station_id, start)
    sum_up(reading, "agency ratings", outcomes)


def import_segments(reading: TableImport) -> None:
    """Import ratings that are given as equations. Ask for the offset's sign if it is in doubt."""
    parsed, proposal = reading.parse(reading.table()), reading.proposal
    faults, header = faults_by_row(parsed), parsed.header("zero")
    # Our own name for the column carries our own sign.
    is_plain = key_of(header) == "zero" or not np.nan_to_num(parsed.numbers("zero")).any()
    sign = parsed.profile.answers.get("sign") or ("minus" if is_plain else "")
    in_feet = _is_in_feet(reading, parsed)
    outcomes: Outcomes = []
    for station_id, start, rows in _each_rating(reading, parsed):
        written = [{**values, **start} for values in values_of(parsed, rows)]
        ways = {each: [_in_our_form(v, each, in_feet) for v in written] for each in _SIGNS}
        curves = {each: _curve(reading, station_id, ways[each]) for each in _SIGNS}
        curve = curves[sign or "minus"]
        if curve and not outcomes:
            other = None if sign else curves["plus"]
            proposal.preview = FlowsPreview(station_id, curve.stage, curve.discharge, True, other)
        if not sign:
            answers = {words: {"answers": {"sign": each}} for each, words in _SIGNS.items()}
            raise Question(
                f"Is {quoted(header)} taken from the stage, or added to it?",
                "",
                answers,
                table="rating_segments",
            )
        try:
            _refuse_faults(rows, faults)
            if curve is None:
                raise InputError("A segment lacks c or b, or two of them overlap.")
        except InputError as error:
            proposal.leave_out(station_id, f"the rating of {station_id}", error)
            continue
        segments = sorted(ways[sign], key=lambda segment: segment.get("stage_from", 0))
        outcomes.append(
            (
                station_id,
                replace_rows(reading, "rating_segments", station_id, segments, "stage_from"),
            )
        )
        _warn_if_outranked(reading, station_id, start)
    sum_up(reading, "rating equations", outcomes)


def _is_in_feet(reading: TableImport, parsed: Parsed) -> bool:
    """Tell whether the equations are in feet and cusecs, by the unit of their stages.

    The coefficient c has no unit of its own that a header could state.
    """
    factors = {round(factor, 4) for factor in parsed.factors.values()} or {1.0}
    if factors not in ({1.0}, {FOOT}):
        raise InputError("Its stages must all be in metres, for m³/s, or all in feet, for cusecs.")
    units = "feet and cusecs" if factors == {FOOT} else "metres and m³/s"
    reading.proposal.notes.append(f"The equations were taken to be in {units}.")
    return factors == {FOOT}


def _in_our_form(values: Values, sign: str, in_feet: bool) -> Values:
    """Convert a segment to Q = c (stage - zero)^b, in metres and m3/s."""
    segment = dict(values)
    if sign == "plus" and "zero" in segment:
        segment["zero"] = -segment["zero"]
    if in_feet and {"c", "b"} <= segment.keys():
        segment["c"] *= CUSEC / FOOT ** min(segment["b"], 20)
    return segment


def _curve(reading: TableImport, station_id: str, segments: list[Values]) -> StageFlows | None:
    station = reading.state.entry(station_id).station
    return sampled_segments(segments, station.max_stage if station else 1.0)


def _warn_if_outranked(reading: TableImport, station_id: str, start: Values) -> None:
    """Warn that a rating with no date counts as older than the station's dated ones."""
    tables = ("agency_ratings", "rating_segments", "rating_history")
    rows = (row.values for name in tables for row in reading.state.ledger(name).rows[station_id])
    if not start and any(row.keys() & {"valid_from", "adopted_on"} for row in rows):
        reading.proposal.warnings.append(
            f"With no date, it is the oldest rating of {station_id}. If it is the one in use, say "
            "from when it holds."
        )


def _refuse_faults(rows: Sequence[int], faults: dict[int, str]) -> None:
    for row in rows:
        if row in faults:
            raise InputError(faults[row])
