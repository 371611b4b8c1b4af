"""Make a station's surveys comparable, and check that they can be believed.

Comparable surveys have one tape origin and one width. The methods are ours.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from ..model.arrays import Array, as_list, extremes
from ..model.bed import Bed
from ..model.errors import ErrorKind, Problem, ProblemLog
from ..model.station import Station
from ..model.survey import Survey
from ..model.units import FOOT
from .pool import Pool, surveyed_pools

# For aligning surveys.
_LEAST_MOVE = 0.5  # m, under which a tape's origin is as good as ever it is
_BANKS_AGREE = 0.15  # share of the move by which the two banks may differ
_LEAST_MISFIT = 0.08  # m between two beds, under which there is nothing to explain
_TRIALS = np.linspace(-0.4, 0.4, 81)  # moves, as shares of the width
_SAMPLES = np.linspace(0.01, 0.99, 60)

# For checking surveys: our choices, in metres.
_BURIED = 0.3  # the whole bed this far above the highest crest is no pool
_SUNKEN = 10.0  # nor is the whole survey this far below the lowest
_BANK_FREEBOARD = 0.3  # ground this far above the highest crest is bank, and should not move
_BANK_SHIFT = 0.05
_OVER_THE_BANKS = 1.0  # a crest this far above the whole survey is a slip
_OVER_A_BARE_BED = 4.0
_SPIKE = 0.5
_WHOLE_POOL = 0.9  # share of the weir's width that a survey must itself cover
_SAME_PEG = 0.02
_OVERHANG = 0.05  # share of the weir that may stand past the survey without a warning


def comparable(station: Station) -> tuple[Station, list[Problem]]:
    """Align a station's surveys and extend the short ones. Give a warning for each that moved."""
    if len(station.surveys) < 2:
        return station, []
    log = ProblemLog(station.station_id)
    surveys = _carried(station, _aligned(station, log))
    is_same = all(new is old for new, old in zip(surveys, station.surveys))
    return station if is_same else replace(station, surveys=tuple(surveys)), log.problems


def _aligned(station: Station, log: ProblemLog) -> list[Survey]:
    """Give the surveys on one tape origin, and warn of each that had to be moved."""
    surveys, crest = station.surveys, station.levels[-1] + station.gauge_zero
    steps = [
        0.0 if earlier.plan and later.plan else _bank_move(earlier.bed, later.bed, crest)
        for earlier, later in zip(surveys, surveys[1:])
    ]
    if not any(steps):
        return list(surveys)
    moves = np.cumsum([0.0, *steps])
    if station.weir_start is not None:
        # The origin to keep is that on which weir_start was measured: the weir stands in its river.
        rated = surveys.index(station.rated_survey or surveys[0])
        whole = _carried(station, _moved_back(surveys, moves))[rated]
        middles = np.mean(whole.bed.wet_edges(crest)) + moves
        off_centre = np.round(np.abs(middles - station.weir_start - station.width / 2), 1)
        moves -= moves[off_centre.argmin()]
    moves[np.abs(moves) < _LEAST_MOVE] = 0.0
    for survey, move in zip(surveys, moves):
        if move:
            log.warn(
                "sections",
                "chainage",
                f"both banks stand {abs(move):.1f} m further {'right' if move > 0 else 'left'} in "
                f"the survey of {survey.date}, as if its tape began elsewhere. It was aligned with "
                "the others.",
                kind=ErrorKind.ALIGNED,
                date=survey.date,
            )
    return _moved_back(surveys, moves)


def _moved_back(surveys: Sequence[Survey], moves: Array) -> list[Survey]:
    """Take each survey's move [m] off its chainages."""
    return [
        replace(s, chainage=np.round(s.chainage - m, 6)) if m else s for s, m in zip(surveys, moves)
    ]


def _bank_move(earlier: Bed, later: Bed, crest: float) -> float:
    """Give how far both banks have moved to the right together [m], or zero.

    Silt moves them in opposite directions, or not at all.
    """
    top = min(*earlier.end_levels, *later.end_levels)
    if top < crest + 0.1:
        return 0.0
    # Two levels, for a flat bank's edge at any one level is lost in the noise of the survey.
    levels = crest + (top - crest) * np.array([0.4, 0.8])
    moves = np.subtract(later.wet_edges(levels[0]), earlier.wet_edges(levels[0]))
    if np.abs(moves).min() < _LEAST_MOVE:
        return 0.0
    moves = np.append(moves, np.subtract(later.wet_edges(levels[1]), earlier.wet_edges(levels[1])))
    move = float(np.median(moves))
    is_one_move = np.abs(moves - move).max() <= _BANKS_AGREE * abs(move) + 0.1
    return move if is_one_move and abs(move) >= _LEAST_MOVE else 0.0


def _carried(station: Station, surveys: list[Survey]) -> list[Survey]:
    """Extend each end that lies under water by the nearest survey in time that reaches further."""
    water, carried = station.max_stage + station.gauge_zero, []
    for survey in surveys:
        bed = own = survey.bed
        others = surveys if min(bed.end_levels) < water else []
        for other in sorted(others, key=lambda other: abs(other.date - survey.date))[1:]:
            left, right = (level < water for level in bed.end_levels)
            if not left and not right:
                break
            bed = bed.carried(other.bed, left, right)
        ends = float(own.x[0]), float(own.x[-1])
        whole = replace(survey, chainage=bed.x, elevation=bed.z, own_ends=ends)
        carried.append(survey if bed is own else whole)
    return carried


def better_placed(earlier: Survey, later: Survey) -> tuple[str, Survey] | None:
    """Give the later survey "moved" or "reversed", if it then fits the earlier far better."""
    if earlier.plan and later.plan:
        return None
    first, last = later.chainage[0], later.chainage[-1]
    x = first + (last - first) * _SAMPLES
    levels, old = np.interp(x, later.chainage, later.elevation), earlier.bed

    def misfit(places: Array) -> Array:
        """Give the scatter of the change in level, where both reach. Uniform silt has none."""
        is_shared = (places >= old.x[0]) & (places <= old.x[-1])
        change = (levels - np.interp(places, old.x, old.z)) * is_shared
        count = np.maximum(is_shared.sum(axis=-1), 1)
        spread = (change**2).sum(axis=-1) / count - (change.sum(axis=-1) / count) ** 2
        return np.where(count > 0.6 * x.size, np.sqrt(np.maximum(spread, 0.0)), np.inf)

    as_given = float(misfit(x))
    if as_given < _LEAST_MISFIT:
        return None
    if misfit(first + last - x) < as_given / 3:
        chainage = (first + last - later.chainage)[::-1]
        return "reversed", replace(later, chainage=chainage, elevation=later.elevation[::-1])
    moves = (last - first) * _TRIALS
    misfits = misfit(x - moves[:, None])
    move = float(moves[misfits.argmin()])
    if misfits.min() < as_given / 3 and abs(move) >= 2 * _LEAST_MOVE:
        return "moved", replace(later, chainage=later.chainage - move)
    return None


def checked_surveys(station: Station) -> tuple[Station, list[Problem]]:
    """Give the station with its surveys made comparable, and what is wrong with any of them.

    Each is set against the weir of its own day, and the latest against the last weir too.
    """
    station, moved = comparable(station)
    log, last = ProblemLog(station.station_id, moved), station.latest_survey
    pools = {station.since: surveyed_pools(station)}
    for index, survey in enumerate(station.surveys):
        weirs = [station.on(survey.date)]
        if survey is last:
            weirs.append(station)
        for weir in dict.fromkeys(weirs):
            if weir.since not in pools:
                pools[weir.since] = surveyed_pools(weir)
            pool = pools[weir.since][index]
            if pool.bed and _is_on_datum(survey.date, pool, pool.bed, log):
                _check_fit(survey.date, pool, pool.bed, log)
                _check_extent(survey, pool, log)
                _check_way_up(survey.date, pool, pool.bed, log)
        if not log.has_errors:
            _check_spike(survey, log)
    if last and not log.has_errors:
        _check_crests_stand_in_the_river(station, last, log)
        for earlier, later in zip(station.surveys, station.surveys[1:]):
            _check_banks(station, earlier, later, log)
    return station, list(dict.fromkeys(log.problems))


def _check_crests_stand_in_the_river(station: Station, survey: Survey, log: ProblemLog) -> None:
    """Log an error if the highest crest stands far above the whole survey.

    A survey that stops at the water's edge has no banks, and so may lie under a sound crest.
    """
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
    """Tell whether a bed with these levels, on the crests' datum, could be the weir's pool."""
    lowest, highest = extremes(levels)
    return _is_near(station, lowest - station.gauge_zero, highest - station.gauge_zero)


def _is_near(station: Station, lowest: float, highest: float) -> bool:
    """Tell whether a bed between these levels, on the gauge, could be the weir's pool."""
    return lowest - station.levels[-1] <= _BURIED and station.levels[0] - highest <= _SUNKEN


def _is_on_datum(date: dt.date, pool: Pool, bed: Bed, log: ProblemLog) -> bool:
    """Tell whether a survey seems to be on the crests' datum, and log any doubt of it."""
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
    """Log a weir that stands past the ends of the survey: an error if over half of it does."""
    left, right = pool.edges[0], pool.edges[-1]
    outside = 1 - (min(right, bed.x[-1]) - max(left, bed.x[0])) / (right - left)
    if outside > _OVERHANG:
        report = log.error if outside > 0.5 else log.warn
        report(
            "stations",
            "weir_start",
            f"the weir, from chainage {left:.1f} to {right:.1f} m, does not fit the survey of "
            f"{date}, from {bed.x[0]:.1f} to {bed.x[-1]:.1f} m. Check where the weir starts, "
            "the crests' widths and the units.",
            kind=ErrorKind.WEIR_DOES_NOT_FIT,
            date=date,
        )


def _check_extent(survey: Survey, pool: Pool, log: ProblemLog) -> None:
    """Warn if much of the bed in front of the weir is known only from another survey."""
    if survey.own_ends is None:
        return
    (first, last), left, right = survey.own_ends, pool.edges[0], pool.edges[-1]
    covered = max(min(right, last) - max(left, first), 0.0)
    if covered < _WHOLE_POOL * (right - left):
        log.warn(
            "sections",
            "chainage",
            f"the survey of {survey.date} covers only {covered:.1f} m of the {right - left:.1f} m "
            "in front of the weir. Survey the whole width.",
            kind=ErrorKind.PART_SURVEYED,
            date=survey.date,
        )


def _check_way_up(date: dt.date, pool: Pool, bed: Bed, log: ProblemLog) -> None:
    """Warn of a survey that seems to be upside down.

    Depths that were taken for levels make a mound, which would pass for a pool full of silt.
    """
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
    """Find a lone point that stands off both its neighbours, and give its index and height [m].

    It must be steep, or stand off by more than the relief of the rest.
    """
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
    """Give how far both banks have risen between two surveys [m], or zero.

    Silt moves the bed; only a wrong datum moves both banks. On a steep bank an error of position
    also looks like a change of level, so ends that have kept their levels rule a shift out.
    """
    earlier, later = first.bed, second.bed
    is_carried = first.own_ends or second.own_ends
    if not is_carried and np.allclose(earlier.end_levels, later.end_levels, 0, _SAME_PEG):
        return 0.0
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
    """Warn if the datum seems to have shifted between two surveys."""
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
