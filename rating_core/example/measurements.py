"""A made-up stage record, gaugings and agency table for one of the example's stations."""

from __future__ import annotations

import datetime as dt

import numpy as np

from ..base.units import DAY, DAYS_PER_YEAR, as_list
from ..discharge.levels import Levels
from ..files.table import table_of_rows
from ..rating.history import RatingHistory
from ..stations.network import build_network
from ..tables.times import to_seconds
from .made_up import Rows, years_before

STATION_WITH_RECORD = "EX03"


def measurement_rows(rows: Rows, today: dt.date) -> Rows:
    tables = {name: table_of_rows(name, table) for name, table in rows.items()}
    history = RatingHistory(build_network(tables).station(STATION_WITH_RECORD))
    key, dice = {"station_id": STATION_WITH_RECORD}, np.random.RandomState(3)

    hours = np.arange(0, 2 * 365 * 24, 6)
    times = np.datetime64(years_before(today, 2.6), "m") + hours * np.timedelta64(60, "m")
    season = 0.5 + 0.5 * np.cos(2 * np.pi * hours / 24 / DAYS_PER_YEAR)
    storms = dice.exponential(0.3, hours.size) * (dice.rand(hours.size) < 0.01 + 0.04 * season)
    floods = np.convolve(storms, np.exp(-np.arange(60) / 10))[: hours.size]
    stage = np.round(0.12 + 0.2 * season + 1.2 * np.tanh(floods), 3)
    is_logged = (hours < 9000) | (hours > 9900)

    gauged_on = [years_before(today, age) for age in np.linspace(15, 1, 16)]
    gauged = np.round(dice.uniform(0.15, 1.45, len(gauged_on)), 3)
    seconds = np.array([to_seconds(day) + DAY / 2 for day in gauged_on])
    flows = history.discharges(Levels(gauged), seconds).discharge * dice.normal(
        1, 0.025, gauged.size
    )

    table_stages = np.arange(1, 17) / 10
    return {
        "readings": [
            {**key, "time": str(time), "stage": level}
            for time, level in zip(times[is_logged], stage[is_logged].tolist())
        ],
        "gaugings": [
            {**key, "time": f"{day} 12:00", "stage": level, "discharge": float(f"{flow:.3g}")}
            for day, level, flow in zip(gauged_on, as_list(gauged), flows)
        ],
        "agency_ratings": [
            {**key, "stage": level, "discharge": float(f"{flow:.3g}")}
            for level, flow in zip(as_list(table_stages), history.in_force.discharge(table_stages))
        ],
    }
