"""Read AQUARIUS files: a cross-section's fields and points, and the labels of a portal's series."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import TextFile, split_rows

_FIELD = re.compile(r'"?(\w+)\s*:\s*(.*?)[",;\s]*')
_DATA_SET = re.compile(r"#?(?:Data Set Export -|\s*Time-series identifier:) ([^.@]+\.[^@]*)@")


def recognises(head: str) -> bool:
    """Tell whether a file starts as an AQUARIUS cross-section."""
    return head.startswith("AQUARIUS Cross-Section CSV")


def stream(file: TextFile, size: int | None) -> Iterator[Table]:
    """Give the cross-section's points, with its date, its unit and its starting bank."""
    with file.open() as text:
        lines = text.read().splitlines()
    fields = {found[1].lower(): found[2] for found in map(_FIELD.fullmatch, lines) if found}
    # A remark may hold commas, and from version 2 a column may give the points' order.
    numbered = split_rows(
        file.path.name, (line if re.match(r"\s*[-+.\d]", line) else "" for line in lines), ","
    )
    is_ordered = any(line.strip().lower().startswith("pointorder") for line in lines)
    first = 1 if is_ordered else 0  # the column of distances
    points = [(number, row) for number, row in numbered if len(row) > first + 1]
    if is_ordered:
        points.sort(key=lambda point: str(point[1][0]).strip().zfill(9))
    rows = ((n, (*row[first : first + 2], fields.get("startdate", ""))) for n, row in points)
    stated = Stated(
        units={"": fields.get("unit", "")},
        starts_on_the_right="right" in fields.get("startbank", "").lower(),
    )
    notes = list(filter(_FIELD.fullmatch, lines))
    headers = ["distance", "elevation", "survey_date"]
    return tables_under(
        file.path.name, headers, rows, size, row_word="line", notes=notes, stated=stated
    )


def described(table: Table) -> Table:
    """Name the quantity of each series, from a label such as Stage.Working@W1."""
    label = next(filter(None, map(_DATA_SET.match, table.notes)), None)
    if label:
        return table.stating(quantities={"": label[1]})
    if table.notes and table.notes[0].startswith("#Bulk Export"):
        labels = re.split(r"[,;] |\t", table.notes[-1])
        return table.stating(quantities=dict(zip(table.headers[::-1], labels[::-1])))
    return table
