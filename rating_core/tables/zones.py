"""Time zones, by abbreviation, by offset or by name."""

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
_SPELT_OUT = re.compile(
    r"(?i)\b(?:(?:Australian )?(?:Eastern|Central|Western)|Mountain|Pacific|Atlantic|New Zealand"
    r"|South Africa\w*|Central European|Japan)(?: (?:Standard|Daylight|Summer))(?: Saving)? Time"
    r"|\b(?:Greenwich Mean|British Summer|Central European) Time"
)
_ABBREVIATION = "|".join(sorted(ZONE_HOURS, key=len, reverse=True))
_AREAS = "Africa|America|Asia|Atlantic|Australia|Canada|Etc|Europe|Indian|Pacific|US"
# A pattern for any way of writing one.
ZONE = (
    rf"(?:(?:{_AREAS})(?:/[\w+-]+)+|(?:{_ABBREVIATION})/(?:{_ABBREVIATION})"
    rf"|(?:{_ABBREVIATION})(?: ?[-+−] ?\d\d?(?::?\d\d)?)?|[-+−]\d\d?(?::?\d\d)?)"
)
_FIXED = re.compile(rf"({_ABBREVIATION})? ?(?:([-+]?) ?(\d\d??)(?::?(\d\d))?)?")


def with_short_zones(text: str) -> str:
    """
    >>> with_short_zones("Time (Eastern Standard Time), or UTC+5.5")
    'Time (EST), or UTC+5:30'
    """

    def initials(found: re.Match[str]) -> str:
        return "".join(word[0] for word in found[0].upper().replace("SAVING", "").split())

    def minutes(found: re.Match[str]) -> str:
        return f"{found[1]}:{round(60 * float(found[2])):02d}"

    return re.sub(r"([-+]\d\d?)(\.(?:0|5|75)0?)\b", minutes, _SPELT_OUT.sub(initials, text))


@lru_cache(maxsize=256)
def zone_named(text: str) -> dt.tzinfo | None:
    """None if it is not known.

    >>> str(zone_named("UTC-5")), str(zone_named("(ACST)")), zone_named("Mars")
    ('UTC-05:00', 'UTC+09:30', None)
    """
    plain = text.strip(" ()[]").replace("−", "-")
    fixed = _FIXED.fullmatch(plain.upper())
    if fixed and plain:
        shift = (int(fixed[3] or 0) + int(fixed[4] or 0) / 60) * (-1 if fixed[2] == "-" else 1)
        hours = ZONE_HOURS[fixed[1] or "Z"] + shift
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
    """Seconds ahead of UTC. ``is_second`` is for the hour that comes twice as summer time ends."""
    moment = dt.datetime(1970, 1, 1) + dt.timedelta(seconds=clock)
    offset = moment.replace(tzinfo=zone, fold=int(is_second)).utcoffset()
    return offset.total_seconds() if offset else 0.0


def standard_offset(zone: dt.tzinfo, clock: float) -> float:
    """That of the winter nearest this time."""
    return min(offset_at(zone, clock + quarter * 7_889_400) for quarter in range(-2, 2))


def offset_text(seconds: float) -> str:
    return str(dt.timezone(dt.timedelta(seconds=seconds)))
