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
_EXTREME = r"(max|min)(im(um|a))?(?![a-z])"
_OF_EXTREMES = re.compile(
    r"(?i)((hour|dai|month|year)ly|annual|day|statistic|aggregation|var(iable)? type)[\W_]+"
    rf"{_EXTREME}(?![^:=]*[:=]\s*-?\d)"
)
_WITH_THE_AIR = re.compile(r"(?i)\b(un|non-?|not (yet |been |baro\w*[ -])*)compensated")


def doubts_of_the_gauge(parsed: Parsed, header: str) -> list[str]:
    checks = (_if_downstream, _if_measured_downwards, _if_extremes, _if_said_to_hold_the_air)
    return [doubt for check in checks for doubt in check(parsed, header)]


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
    said = header if _A_DISTANCE.match(header) else _line_that_says(parsed, header, _DOWNWARDS)
    text = (
        f"Column {quoted(header)} may be a distance down to the water, which falls as the river "
        f"rises: the file says {quoted(said, 60)}. If so, export the record as levels."
    )
    return [text] * bool(said)


def _if_extremes(parsed: Parsed, header: str) -> list[str]:
    is_named = re.search(rf"(?i)(?<![a-z]){_EXTREME}|_0000[12]$", header)  # or the USGS's codes
    said = header if is_named else _line_that_says(parsed, header, _OF_EXTREMES)
    text = (
        f"Column {quoted(header)} may hold each period's highest or lowest level, which gives no "
        f"true volume: the file says {quoted(said, 60)}. For volumes, export the readings."
    )
    return [text] * bool(said)


def _if_said_to_hold_the_air(parsed: Parsed, header: str) -> list[str]:
    said = _line_that_says(parsed, header, _WITH_THE_AIR)
    text = (
        f"Column {quoted(header)} may include the weight of the air: the file says "
        f"{quoted(said, 60)}. If so, compensate it in the logger's software, and export it again."
    )
    return [text] * bool(said)


def _line_that_says(parsed: Parsed, header: str, pattern: re.Pattern[str]) -> str:
    lines = (header, *parsed.table.column_notes.get(header, ()), *parsed.table.general_notes)
    return next(filter(pattern.search, lines), "")
