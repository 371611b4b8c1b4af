"""Units by their names: in a header or a cell, and wherever a text mentions one."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .units import CUSEC, FLOW_UNITS, FOOT, KNOWN_UNITS, LENGTH_UNITS

# The units that a user is offered, each with its name on screen.
LENGTH_CHOICES = {
    "m": "Metres",
    "cm": "Centimetres",
    "mm": "Millimetres",
    "dm": "Decimetres",
    "ft": "Feet",
    "usft": "US survey feet",
    "in": "Inches",
    "yd": "Yards",
}
FLOW_CHOICES = {
    "m3s": "m³/s",
    "ls": "l/s",
    "cfs": "ft³/s",
    "m3h": "m³/h",
    "mld": "Ml/day",
    "usgpm": "US gallons a minute",
    "usmgd": "Million US gallons a day",
}
FACTORS = {**LENGTH_UNITS, **FLOW_UNITS}
_CHOICE_BY_FACTOR = {
    **{
        name: next((c for c in LENGTH_CHOICES if FACTORS[c] == f), name)
        for name, f in LENGTH_UNITS.items()
    },
    **{
        name: next((c for c in FLOW_CHOICES if FACTORS[c] == f), name)
        for name, f in FLOW_UNITS.items()
    },
}
# "On foot" and "in spring" mention no unit, so only symbols and plurals count.
_EVERYDAY_WORDS = ("in", "inch", "foot")
_OTHER_MENTIONS = {
    **dict.fromkeys(("pieds", "pies", "pés", "fuß", "fuss"), "ft"),
    **dict.fromkeys(("centimètres", "centímetros", "zentimeter"), "cm"),
    **dict.fromkeys(("litres", "liters"), "ls"),
    **dict.fromkeys(("megalitres", "megaliters"), "mld"),
    "gallons": "usgpm",
    "gpm": "usgpm",
    "mgd": "usmgd",
}
_WORD = re.compile(r"[^\W\d_]+[3³]?(?:/[^\W\d_]+)?")
_FEET_AND_INCHES = re.compile(
    r"(?i)\s*(?P<minus>[-−])?(?P<feet>\d+(?:\.\d+)?)\s*(?:['′’]|ft\.?|f(?:ee|oo)t)"
    r"(?:[\s-]*(?P<inches>\d\d?(?:\.\d+)?)(?:[ -](?P<over>\d\d?)/(?P<under>[1-9]\d?))?"
    r"\s*(?:[\"″”]|''|in(?:s|ch|ches)?\.?)?)?\s*"
)


def unit_key(text: str) -> str:
    """Give the unit that the whole text is, or "" if it is none.

    >>> unit_key("[m³/s]"), unit_key("Gravel (mm)")
    ('m3s', '')
    """
    key = re.sub(r"[\W_]", "", text.replace("³", "3").replace("¹", "1")).lower()
    return key if key in KNOWN_UNITS else ""


def usual_name(unit: str) -> str:
    """Give the spelling under which a unit is offered, as "ft" for "feet"."""
    return _CHOICE_BY_FACTOR.get(unit, unit)


def units_mentioned(lines: Iterable[str]) -> dict[str, str]:
    """Find each unit but metres and m3/s that the lines mention, with the first line to do so.

    What a line means is not judged. Feet and cusecs go together, so either stands for both.

    >>> list(units_mentioned(["Surveyed on foot", "Gravel (mm)", "Zero is 328 feet"]))
    ['mm', 'ft', 'cfs']
    """
    found: dict[str, str] = {}
    for line in lines:
        text = "ft" if feet_in(line) is not None else line.lower().replace("(in)", "inches")
        for word in _WORD.findall(text):
            spellings = (each for each in (word, *word.split("/")) if each not in _EVERYDAY_WORDS)
            named = (_OTHER_MENTIONS.get(each) or unit_key(each) for each in spellings)
            unit = usual_name(next(filter(None, named), ""))
            factor = FACTORS.get(unit, 1.0)
            for each in ("ft", "cfs") if factor in (FOOT, CUSEC) else (unit,):
                if factor != 1.0:
                    found.setdefault(each, line)
    return found


def feet_in(text: str) -> float | None:
    """Give the decimal feet of a text that is wholly feet, or feet and inches.

    >>> feet_in("2'"), feet_in("-1 ft 4 1/2 in"), feet_in("1'234")
    (2.0, -1.375, None)
    """
    found = _FEET_AND_INCHES.fullmatch(text)
    if not found:
        return None
    inches = float(found["inches"] or 0) + int(found["over"] or 0) / int(found["under"] or 1)
    feet = float(found["feet"]) + inches / 12
    return (-feet if found["minus"] else feet) if inches < 12 else None
