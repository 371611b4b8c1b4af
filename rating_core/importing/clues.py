"""Read a file's station, date and coordinate system from its name and its titles."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

import numpy as np

from ..model.times import to_date
from ..readers.columns.times import parse_times

_MONTH = r"(?:jan|feb|ma[ray]|mrt|apr|mei|ju[nl]|aug|sep|o[ck]t|nov|de[cs])[a-z]*"
_DATES = re.compile(
    r"(?<!\d)(?:(?:19|20)\d\d([-_./ ])\d\d?\1\d\d?"
    r"|\d\d?([-_./ ])\d\d?\2(?:19|20)\d\d"
    r"|\d\d?/\d\d?/\d\d"
    rf"|(?<![A-Z])\d\d?(?:st|nd|rd|th)?[-_. ]?{_MONTH}[-_., ]*(?:19|20)\d\d"
    rf"|{_MONTH}[-_. ]?\d\d?(?:st|nd|rd|th)?[-_., ]+(?:19|20)\d\d"
    r"|\d{8})(?!\d)",
    re.IGNORECASE,
)
_FIRST_YEAR = 1900


def dates_in(text: str, order: str = "") -> list[dt.date]:
    """List every date that the text could mean; more than one where it is ambiguous.

    >>> [str(date) for date in dates_in("V2H009 03-04-2026")]
    ['2026-04-03', '2026-03-04']
    """
    dates: list[dt.date] = []
    for match in _DATES.finditer(text):
        written = match[0].replace("_", "-")
        if written.isdigit() and not _read(written, "ymd"):
            written = f"{written[:2]}-{written[2:4]}-{written[4:]}"
        for each in [order] if order else ["dmy", "mdy"]:
            dates += _read(written, each)
    return list(dict.fromkeys(dates))


def order_shown_by(names: Iterable[str]) -> str:
    """Give the order of day and month, if only one reads the date in every name that has one.

    >>> order_shown_by(["A1 02-10-2021", "A2 14-10-2021", "Notes"]), order_shown_by(["02-10-2021"])
    ('dmy', '')
    """
    dated = [name for name in names if dates_in(name)]
    fitting = [order for order in ("dmy", "mdy") if all(dates_in(name, order) for name in dated)]
    return fitting[0] if len(fitting) == 1 else ""


def before_date(text: str) -> str:
    """Give the text up to its first date; "" if it has none."""
    found = _DATES.search(text)
    return text[: found.start()] if found else ""


def _read(text: str, order: str) -> list[dt.date]:
    seconds = parse_times([text], order).clock
    dates = [to_date(second) for second in seconds[np.isfinite(seconds)]]
    return [date for date in dates if date.year >= _FIRST_YEAR]


def _tokens(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def _phrases(text: str) -> set[str]:
    """Join each run of up to five words, so that V2-H009 and v2h009 are the same."""
    words = _tokens(text)
    return {"".join(words[a : a + n]) for a in range(len(words)) for n in range(1, 6)}


def without_dates(text: str) -> str:
    """Put a space in place of each date in the text."""
    return _DATES.sub(lambda match: " " if dates_in(match[0]) else match[0], text)


def named_in(text: str, known: Mapping[str, str]) -> list[str]:
    """List the keys of ``known`` whose names stand in the text as whole words.

    A name that is only a part of another name found does not count.
    """
    phrases = _phrases(without_dates(text))
    found = {key: name for key, called in known.items() if (name := plain(called)) in phrases}
    names = set(found.values())
    return [k for k, name in found.items() if not any(name in n and name != n for n in names)]


@lru_cache(maxsize=2**15)
def plain(text: str) -> str:
    """Reduce a text to its letters and digits, in lower case."""
    return "".join(_tokens(text))


def codes_like(text: str, ids: Iterable[str]) -> list[str]:
    """List the words of the text that have the shape of these ids, as V2H099 has of V2H009."""

    def shape(word: str) -> str:
        return re.sub(r"[^\W\d]", "a", re.sub(r"\d", "0", word))

    shapes = {shape(station_id) for station_id in ids if len(station_id) > 4}
    words = re.findall(r"[^\W_]+", without_dates(text))
    return [word for word in words if shape(word) in shapes and re.search(r"\d", word)]


def systems_in(*texts: str) -> list[str]:
    """List the coordinate systems that these texts could name.

    >>> systems_in("Easting (UTM zone 35S)"), systems_in("Lo29")
    (['EPSG:32735'], ['EPSG:2053'])
    """
    words = " and ".join(texts).replace("_", " ").upper()
    codes = [int(code) for code in re.findall(r"\bEPSG\W*(\d{4,5})\b", words)]
    for zone, side in re.findall(r"\bUTM\W*(?:ZONE\W*)?(\d\d?) ?([NS]?)(?:ORTH|OUTH)?\b", words):
        sides = {"N": [32600], "S": [32700], "": [32600, 32700]}[side]
        codes += [first + int(zone) for first in sides if 1 <= int(zone) <= 60]
    for meridian in map(int, re.findall(r"\b(?:LO|WG)\W?(\d\d)\b", words)):
        if meridian in range(15, 35, 2):
            codes.append(2046 + (meridian - 15) // 2)
    for name, code in (("BNG|OSGB(36)?|BRITISH NATIONAL GRID", 27700), ("NZTM(2000)?", 2193)):
        if re.search(rf"\b({name})\b", words):
            codes.append(code)
    return [f"EPSG:{code}" for code in dict.fromkeys(codes)]
