"""A note that the figures need scaling or shifting. Whether that was done cannot be told."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

import numpy as np

from ..files.table import Table
from ..problems.errors import quoted
from .unused_columns import Rival

_FIGURE = r"(?P<figure>[-+−]?\d*[.,]?\d+(?:e[-+]?\d+)?)"
_IS = r"""\W{0,4}(?:\(\w+\)\W{0,3})?(?:(?:of|is) )?"""
_SCALES = re.compile(
    rf"(?i)(?:(?:scal(?:e|ing)|conversion|correction|calibration)[ _]?factor{_IS}|multiplier{_IS}"
    rf"|(?:multipl(?:y|ied)|divided?)\b[^.\d]{{0,30}} by ){_FIGURE}"
)
_SHIFTS = re.compile(
    rf"(?i)(?:add_offset{_IS}|(?:datum|gau?ge|stage|level|zero|staff)[ _]correction{_IS}"
    rf"|^\W*correction{_IS}|\b(?:add|subtract|deduct) "
    r"|(?=.*(?:be|not) (?:added|subtracted|applied))"
    rf"(?:offset{_IS}|(?<![\w.])(?=[-+\d.,]+ ?(?:[cm]?m|ft)\b))){_FIGURE}"
)
_DONE = re.compile(r"(?i)(?<!not )(?<!be )(?<!yet )(?<!not been )\b(applied|already|included)\b")
_OF_ANOTHER_THING = re.compile(
    r"(?i)\b(hours?|minutes?|UTC|GMT|temp\w*|rain\w*|batt\w*|conduct\w*|turbid\w*)\b"
    r"|\b(to|for)\b.{0,40}(sea level|elevation|altitude|\bm?(AOD|AHD|ASL|A?MSL)\b|\bN[AG]VD)"
    r"|convert|\b(to (get|obtain|give)|for) (met[er]{2}s|feet|m3|cumecs|cfs)"
)
_A_GRID_S_SCALE = 0.002  # A map projection's differs from one by less.


def corrections_in(table: Table, fields: Collection[str]) -> Iterator[Rival]:
    for line in [line for line in table.general_notes if _changes_the_figures(line[:300])][:1]:
        yield Rival(
            next((name for name in ("elevation", "stage") if name in fields), ""),
            f"{table.source} says {quoted(line, 80)}, but its figures were taken as they stand. If "
            "they still need that, correct them first; if not, add 'applied' to that line.",
            np.ones(len(table), bool),
        )


def _changes_the_figures(line: str) -> bool:
    scale, shift = _SCALES.search(line), _SHIFTS.search(line)
    if not (scale or shift) or _DONE.search(line) or _OF_ANOTHER_THING.search(line):
        return False
    if scale and abs(_number(scale) - 1) > _A_GRID_S_SCALE:
        return True
    return shift is not None and _number(shift) != 0


def _number(found: re.Match[str]) -> float:
    return float(found["figure"].replace(",", ".").replace("−", "-"))
