"""Whether a station's surveys can be believed."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

import numpy as np

from ..base.problems import Problem
from ..base.units import FOOT, Array
from ..stations.findings import Findings
from ..stations.model import Station
from .bed import Bed
from .pool import Pool

# Our choices, in metres.
_BURIED = 0.3  # the whole bed this far above the highest crest is no pool
_SUNKEN = 10.0  # nor is the whole survey this far below the lowest
_BANK_FREEBOARD = 0.3  # ground this far above the highest crest is bank, and should not move
_BANK_SHIFT = 0.05
_SPIKE = 0.5
_OVERHANG = 0.05  # share of the weir that may stand past the survey without a warning


def survey_problems(pools: Sequence[Pool]) -> list[Problem]:
    station = pools[0].station
    findings = Findings(station.station_id)
    dated = [(s.date, pool, pool.bed) for s, pool in zip(station.surveys, pools) if pool.bed]
    for date, pool, bed in dated:
        if _is_on_datum(date, pool, bed, findings):
            _check_fit(date, pool, bed, findings)
            _check_spike(date, bed, findings)
    if not findings.has_errors:
        for (_, _, earlier), (date, _, later) in zip(dated, dated[1:]):
            _check_banks(date, earlier, later, station.levels[-1], findings)
    if station.surveys and station.rated_on and station.rated_on < station.surveys[0].date:
        text = "it is before the first survey, so that survey was taken as the rated one."
        findings.warn("stations", "rated_on", text)
    return findings.problems


def is_near_crests(station: Station, levels: Array) -> bool:
    """Whether a bed with these levels, on the crests' datum, could be the weir's pool."""
    above = levels.min() - station.gauge_zero - station.levels[-1]
    return bool(
        above <= _BURIED and station.gauge_zero + station.levels[0] - levels.max() <= _SUNKEN
    )


def _is_on_datum(date: dt.date, pool: Pool, bed: Bed, findings: Findings) -> bool:
    station = pool.station
    above, below = bed.z.min() - station.levels[-1], station.levels[0] - bed.z.max()
    if not is_near_crests(station, bed.z + station.gauge_zero):
        where = (
            f"{above:.2f} m above the highest" if above > 0 else f"{below:.2f} m below the lowest"
        )
        fits_in_feet = abs((bed.z.min() + station.gauge_zero) * FOOT - station.gauge_zero) < 3
        findings.error(
            "sections",
            "elevation",
            f"the whole survey of {date} lies at least {where} crest. It seems to be on another "
            f"datum{', or in feet' if fits_in_feet else ''}: reduce it to the crests' datum.",
            kind="other_datum",
            date=date,
        )
        return False
    if below > 0:
        findings.warn(
            "sections",
            "elevation",
            f"the whole survey of {date} lies below the lowest crest. "
            "Check its datum, and carry it up both banks.",
            kind="survey_below_crest",
            date=date,
        )
    return True


def _check_fit(date: dt.date, pool: Pool, bed: Bed, findings: Findings) -> None:
    left, right = pool.edges[0], pool.edges[-1]
    outside = 1 - (min(right, bed.x[-1]) - max(left, bed.x[0])) / (right - left)
    if outside > _OVERHANG:
        report = findings.error if outside > 0.5 else findings.warn
        report(
            "stations",
            "weir_start",
            f"the weir, from chainage {left:.1f} to {right:.1f} m, does not fit the survey of "
            f"{date}, from {bed.x[0]:.1f} to {bed.x[-1]:.1f} m. Check weir_start, the crests' "
            "widths and the units.",
            kind="weir_does_not_fit",
            date=date,
        )


def _check_spike(date: dt.date, bed: Bed, findings: Findings) -> None:
    """A lone point that stands off both its neighbours by more than the rest of the relief."""
    if bed.z.size < 5:
        return
    from_left, from_right = bed.z[1:-1] - bed.z[:-2], bed.z[1:-1] - bed.z[2:]
    heights = np.minimum(np.abs(from_left), np.abs(from_right)) * (from_left * from_right > 0)
    at = int(heights.argmax()) + 1
    height = heights[at - 1]
    if height > _SPIKE:
        is_steep = height > (bed.x[at + 1] - bed.x[at - 1]) / 2
        if is_steep or height > np.ptp(np.delete(bed.z, at)):
            findings.warn(
                "sections",
                "elevation",
                f"the survey of {date} has a spike of {height:.2f} m at chainage "
                f"{bed.x[at]:.1f} m. Check that point.",
                kind="spike",
                date=date,
            )


def _check_banks(date: dt.date, earlier: Bed, later: Bed, top: float, findings: Findings) -> None:
    """Silt moves the bed; only a wrong datum moves both banks the same way."""
    x = np.clip(later.x, earlier.x[0], earlier.x[-1])
    before, after = np.maximum(*earlier.levels_at(x)), np.maximum(*later.levels_at(x))
    on_bank = before > top + _BANK_FREEBOARD
    on_left = x < earlier.x[earlier.z.argmin()]
    moves = [(after - before)[on_bank & side] for side in (on_left, ~on_left)]
    if not all(move.size for move in moves):
        return
    left, right = (float(np.median(move)) for move in moves)
    least = min(abs(left), abs(right))
    if left * right > 0 and least > _BANK_SHIFT and abs(left - right) < least:
        findings.warn(
            "sections",
            "elevation",
            f"both banks are about {abs(left + right) / 2:.2f} "
            f"m {'higher' if left > 0 else 'lower'} "
            f"in the survey of {date} than in the one before. That suggests a shift of datum, "
            "not silt: check the benchmark before acting on this result.",
            kind="datum_shift",
            date=date,
        )
