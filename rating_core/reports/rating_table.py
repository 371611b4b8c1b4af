"""A rating table as hydrographers print it: ten columns to a row, with marks for its cautions."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array, as_list
from ..outputs.formatting import flow_text
from ..quantities.flags import MEANINGS, Flag
from ..rating.sampling import Samples

MARKS = {
    Flag.OUT_OF_RANGE: "†",
    Flag.BRIDGED: "‡",
    Flag.LOW_HEAD: "°",
    Flag.HIGH_FROUDE: "*",
    Flag.WALL_LOSSES: "§",
    Flag.SECTION_SHORT: "¶",
    Flag.UNTESTED: "?",
    Flag.ABOVE_STRUCTURE: "^",
    Flag.SUBMERGED: "s",
    Flag.ESTIMATED: "e",
}


def printed_table(rows: Samples, step: int = 1) -> list[tuple[float, list[str]]]:
    """Each row's stage, and its ten cells of ``step`` centimetres."""
    table: dict[int, list[str]] = {}
    for stage, flow, bits in zip(rows.stage, rows.discharge, as_list(rows.flags)):
        place, rest = divmod(round(stage * 100), step)
        if not rest and abs(stage * 100 - round(stage * 100)) < 1e-3:
            marks = "".join(mark for flag, mark in MARKS.items() if bits & flag and flow > 0)
            table.setdefault(place // 10, [""] * 10)[place % 10] = flow_text(flow, 4) + marks
    return [(row * step / 10, texts) for row, texts in table.items()]


def marks_in(flags: Array) -> list[tuple[str, str]]:
    """Each mark that a table with these flags shows, and its meaning."""
    bits = int(np.bitwise_or.reduce(flags))
    every = {**MARKS, Flag.NO_CONTROL: "–"}
    return [(mark, MEANINGS[flag]) for flag, mark in every.items() if bits & flag]
