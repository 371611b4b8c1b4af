"""USGS tab-delimited RDB: unit values, field measurements and ratings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from ..gathering import tables_under
from ..header_rows import IsKnown
from ..later_headers import NumberedRow
from ..table import Table
from ..text import TextFile

_WIDTHS = re.compile(r"^\d*[sndSND](\t\d*[sndSND])+\s*$", re.MULTILINE)
_SERIES = re.compile(r"^\d+_(?=\d{5})")  # a site's own number for its series of a parameter


def recognises(head: str) -> bool:
    return _WIDTHS.search(head) is not None


def stream(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    """Each site has a header of its own, so the table's columns are those of them all."""
    # A column is known by its parameter, and by which of a site's series of that it is.
    columns: dict[tuple[str, int], str] = {}
    for _, names, _ in _lines(file, headers_only=True):
        columns.update({key: columns.get(key, name) for key, name in zip(_keys(names), names)})
    titles = [line for line in file.head().splitlines() if line.startswith("#")]
    is_metric = re.search(r"RATING_INDEP.*\((m|meters|metres)\)", "\n".join(titles)) is not None
    headers = [_with_unit(name, is_metric) for name in columns.values()] or ["column 1"]
    lacking: dict[int, frozenset[str]] = {}

    def body() -> Iterator[NumberedRow]:
        current: list[str] = []
        for number, names, cells in _lines(file):
            if names is not current:
                current, own = names, {key: place for place, key in enumerate(_keys(names))}
                places = [own.get(key) for key in columns]
                absent = frozenset(h for h, place in zip(headers, places) if place is None)
                is_plain = places == list(range(len(names)))
            if absent:
                lacking[number] = absent
            yield (
                number,
                cells
                if is_plain
                else ["" if p is None or p >= len(cells) else cells[p] for p in places],
            )

    for table in tables_under(
        file.path.name, headers, body(), size, row_word="line", titles=titles
    ):
        numbered = enumerate(table.row_numbers)
        yield replace(table, lacking={row: lacking.pop(n) for row, n in numbered if n in lacking})


def _keys(names: list[str]) -> list[tuple[str, int]]:
    plain = [_SERIES.sub("", name) for name in names]
    return [(name, plain[:place].count(name)) for place, name in enumerate(plain)]


def _with_unit(name: str, is_metric: bool) -> str:
    length, flow = ("m", "m3/s") if is_metric else ("ft", "cfs")
    if re.fullmatch(r".*00065(_\d{5})?|gage_height_va|INDEP", name):
        return f"{name} ({length})"
    return f"{name} ({flow})" if re.fullmatch(r".*00060(_\d{5})?|discharge_va|DEP", name) else name


def _lines(
    file: TextFile, headers_only: bool = False
) -> Iterator[tuple[int, list[str], list[str]]]:
    """Each row's number, header and cells. A header is the line above one of widths."""
    names: list[str] = []
    held: tuple[int, str] | None = None
    with file.open() as lines:
        for number, line in enumerate(lines, start=1):
            if line.startswith("#") or not line.strip():
                continue
            if _WIDTHS.match(line):
                names, held = _cells(held[1]) if held else names, None
                if headers_only:
                    yield number, names, []
                continue
            if held and not headers_only:
                yield held[0], names, _cells(held[1])
            held = number, line
    if held and not headers_only:
        yield held[0], names, _cells(held[1])


def _cells(line: str) -> list[str]:
    return line.rstrip("\r\n").split("\t")


def logarithmic_offsets(head: str) -> tuple[list[float], list[float]] | None:
    """A logarithmic rating's offsets and the breakpoints between them, in the file's unit."""
    if 'EXPANSION="logarithmic"' not in head:
        return None
    offsets, breakpoints = (
        [float(value) for value in re.findall(rf'{name}\d+="?([-+]?[\d.]+(?:[eE][-+]?\d+)?)', head)]
        for name in ("OFFSET", "BREAKPOINT")
    )
    return offsets or [0.0], breakpoints
