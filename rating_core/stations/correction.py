"""What gaugings have done to a weir's hydraulic rating."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..numerics.arrays import Array, as_list


@dataclass(frozen=True, eq=False)
class Correction:
    """Q(h) = factor(h + shift) times the hydraulic flow at h + shift.

    ``margin`` is the 95 % uncertainty [%] that is left at each ``stage``, which is h + shift.
    """

    shift: float
    stage: Array
    factor: Array
    margin: Array

    def factor_at(self, shifted: Array) -> Array:
        return np.interp(shifted, self.stage, self.factor)

    def margin_at(self, shifted: Array) -> Array:
        return np.interp(shifted, self.stage, self.margin)

    def as_rows(self) -> list[dict[str, Any]]:
        """As an issued rating keeps it."""
        lists = {name: as_list(getattr(self, name)) for name in ("stage", "factor", "margin")}
        return [{"shift": self.shift, **lists}]

    @classmethod
    def of_rows(cls, rows: Sequence[Mapping[str, Any]]) -> Correction:
        (row,) = rows
        columns = np.array([row["stage"], row["factor"], row["margin"]], float)
        return cls(float(row["shift"]), *columns)
