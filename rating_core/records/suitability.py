"""Check that a record's levels could be this station's stages. The limits are ours."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.defaults import MAX_HEAD
from ..model.errors import Question
from ..model.open_unit import USUAL_SLIPS
from ..model.station import Station
from ..model.units import ATMOSPHERE, FACTORS, LENGTH_CHOICES
from .readings import Readings, RecordSource

_SUDDEN = 0.1  # m: a river that dries up, or starts to flow, passes through lower stages


def datum_offset(station: Station, source: RecordSource) -> float:
    """Give what to add to a file's levels, if the user has put them on the crests' datum."""
    return -station.gauge_zero if source.answers.get("datum") == "crests" else 0.0


def usual_stage(stage: Array) -> float:
    """Give the median of the stages that were read; NaN if there are none."""
    read = stage[np.isfinite(stage)]
    return float(np.median(read)) if read.size else np.nan


def require_suited(
    station: Station, readings: Readings, usual: float, offset: float, *, is_summed: bool
) -> None:
    """Ask about a record whose ``usual`` level, plus ``offset``, may not be the gauge's in metres.

    A list of stages with no times may be all of floods. One that is not summed, or that a program
    made, is rated as it is unless its unit is in doubt: each reading has its own flag.
    """
    lowest, key = station.levels[0], f"stages at {station.station_id}"
    top = lowest + MAX_HEAD if readings.source.untimed else station.max_stage
    is_vouched = readings.source.is_in_memory or key in readings.source.answers

    def suits(factor: float) -> bool:
        stage = usual * factor + offset
        return (factor == 1 and is_vouched) or not (stage < lowest - MAX_HEAD or stage > top)

    zero, is_in_doubt = station.gauge_zero, not suits(1.0)
    is_on_the_datum = abs(zero) > top - lowest and lowest - 1 <= usual - zero <= top
    if readings.source.open_unit and not (is_in_doubt and is_on_the_datum):
        readings.source.open_unit.require_metres(suits)
    if is_in_doubt and (is_summed or (readings.source.open_unit and is_on_the_datum)):
        answers: dict[str, Any] = {"They are right": {"answers": {key: "right"}}}
        if is_on_the_datum:
            answers = {"They are on the crests' datum": {"answers": {"datum": "crests"}}}
        raise Question(doubt_of(station, usual + offset), "level_offset", answers, table="readings")


def doubt_of(station: Station, usual: float) -> str:
    """Give the likeliest cause of a usual stage that does not suit, and its remedy; else ""."""
    lowest, top = station.levels[0], station.max_stage
    if np.isnan(usual) or lowest - MAX_HEAD <= usual <= top:
        return ""
    lead = f"Station {station.station_id}: the usual stage of the record, {usual:,.2f} m,"
    zero, span = station.gauge_zero, top - lowest
    if abs(zero) > span and lowest - span <= usual - zero <= top:
        return (
            f"{lead} is far from the crest. These seem to be levels on the crests' datum: "
            f"set the stage offset to {-zero:g}."
        )
    if usual < lowest:
        return f"{lead} is far below the crest. Check the column and its datum."
    units = [unit for unit in USUAL_SLIPS if lowest < usual * FACTORS[unit] <= top]
    causes = [f"be in {LENGTH_CHOICES[unit].lower()}" for unit in units[:1]]
    if ATMOSPHERE[0] <= usual <= ATMOSPHERE[1] + top:
        causes.insert(0, "include the weight of the air")
    if usual > lowest + MAX_HEAD and not zero:
        causes.append("be above sea level, and need a stage offset")
    guess = f"It may {', or '.join(causes)}. " if causes else ""
    return (
        f"{lead} is above the top of its rating. {guess}Check the column, its unit and its datum."
    )


def require_true_zeros(station: Station, readings: Readings, stage: Array) -> None:
    """Ask about a 0 or a -1 amid a flowing river. A logger may write one for no reading."""
    read, source = stage[np.isfinite(stage)], readings.source
    is_round, is_flowing = (read <= 0) & (read % 1 == 0), read > max(station.levels[0], 0) + _SUDDEN
    drops, leaps = is_flowing[:-1] & is_round[1:], is_round[:-1] & is_flowing[1:]
    is_open = "zeros" not in source.answers and not readings.source.is_in_memory
    if is_open and drops.any() and leaps.any():
        marker = int(read[1:][drops][0])
        raise Question(
            f"Station {station.station_id}: in {readings.source.name}, the stage drops to exactly "
            f"{marker} from a flowing river, and leaps back. Does that stand for no reading?",
            "missing",
            {
                f"{marker} is no reading": {"missing": [*source.missing, marker]},
                "They are true": {"answers": {"zeros": "true"}},
            },
            table="readings",
        )
