"""The example's tables."""

from __future__ import annotations

import datetime as dt

from ..files.table import Table, table_of_rows
from .laboratory import laboratory_rows
from .made_up import made_up_rows
from .measurements import measurement_rows


def example_tables(today: dt.date | None = None) -> dict[str, Table]:
    """Dates count back from ``today``, so that every station keeps its status."""
    today = today or dt.date.today()
    rows = made_up_rows(today)
    for more in (measurement_rows(rows, today), laboratory_rows(today)):
        for name, added in more.items():
            rows.setdefault(name, []).extend(added)
    return {name: table_of_rows(name, table) for name, table in rows.items()}
