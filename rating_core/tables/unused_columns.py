"""Columns that were matched to no field, though they seem to matter."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..files.header_rows import is_blank, is_value
from ..files.table import Table
from ..numerics.arrays import Array
from ..problems.errors import quoted
from ..schema.table_spec import TableSpec
from .clock_columns import holds_dates
from .headers import near_misses
from .markers import marked_rows

_OF_AN_AGENCY = ("agency_ratings", "rating_segments")
_AN_END = re.compile(r"(?i)(valid|date)[ _]?(to|until|end)|end[ _]?date|expir|superseded")
_OF_A_SET_UP = re.compile(
    r"(?i)(h\.?i|b\.?s|hpc|back ?sight|(height of )?(instrument|collimation)|water level)\b"
)
# A field; the header of a column that may be its truer figure; and what to say of the one in use.
_RIVALS = (
    (
        "elevation",
        re.compile(
            r"(?i)(silt|sediment|\bmud|soft[ _]?bed)(?!.*(pct|%|d50|size|sample|code|type))"
        ),
        "The pool's bed is the top of the silt: if {} is the hard bed under it, give the level of "
        "the top instead.",
    ),
    (
        "stage",
        re.compile(
            r"(?i)^correction\W*(m|cm|mm|ft)?\W*$|^(?=.*(level|stage|height|depth))"
            r".*(?<![a-z])(corr(ect(ed|ion))?|adj(usted)?|compensated)(?![a-z])"
        ),
        "{} was taken as it stands: if that is the raw level, give the corrected one instead.",
    ),
    (
        "discharge",
        re.compile(r"(?i)^(measured|gauged|observed)[\W_]*(m3|m³|l/s|cfs|cumec)"),
        "If {} is the rating's flow, give the measured one instead.",
    ),
)
# A gauging's shift is its rating's, and a station's offset is a setting.
_RIVAL_IN_A_RECORD = (
    "stage",
    re.compile(r"(?i)^((sensor|gau?ge|datum|level|stage)[ _])?(offset|shift)\W*(m|cm|mm|ft)?\W*$"),
    "{} was taken as it stands: if that still needs adding, add it first.",
)
_CHECKED = re.compile(r"(?i)(?<![a-z])checked")
_A_FIGURE_NOT_ZERO = re.compile(r"[-+<>~ ]*[0.,]*[1-9][\d.,]*(?: ?(?:[cm]?m|ft|in))? *")


class Rival(NamedTuple):
    """An unused column or note that may give a field's truer figure."""

    field: str
    text: str
    rows: Array  # true where it has a figure


def unused_headers(table: Table, columns: Mapping[str, int]) -> list[str]:
    return [header for index, header in enumerate(table.headers) if index not in columns.values()]


def misspelt_notes(table: Table, spec: TableSpec, columns: Mapping[str, int]) -> list[str]:
    absent = [item for item in spec.fields if item.name not in columns]
    return [
        f"Column {quoted(header)} of {table.source} was not used. "
        f"If it is {spec.name}.{name}, rename it or match it to that field."
        for header, name in near_misses(unused_headers(table, columns), absent)
    ]


def overlooked_notes(table: Table, spec: TableSpec, columns: Mapping[str, int]) -> list[str]:
    """Of a column without which the rest would give a wrong result that looks right."""
    used = {name: table.headers[index] for name, index in columns.items()}
    for header in unused_headers(table, columns):
        cells = table.column(header)
        why = _of_dates(header, cells, spec, used) or _of_set_ups(header, cells, used)
        if why:
            return [_not_used(table, header, why)]
    return []


def rivals_in(table: Table, columns: Mapping[str, int]) -> Iterator[Rival]:
    is_a_record = "time" in columns and "discharge" not in columns
    for name, pattern, why in (*_RIVALS, _RIVAL_IN_A_RECORD) if is_a_record else _RIVALS:
        if name not in columns or pattern.search(used := table.headers[columns[name]]):
            continue
        for header in filter(pattern.search, unused_headers(table, columns)):
            rows = _rows_with_figures(table.column(header))
            if rows.any() and not _CHECKED.search(header):
                mend = f"{why.format(quoted(used))} If not, add 'checked' to the column's name."
                yield Rival(name, _not_used(table, header, mend), rows)
    if "elevation" in columns:
        rows = marked_rows(table, table.headers[columns["elevation"]])[0]
        if rows.any():
            text = (
                f"Points that are marked as missing or excluded were taken as part of the bed, the "
                f"first in {table.place(int(rows.argmax()))}. Delete those rows, or their marks."
            )
            yield Rival("elevation", text, rows)


def _not_used(table: Table, header: str, why: str) -> str:
    return f"Column {quoted(header)} of {table.source} was not used. {why}"


def _rows_with_figures(cells: Sequence[Any]) -> Array:
    figures = {cell for cell in set(cells) if _A_FIGURE_NOT_ZERO.fullmatch(str(cell))}
    return np.array([cell in figures for cell in cells], bool)


def _of_dates(header: str, cells: Sequence[Any], spec: TableSpec, used: Mapping[str, str]) -> str:
    if spec.name == "gaugings" and "time" not in used and holds_dates(cells):
        return "The gaugings have no dates: if it is gaugings.time, rename it or match it to that."
    has_ended = spec.name in _OF_AN_AGENCY and _AN_END.search(header) and holds_dates(cells)
    if has_ended and not any(map(is_blank, cells)):
        return "A rating is taken to hold until the next starts: add any that has replaced it."
    return ""


def _of_set_ups(header: str, cells: Sequence[Any], used: Mapping[str, str]) -> str:
    needs_one_height = "rod" in used and "elevation" not in used
    if needs_one_height and _OF_A_SET_UP.match(header) and len(set(filter(is_value, cells))) > 1:
        return (
            f"All of {quoted(used['rod'])} was taken from one level: if the instrument or the "
            "water moved, reduce the readings to levels first."
        )
    return ""
