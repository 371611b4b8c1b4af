"""Physical constants, and units with their factors and their names."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np

from .arrays import Array

G = 9.81
KT = 2 / 3 * math.sqrt(2 * G)
KC = 2 / 3 * math.sqrt(2 * G / 3)

INCH = 0.0254
FOOT = 0.3048
CUSEC = FOOT**3
_US_GALLON = 231 * INCH**3
ATMOSPHERE = (7.0, 10.7)  # m of water, from the highlands to the sea
HOUR = 3600
DAY = 86_400
DAYS_PER_YEAR = 365.25

# Levels are rounded so that 100.3 - 100.0 is the 0.3 that the user meant.
LEVEL_DECIMALS = 9

LENGTH_UNITS = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("masl", "mamsl", "maod", "mahd", "masd", "mnap", "mnn"), 1.0),
    **dict.fromkeys(("dm", "decimetre", "decimeter", "decimetres", "decimeters"), 0.1),
    **dict.fromkeys(("cm", "centimetre", "centimeter", "centimetres", "centimeters"), 0.01),
    **dict.fromkeys(("mm", "millimetre", "millimeter", "millimetres", "millimeters"), 0.001),
    **dict.fromkeys(("ft", "foot", "feet", "fti", "internationalfoot"), FOOT),
    **dict.fromkeys(("usft", "ftus", "ussurveyfoot", "ussurveyfeet"), 1200 / 3937),
    **dict.fromkeys(("in", "inch", "inches"), INCH),
    **dict.fromkeys(("yd", "yds", "yards"), 3 * FOOT),
}


def _spellings(volumes: str, times: str) -> list[str]:
    """List the ways to write a unit of flow, as "litres/sec" and "litre per second".

    They come without their marks and spaces.
    """
    parts = product(volumes.split(), ("", "s"), ("", "per"), times.split())
    # "Litres" alone is a volume.
    return ["".join(each) for each in parts if each[1:] != ("", "", "s")]


FLOW_UNITS = {
    **dict.fromkeys(("m3s", "m3s1", "m3sec", "cumec", "cumecs", "cms"), 1.0),
    **dict.fromkeys(_spellings("cubicmetre cubicmeter", "s sec second"), 1.0),
    **dict.fromkeys(
        ("ls", "ls1", "lps", "lsec", *_spellings("litre liter", "s sec second")), 0.001
    ),
    **dict.fromkeys(("cfs", "ft3s", "ft3s1", "ft3sec", "cusec", "cusecs"), CUSEC),
    **dict.fromkeys(_spellings("cubicfeet cubicfoot", "s sec second"), CUSEC),
    "m3min": 1 / 60,
    **dict.fromkeys(("m3h", "m3hr", "m3hour"), 1 / 3600),
    **dict.fromkeys(("m3d", "m3day"), 1 / DAY),
    "lmin": 0.001 / 60,
    "kcfs": 1000 * CUSEC,
    "usgpm": _US_GALLON / 60,
    "usmgd": 1e6 * _US_GALLON / DAY,
    **dict.fromkeys(("mld", "mlday", *_spellings("megalitre megaliter", "d day")), 1000 / DAY),
}
# Known so as to be asked about: a gallon may be the US's or the imperial one.
GALLON_UNITS = frozenset({"mgd", "gpm", "gpd"})
PRESSURE_UNITS = frozenset(
    {"psi", "psia", "psig", "kpa", "hpa", "pa", "bar", "mbar", "mmhg", "inhg"}
    | {"mh2o", "cmh2o", "mmh2o", "fth2o", "inh2o"}
)
_KNOWN_UNITS = frozenset({*LENGTH_UNITS, *FLOW_UNITS, *GALLON_UNITS, *PRESSURE_UNITS})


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


def power_1_5(head: Any) -> Array:
    """Give head^1.5, and zero where the head is negative."""
    wet = np.maximum(head, 0.0)
    return wet * np.sqrt(wet)


def velocity_head(discharge: Array, area: Any) -> Array:
    """Give (Q/A)^2 / 2g [m]. It is zero where nothing flows, even through no area."""
    velocity = discharge / np.maximum(area, 1e-30)
    return velocity * velocity * (0.5 / G)


def unit_key(text: str) -> str:
    """Give the unit that the whole text is, or "" if it is none.

    >>> unit_key("[m³/s]"), unit_key("Gravel (mm)")
    ('m3s', '')
    """
    key = re.sub(r"[\W_]", "", text.replace("³", "3").replace("¹", "1")).lower()
    return key if key in _KNOWN_UNITS else ""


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
            if factor in (FOOT, CUSEC):
                found.setdefault("ft", line)
                found.setdefault("cfs", line)
            elif factor != 1.0:
                found.setdefault(unit, line)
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
