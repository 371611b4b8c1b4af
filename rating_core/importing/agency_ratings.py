"""Import an agency's ratings, as tables or as power-law segments, each with its date."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable

import numpy as np

from ..model.errors import InputError, Question, quoted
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
_RowsOfRating = Callable[[str, list[int]], list[Values]]  # from its station and its table's rows


def _import_ratings(
    reading: TableImport, parsed: Parsed, things: str, order: str, rows_of: _RowsOfRating
) -> None:
    """Store each station's rating of each date, in the rows that ``rows_of`` makes of it."""
    proposal, table, faults = reading.proposal, parsed.spec.name, faults_by_row(parsed)
    outcomes: Outcomes = []
    for station_id, rows in reading.by_station(parsed).items():
        groups: dict[dt.date | None, list[int]] = {}
        for row in rows:
            groups.setdefault(parsed.row(row).get("valid_from"), []).append(row)
        for day, own in groups.items():
            start = {"valid_from": day} if day else said_date(reading)
            try:
                if fault := next(filter(None, map(faults.get, own)), ""):
                    raise InputError(fault)
                new = [{**values, **start} for values in rows_of(station_id, own)]
            except Question:
                raise
            except InputError as error:
                proposal.leave_out(station_id, f"the rating of {station_id}", error)
                continue
            new.sort(key=lambda values: values.get(order, 0))
            outcomes.append((station_id, replace_rows(reading, table, station_id, new, order)))
            _warn_if_outranked(reading, station_id, start)
    sum_up(reading, things, outcomes)


def import_agency_ratings(reading: TableImport) -> None:
    """Import ratings that are given as tables of stage and discharge."""
    parsed, proposal = reading.parse(reading.table()), reading.proposal
    proposal.notes += parsed.assumptions("stage", "discharge")
    proposal.preview = FlowsPreview("", parsed.numbers("stage"), parsed.numbers("discharge"), True)

    def points(station_id: str, rows: list[int]) -> list[Values]:
        stage, flow = rating_points(parsed, np.array(rows))
        if (falls := np.diff(flow) < 0).any():
            raise InputError(
                f"Its discharge falls as the stage rises, at {stage[falls.argmax()]:.2f} m. Mend "
                "that row; or, if these are measured flows, import them as gaugings."
            )
        if not proposal.preview.station_id:
            proposal.preview = FlowsPreview(station_id, stage, flow, is_table=True)
        return [{"stage": h, "discharge": q} for h, q in zip(stage.tolist(), flow.tolist())]

    _import_ratings(reading, parsed, "agency ratings", "stage", points)


def import_segments(reading: TableImport) -> None:
    """Import ratings that are given as equations. Ask for the offset's sign if it is in doubt."""
    parsed, proposal = reading.parse(reading.table()), reading.proposal
    header, in_feet = parsed.header("zero"), _is_in_feet(reading, parsed)
    # Our own name for the column carries our own sign.
    is_plain = key_of(header) == "zero" or not np.nan_to_num(parsed.numbers("zero")).any()
    sign = parsed.profile.answers.get("sign") or ("minus" if is_plain else "")

    def segments(station_id: str, rows: list[int]) -> list[Values]:
        written, station = values_of(parsed, rows), reading.state.entry(station_id).station
        ways = {each: [_in_our_form(v, each, in_feet) for v in written] for each in _SIGNS}
        top = station.max_stage if station else 1.0
        curve = sampled_segments(ways[sign or "minus"], top)
        if curve and not proposal.preview:
            other = None if sign else sampled_segments(ways["plus"], top)
            proposal.preview = FlowsPreview(station_id, curve.stage, curve.discharge, True, other)
        if not sign:
            answers = {words: {"answers": {"sign": each}} for each, words in _SIGNS.items()}
            text = f"Is {quoted(header)} taken from the stage, or added to it?"
            raise Question(text, answers=answers, table=parsed.spec.name)
        if curve is None:
            raise InputError("A segment lacks c or b, or two of them overlap.")
        return ways[sign]

    _import_ratings(reading, parsed, "rating equations", "stage_from", segments)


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


def _warn_if_outranked(reading: TableImport, station_id: str, start: Values) -> None:
    """Warn that a rating with no date counts as older than the station's dated ones."""
    tables = ("agency_ratings", "rating_segments", "rating_history")
    rows = (row.values for name in tables for row in reading.state.ledger(name).rows[station_id])
    if not start and any(row.keys() & {"valid_from", "adopted_on"} for row in rows):
        reading.proposal.warnings.append(
            f"With no date, it is the oldest rating of {station_id}. If it is the one in use, say "
            "from when it holds."
        )
