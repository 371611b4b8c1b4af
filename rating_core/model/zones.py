"""Find time zones by abbreviation, by offset or by name."""

from __future__ import annotations

import datetime as dt
import re
from contextlib import suppress
from functools import lru_cache
from zoneinfo import ZoneInfo

_HOURS = {
    -10: "HST",
    -9: "AKST",
    -8: "PST AKDT",
    -7: "MST PDT",
    -6: "CST MDT",
    -5: "EST CDT COT PET",
    -4: "AST EDT",
    -3.5: "NST",
    -3: "ADT BRT",
    -2.5: "NDT",
    0: "Z UTC GMT WET",
    1: "BST CET MEZ WAT WEST",
    2: "CEST MESZ SAST EET CAT",
    3: "EAT EEST MSK",
    5: "PKT",
    5.75: "NPT",
    7: "WIB ICT",
    8: "AWST HKT SGT PHT",
    9: "JST KST",
    9.5: "ACST",
    10: "AEST",
    10.5: "ACDT",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
ZONE_HOURS = {name: hours for hours, names in _HOURS.items() for name in names.split()}
# A logger whose clock changed within its record names both of its times.
_PAIRS = {
    frozenset(pair.split("/")): name
    for pair, name in {
        "PST/PDT": "America/Los_Angeles",
        "MST/MDT": "America/Denver",
        "CST/CDT": "America/Chicago",
        "EST/EDT": "America/New_York",
        "AST/ADT": "America/Halifax",
        "AKST/AKDT": "America/Anchorage",
        "GMT/BST": "Europe/London",
        "CET/CEST": "Europe/Paris",
        "AEST/AEDT": "Australia/Sydney",
        "NZST/NZDT": "Pacific/Auckland",
    }.items()
}
# Each region's names, with its standard and its summer time. Initials would mislead: New Zealand
# Summer Time is not NZST. The short forms are those of Windows.
_REGIONS = {
    name: tuple(times.split())
    for times, names in {
        "EST EDT": "eastern|us eastern",
        "CST CDT": "central|canada central",
        "MST MDT": "mountain|us mountain",
        "PST PDT": "pacific",
        "AST ADT": "atlantic",
        "NST NDT": "newfoundland",
        "AKST AKDT": "alaska|alaskan",
        "HST": "hawaii|hawaiian",
        "AEST AEDT": "australian eastern|aus eastern|e. australia|eastern australian",
        "ACST ACDT": "australian central|aus central|cen. australia|central australian",
        "AWST": "australian western|w. australia|western australian",
        "NZST NZDT": "new zealand|nz",
        "GMT BST": "british|greenwich mean",
        "WET WEST": "western european",
        "CET CEST": "central european|central europe|w. europe|romance",
        "EET EEST": "eastern european|e. europe",
        "SAST": "south africa|south african",
        "WAT": "west africa",
        "CAT": "central africa",
        "EAT": "east africa|e. africa",
        "JST": "japan|tokyo",
        "UTC": "coordinated universal",
    }.items()
    for name in names.split("|")
}
_SPELT_OUT = re.compile(
    r"(?i)(?<![\w-])(?<!\bSA )(?<!West )(?<!Central )(?<!Far )"  # SA Pacific is Colombia's
    rf"({'|'.join(map(re.escape, _REGIONS))})(?: (Standard|Daylight|Summer)(?: Savings?)?)? Time\b"
    r"(,? \(?Australia\b\)?)?"
)
_ABBREVIATION = "|".join(sorted(ZONE_HOURS, key=len, reverse=True))
_AREAS = "Africa|America|Asia|Atlantic|Australia|Canada|Etc|Europe|Indian|Pacific|US"
# A pattern for any way of writing one.
ZONE = (
    rf"(?:(?:{_AREAS})(?:/[\w+-]+)+|(?:{_ABBREVIATION})/(?:{_ABBREVIATION})"
    rf"|(?:{_ABBREVIATION})(?: ?[-+−] ?\d\d?(?::?\d\d)?)?|[-+−]\d\d?(?::?\d\d)?)"
)
_OFFSET_AFTER_A_NAME = re.compile(
    rf"\b(?!UTC|GMT)(?:{_ABBREVIATION})[ ,]*[(\[]?((?:UTC|GMT) ?[-+−] ?\d[\d:]*)"
)
_ZONE_AMONG_WORDS = re.compile(
    rf"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]{{3}}))(?=[A-Za-z]{{2}})(?i:{ZONE})(?![A-Za-z])"
)
_FIXED = re.compile(rf"({_ABBREVIATION})? ?(?:([-+]?) ?(\d\d??)(?::?(\d\d))?)?")


def _with_short_zones(text: str) -> str:
    """Rewrite the time zones in a text as abbreviations or offsets.

    An offset outranks the name before it, which may be another continent's.

    >>> _with_short_zones("Time (Eastern Standard Time), or EST, UTC+9.5")
    'Time (EST), or UTC+9:30'
    """

    def minutes(found: re.Match[str]) -> str:
        return f"{found[1]}:{round(60 * float(found[2])):02d}"

    text = re.sub(r"([-+]\d\d?)(\.(?:0|5|75)0?)\b", minutes, _SPELT_OUT.sub(_abbreviation, text))
    text = re.sub(r"\b([A-Z]+ST)\d([A-Z]+DT)\b", r"\1/\2", text)  # POSIX's PST8PDT
    return _OFFSET_AFTER_A_NAME.sub(r"\1", text)


def split_zone(text: str) -> tuple[str, str]:
    """Take the time zone out of a header or a setting. Give what is left, and the zone or "".

    >>> split_zone("datetime_est"), split_zone("Time (Eastern Standard Time)")
    (('datetime_', 'est'), ('Time ()', 'EST'))
    """
    short = _with_short_zones(text)
    found = _ZONE_AMONG_WORDS.search(short)
    return (short.replace(found[0], "", 1), found[0]) if found else (text, "")


def _abbreviation(found: re.Match[str]) -> str:
    """Abbreviate a zone's name that is spelt out. One that is not known stays as it is."""
    region, season = found[1].lower(), (found[2] or "").lower()
    times = _REGIONS.get(f"australian {region}" if found[3] else region, ())
    if not season and frozenset(times) in _PAIRS and times[0] not in ("CET", "GMT"):
        return "/".join(times)  # Eastern Time follows the clocks; CET and GMT name the winter's.
    return "".join(times[:1] if season in ("", "standard") else times[1:]) or found[0]


@lru_cache(maxsize=256)
def zone_named(text: str) -> dt.tzinfo | None:
    """Give the time zone that an abbreviation, an offset or a name means; None if it is unknown.

    >>> str(zone_named("UTC-5")), str(zone_named("(ACST)")), zone_named("Mars")
    ('UTC-05:00', 'UTC+09:30', None)
    """
    plain = text.strip(" ()[]").replace("−", "-")
    fixed = _FIXED.fullmatch(plain.upper())
    if fixed and plain:
        shift = (int(fixed[3] or 0) + int(fixed[4] or 0) / 60) * (-1 if fixed[2] == "-" else 1)
        own = ZONE_HOURS[fixed[1] or "Z"]
        # In CET+1 the figure is from Greenwich; POSIX writes the same zone as CET-1.
        hours = shift if shift and shift != -own else own
        return dt.timezone(dt.timedelta(hours=hours)) if abs(hours) <= 14 else None
    name = _PAIRS.get(frozenset(plain.upper().split("/")), plain.replace(" ", "_"))
    if not re.fullmatch(rf"(?:{_AREAS})(?:/[\w+-]+)+", name):
        return None
    with suppress(LookupError, OSError, ValueError):
        return ZoneInfo(name)
    with suppress(ImportError):  # Windows has no zones of its own, but matplotlib brings these.
        from dateutil import tz  # type: ignore[import-untyped, unused-ignore]

        return tz.gettz(name)  # type: ignore[no-any-return, unused-ignore]
    return None


def offset_at(zone: dt.tzinfo, clock: float, is_second: bool = False) -> float:
    """Give the seconds by which a zone is ahead of UTC, at a time on its own clock.

    ``is_second`` picks the later pass of the hour that comes twice as summer time ends.
    """
    moment = dt.datetime(1970, 1, 1) + dt.timedelta(seconds=clock)
    offset = moment.replace(tzinfo=zone, fold=int(is_second)).utcoffset()
    return offset.total_seconds() if offset else 0.0


def standard_offset(zone: dt.tzinfo, clock: float) -> float:
    """Give a zone's offset from UTC [s] in the winter nearest this time."""
    return min(offset_at(zone, clock + quarter * 7_889_400) for quarter in range(-2, 2))


def offset_text(seconds: float) -> str:
    """Write an offset [s] as UTC+02:00."""
    return str(dt.timezone(dt.timedelta(seconds=seconds)))
