"""Physical constants and unit factors."""

from __future__ import annotations

import math
from itertools import product
from typing import Any

import numpy as np

from ..numerics.arrays import Array

G = 9.81
KT = 2 / 3 * math.sqrt(2 * G)
KC = 2 / 3 * math.sqrt(2 * G / 3)

INCH = 0.0254
FOOT = 0.3048
CUSEC = FOOT**3
_US_GALLON = 231 * INCH**3
ATMOSPHERE = (7.0, 10.7)  # m of water, from the highlands to the sea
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
    """As in "litres/sec" and "litre per second", without their marks and spaces."""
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


def power_1_5(head: Any) -> Array:
    """head^1.5, and zero where the head is negative."""
    wet = np.maximum(head, 0.0)
    return wet * np.sqrt(wet)


def velocity_head(discharge: Array, area: Any) -> Array:
    """(Q/A)^2 / 2g [m]; zero where nothing flows, even through no area."""
    velocity = discharge / np.maximum(area, 1e-30)
    return velocity * velocity * (0.5 / G)


KNOWN_UNITS = frozenset({*LENGTH_UNITS, *FLOW_UNITS, *GALLON_UNITS, *PRESSURE_UNITS})
