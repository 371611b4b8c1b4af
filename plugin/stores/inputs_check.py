"""Whether what a write was worked out from is still what its tables hold."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from typing import Any

from ...rating_core.stations.owners import NOBODY, Owners
from ...rating_core.tables.options import ReadOptions
from ..application.threads import call_for
from ..layers.live import require_present
from ..layers.results import derived_columns
from ..layers.source import Rows, read_features
from ..layers.whole_tables import whole_source
from .journal import station_ids
from .store import Pulse, changed_meanwhile


def read_again(rows: Rows, stations: Collection[str], options: ReadOptions, pulse: Pulse) -> Rows:
    """The rows as they are now. Raises `InputError` if their inputs are not as they were.

    In a database only the rows of ``stations`` count, if any are named.
    """
    source = rows.source
    if source.location.kind == "file":
        if source.location.stamps() != source.stamps:
            raise changed_meanwhile(source.name)
        return rows
    if source.location.kind == "provider":  # What was taken from it is a copy.
        require_present(source.layer)
        source = call_for(source.layer, partial(whole_source, source.layer))
    now = read_features(source, rows.spec, pulse)
    derived = {*derived_columns(rows), *source.computed}
    names = [name for name in rows.table.headers if name not in derived]
    if not set(names) <= set(now.table.headers):
        raise changed_meanwhile(source.name)
    before, after = (_inputs(each, names, stations, options) for each in (rows, now))
    if before != after and repr(before) != repr(after):  # NaN is not equal to itself.
        raise changed_meanwhile(source.name)
    return now


def _inputs(
    rows: Rows, names: list[str], stations: Collection[str], options: ReadOptions
) -> list[Any]:
    columns = [rows.keys(), *(list(rows.table.column(name)) for name in names)]
    columns += [rows.shapes] if rows.shapes else []
    if not stations:
        return columns
    owners, named = Owners(list(stations)), station_ids(rows, options)
    counts = {name: not name or owners.find(name) != NOBODY for name in set(named)}
    own = [row for row, name in enumerate(named) if counts[name]]
    return [[column[row] for row in own] for column in columns if own]
