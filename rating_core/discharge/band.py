"""The 95 % band that users see. It is ours, and is built on ISO's `uncertainty`."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..lazy import cached_property
from ..numerics.arrays import Array
from ..pool.noise import POINT_NOISE
from .flow import Flow, exact_flow
from .levels import Levels
from .method_error import method_error, spread
from .uncertainty import DROWNED_FACTOR, carried_downstream, weighted

MARGINS = 4  # rows of `Band.margins`
_NUDGE = 1e-5  # m
_STEP = 0.02  # % of the flow within one nudge


@dataclass(frozen=True, eq=False)
class Band:
    """Every figure is in per cent of the discharge, and is NaN where nothing flows."""

    flow: Flow

    @cached_property
    def terms(self) -> dict[str, Array]:
        flow = self.flow
        instruments = flow.pool.station.instruments
        with np.errstate(all="ignore"):
            widths = [100 * instruments.width_error / part.crest.width for part in flow.parts]
            terms = {
                "method": method_error(flow),
                "other methods": spread(flow),
                "head": self._slope * instruments.head_error,
                "width": weighted(flow, widths),
                "survey": self._survey(),
                "drowning": self._drowning(),
            }
        return {name: np.where(flow.discharge > 0, term, np.nan) for name, term in terms.items()}

    @cached_property
    def total(self) -> Array:
        return np.sqrt(sum(term**2 for term in self.terms.values()))

    @property
    def margins(self) -> Array:
        """Four rows: the total; all of it that does not average out of a volume; and of that, the
        survey's part and the head's."""
        instruments = self.flow.pool.station.instruments
        scatter = self._slope * instruments.reading_error
        lasting = (
            np.sqrt(np.maximum(x**2 - scatter**2, 0.0)) for x in (self.total, self.terms["head"])
        )
        systematic, head = lasting
        return np.array([self.total, systematic, self.terms["survey"], head])

    def _change(self, other: Flow, rows: Array | slice = slice(None)) -> Array:
        return 100 * np.abs(other.discharge / self.flow.discharge[rows] - 1)

    @cached_property
    def _slope(self) -> Array:
        """Per cent for a metre, in each level that was read; the root sum of their squares.

        Where one way is steep or has no value, the other is tried: a formula's step is no slope.
        """
        pool, levels = self.flow.pool, self.flow.levels

        def change(name: str, by: float, rows: Array) -> Array:
            own = levels.take(rows)
            if getattr(own, name) is None:
                return np.zeros(rows.size)
            bays = {n: stage + by * (name == "stage") for n, stage in own.bay_stages.items()}
            nudged = replace(own, **{name: getattr(own, name) + by}, bay_stages=bays)
            return self._change(self.flow.varied(pool, nudged), rows)

        squares, flowing = np.zeros(levels.stage.size), np.flatnonzero(self.flow.discharge > 0)
        for name in ("stage", "tailwater", "crest_tapping"):
            with np.errstate(all="ignore"):
                changes = change(name, _NUDGE, flowing)
                odd = np.flatnonzero(~(changes < _STEP))
                if odd.size:
                    changes[odd] = np.fmin(changes[odd], change(name, -_NUDGE, flowing[odd]))
            squares[flowing] += np.nan_to_num(changes) ** 2
        return np.sqrt(squares) / _NUDGE

    def _survey(self) -> Array:
        """The whole bed lower by a survey's noise, which also stands for one section's chance."""
        flow = self.flow
        if not flow.pool.station.depends_on_pool:
            return np.zeros(flow.discharge.size)
        return np.nan_to_num(self._change(flow.varied(flow.pool.lowered(POINT_NOISE), flow.levels)))

    def _drowning(self) -> Array:
        """ISO's terms; and with the bed downstream assumed, the reach to the value for H2 = h2."""
        flow = self.flow
        if flow.downstream is None:
            return np.zeros(flow.discharge.size)
        own = [
            np.hypot(DROWNED_FACTOR * np.less(part.factor, 1), carried_downstream(flow, index))
            for index, part in enumerate(flow.parts)
        ]
        reach, rows = np.zeros(flow.discharge.size), np.flatnonzero(flow.rests_on_assumed_bed)
        if rows.size:
            reach[rows] = self._change(
                flow.varied(flow.pool, flow.levels.take(rows), -np.inf), rows
            )
        # Where a still tailwater gives no value, the band reaches to the free flow.
        lost = np.flatnonzero(np.isnan(reach))
        if lost.size:
            free = exact_flow(flow.pool, Levels(flow.levels.stage[lost]))
            reach[lost] = np.nan_to_num(self._change(free, lost))
        return np.hypot(weighted(flow, own), reach)
