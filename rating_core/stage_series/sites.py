"""A record with no column of ids may yet hold several sites, under a header that is not known."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import compress
from operator import itemgetter
from typing import Any

import numpy as np

from ..files.header_rows import is_blank
from ..numerics.arrays import Array, as_list
from ..problems.errors import InputError, quoted
from ..tables.describing_columns import is_of_asides, words_in
from ..tables.headers import listed, parse_header
from ..tables.parsing import Parsed
from ..tables.times import Times
from ..tables.words import clean_text

_A_SITE = re.compile(r"(site|station|gau?ge|weir|location|river|place)(name|label|id|code)?|name")
_A_SERIES = re.compile(
    r"(logger|sensor|device|serial|probe|(time)?series|stat(istic)?|tag|signal|point)"
    r"(name|id|no|number)?|id"
)


@dataclass
class SiteColumns:
    """What each such column has named so far, in the parts of one record."""

    _named: dict[str, set[str]] = field(default_factory=dict)

    def require_one(self, parsed: Parsed, times: Times, is_stage: Array) -> None:
        """One logger may follow another at a site; two at once, or by turns, are two series."""
        table, used = parsed.table, set(parsed.columns.values())
        own = is_stage & np.isfinite(times.instants)
        instants = as_list(times.instants[own])
        # Under any header, words that tell apart the readings of each time name series.
        is_doubled = len(instants) > 3 and len(set(instants)) <= 0.6 * len(instants)
        for index, (header, cells) in enumerate(zip(table.headers, table.columns)):
            key = "" if index in used else parse_header(header).key
            is_site = _A_SITE.fullmatch(key) and not any(map(_is_a_reading, cells[:200]))
            is_series = _A_SERIES.fullmatch(key)
            may_be_one = is_doubled and key and not is_of_asides(header) and words_in(cells)
            if not (is_site or is_series or may_be_one):
                continue
            pairs = [pair for pair in zip(instants, compress(cells, own)) if not is_blank(pair[1])]
            names = self._named.setdefault(header, set())
            names.update(map(clean_text, {cell for _, cell in pairs}))
            is_at_once = len(set(pairs)) > len({time for time, _ in pairs})
            is_a_row_s_number = key == "id" and len(names) >= len(set(pairs))
            is_several = is_site or is_at_once or (is_series and _take_turns(pairs))
            if len(names) > 1 and is_several and not is_a_row_s_number:
                raise InputError(
                    f"{table.source} holds several series, by its column {quoted(header)}: "
                    f"{listed(sorted(names), 5)}. Match that column to the station, or split "
                    "the file."
                )


def _take_turns(pairs: list[tuple[float, Any]]) -> bool:
    names = [name for _, name in sorted(pairs, key=itemgetter(0))]
    changes = sum(one != other for one, other in zip(names, names[1:]))
    return changes > max(len(names) / 2, 2 * len(set(names)))


def _is_a_reading(cell: object) -> bool:
    """A column called Gauge may hold what the staff gauge read."""
    return re.fullmatch(r"-?\d*[.,]\d+", clean_text(cell)) is not None
