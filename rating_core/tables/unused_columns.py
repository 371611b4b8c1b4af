"""Columns that were matched to no field, though they seem to matter."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..files.header_rows import is_value
from ..files.table import Table
from ..problems.errors import quoted
from ..schema.table_spec import TableSpec
from .clock_columns import holds_dates
from .headers import near_misses

_OF_SILT = re.compile(r"(?i)(silt|sediment|\bmud|soft[ _]?bed)(?!.*(pct|%))")


def _unused(table: Table, columns: Mapping[str, int]) -> list[str]:
    return [header for index, header in enumerate(table.headers) if index not in columns.values()]


def misspelt_notes(table: Table, spec: TableSpec, columns: Mapping[str, int]) -> list[str]:
    absent = [item for item in spec.fields if item.name not in columns]
    return [
        f"Column {quoted(header)} of {table.source} was not used. "
        f"If it is {spec.name}.{name}, rename it or match it to that field."
        for header, name in near_misses(_unused(table, columns), absent)
    ]


def overlooked_notes(table: Table, spec: TableSpec, columns: Mapping[str, int]) -> list[str]:
    """Of a column without which the rest would give a wrong verdict that looks right."""
    unused = _unused(table, columns)
    if spec.name == "gaugings" and "time" not in columns:
        return [
            f"Column {quoted(header)} of {table.source} was not used, so the gaugings have no "
            "dates. If it is gaugings.time, rename it or match it to that field."
            for header in unused
            if holds_dates(table.column(header))
        ][:1]
    bed = table.headers[columns["elevation"]] if "elevation" in columns else ""
    return [
        f"Column {quoted(header)} of {table.source} was not used. The pool's bed is the top of "
        f"the silt: if {quoted(bed)} is the hard bed under it, give the level of the top instead."
        for header in (unused if bed and not _OF_SILT.search(bed) else ())
        if _OF_SILT.search(header) and any(map(is_value, table.column(header)[:200]))
    ][:1]
