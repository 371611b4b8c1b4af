"""Make up a logger's record with the usual faults, and the check readings that go with it."""

from __future__ import annotations

import datetime as dt

import numpy as np

from ..model.times import minute_text, to_seconds
from ..model.units import DAY, DAYS_PER_YEAR, HOUR
from ..records.packing import Series, packed_row
from .made_up import Rows

_DAYS = 730
_VISITS = range(3 * 24 + 10, 690 * 24, 28 * 24)  # hours. The last weeks are not yet checked.


def dirty_record_rows(station_id: str, today: dt.date) -> Rows:
    """Give two years of hourly stages, packed, and their checks, as rows by table."""
    generator, hours = np.random.RandomState(5), np.arange(_DAYS * 24)
    seconds = to_seconds(today) - _DAYS * DAY + hours * float(HOUR)
    season = 0.5 + 0.5 * np.cos(2 * np.pi * seconds / DAY / DAYS_PER_YEAR)
    storms = generator.exponential(0.25, hours.size) * (generator.rand(hours.size) < 0.003 * season)
    response = np.exp(-hours[:500] / 60) - np.exp(-hours[:500] / 5)
    true = 0.16 + 0.14 * season + 0.7 * np.tanh(np.convolve(storms, response)[: hours.size])

    logged = true + generator.normal(0, 0.001, hours.size)
    logged += np.where(hours < 9010, 0.05 * hours / 9010, 0)  # It drifts, until it is reset.
    logged[[1500, 5200, 5201, 12_300]] += (1.1, 0.7, 0.7, 0.9)
    logged[7000:7060] = -0.4  # It is out of the water.
    logged[14_000:14_200] = true[14_000] + 0.2  # Its float sticks.
    logged[-500:] += 0.12  # It is knocked.
    logged[3000:3003] = np.nan

    key, series = {"station_id": station_id}, Series({"clock": seconds, "stage": logged.round(3)})
    return {
        "stage_records": [{**key, **packed_row(year, part)} for year, part in series.by_year()],
        "checks": [
            {**key, "time": minute_text(seconds[hour]), "stage": round(float(true[hour]), 3)}
            for hour in _VISITS
        ],
    }
