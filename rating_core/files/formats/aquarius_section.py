"""An AQUARIUS cross-section: lines of "Field: value", and then its points."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from ..delimited import split_rows
from ..gathering import tables_under
from ..header_rows import IsKnown
from ..table import Table
from ..text import TextFile

_FIELD = re.compile(r'"?(\w+)\s*:\s*(.*?)[",;\s]*')


def recognises(head: str) -> bool:
    return head.startswith("AQUARIUS Cross-Section CSV")


def stream(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    with file.open() as text:
        lines = text.read().splitlines()
    fields = {found[1].lower(): found[2] for found in map(_FIELD.fullmatch, lines) if found}
    unit = f" ({fields['unit']})" if fields.get("unit") else ""
    # A remark may hold commas, and from version 2 a column may give the points' order.
    numbered = split_rows(
        file.path.name, (line if re.match(r"\s*[-+.\d]", line) else "" for line in lines), ","
    )
    is_ordered = any(line.strip().lower().startswith("pointorder") for line in lines)
    points = [(number, row) for number, row in numbered if len(row) > 1 + is_ordered]
    if is_ordered:
        points.sort(key=lambda point: str(point[1][0]).strip().zfill(9))
    day = fields.get("startdate", "")
    rows = ((n, (*row[is_ordered:][:2], day)) for n, row in points)
    headers = [f"distance{unit}", f"elevation{unit}", "survey_date"]
    titles = [fields.get("location", "")]
    for table in tables_under(file.path.name, headers, rows, size, row_word="line", titles=titles):
        yield replace(table, starts_on_the_right="right" in fields.get("startbank", "").lower())
