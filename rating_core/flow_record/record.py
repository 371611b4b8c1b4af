"""A corrected record: daily means, monthly and annual volumes, and what the old rating missed."""

from __future__ import annotations

import calendar
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..base.flags import MEANINGS, Flag
from ..base.problems import InputError, station_error
from ..base.units import DAY
from .volumes import BOTH, CORRECTED, COVERED, IN_FORCE, DailyVolumes


@dataclass(frozen=True, eq=False)
class Record:
    """Volumes are in m3, and cover only the time outside gaps: see ``complete_pct``."""

    volumes: DailyVolumes
    water_year_start: int = 10  # month

    def __post_init__(self) -> None:
        if self.water_year_start not in range(1, 13):
            raise InputError("The water year starts in a month from 1 to 12.")
        if not self.volumes.sums[COVERED].any():
            text = "volumes need two or more readings, close in time, that each give a discharge."
            raise station_error(self.volumes.station_id, "readings", "time", text)

    @property
    def volume(self) -> float:
        return float(self.volumes.sums[CORRECTED].sum())

    @property
    def missed(self) -> float:
        """The volume that the rating in force missed; negative where it added water."""
        return float((self.volumes.sums[BOTH] - self.volumes.sums[IN_FORCE]).sum())

    @property
    def missed_pct(self) -> float | None:
        compared = float(self.volumes.sums[BOTH].sum())
        return 100 * self.missed / compared if compared else None

    @cached_property
    def _days(self) -> pd.DatetimeIndex:
        days = self.volumes.first_day + np.arange(self.volumes.sums.shape[1])
        return pd.DatetimeIndex(days.astype("datetime64[D]"))

    @cached_property
    def daily(self) -> pd.DataFrame:
        return self._totals("date", list(self._days.strftime("%Y-%m-%d")), np.ones(len(self._days)))

    @cached_property
    def monthly(self) -> pd.DataFrame:
        return self._totals("month", list(self._days.strftime("%Y-%m")), self._days.days_in_month)

    @cached_property
    def annual(self) -> pd.DataFrame:
        start = self.water_year_start
        years = (self._days.year - (self._days.month < start)).tolist()
        labels = [f"{year}/{(year + 1) % 100:02d}" if start > 1 else str(year) for year in years]
        return self._totals(
            "water_year", labels, [365 + calendar.isleap(y + (start > 2)) for y in years]
        )

    def _totals(self, name: str, labels: list[str], days_in_period: object) -> pd.DataFrame:
        by_day = pd.DataFrame(self.volumes.sums.T).assign(days=np.asarray(days_in_period))
        groups = by_day.groupby(np.array(labels))
        sums = groups.sum()
        covered = sums[COVERED].where(sums[COVERED] > 0)
        is_compared = (covered > 0) & ((sums[BOTH] > 0) | (sums[CORRECTED] == 0))
        totals = {
            "mean_m3s": sums[CORRECTED] / covered,
            "volume_m3": sums[CORRECTED].where(covered > 0),
            "in_force_m3": sums[IN_FORCE].where(is_compared),
            "missed_m3": (sums[BOTH] - sums[IN_FORCE]).where(is_compared),
            "complete_pct": 100 * sums[COVERED] / (groups["days"].first() * DAY),
        }
        return pd.DataFrame(totals).rename_axis(name).reset_index()

    @property
    def flag_counts(self) -> dict[Flag, int]:
        tally = self.volumes.flag_counts.items()
        counts = {flag: sum(n for bits, n in tally if bits & flag) for flag in MEANINGS}
        return {flag: count for flag, count in counts.items() if count}

    @property
    def summary(self) -> str:
        complete = 100 * self.volumes.sums[COVERED].mean() / DAY
        text = (
            f"From {self._days[0]:%Y-%m-%d} to {self._days[-1]:%Y-%m-%d} "
            f"({complete:.0f} % complete) the corrected record holds {self.volume:,.0f} m³."
        )
        share = float(self.volumes.sums[BOTH].sum()) / self.volume if self.volume else 1.0
        if not share:
            return f"{text} No rating in force is known for it, so what that missed cannot be told."
        over = "Over that time"
        if share < 0.995:
            over = f"Over the {100 * share:.0f} % of it for which a rating in force has a value,"
        return (
            f"{text} {over} the rating of each day {'misses' if self.missed >= 0 else 'adds'} "
            f"{abs(self.missed):,.0f} m³, or {abs(self.missed_pct or 0):.1f} %."
        )
