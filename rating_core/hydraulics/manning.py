"""A tailwater curve by Manning's formula: Q = sqrt(S) sum(A R^(2/3) / n)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..model.arrays import Array
from ..model.bed import Bed
from ..model.defaults import MAX_HEAD
from ..model.errors import ErrorKind, InputError, station_error
from ..model.history import TailwaterCurve
from ..model.station import Station
from ..model.survey import Survey

_ROWS = 60


@dataclass(frozen=True)
class Reach:
    """The river below a weir.

    Attributes
    ----------
    slope
        Of the water's surface, as a fraction.
    roughness, bank_roughness
        Manning's n in the channel, and outside it. Default: the same.
    banks
        The chainages [m] at which the channel ends. Default: where the section spreads out.
    """

    slope: float
    roughness: float
    bank_roughness: float | None = None
    banks: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if not 0 < self.slope <= 0.2:
            raise InputError("Give the slope as a fraction up to 0.2: 1 in 500 is 0.002.")
        if not all(0.008 <= n <= 0.3 for n in (self.roughness, self.bank_roughness or 0.1)):
            raise InputError("Manning's n lies between 0.008 and 0.3. A clean river's is 0.03.")


def curve_from_section(station: Station, survey: Survey, reach: Reach) -> TailwaterCurve:
    """Make the curve of a section downstream, on the crests' datum. It ends where that does."""
    bed = Bed(survey.chainage, survey.elevation - station.gauge_zero)
    floor, top = float(bed.z.min()), min(bed.end_levels)
    if not -MAX_HEAD / 3 < floor - station.levels[0] < 0.5:
        text = "the section's bed is not a little below the crest. Put it on the crests' datum."
        raise station_error(station.station_id, "", "", text)
    if top - floor < 0.1:
        raise station_error(
            station.station_id,
            "",
            "",
            "the section has no banks. Survey up both.",
            ErrorKind.MISSING,
        )
    levels = np.unique(np.round(floor + (top - floor) * np.linspace(0, 1, _ROWS) ** 1.5, 4))
    left, right = reach.banks or _banks(bed, levels)
    if not bed.x[0] <= left < right <= bed.x[-1]:
        raise InputError(f"The banks must lie in order, from {bed.x[0]:g} to {bed.x[-1]:g} m.")
    channel, outside = _parts(bed, left, right)
    flow = _conveyance(channel, levels) / reach.roughness
    for part in outside:
        flow += _conveyance(part, levels) / (reach.bank_roughness or reach.roughness)
    flow = np.round(np.sqrt(reach.slope) * flow, 5)
    rises = np.append(True, flow[1:] > np.maximum.accumulate(flow)[:-1])
    return TailwaterCurve(flow[rises], levels[rises])


def _parts(bed: Bed, left: float, right: float) -> tuple[Bed, list[Bed]]:
    """Split the bed into the channel and the parts outside. A wall at a bank is the channel's."""
    x = np.concatenate([bed.x, [left, right]])
    order = np.argsort(x, kind="stable")
    x, z = x[order], np.append(bed.z, bed.levels_at(np.array([left, right]))[1])[order]
    first, last = x.searchsorted(left), x.searchsorted(right, "right") - 1
    pieces = (slice(first + 1), slice(last, None))
    outside = [Bed(x[piece], z[piece]) for piece in pieces if np.ptp(x[piece]) > 0]
    return Bed(x[first : last + 1], z[first : last + 1]), outside


def _conveyance(bed: Bed, levels: Array) -> Array:
    """Give A R^(2/3) at each level. The wetted perimeter is the bed, not the water beside it."""
    low, rise = np.minimum(bed.z[:-1], bed.z[1:]), np.abs(np.diff(bed.z))
    wet = np.clip((levels[:, None] - low - 1e-9) / np.maximum(rise, 1e-12), 0.0, 1.0)
    perimeter = wet @ np.hypot(np.diff(bed.x), rise)
    area = np.maximum(bed.area_curve.at(levels)[0], 0.0) * (perimeter > 0)
    return area * (area / np.maximum(perimeter, 1e-30)) ** (2 / 3)


def _banks(bed: Bed, levels: Array) -> tuple[float, float]:
    """Find the chainages at which the section spreads out of its channel.

    Taken whole, a section that spreads out would carry less as it deepened.
    """
    trials = np.union1d(
        levels, np.clip(np.add.outer(bed.z[:400], (0, 0.002)), levels[0], levels[-1])
    )
    falls = np.flatnonzero(np.diff(_conveyance(bed, trials)) < -1e-9)
    return bed.wet_edges(trials[falls[0]]) if falls.size else (bed.x[0], bed.x[-1])
