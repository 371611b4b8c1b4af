"""USGS tab-delimited RDB: unit values, field measurements and ratings."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..layout import IsKnown, tables_under
from ..table import Table
from ..text import TextFile

_WIDTHS = re.compile(r"^\d*[sndSND](\t\d*[sndSND])+\s*$", re.MULTILINE)
_STAGE = re.compile(r".*00065(_\d{5})?|gage_height_va|INDEP")
_FLOW = re.compile(r".*00060(_\d{5})?|discharge_va|DEP")


def recognises(head: str) -> bool:
    return _WIDTHS.search(head) is not None


def stream(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    is_metric = re.search(r"RATING_INDEP.*\((m|meters|metres)\)", file.head()) is not None
    length, flow = ("m", "m3/s") if is_metric else ("ft", "cfs")
    with file.open() as lines:
        rows = (
            (number, line.rstrip("\r\n").split("\t"))
            for number, line in enumerate(lines, start=1)
            if line.strip() and not line.startswith("#") and not _WIDTHS.match(line)
        )
        names = next(rows, (0, ["column 1"]))[1]
        stages = {name: f"{name} ({length})" for name in names if _STAGE.fullmatch(name)}
        flows = {name: f"{name} ({flow})" for name in names if _FLOW.fullmatch(name)}
        known = {
            field: next(iter(found.values()))
            for field, found in (("stage", stages), ("discharge", flows))
            if len(found) == 1
        }
        headers = [{**stages, **flows}.get(name, name) for name in names]
        body = ((number, row) for number, row in rows if row != names)
        titles = [line for line in file.head().splitlines() if line.startswith("#")]
        yield from tables_under(
            file.path.name, headers, body, size, row_word="line", known_fields=known, titles=titles
        )


def logarithmic_offsets(head: str) -> tuple[list[float], list[float]] | None:
    """A logarithmic rating's offsets and the breakpoints between them, in the file's unit."""
    if 'EXPANSION="logarithmic"' not in head:
        return None
    offsets, breakpoints = (
        [float(value) for value in re.findall(rf'{name}\d+="?([-+]?[\d.]+(?:[eE][-+]?\d+)?)', head)]
        for name in ("OFFSET", "BREAKPOINT")
    )
    return offsets or [0.0], breakpoints
