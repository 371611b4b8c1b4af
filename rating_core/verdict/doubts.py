"""Look for faults of the data that could account for a verdict. The methods are ours.

Each suspected fault of a survey is mended on a copy of the station, which is then judged again. An
agency's table is tested for whether it is on this gauge, and in these units.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..hydraulics.bulk import exact_discharge
from ..hydraulics.pool import Pool, surveyed_pools
from ..hydraulics.survey_checks import better_placed, datum_shift, spike_in
from ..hydraulics.survey_noise import is_within_noise
from ..model.errors import ErrorKind, StationError
from ..model.station import Station
from ..model.survey import Survey
from ..model.vocabulary import RatingSource, Reason, Severity, Status
from ..rating.drift import percents_from
from ..rating.history import RatingHistory
from .evidence import Evidence
from .findings import Finding, finding, from_warning

_SURE_SHIFT = 0.10  # m of both banks, which noise does not cause
_LEAST_MOVE = 0.25  # m of the weir along the section
_STARTS = 201

# For the tests of an agency's table.
_OTHER_UNIT = 3.0  # times the flow, or its inverse: no weir drifts so far
_FITS = 4.0  # % at most rows, once the table is moved
_LEAST_OFFSET = 0.01  # m


@dataclass(frozen=True)
class Doubt:
    """A suspected fault. It ``decides`` if the verdict cannot be trusted until it is settled."""

    finding: Finding
    decides: bool


def doubts_of(evidence: Evidence) -> list[Doubt]:
    """List the doubts of a station's surveys, and of the weir's position in them."""
    if not evidence.history.station.depends_on_pool:
        return []
    suspects = _suspects(evidence.history)
    doubts = [Doubt(found, _changes_verdict(evidence, mended)) for found, mended in suspects]
    return [*doubts, *_misfit(evidence), *_position(evidence)]


def _changes_verdict(evidence: Evidence, mended: Station) -> bool:
    try:
        other = Evidence(RatingHistory(mended, evidence.history.day), evidence.thresholds)
        return other.outcome.status != evidence.outcome.status
    except StationError:
        return False


def _suspects(history: RatingHistory) -> Iterator[tuple[Finding, Station]]:
    """Yield each suspected fault of the surveys, with the station as it would be once mended."""
    station, surveys = history.station, history.station.surveys
    warnings = {(problem.kind, problem.date): problem for problem in history.warnings}

    def with_surveys(changed: dict[int, Survey]) -> Station:
        return replace(station, surveys=tuple(changed.get(i, s) for i, s in enumerate(surveys)))

    for index, survey in enumerate(surveys):
        spike = spike_in(survey) if (ErrorKind.SPIKE, survey.date) in warnings else None
        if spike:
            x, z = (np.delete(points, spike[0]) for points in (survey.chainage, survey.elevation))
            smooth = replace(survey, chainage=x, elevation=z)
            yield (
                from_warning(warnings[ErrorKind.SPIKE, survey.date]),
                with_surveys({index: smooth}),
            )
    shifts = {
        index: datum_shift(station, surveys[index - 1], survey)
        for index, survey in enumerate(surveys)
        if (ErrorKind.DATUM_SHIFT, survey.date) in warnings and index
    }
    shifts = {
        index: shift
        for index, shift in shifts.items()
        if abs(shift) >= _SURE_SHIFT or not is_within_noise(*history.pools[index - 1 : index + 1])
    }
    if shifts:
        rises = np.cumsum([shifts.get(index, 0.0) for index in range(len(surveys))])
        level = {i: replace(s, elevation=s.elevation - rises[i]) for i, s in enumerate(surveys)}
        last = warnings[ErrorKind.DATUM_SHIFT, surveys[max(shifts)].date]
        yield from_warning(last), with_surveys(level)
    placed = better_placed(*surveys[-2:]) if surveys[1:] else None
    if placed:
        kind, better = placed
        move = abs(better.chainage[0] - surveys[-1].chainage[0])
        found = finding(kind, Severity.CAUTION, station.station_id, date=better.date, move=move)
        yield found, with_surveys({len(surveys) - 1: better})


def _misfit(evidence: Evidence) -> Iterator[Doubt]:
    """Yield a doubt of each survey in use that misses part of the pool, or is upside down.

    Such a survey earns no green. Nor can it blame the pool if it leaves a crest with none.
    """
    history, basis, outcome = evidence.history, evidence.history.basis, evidence.outcome
    used = history.dates[-1:] + (
        [history.dates[basis.survey]] if basis and basis.survey is not None else []
    )
    is_calm = outcome.status in (Status.OK, Status.WATCH)
    for problem in (each for each in history.warnings if each.date in used):
        if problem.kind in (ErrorKind.WEIR_DOES_NOT_FIT, ErrorKind.UPSIDE_DOWN):
            blames_pool = outcome.reason in (Reason.SHALLOW, Reason.POOL)
            yield Doubt(from_warning(problem), is_calm or blames_pool)
        elif problem.kind == ErrorKind.PART_SURVEYED:
            # A stored table does not rest on the older survey.
            matters = problem.date == used[0] or not (basis and basis.is_stored)
            yield Doubt(from_warning(problem), is_calm and matters)


def _position(evidence: Evidence) -> Iterator[Doubt]:
    """Yield a doubt if the weir's position in the section is a guess, and it matters.

    A weir that was centred, for want of its position, may as well face the deepest water.
    """
    history, limits = evidence.history, evidence.thresholds
    station = history.station
    if station.weir_start is not None or station.rated_survey is None:
        return
    rated = history.pools[station.surveys.index(station.rated_survey)]
    start, centred = _deepest_start(rated), rated.edges[0]
    if abs(start - centred) < _LEAST_MOVE:
        return
    moved, stages = replace(station, weir_start=start), history.stages.within(np.empty(0))
    index = evidence.judged
    flows = (
        exact_discharge(pools[index], stages) for pools in (history.pools, surveyed_pools(moved))
    )
    size = float(np.nan_to_num(np.abs(percents_from(*flows))).max())
    decides = size >= limits.recalibrate or (
        (size >= limits.watch or evidence.is_shallow) and _changes_verdict(evidence, moved)
    )
    if decides or size >= limits.watch:
        effect = f"flows differ by up to {size:.0f} %" if size >= 1 else "the verdict changes"
        figures = {"size": size, "effect": effect, "start": start, "centred": centred}
        yield Doubt(finding("position", Severity.CAUTION, station.station_id, **figures), decides)


def _deepest_start(pool: Pool) -> float:
    """Find the start with the most water in front of the weir; of equals, the nearest its own."""
    bed, crest, own = pool.bed, pool.station.levels[-1], pool.edges[0]
    width = pool.edges[-1] - own
    left, right = bed.wet_edges(crest) if bed else (own, own)
    if bed is None or right - left <= width:
        return own
    x = np.union1d(bed.x, np.linspace(left, right, _STARTS))
    after, before = (np.maximum(crest - level, 0.0) for level in reversed(bed.levels_at(x)))
    areas = np.append(0.0, np.cumsum(np.diff(x) * (after[:-1] + before[1:]) / 2))
    starts = np.clip(np.concatenate([[own], x, x - width]), left, right - width)
    facing = np.interp(starts + width, x, areas) - np.interp(starts, x, areas)
    # Noise alone makes one stretch of a level bed the deepest, but not by this much.
    if facing[0] >= 0.97 * facing.max():
        return own
    best = starts[facing >= facing.max() - 1e-9]
    return float(best[np.abs(best - own).argmin()])


def table_doubts(evidence: Evidence) -> list[Doubt]:
    """List the doubts of the datum and the units of an agency's table that is in force."""
    history, basis, drift = evidence.history, evidence.history.basis, evidence.drift
    table, station_id = history.station.agency_rating, history.station.station_id
    if basis is None or basis.source != RatingSource.AGENCY or table is None or drift is None:
        return []
    if drift.pct is not None and drift.counted_size < evidence.thresholds.watch:
        return []
    if evidence.changes or (drift.stages.size and drift.pct is None):
        return []
    offset = _offset(evidence)
    ratios = 1 + drift.percents[np.isfinite(drift.percents)] / 100
    factor = float(np.median(ratios)) if ratios.size else 1.0
    if offset:
        figures = {"offset": abs(offset), "sense": "lower" if offset > 0 else "higher"}
        # A table that has rows here is in use as it stands, and so the record really is out.
        return [
            Doubt(
                finding("table_datum", Severity.CAUTION, station_id, **figures), drift.pct is None
            )
        ]
    if drift.pct is None:
        first, last = table.stage[[0, -1]]
        return [
            Doubt(
                finding("table_elsewhere", Severity.CAUTION, station_id, first=first, last=last),
                True,
            )
        ]
    if not 1 / _OTHER_UNIT < factor < _OTHER_UNIT:
        return [Doubt(finding("table_units", Severity.CAUTION, station_id, factor=factor), True)]
    return []


def _offset(evidence: Evidence) -> float:
    """Give how far the table's stages lie above the weir's, if that alone explains it; else 0."""
    history, table = evidence.history, evidence.history.station.agency_rating
    if table is None:
        return 0.0
    matching = history.latest.stage(table.discharge)
    rows = np.flatnonzero((table.discharge > 0) & (matching >= history.stages.low))
    if rows.size < 4:
        return 0.0
    # The low rows tell an offset best, for the pool and the formula move them least.
    low = rows[: max(rows.size // 3, 2)]
    offset = float(np.median(table.stage[low] - matching[low]))

    def misfit(by: float) -> float:
        flows = history.latest.discharge(table.stage[rows] - by)
        percents = np.nan_to_num(np.abs(percents_from(table.discharge[rows], flows)), nan=100.0)
        return float(np.quantile(percents, 0.9))

    fits = abs(offset) >= _LEAST_OFFSET and misfit(offset) < min(_FITS, misfit(0.0) / 2)
    return offset if fits else 0.0
