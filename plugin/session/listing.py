"""Read the project's network, with each station's stored status and whether it is stale."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Callable

from ...rating_core.outputs.result_names import LAYER_RESULTS, STALE, result_names
from ...rating_core.rating.history import RatingHistory
from ...rating_core.stations.fingerprint import fingerprint
from ...rating_core.stations.model import Entry
from ...rating_core.tables.numbers import parse_numbers
from ...rating_core.tables.options import ReadOptions
from ...rating_core.verdict.status import STATUSES, legend_key, urgency
from ..layers.change import Change
from ..layers.network import LayerNetwork, read_layer_network
from ..layers.results import result_change
from ..layers.source import Source
from ..stores.steps import Step, own_last, read_steps


@dataclass(frozen=True)
class Listed:
    """``status`` and ``drift`` are as last written to the layer; None if never assessed."""

    entry: Entry
    feature_id: int | None
    status: str | None
    drift: float | None
    is_stale: bool
    is_marked_stale: bool
    reason: str | None = None

    @property
    def legend_key(self) -> str | None:
        if not self.entry.is_set_up and not self.is_stale:
            return "not_set_up"
        return legend_key(self.status, self.reason) if self.status else None


@dataclass(frozen=True)
class Listing:
    layers: LayerNetwork
    stations: list[Listed]  # by urgency
    steps: list[Step]
    _histories: dict[str, RatingHistory] = field(default_factory=dict)

    @property
    def own_last_step(self) -> Step | None:
        return own_last(self.steps)

    def history(self, station_id: str) -> RatingHistory:
        if station_id not in self._histories:
            self._histories[station_id] = RatingHistory(self.layers.network.station(station_id))
        return self._histories[station_id]

    def stale_marks(self) -> Change | None:
        """What the stations' stale field needs, to agree with their data."""
        wrong = [s for s in self.stations if s.is_stale != s.is_marked_stale]
        values = [([s.entry.row], {STALE.name: int(s.is_stale)}) for s in wrong]
        rows = self.layers.rows["stations"]
        return result_change(rows, LAYER_RESULTS, values, only=STALE) if wrong else None


def read_listing(
    sources: Mapping[str, Source], options: ReadOptions, progress: Callable[[float], None]
) -> Listing:
    layers = read_layer_network(sources, options, progress)
    rows = layers.rows["stations"]
    names = result_names(rows.table.headers, LAYER_RESULTS)

    def stored(name: str) -> Any:
        return (
            rows.table.column(names[name])
            if names[name] in rows.table.headers
            else [None] * len(rows.table)
        )

    drifts, marks = (
        parse_numbers(
            [cell.replace(",", ".") if isinstance(cell, str) else cell for cell in stored(name)],
            ".",
        )[0].tolist()
        for name in ("drift_pct", "stale")
    )
    stations = [
        Listed(
            entry,
            layers.feature_id(entry.row),
            status if status in STATUSES else None,
            drift if drift == drift else None,
            status in STATUSES and key != fingerprint(entry),
            mark == 1,
            reason,
        )
        for entry, status, drift, key, mark, reason in zip(
            layers.network.entries,
            stored("status"),
            drifts,
            stored("inputs_key"),
            marks,
            stored("reason"),
        )
        if layers.shown is None or entry.row in layers.shown
    ]
    return Listing(
        layers,
        sorted(stations, key=lambda listed: urgency(listed.legend_key, listed.drift)),
        read_steps(layers),
    )
