"""Compute the discharge of readings on one pool, by its rating or by the exact formula."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..hydraulics.band import MARGINS
from ..hydraulics.floods import RiverFlow, has_floods, river_flow
from ..hydraulics.flow import Flow, exact_flow
from ..hydraulics.iso_uncertainty import uncertainty
from ..hydraulics.levels import Levels
from ..model.arrays import Array
from ..model.flags import FLAG_TYPE, Flag, has_flag, no_flags
from .curve import CalibratedRating, Rating

DETAIL_COLUMNS = ("ap_m2", "pe_m", "he_m", "he_pe", "cv")
ISO_COLUMN = "iso_pct"


@dataclass(frozen=True, eq=False)
class Discharges:
    """Q [m3/s], `Band.margins` [%] and flags for each reading; ``details`` by column name."""

    discharge: Array
    margins: Array
    flags: Array
    details: dict[str, Array] = field(default_factory=dict)

    @property
    def uncertainty(self) -> Array:
        return self.margins[0]

    @classmethod
    def blank(cls, size: int) -> Discharges:
        """Make so many rows, with no values and no flags."""
        return cls(np.full(size, np.nan), _no_band(size), no_flags(size))

    def fill(self, rows: Array, part: Discharges) -> None:
        """Copy ``part`` into these rows, in place."""
        self.discharge[rows], self.margins[:, rows] = part.discharge, part.margins
        self.flags[rows] = part.flags
        for name, values in part.details.items():
            if name not in self.details:
                self.details[name] = np.full(self.discharge.size, np.nan)
            self.details[name][rows] = values

    def towards(self, other: Discharges, share: Array) -> Discharges:
        """Give the values ``share`` of the way to another pool's, with the flags of both."""

        def mix(own: Array, others: Array) -> Array:
            return np.where(share > 0, own + share * (others - own), own)

        return Discharges(
            mix(self.discharge, other.discharge),
            mix(self.margins, other.margins),
            self.flags | other.flags * (share > 0),
            {name: mix(values, other.details[name]) for name, values in self.details.items()},
        )


def rate_readings(
    rating: Rating, levels: Levels, exact: bool = False, details: bool = False, *, band: bool = True
) -> Discharges:
    """Give the discharge, the margins and the flags of each reading.

    Readings that the tailwater reduces, or with several bays, take the formula. The band is most of
    the work. Without ``band``, the margins are not to be used.
    """
    stage = levels.stage
    if levels.is_stage_alone and not exact and not details:
        discharge, flags = rating.look_up(stage)
        return Discharges(discharge, rating.margins(stage) if band else _no_band(stage.size), flags)
    if isinstance(rating, CalibratedRating):
        return _calibrated(rating, levels, exact, details, band)
    weir = exact_flow(rating.pool, levels, is_bridged=not exact)
    result = Discharges.blank(stage.size)
    result.details.update(_details(weir) if details else {})
    is_reduced = has_flag(weir.flags, Flag.SUBMERGED | Flag.DROWNED)
    is_one_gauge = np.isnan([np.full(stage.size, np.nan), *levels.bay_stages.values()]).all(axis=0)
    # A level that was read downstream outranks the tailwater curve, which the rating has in it.
    is_read_below = levels.are_read_downstream & has_floods(rating.pool)
    is_rated = is_one_gauge & ~is_reduced & ~is_read_below
    rated, others = np.flatnonzero(is_rated), np.flatnonzero(~is_rated)
    result.fill(rated, rate_readings(rating, Levels(stage[rated]), band=band))
    if exact:
        is_solved = levels.is_stage_alone and not others.size
        flow = RiverFlow(weir) if is_solved else river_flow(rating.pool, Levels(stage[rated]))
        result.discharge[rated], result.flags[rated] = flow.discharge, flow.flags
    if others.size:
        part = weir.varied(weir.pool, levels.take(others)) if rated.size else weir
        flow = RiverFlow(part, not exact)
        margins = flow.margins if band else _no_band(others.size)
        result.fill(others, Discharges(flow.discharge, margins, flow.flags))
    if not exact:
        _follow_bridges(rating, stage, result, np.flatnonzero(~is_rated & is_one_gauge))
    return result


def _no_band(size: int) -> Array:
    return np.full((MARGINS, size), np.nan)


def _calibrated(
    rating: CalibratedRating, levels: Levels, exact: bool, details: bool, band: bool
) -> Discharges:
    """Rate the readings by the hydraulic rating, and apply the correction.

    The band is the calibrated one, with all that the levels besides the stage add to the formula's.
    """
    shifted = levels.stage + rating.correction.shift
    hydraulic = replace(levels, stage=shifted)
    found = rate_readings(rating.hydraulic, hydraulic, exact, details, band=band)
    flow = found.discharge * rating.correction.factor_at(shifted)
    if not band:
        return replace(found, discharge=flow)
    added = np.maximum(
        found.margins**2 - np.nan_to_num(rating.hydraulic.margins(shifted)) ** 2, 0.0
    )
    margins = np.sqrt(np.nan_to_num(rating.margins(levels.stage)) ** 2 + added)
    return replace(found, discharge=flow, margins=margins)


def _follow_bridges(rating: Rating, stage: Array, result: Discharges, rows: Array) -> None:
    """Scale the flows at bridged stages, in place, to follow the rating.

    Where the rating bridges a step, the tailwater must reduce that flow, not the formula's.
    """
    bridged = rows[has_flag(rating.flags(stage[rows]), Flag.BRIDGED)]
    with np.errstate(all="ignore"):
        share = rating.discharge(stage[bridged]) / rating.exact(stage[bridged])
    result.discharge[bridged] *= np.where(np.isfinite(share), share, 1.0)
    result.flags[bridged] |= FLAG_TYPE(Flag.BRIDGED)


def share_column(crest_number: int) -> str:
    """Name the column that holds a crest's share of the flow."""
    return f"share_{crest_number}"


def _details(flow: Flow) -> dict[str, Array]:
    gauged = flow.parts[flow.pool.station.gauged].heads
    with np.errstate(all="ignore"):
        values = (
            flow.overtopped.ap,
            flow.overtopped.pe,
            flow.he,
            flow.he_pe,
            (gauged.H / gauged.h) ** 1.5,
        )
        details = dict(zip(DETAIL_COLUMNS, values))
        details[ISO_COLUMN] = uncertainty(flow)
        for part in flow.parts:
            details[share_column(part.crest.number)] = 100 * part.discharge / flow.discharge
    flowing = flow.levels.stage > flow.pool.station.levels[0]
    return {name: np.where(flowing & np.isfinite(v), v, np.nan) for name, v in details.items()}
