"""Make a station's surveys comparable: one tape origin, and one width. The methods are ours."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..numerics.arrays import Array
from ..problems.errors import ErrorKind, Problem, ProblemLog
from ..stations.bed import Bed
from ..stations.model import Station, Survey

_LEAST_MOVE = 0.5  # m, under which a tape's origin is as good as ever it is
_BANKS_AGREE = 0.15  # share of the move by which the two banks may differ
_LEAST_MISFIT = 0.08  # m between two beds, under which there is nothing to explain
_TRIALS = np.linspace(-0.4, 0.4, 81)  # moves, as shares of the width
_SAMPLES = np.linspace(0.01, 0.99, 60)


def comparable(station: Station) -> tuple[Station, list[Problem]]:
    """The station with its surveys aligned and carried on, and a warning for each that moved."""
    if len(station.surveys) < 2:
        return station, []
    log = ProblemLog(station.station_id)
    surveys = _carried(station, _aligned(station, log))
    is_same = all(new is old for new, old in zip(surveys, station.surveys))
    return station if is_same else replace(station, surveys=tuple(surveys)), log.problems


def _aligned(station: Station, log: ProblemLog) -> list[Survey]:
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
    return [
        replace(s, chainage=np.round(s.chainage - m, 6)) if m else s for s, m in zip(surveys, moves)
    ]


def _bank_move(earlier: Bed, later: Bed, crest: float) -> float:
    """How far both banks have moved to the right together; silt moves them apart, or not at all."""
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
    """An end that lies under water goes on as the nearest survey in time that reaches further."""
    water, carried = station.max_stage + station.gauge_zero, []
    for survey in surveys:
        bed = own = survey.bed
        others = surveys if min(bed.end_levels) < water else []
        for other in sorted(others, key=lambda other: abs(other.date - survey.date))[1:]:
            left, right = (level < water for level in bed.end_levels)
            if not left and not right:
                break
            bed = bed.carried(other.bed, left, right)
        carried.append(survey if bed is own else replace(survey, chainage=bed.x, elevation=bed.z))
    return carried


def better_placed(earlier: Survey, later: Survey) -> tuple[str, Survey] | None:
    """The later survey "moved" or "reversed", if its shape then fits the earlier far better."""
    if earlier.plan and later.plan:
        return None
    first, last = later.chainage[0], later.chainage[-1]
    x = first + (last - first) * _SAMPLES
    levels, old = np.interp(x, later.chainage, later.elevation), earlier.bed

    def misfit(places: Array) -> Array:
        """The scatter of the change in level, where both reach; even silt has none."""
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
