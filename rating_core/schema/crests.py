"""The crests of each weir."""

from __future__ import annotations

from dataclasses import replace

from ..stations.crest_types import CREST_TYPES, DIMENSIONS
from .common_fields import (
    STATION_ID,
    VALID_FROM,
    length_field,
    margin_field,
    size_field,
)
from .fields import Choice, Field, Kind, split_words
from .table_spec import TableSpec

_FORMULAE = [
    formula for kind in CREST_TYPES.values() if kind.formulas[1:] for formula in kind.formulas
]


CRESTS = TableSpec(
    "crests",
    "Crests",
    "One row for each crest of each weir.",
    (
        STATION_ID,
        Field(
            "crest",
            "Crest",
            "1, 2, ... from the left bank, looking downstream. Default: the order of the rows",
            Kind.WHOLE,
            split_words("crest no, crest number, notch no, notch, bay"),
        ),
        Field(
            "type",
            "Type",
            "The kind of crest",
            Kind.CHOICE,
            split_words("crest type, weir type, structure type"),
            ("structure",),
            required=True,
            choices=tuple(
                Choice(kind.name, kind.label, kind.spellings) for kind in CREST_TYPES.values()
            ),
        ),
        replace(
            size_field(
                "width",
                "Width",
                "Across the stream: a V's top, the floor of a flume's throat, a U's diameter. "
                "`length` serves in its absence",
                "crest width, breadth",
                required=True,
            ),
            weak_aliases=("length", "crest length"),
        ),
        length_field(
            "level",
            "Level",
            "Level of the crest's lowest point",
            "crest level, crest elevation, crest rl, crest elev, elevation, elev, rl, "
            "reduced level, invert, invert level, z",
            required=True,
        ),
        Field(
            "formula",
            "Formula",
            "For a thin plate. Default: `imft` in a compound weir; alone, `rehbock`, or "
            "`kindsvater_carter` in a wider channel",
            Kind.CHOICE,
            choices=tuple(Choice(name, name.replace("_", " ").upper()) for name in _FORMULAE),
        ),
        *(
            Field(
                size.name,
                size.label,
                size.meaning,
                Kind.LENGTH if size.is_length else Kind.NUMBER,
                size.aliases,
                positive=True,
            )
            for size in DIMENSIONS.values()
        ),
        margin_field("pool_depth", "Pool depth", "Bed below the crest, as built"),
        size_field(
            "approach_width", "Approach width", "Width of the crest's bay. Default: its own"
        ),
        margin_field(
            "wall_thickness", "Wall thickness", "Of the dividing wall or the flume's wall"
        ),
        replace(
            VALID_FROM,
            meaning="Rows of one date are the whole weir from then on. Default: from the start",
        ),
    ),
    ("crest", "notches"),
)


def types_using(field_name: str) -> tuple[str, ...]:
    """The crest types that have a use for a field of the crests table."""
    if field_name == "formula":
        return tuple(name for name, kind in CREST_TYPES.items() if kind.formulas[1:])
    if field_name not in DIMENSIONS:
        return tuple(CREST_TYPES)
    size = DIMENSIONS[field_name]
    return tuple(name for name, kind in CREST_TYPES.items() if size in kind.dimensions)
