"""Compute an issued rating again, and tell whether it still comes out the same."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..numerics.arrays import Array
from ..pool.pool import surveyed_pools
from ..rating.curve import Rating, rate
from ..rating.drift import percents_from
from ..rating.sampling import Samples
from ..rating.stored import rows_in, station_issued_on

_SAME = 0.05  # %: a rating follows its formula to about 0.01 %


@dataclass(frozen=True, eq=False)
class Reproduced(Rating):
    """``note`` says how its figures differ from the table as issued, if they do."""

    afresh: Rating
    note: str = ""

    def exact(self, stage: Any) -> Array:
        return self.afresh.exact(stage)

    def look_up(self, stage: Any) -> tuple[Array, Array]:
        return self.afresh.look_up(stage)

    def margins(self, stage: Any) -> Array:
        return self.afresh.margins(stage)


def reproduce(history_row: Mapping[str, Any]) -> Reproduced:
    """Compute an issued rating afresh from its stored inputs.

    Parameters
    ----------
    history_row : dict
        A row of ``rating_history``.

    Returns
    -------
    Rating
        Where a later release has corrected the figures, it warns, and the rating's ``note``
        says so.
    """
    rating = recomputed(history_row["inputs"], history_row.get("rating"))
    if rating.note:
        warnings.warn(f"Station {rating.pool.station.station_id}: {rating.note}", stacklevel=2)
    return rating


def recomputed(inputs: str, table: str | None) -> Reproduced:
    """Compute a rating from its stored inputs, and set it against its table if that is given."""
    rating = rate(surveyed_pools(station_issued_on(inputs))[-1])
    note = _difference(rating, rows_in(table)) if table else ""
    return Reproduced(rating.pool, rating.nodes, rating, note)


def _difference(rating: Rating, issued: Samples) -> str:
    flows = rating.discharge(issued.stage)
    percents = np.nan_to_num(percents_from(flows, issued.discharge))
    worst, is_lost = np.abs(percents).argmax(), np.isnan(flows) != np.isnan(issued.discharge)
    if abs(percents[worst]) > _SAME:
        how = f"by up to {percents[worst]:+.2f} %, at stage {issued.stage[worst]:.2f} m"
    elif is_lost.any():
        how = f"in whether there is a flow at stage {issued.stage[is_lost][0]:.2f} m"
    else:
        return ""
    return (
        f"The figures now differ from the table as issued, {how}. A later correction has changed "
        "them, or the row was edited. The issued table is the one that counts."
    )
