"""Signs that a column of lengths is not the level upstream. Too weak to refuse it on."""

from __future__ import annotations

import re

from ..problems.errors import quoted
from ..tables.parsing import Parsed
from ..tables.stated_quantities import kind_of_quantity

_GAUGE_BELOW = re.compile(
    r"(?i)tail ?water|down ?stream (gau?ge|level|stage|sensor|logger)"
    r"|(stage|level|height)[._](down ?stream|ds\b)"
)
_GAUGE_ABOVE = re.compile(r"(?i)head ?water|up ?stream|u/s")
_A_DISTANCE = re.compile(r"(?i)(dist(ance)?|range|ullage|air ?gap|freeboard)(?![a-z])")
_DOWNWARDS = re.compile(
    r"(?i)measured down(?!st)|(level|stage|depth|distance|reading|value)s?\b[^.:=\d]{0,30}"
    r"\b(below|beneath|down from) (the )?"
    r"(sensor|transducer|radar|deck|ground|top|reference|measuring)"
)


def doubts_of_the_gauge(parsed: Parsed, header: str) -> list[str]:
    return [*_if_downstream(parsed, header), *_if_measured_downwards(parsed, header)]


def _if_downstream(parsed: Parsed, header: str) -> list[str]:
    words = " ".join([header, *parsed.table.column_notes.get(header, ())])
    text = (
        f"Column {quoted(header)} seems to be the gauge downstream. A weir is rated on the level "
        "upstream: if it is, match it to the tailwater instead."
    )
    # With a column of its own for the tailwater, the titles may speak of that.
    titles = () if "tailwater" in parsed.columns else parsed.table.titles
    is_titled_so = any(map(_GAUGE_BELOW.search, titles)) and not _GAUGE_ABOVE.search(header)
    return [text] * (is_titled_so or kind_of_quantity(words) == "a level downstream")


def _if_measured_downwards(parsed: Parsed, header: str) -> list[str]:
    lines = (header, *parsed.table.column_notes.get(header, ()), *parsed.table.general_notes)
    said = header if _A_DISTANCE.match(header) else next(filter(_DOWNWARDS.search, lines), "")
    text = (
        f"Column {quoted(header)} may be a distance down to the water, which falls as the river "
        f"rises: the file says {quoted(said, 60)}. If so, export the record as levels."
    )
    return [text] * bool(said)
