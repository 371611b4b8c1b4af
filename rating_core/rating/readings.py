"""Discharge for readings on one pool, by its rating or by the exact formula."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..base.flags import FLAG_TYPE, Flag, has_flag, no_flags
from ..base.units import Array
from ..discharge.band import MARGINS, Band
from ..discharge.flow import Flow, exact_flow
from ..discharge.levels import Levels
from ..discharge.uncertainty import uncertainty
from .curve import Rating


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
        return cls(np.full(size, np.nan), np.full((MARGINS, size), np.nan), no_flags(size))

    def fill(self, rows: Array, part: Discharges) -> None:
        self.discharge[rows], self.margins[:, rows] = part.discharge, part.margins
        self.flags[rows] = part.flags
        for name, values in part.details.items():
            if name not in self.details:
                self.details[name] = np.full(self.discharge.size, np.nan)
            self.details[name][rows] = values

    def towards(self, other: Discharges, share: Array) -> Discharges:
        """The values ``share`` of the way to another pool's, with the flags of both."""

        def mix(own: Array, others: Array) -> Array:
            return np.where(share > 0, own + share * (others - own), own)

        return Discharges(
            mix(self.discharge, other.discharge),
            mix(self.margins, other.margins),
            self.flags | other.flags * (share > 0),
            {name: mix(values, other.details[name]) for name, values in self.details.items()},
        )


def rate_readings(
    rating: Rating, levels: Levels, exact: bool = False, details: bool = False
) -> Discharges:
    """Readings that the tailwater reduces, or with several bays, take the formula."""
    stage = levels.stage
    if levels.is_stage_alone and not exact and not details:
        discharge, flags = rating.look_up(stage)
        return Discharges(discharge, rating.margins(stage), flags)
    flow = exact_flow(rating.pool, levels, is_bridged=not exact)
    result = Discharges.blank(stage.size)
    result.details.update(_details(flow) if details else {})
    result.discharge[:], result.flags[:] = flow.discharge, flow.flags
    is_reduced = has_flag(flow.flags, Flag.SUBMERGED | Flag.DROWNED)
    is_one_gauge = np.isnan([np.full(stage.size, np.nan), *levels.bay_stages.values()]).all(axis=0)
    is_modular = is_one_gauge & ~is_reduced
    modular, others = np.flatnonzero(is_modular), np.flatnonzero(~is_modular)
    if exact:
        result.margins[:, modular] = rating.margins(stage[modular])
    else:
        result.fill(modular, rate_readings(rating, Levels(stage[modular])))
    if others.size:
        part = flow.varied(flow.pool, levels.take(others)) if modular.size else flow
        result.margins[:, others] = Band(part).margins
    if not exact:
        _follow_bridges(rating, stage, result, np.flatnonzero(is_reduced & is_one_gauge))
    return result


def _follow_bridges(rating: Rating, stage: Array, result: Discharges, rows: Array) -> None:
    """Where the rating bridges a step, the tailwater must reduce that flow, not the formula's."""
    bridged = rows[has_flag(rating.flags(stage[rows]), Flag.BRIDGED)]
    with np.errstate(all="ignore"):
        share = rating.discharge(stage[bridged]) / rating.exact(stage[bridged])
    result.discharge[bridged] *= np.where(np.isfinite(share), share, 1.0)
    result.flags[bridged] |= FLAG_TYPE(Flag.BRIDGED)


DETAIL_COLUMNS = ("ap_m2", "pe_m", "he_m", "he_pe", "cv")
ISO_COLUMN = "iso_pct"


def share_column(crest_number: int) -> str:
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
