"""The pool in front of a weir: the bed, divided among the crests."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array, as_list, band_of
from ..model.bed import STILL_WATER, AreaCurve, Bed, Strips, capped_curve
from ..model.caching import cached_property
from ..model.crests import Crest
from ..model.errors import ErrorKind, station_error
from ..model.station import Station
from ..model.survey import Survey
from ..model.units import LEVEL_DECIMALS
from ..model.vocabulary import PoolRule

_LEAST_FLOODPLAIN = 10.0  # m


class Overtopped(NamedTuple):
    """The pool at each stage: Ap [m2], Pe [m] and the flowing crests' width-weighted mean level."""

    ap: Array
    pe: Array
    mean_level: Array


@dataclass(frozen=True, eq=False)
class Pool:
    """The bed in front of a station's weir, with its levels on the gauge.

    ``edges`` are the chainages between which each crest's bay lies.

    ``bed`` is None for a crest that is rated without a pool; its measures are then NaN.
    """

    station: Station
    bed: Bed | None
    edges: tuple[float, ...]
    is_surveyed: bool

    @property
    def strips(self) -> list[tuple[float, float]]:
        """Each crest's share of the section. The two end strips run on to the banks."""
        edges = (-np.inf, *self.edges[1:-1], np.inf)
        return list(zip(edges, edges[1:]))

    @property
    def spans(self) -> list[tuple[float, float]]:
        """The chainages of each crest's own ends."""
        cuts = _strips_of(self.station, self.edges)[1]
        return list(zip(cuts[::3], cuts[1::3]))

    @cached_property
    def _areas_below_crests(self) -> list[float]:
        """For each crest's strip: the area left of its own width, over that, and right of it."""
        levels, cuts = _strips_of(self.station, self.edges)
        return self.bed.strip_areas(levels, cuts) if self.bed else [np.nan] * len(levels)

    @cached_property
    def _below_crests(self) -> AreaCurve | None:
        """The area curve of the pool, with each strip filled no higher than its crest."""
        levels, cuts = _strips_of(self.station, self.edges)
        return capped_curve(Strips(self.bed.x, self.bed.z, levels, cuts)) if self.bed else None

    @cached_property
    def strip_areas(self) -> list[float]:
        """The area [m2] of each crest's strip, below that crest."""
        areas = self._areas_below_crests
        return [sum(areas[first : first + 3]) for first in range(0, len(areas), 3)]

    @cached_property
    def depths(self) -> list[float]:
        """P of each crest [m]: the mean depth of the bed below it, across its own width."""
        pairs = zip(self._areas_below_crests[1::3], self.station.crests)
        return [round(area / crest.width, LEVEL_DECIMALS) for area, crest in pairs]

    @property
    def low_depth(self) -> float:
        """P of the lowest crest [m]; of several, the deepest."""
        pairs = zip(self.depths, self.station.crests)
        return max(depth for depth, crest in pairs if crest.level == self.station.levels[0])

    @cached_property
    def channel_widths(self) -> list[float]:
        """B of each crest [m]; a lone crest's channel is the surveyed pool at its level."""
        crests = self.station.crests
        if len(crests) == 1 and self.bed and not crests[0].approach_width:
            left, right = self.bed.wet_edges(crests[0].level)
            return [max(right - left, crests[0].width)]
        return [crest.approach_width or crest.width for crest in crests]

    @cached_property
    def ap(self) -> float:
        """Ap [m2] with every crest overtopped."""
        return sum(self.strip_areas)

    @property
    def pe(self) -> float:
        """Pe [m] with every crest overtopped."""
        return self.ap / self.station.width

    @cached_property
    def _whole_section(self) -> AreaCurve:
        return self.bed.area_curve if self.bed else STILL_WATER

    @cached_property
    def section(self) -> AreaCurve:
        """The area curve of the approach, without the water that is outside the banks."""
        return self._whole_section.walled_above(self.bank)

    @cached_property
    def bays(self) -> list[AreaCurve]:
        """The area curve of each crest's bay.

        Behind dividing walls, even an end bay lies between its own walls (ISO B.2.2.2).
        """
        bounds = zip(self.edges, self.edges[1:]) if self.station.has_bays else self.strips
        return [self.bed.between(*s).area_curve if self.bed else STILL_WATER for s in bounds]

    @cached_property
    def bank(self) -> float:
        """The stage above which water passes beside the weir; infinite if none is known.

        Without bank_level, it is where the survey's wet width more than doubles within 0.1 m.
        """
        station, section = self.station, self._whole_section
        if station.bank is not None:
            return station.bank
        least = max(station.width, _LEAST_FLOODPLAIN)
        narrowest = section.widths[section.levels[1:].searchsorted(station.levels[-1] - 1e-6)]
        if section.widths[-1] - narrowest <= max(narrowest, least):
            return np.inf
        levels = section.levels[section.levels >= station.levels[-1]]
        below, above = (section.at(levels + rise)[1] for rise in (-1e-6, 0.1))
        jumps = above - below > np.maximum(below, least)
        return float(levels[jumps].min(initial=np.inf))

    @cached_property
    def overflows(self) -> list[Bed]:
        """The lines over which water passes beside the weir: the ground, or the flank walls."""
        if self.bed is None or not self.is_surveyed or np.isinf(self.bank):
            return []
        left, right = self.edges[0], self.edges[-1]
        if self.station.bank is None:
            # Nothing is known of the walls between the weir and its banks.
            wet = self.bed.wet_edges(self.bank - 1e-6)
            left, right = min(left, wet[0]), max(right, wet[1])
        line = self.bed.merged(self.bed.flat(self.bank), np.maximum)
        return [line.between(-np.inf, left), line.between(right, np.inf)]

    @cached_property
    def tailwater_bed(self) -> float:
        """The level of the bed downstream, on the gauge; -inf with no pool.

        It is the station's own, or else the mean bed of its deepest known pool.
        """
        station = self.station
        if station.tailwater_bed is not None:
            return station.tailwater_bed
        widths = [crest.width for crest in station.crests]
        levels = np.array([crest.level for crest in station.crests])
        built = [np.nan if c.pool_depth is None else c.pool_depth for c in station.crests]
        depths = np.array([built, self.depths, *_surveyed_depths(station, self.edges)])
        beds = np.average(levels - depths, axis=1, weights=widths)
        return min(*beds[np.isfinite(beds)], station.levels[0]) if self.bed else -np.inf

    def lowered(self, depth: float) -> Pool:
        """Give this pool with its whole bed lower by ``depth`` [m]."""
        return self.with_bed(Bed(self.bed.x, self.bed.z - depth)) if self.bed else self

    @property
    def lower_end(self) -> float:
        """The stage above which the survey ends under water."""
        if self.bed is None or not self.is_surveyed:
            return np.inf
        return min(self.bed.end_levels)

    @cached_property
    def _by_levels_flowing(self) -> tuple[Array, Array, Array, Array]:
        """The crest levels; then Ap, Pe and the mean level with none, one, two... overtopped."""
        levels, rows = self.station.levels, [(0 * self.ap, 0 * self.ap, 0.0)]  # NaN with no bed
        for top in levels:
            width = ap = moment = 0.0
            for crest, area in zip(self.station.crests, self.strip_areas):
                if crest.level <= top:
                    width, ap = width + crest.width, ap + area
                    moment += crest.width * crest.level
            rows.append((ap, ap / width, moment / width))
        ap_of, pe_of, mean_level_of = np.array(rows).T
        return np.array(levels), ap_of, pe_of, mean_level_of

    def overtopped(self, stage: Array) -> Overtopped:
        """Measure the pool at each stage, by the station's pool rule (WRC 15.1 and 12.3.1)."""
        levels, *tables = self._by_levels_flowing
        flowing = band_of(levels, stage)
        ap, pe, mean_level = (table.take(flowing) for table in tables)
        if self.station.pool_rule == PoolRule.FULL_WIDTH and self._below_crests:
            ap = self._below_crests.at(np.minimum(stage, levels[-1]))[0]
            pe = ap / self.station.width
        return Overtopped(ap, pe, mean_level)

    def by_method(self, variant: Station) -> Pool:
        """Give this pool at the same weir, rated by another method or formula."""
        return Pool(variant, self.bed, self.edges, self.is_surveyed)

    def with_bed(self, bed: Bed) -> Pool:
        return Pool(self.station, bed, self.edges, self.is_surveyed)


@lru_cache(maxsize=4)
def _strips_of(station: Station, edges: tuple[float, ...]) -> tuple[tuple[float, ...], ...]:
    """Give the levels of the pool's strips, three to a crest, and the chainages between them.

    A station's pools all have the same.
    """
    bays = zip(edges, edges[1:], station.crests)
    ends = [(a, (a + b - crest.width) / 2, (a + b + crest.width) / 2) for a, b, crest in bays]
    levels = [crest.level for crest in station.crests for _ in range(3)]
    return tuple(levels), tuple(chain.from_iterable(ends))[1:]


@lru_cache(maxsize=4)
def _surveyed_depths(station: Station, edges: tuple[float, ...]) -> list[list[float]]:
    """Give each crest's P in each survey. It is cached, since every pool of a station asks."""
    return [Pool(station, _bed_of(station, each), edges, True).depths for each in station.surveys]


def _bed_of(station: Station, survey: Survey) -> Bed:
    """Give a survey's bed, with its levels on the gauge."""
    return Bed(survey.chainage, (survey.elevation - station.gauge_zero).round(LEVEL_DECIMALS))


def weir_start(station: Station) -> float:
    """Give the chainage of the weir's left end.

    It is the station's own, or else that which centres the weir on its rated survey.
    """
    if station.weir_start is not None:
        return station.weir_start
    if station.rated_survey is None:
        return 0.0
    left, right = _bed_of(station, station.rated_survey).wet_edges(station.levels[-1])
    return (left + right - sum(_bay_width(c, station.has_bays) for c in station.crests)) / 2


def _bay_width(crest: Crest, has_own_approach: bool) -> float:
    return (crest.approach_width if has_own_approach else None) or crest.width


def surveyed_pools(station: Station) -> list[Pool]:
    """Make a pool for each survey; with none, the one that the crests' pool_depth describes."""
    if not station.surveys:
        return [_design_pool(station)]
    widths = [_bay_width(crest, station.has_bays) for crest in station.crests]
    edges = tuple(accumulate([weir_start(station), *widths]))
    return [Pool(station, _bed_of(station, survey), edges, True) for survey in station.surveys]


def as_built_pool(station: Station, surveyed: Pool) -> Pool | None:
    """Make the pool that the crests' pool_depth describes, between the banks of a later survey.

    Give None unless every crest has a pool_depth.
    """
    if any(crest.pool_depth is None for crest in station.crests):
        return None
    if surveyed.bed is None or not surveyed.is_surveyed:
        return _design_pool(station)
    floors = [crest.level - (crest.pool_depth or 0.0) for crest in station.crests]
    built = Bed(np.repeat(surveyed.edges, 2)[1:-1], np.repeat(floors, 2))
    return Pool(station, built.extended_by(surveyed.bed), surveyed.edges, is_surveyed=False)


def _design_pool(station: Station) -> Pool:
    """Make a pool from the crests' pool_depth alone; with no bed, if the rating needs none."""
    edges = np.cumsum([0.0, *(_bay_width(crest, True) for crest in station.crests)])
    floors = [c.level - c.pool_depth for c in station.crests if c.pool_depth is not None]
    if len(floors) == len(station.crests):
        bed = Bed(np.repeat(edges, 2)[1:-1], np.repeat(floors, 2))
        return Pool(station, bed, tuple(as_list(edges)), False)
    if station.depends_on_pool:
        text = "the station has no survey. Add one, or give every crest its pool depth."
        raise station_error(station.station_id, "crests", "pool_depth", text, ErrorKind.MISSING)
    return Pool(station, None, tuple(as_list(edges)), False)
