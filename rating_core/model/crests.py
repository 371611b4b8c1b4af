"""The kinds of crest: their names, dimensions and shapes. Their formulae are in `hydraulics`."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from .units import INCH
from .vocabulary import Family

FULL_WIDTH = 0.9  # b/B from which a plate counts as spanning its channel
_PLATE_FROUDE_LIMIT = 0.4
# Metric nominal sizes, such as 0.025 m and 0.075 m, differ from the inch by under this share.
_NOMINAL = 0.02


@dataclass(frozen=True)
class Crest:
    """One crest. ``level`` is on the gauge: the stage at which it starts to spill."""

    number: int
    type: CrestType
    formula: str
    width: float
    level: float
    dimensions: Mapping[str, float] = field(default_factory=dict)
    pool_depth: float | None = None
    approach_width: float | None = None
    wall_thickness: float | None = None
    tapping_distance: float | None = None


@dataclass(frozen=True)
class Dimension:
    """A field of the crests table that a type needs."""

    name: str
    label: str
    meaning: str
    is_length: bool = True
    aliases: tuple[str, ...] = ()


_FLOW_LENGTH = Dimension(
    "flow_length",
    "Length along the stream",
    "Length of the crest or throat along the stream",
    aliases=("throat length", "crest thickness"),
)


_SIDE_SLOPE = Dimension("side_slope", "Side slope", "Of the throat's sides, across over up", False)


def flow_length(crest: Crest) -> float:
    """Give the length [m] of a crest or a throat along the stream."""
    return crest.dimensions[_FLOW_LENGTH.name]


def _level_outline(crest: Crest) -> list[tuple[float, float]]:
    """Give the outline of a horizontal crest."""
    return [(0.0, 0.0), (crest.width, 0.0)]


def _v_outline(crest: Crest) -> list[tuple[float, float]]:
    """Give the outline of a flat-V or a V-notch."""
    depth = v_depth(crest)
    return [(0.0, depth), (crest.width / 2, 0.0), (crest.width, depth)]


@dataclass(frozen=True, eq=False)
class CrestType:
    """A kind of crest. The first of its ``formulas`` is the default."""

    name: str
    label: str
    formulas: tuple[str, ...]
    spellings: tuple[str, ...] = ()
    dimensions: tuple[Dimension, ...] = ()
    family: Family | None = None  # set where the methods for compound weirs apply
    compound_formula: str = ""  # the default beside other crests
    notch_formula: str = ""  # the default alone in a wider channel
    froude_limit: float = 0.5
    depends_on_pool: bool = True
    is_gauged_inside: bool = False  # The level is read in the structure, and not in its pool.
    flares: bool = False  # It is wider than its width, which says too little of its channel.
    # (across, up) from the crest's left end and lowest point, for drawings.
    outline: Callable[[Crest], list[tuple[float, float]]] = _level_outline
    # (field, message) for each dimension that the formula cannot take.
    faults: Callable[[Crest], list[tuple[str, str]]] = lambda crest: []


def v_depth(crest: Crest) -> float:
    """Give the depth [m] of a flat-V, or of a V-notch, from its vertex to its top."""
    if "cross_slope" in crest.dimensions:
        return crest.width / (2 * crest.dimensions["cross_slope"])
    return crest.width / (2 * math.tan(math.radians(crest.dimensions["notch_angle"]) / 2))


def parshall_inches(width: float) -> float | None:
    """Give the throat's width in inches, if a standard Parshall flume has such a throat."""
    inches = width / INCH
    for nominal in (1, 2, 3, 6, 9):
        if abs(inches / nominal - 1) <= _NOMINAL:
            return nominal
    spans = ((12, 96), (120, 600))
    is_standard = any(a * (1 - _NOMINAL) <= inches <= b * (1 + _NOMINAL) for a, b in spans)
    return inches if is_standard else None


def _trapezoid_outline(crest: Crest) -> list[tuple[float, float]]:
    rise = flow_length(crest) / 2
    run = crest.dimensions[_SIDE_SLOPE.name] * rise
    return [(-run, rise), (0.0, 0.0), (crest.width, 0.0), (crest.width + run, rise)]


def _u_outline(crest: Crest) -> list[tuple[float, float]]:
    radius, angles = crest.width / 2, (step * math.pi / 12 for step in range(13))
    return [(radius * (1 - math.cos(angle)), radius * (1 - math.sin(angle))) for angle in angles]


def _length_faults(crest: Crest) -> list[tuple[str, str]]:
    if flow_length(crest) < 100 * crest.width:
        return []
    return [(_FLOW_LENGTH.name, "it is over 100 times the width. Give both in metres.")]


def _slope_faults(crest: Crest) -> list[tuple[str, str]]:
    if crest.dimensions["cross_slope"] >= 1:
        return []
    return [("cross_slope", "give the n of the slope 1:n, such as 10, and not the gradient 0.1.")]


def _angle_faults(crest: Crest) -> list[tuple[str, str]]:
    if 5 <= crest.dimensions["notch_angle"] <= 150:
        return []
    return [("notch_angle", "give the V's full angle in degrees, from 5 to 150.")]


def _parshall_faults(crest: Crest) -> list[tuple[str, str]]:
    if parshall_inches(crest.width):
        return []
    sizes = "1, 2, 3, 6 or 9 in, 1 to 8 ft or 10 to 50 ft"
    return [("width", f"a Parshall throat is {sizes}. Give the throat's width in metres.")]


def _sluice_faults(crest: Crest) -> list[tuple[str, str]]:
    size, faults = crest.dimensions, []
    top_width = crest.width + 2 * size["side_slope"] * size["flume_depth"]
    if crest.wall_thickness is None:
        faults.append(("wall_thickness", "a sluicing flume needs it. Give it in metres."))
    if size["gauge_width"] < top_width:
        text = f"it is less than the outlet's top width of {top_width:g} m. Check both."
        faults.append(("gauge_width", text))
    if abs(size["flume_depth"] / crest.width - 0.5) > 0.05:
        text = "the only rating here is for a flume half as deep as its outlet's bottom width."
        faults.append(("flume_depth", f"{text} Check the flume's depth and width."))
    return faults


_TYPES = (
    CrestType(
        "thin_plate",
        "Thin plate",
        ("rehbock", "imft", "dwaf", "kindsvater_carter", "sia", "jis", "hrw_1975", "hrw_1999"),
        ("plate", "rectangular thin plate", "rectangular notch"),
        family=Family.PLATE,
        compound_formula="imft",
        notch_formula="kindsvater_carter",
        froude_limit=_PLATE_FROUDE_LIMIT,
    ),
    CrestType(
        "sharp_crested",
        "Sharp crest (angle iron)",
        ("sharp_crested",),
        ("sharp crest", "sharp", "angle iron"),
        family=Family.PLATE,
        froude_limit=_PLATE_FROUDE_LIMIT,
    ),
    CrestType(
        "crump",
        "Crump",
        ("crump",),
        ("triangular profile", "horizontal crump", "crump profile"),
        family=Family.CRUMP,
    ),
    CrestType(
        "v_crump",
        "V-Crump (flat-V)",
        ("v_crump",),
        ("flat v", "flat vee", "v shaped crump", "crump v"),
        (Dimension("cross_slope", "Cross slope, 1 in", "n of the V's slope 1:n", is_length=False),),
        outline=_v_outline,
        faults=_slope_faults,
    ),
    CrestType(
        "round_nose",
        "Round-nose broad crest",
        ("round_nose",),
        ("round nosed", "round nosed broad crested", "round nose broad crested"),
        (_FLOW_LENGTH,),
        faults=_length_faults,
    ),
    CrestType(
        "broad_crested",
        "Broad crest (square edge)",
        ("broad_crested",),
        ("broad crest", "broad", "rectangular broad crested"),
        (_FLOW_LENGTH,),
    ),
    CrestType(
        "rectangular_flume",
        "Rectangular flume",
        ("rectangular_flume",),
        ("long throated flume", "rectangular throated flume"),
        (_FLOW_LENGTH,),
        faults=_length_faults,
    ),
    CrestType(
        "trapezoidal_flume",
        "Trapezoidal flume or weir",
        ("trapezoidal_flume",),
        ("trapezoidal", "trapezoidal throated flume", "trapezoidal broad crested"),
        (_FLOW_LENGTH, _SIDE_SLOPE),
        flares=True,
        outline=_trapezoid_outline,
        faults=_length_faults,
    ),
    CrestType(
        "u_flume",
        "U-throated flume",
        ("u_flume",),
        ("u throated", "u throat", "u shaped flume", "u throat flume", "u shaped"),
        (_FLOW_LENGTH,),
        outline=_u_outline,
        faults=_length_faults,
    ),
    CrestType(
        "v_notch",
        "V-notch",
        ("v_notch",),
        ("vee notch", "triangular notch", "V-notch thin plate", "thin plate V-notch"),
        (
            Dimension(
                "notch_angle",
                "Notch angle (degrees)",
                "Full angle of the V, in degrees",
                is_length=False,
                aliases=("angle",),
            ),
        ),
        froude_limit=_PLATE_FROUDE_LIMIT,
        depends_on_pool=False,
        outline=_v_outline,
        faults=_angle_faults,
    ),
    CrestType(
        "parshall", "Parshall flume", ("parshall",), depends_on_pool=False, faults=_parshall_faults
    ),
    CrestType(
        "sluicing_flume",
        "Sluicing flume",
        ("sluicing_flume",),
        ("sluice flume",),
        (
            _SIDE_SLOPE,
            Dimension("flume_depth", "Flume depth", "Depth d of the flume, half its bottom width"),
            Dimension("gauge_width", "Width at the gauge", "Width of the flume's gauging section"),
        ),
        depends_on_pool=False,
        is_gauged_inside=True,
        faults=_sluice_faults,
    ),
)
CREST_TYPES = {kind.name: kind for kind in _TYPES}
DIMENSIONS = {size.name: size for kind in _TYPES for size in kind.dimensions}
PLATE_DROWNED_METHODS = ("blend", "wessels", "villemonte", "hrw")  # The first is the default.
