"""Whether a station's surveys can be believed."""

from __future__ import annotations

import datetime as dt
from statistics import median

import numpy as np

from ..numerics.arrays import Array, as_list, extremes
from ..problems.errors import ErrorKind, Problem, ProblemLog
from ..quantities.units import FOOT
from ..stations.bed import Bed
from ..stations.model import Station, Survey
from .alignment import comparable
from .pool import Pool, surveyed_pools

# Our choices, in metres.
_BURIED = 0.3  # the whole bed this far above the highest crest is no pool
_SUNKEN = 10.0  # nor is the whole survey this far below the lowest
_BANK_FREEBOARD = 0.3  # ground this far above the highest crest is bank, and should not move
_BANK_SHIFT = 0.05
_OVER_THE_BANKS = 1.0  # a crest this far above the whole survey is a slip
_OVER_A_BARE_BED = 4.0
_SPIKE = 0.5
_OVERHANG = 0.05  # share of the weir that may stand past the survey without a warning


def checked_surveys(station: Station) -> tuple[Station, list[Problem]]:
    """The station with its surveys made comparable, and what is wrong with any of them.

    Each is set against the weir of its own day, and the latest against the last weir too.
    """
    station, moved = comparable(station)
    log, last = ProblemLog(station.station_id, moved), station.latest_survey
    pools = {station.since: surveyed_pools(station)}
    for index, survey in enumerate(station.surveys):
        for weir in dict.fromkeys([station.on(survey.date), *[station] * (survey is last)]):
            if weir.since not in pools:
                pools[weir.since] = surveyed_pools(weir)
            pool = pools[weir.since][index]
            if pool.bed and _is_on_datum(survey.date, pool, pool.bed, log):
                _check_fit(survey.date, pool, pool.bed, log)
                _check_way_up(survey.date, pool, pool.bed, log)
        if not log.has_errors:
            _check_spike(survey, log)
    if last and not log.has_errors:
        _check_crests_stand_in_the_river(station, last, log)
        for earlier, later in zip(station.surveys, station.surveys[1:]):
            _check_banks(station, earlier, later, log)
    return station, list(dict.fromkeys(log.problems))


def _check_crests_stand_in_the_river(station: Station, survey: Survey, log: ProblemLog) -> None:
    """A survey that stops at the water's edge has no banks, and so may lie under a sound crest."""
    crest, top = max(station.crests, key=lambda each: each.level), float(survey.elevation.max())
    above = crest.level + station.gauge_zero - top
    ends = survey.bed.end_levels
    has_banks = min(ends) - survey.elevation.min() > _BANK_FREEBOARD
    if above > (_OVER_THE_BANKS if has_banks else _OVER_A_BARE_BED):
        log.error(
            "crests",
            "level",
            f"crest {crest.number} stands {above:.2f} m above both banks of the survey of "
            f"{survey.date}. Check its level and the survey's datum, or carry the survey up "
            "the banks.",
            kind=ErrorKind.CREST_ABOVE_BANKS,
        )


def is_near_crests(station: Station, levels: Array) -> bool:
    """Whether a bed with these levels, on the crests' datum, could be the weir's pool."""
    lowest, highest = extremes(levels)
    return _is_near(station, lowest - station.gauge_zero, highest - station.gauge_zero)


def _is_near(station: Station, lowest: float, highest: float) -> bool:
    """For a bed whose levels are on the gauge."""
    return lowest - station.levels[-1] <= _BURIED and station.levels[0] - highest <= _SUNKEN


def _is_on_datum(date: dt.date, pool: Pool, bed: Bed, log: ProblemLog) -> bool:
    station, (lowest, highest) = pool.station, extremes(bed.z)
    above, below = lowest - station.levels[-1], station.levels[0] - highest
    if not _is_near(station, lowest, highest):
        where = (
            f"{above:.2f} m above the highest" if above > 0 else f"{below:.2f} m below the lowest"
        )
        fits_in_feet = abs((lowest + station.gauge_zero) * FOOT - station.gauge_zero) < 3
        log.error(
            "sections",
            "elevation",
            f"the whole survey of {date} lies at least {where} crest. It seems to be on another "
            f"datum{', or in feet' if fits_in_feet else ''}: reduce it to the crests' datum.",
            kind=ErrorKind.OTHER_DATUM,
            date=date,
        )
        return False
    if below > 0:
        log.warn(
            "sections",
            "elevation",
            f"the whole survey of {date} lies below the lowest crest. "
            "Check its datum, and carry it up both banks.",
            kind=ErrorKind.SURVEY_BELOW_CREST,
            date=date,
        )
    return True


def _check_fit(date: dt.date, pool: Pool, bed: Bed, log: ProblemLog) -> None:
    left, right = pool.edges[0], pool.edges[-1]
    outside = 1 - (min(right, bed.x[-1]) - max(left, bed.x[0])) / (right - left)
    if outside > _OVERHANG:
        report = log.error if outside > 0.5 else log.warn
        report(
            "stations",
            "weir_start",
            f"the weir, from chainage {left:.1f} to {right:.1f} m, does not fit the survey of "
            f"{date}, from {bed.x[0]:.1f} to {bed.x[-1]:.1f} m. Check where the weir starts, "
            "the crests' "
            "widths and the units.",
            kind=ErrorKind.WEIR_DOES_NOT_FIT,
            date=date,
        )


def _check_way_up(date: dt.date, pool: Pool, bed: Bed, log: ProblemLog) -> None:
    """Depths that were taken for levels make a mound, which would pass for a pool full of silt."""
    floor = max(bed.z[0], bed.z[-1], pool.station.levels[-1]) + _BURIED
    if bed.z[bed.z.size // 2] <= floor:
        return
    if np.average((bed.z[1:] + bed.z[:-1]) / 2, weights=np.diff(bed.x)) > floor:
        log.warn(
            "sections",
            "elevation",
            f"the survey of {date} stands higher in the middle than at both ends, and above the "
            "crests. If its figures are depths, take them from the water's level.",
            kind=ErrorKind.UPSIDE_DOWN,
            date=date,
        )


def spike_in(survey: Survey) -> tuple[int, float] | None:
    """A lone point that stands off both its neighbours by more than the rest of the relief."""
    x, z = survey.chainage, survey.elevation
    if z.size < 5:
        return None
    from_left, from_right = z[1:-1] - z[:-2], z[1:-1] - z[2:]
    heights = np.minimum(np.abs(from_left), np.abs(from_right)) * (from_left * from_right > 0)
    at = int(heights.argmax()) + 1
    height = float(heights[at - 1])
    if height <= _SPIKE:
        return None
    is_steep = height > (x[at + 1] - x[at - 1]) / 2
    return (at, height) if is_steep or height > np.ptp(np.delete(z, at)) else None


def _check_spike(survey: Survey, log: ProblemLog) -> None:
    spike = spike_in(survey)
    if spike:
        log.warn(
            "sections",
            "elevation",
            f"the survey of {survey.date} has a spike of {spike[1]:.2f} m at chainage "
            f"{survey.chainage[spike[0]]:.1f} m. Check that point.",
            kind=ErrorKind.SPIKE,
            date=survey.date,
        )


def datum_shift(station: Station, first: Survey, second: Survey) -> float:
    """How far both banks have risen. Silt moves the bed; only a wrong datum moves both banks."""
    earlier, later = first.bed, second.bed
    x = np.minimum(np.maximum(later.x, earlier.x[0]), earlier.x[-1])
    before, after = earlier.top_at(x), later.top_at(x)
    on_bank = before > station.levels[-1] + station.gauge_zero + _BANK_FREEBOARD
    on_left = x < earlier.x[earlier.z.argmin()]
    on_left |= x == earlier.x[0]
    change, sides = after - before, []
    for side in (on_left, ~on_left):
        moves = as_list(change[on_bank & side])
        sides.append(median(moves) if moves else 0.0)
        if abs(sides[-1]) <= _BANK_SHIFT:
            return 0.0
    left, right = sides
    least = min(abs(left), abs(right))
    is_shift = left * right > 0 and abs(left - right) < least
    return (left + right) / 2 if is_shift else 0.0


def _check_banks(station: Station, earlier: Survey, later: Survey, log: ProblemLog) -> None:
    shift = datum_shift(station, earlier, later)
    if shift:
        log.warn(
            "sections",
            "elevation",
            f"both banks are about {abs(shift):.2f} m {'higher' if shift > 0 else 'lower'} "
            f"in the survey of {later.date} than in the one before. That suggests a shift of "
            "datum, not silt: check the benchmark before acting on this result.",
            kind=ErrorKind.DATUM_SHIFT,
            date=later.date,
        )
