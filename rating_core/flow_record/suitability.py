"""Whether a record's levels could be this station's stages. The limits are ours."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from ..problems.limits import MAX_HEAD
from ..quantities.units import ATMOSPHERE, FOOT
from ..stations.model import Station

_UNITS = {"feet": FOOT, "centimetres": 0.01, "millimetres": 0.001}
_SUDDEN = 0.1  # m: a river that dries up, or starts to flow, passes through lower stages


def doubt_of(station: Station, stage: Array) -> str:
    """A sentence with the likeliest cause and its mend; empty if the usual stage suits."""
    read = stage[np.isfinite(stage)]
    lowest, top = station.levels[0], station.max_stage
    usual = float(np.median(read)) if read.size else top
    if lowest - MAX_HEAD <= usual <= top:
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
    causes = [f"be in {name}" for name, size in _UNITS.items() if lowest < usual * size <= top][:1]
    if ATMOSPHERE[0] <= usual <= ATMOSPHERE[1] + top:
        causes.insert(0, "include the weight of the air")
    if usual > lowest + MAX_HEAD and not zero:
        causes.append("be above sea level, and need a stage offset")
    guess = f"It may {', or '.join(causes)}. " if causes else ""
    return (
        f"{lead} is above the top of its rating. {guess}Check the column, its unit and its datum."
    )


def dropout_note(station: Station, stage: Array) -> list[str]:
    """A logger, or a spreadsheet, may write zero for a reading that it lacks."""
    read = stage[np.isfinite(stage)]
    is_zero, is_flowing = read == 0, read > max(station.levels[0], 0) + _SUDDEN
    drops, leaps = is_flowing[:-1] & is_zero[1:], is_zero[:-1] & is_flowing[1:]
    text = (
        f"Station {station.station_id}: the stage drops to exactly zero from a flowing river, and "
        "leaps back. That was rated as it stands. If zero stands for no reading, say so in a line "
        "above the header: Missing value: 0"
    )
    return [text] * bool(drops.any() and leaps.any())
