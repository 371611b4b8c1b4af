"""Assemble the example's tables, and make up its stage record, gaugings and agency tables."""

from __future__ import annotations

import datetime as dt
from typing import Any

import numpy as np

from ..hydraulics.levels import Levels
from ..model.arrays import Array, as_list
from ..model.rounding import to_figures
from ..model.times import to_seconds
from ..model.units import DAY, DAYS_PER_YEAR
from ..rating.history import RatingHistory
from ..readers.files.table import Table, table_of_rows
from ..readers.network.building import build_network
from .dirty_record import dirty_record_rows
from .laboratory import laboratory_rows
from .made_up import Rows, made_up_rows, years_before
from .whole_pools import whole_pool_rows

_WITH_RECORD, _WITH_DIRTY_RECORD = "EX03", "EX02"
_WITH_OLD_TABLE, _WITH_LEAK = "EX26", "EX27"
_DROWNED, _WITH_SUNKEN_GAUGE = "EX28", "EX30"
_TAILWATER = {0: -0.9, 1: -0.35, 3: 0.05, 6: 0.47, 10: 0.88, 15: 1.28, 22: 1.75}  # by flow


def _measurement_rows(rows: Rows, today: dt.date) -> Rows:
    """Make up readings, gaugings, a tailwater curve and agency tables for stations in ``rows``."""
    tables = {name: table_of_rows(name, table) for name, table in rows.items()}
    network = build_network(tables)
    history, old, leaky, sunken = (
        RatingHistory(network.station(station_id), today)
        for station_id in (_WITH_RECORD, _WITH_OLD_TABLE, _WITH_LEAK, _WITH_SUNKEN_GAUGE)
    )
    key, generator = {"station_id": _WITH_RECORD}, np.random.RandomState(3)

    hours = np.arange(0, 2 * 365 * 24, 6)
    times = np.datetime64(years_before(today, 2.6), "m") + hours * np.timedelta64(60, "m")
    season = 0.5 + 0.5 * np.cos(2 * np.pi * hours / 24 / DAYS_PER_YEAR)
    storms = generator.exponential(0.3, hours.size) * (
        generator.rand(hours.size) < 0.01 + 0.04 * season
    )
    floods = np.convolve(storms, np.exp(-np.arange(60) / 10))[: hours.size]
    stage = np.round(0.12 + 0.2 * season + 1.2 * np.tanh(floods), 3)
    is_logged = (hours < 9000) | (hours > 9900)

    return {
        **dirty_record_rows(_WITH_DIRTY_RECORD, today),
        "readings": [
            {**key, "time": str(time), "stage": level}
            for time, level in zip(times[is_logged], stage[is_logged].tolist())
        ],
        "gaugings": [
            *_gaugings(history, np.linspace(15, 1, 16), 1.0, generator),
            *_gaugings(leaky, np.linspace(9, 4.5, 6), 1.0, generator),
            *_gaugings(leaky, np.linspace(3.5, 0.5, 6), 1.12, generator),
            *_gaugings(sunken, np.linspace(6, 0.4, 16), 0.94, generator, sunk=0.02),
        ],
        "tailwater_ratings": [
            {"station_id": _DROWNED, "discharge": flow, "tailwater": level}
            for flow, level in _TAILWATER.items()
        ],
        "agency_ratings": [*_table(history, 1.0), *_table(old, 0.9)],
    }


def _gaugings(
    history: RatingHistory,
    ages: Array,
    factor: float,
    generator: np.random.RandomState,
    sunk: float = 0.0,
) -> list[dict[str, Any]]:
    """Make up gaugings that scatter round ``factor`` times the rating, at ``ages`` in years.

    The gauge has sunk by ``sunk`` [m], and so reads that much too high.
    """
    days = [years_before(history.day, age) for age in ages]
    stages = np.round(generator.uniform(0.15, history.station.max_stage - 0.15, len(days)), 3)
    if sunk:  # Only low flows can tell a gauge's zero from the weir's coefficient.
        stages[::3] = np.linspace(0.08, 0.2, stages[::3].size).round(3)
    seconds = np.array([to_seconds(day) + DAY / 2 for day in days])
    flows = history.discharges(Levels(stages - sunk), seconds).discharge * generator.normal(
        factor, 0.025, len(days)
    )
    return [
        {**row, "time": f"{day} 12:00"} for day, row in zip(days, _rows(history, stages, flows))
    ]


def _table(history: RatingHistory, factor: float) -> list[dict[str, Any]]:
    """Make up an agency's table: ``factor`` times the rating of the first survey."""
    stages = np.arange(1, round(10 * history.station.max_stage) + 1) / 10
    return _rows(history, stages, factor * history.of_survey(0).discharge(stages))


def _rows(history: RatingHistory, stages: Array, flows: Array) -> list[dict[str, Any]]:
    key = {"station_id": history.station.station_id}
    return [
        {**key, "stage": h, "discharge": to_figures(q, 3)} for h, q in zip(as_list(stages), flows)
    ]


def example_tables(today: dt.date | None = None) -> dict[str, Table]:
    """Give the example network's tables, by name.

    Dates count back from ``today``, so that every station keeps its status.
    """
    today = today or dt.date.today()
    rows = made_up_rows(today)
    for more in (_measurement_rows(rows, today), whole_pool_rows(today), laboratory_rows(today)):
        for name, added in more.items():
            rows.setdefault(name, []).extend(added)
    return {name: table_of_rows(name, table) for name, table in rows.items()}
