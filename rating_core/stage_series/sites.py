"""A record with no column of ids may yet hold several sites, under a header that is not known."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ..files.header_rows import is_blank
from ..numerics.arrays import Array, as_list
from ..problems.errors import InputError, quoted
from ..tables.headers import listed, parse_header
from ..tables.parsing import Parsed
from ..tables.times import Times
from ..tables.words import clean_text

_A_SITE = re.compile(r"(site|station|gau?ge|weir|location|river|place)(name|label|id|code)?|name")
_A_SERIES = re.compile(
    r"(logger|sensor|device|serial|probe|(time)?series|stat(istic)?)(name|id|no|number)?|id"
)


@dataclass
class SiteColumns:
    """What each such column has named so far, in the parts of one record."""

    _named: dict[str, set[str]] = field(default_factory=dict)

    def require_one(self, parsed: Parsed, times: Times, is_stage: Array) -> None:
        """One logger may follow another at a site; two at one time are two series."""
        table, used = parsed.table, set(parsed.columns.values())
        for index, (header, cells) in enumerate(zip(table.headers, table.columns)):
            key = "" if index in used else parse_header(header).key
            is_site = _A_SITE.fullmatch(key) and not any(map(_is_a_reading, cells[:200]))
            if not (is_site or _A_SERIES.fullmatch(key)):
                continue
            rows = zip(as_list(times.instants), cells, as_list(is_stage))
            pairs = {
                (t, cell) for t, cell, is_own in rows if is_own and t == t and not is_blank(cell)
            }
            names = self._named.setdefault(header, set())
            names.update(clean_text(cell) for _, cell in pairs)
            is_at_once = len(pairs) > len({time for time, _ in pairs})
            is_a_row_s_number = key == "id" and len(names) >= len(pairs)
            if len(names) > 1 and (is_site or is_at_once) and not is_a_row_s_number:
                raise InputError(
                    f"{table.source} holds several series, by its column {quoted(header)}: "
                    f"{listed(sorted(names), 5)}. Match that column to the station, or split "
                    "the file."
                )


def _is_a_reading(cell: object) -> bool:
    """A column called Gauge may hold what the staff gauge read."""
    return re.fullmatch(r"-?\d*[.,]\d+", clean_text(cell)) is not None
