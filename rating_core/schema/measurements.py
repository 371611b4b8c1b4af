"""Gaugings, and readings of the level."""

from __future__ import annotations

from dataclasses import replace

from .common_fields import (
    DISCHARGE,
    OPTIONAL_STATION_ID,
    STAGE,
    STATION_ID,
    TIME,
    length_field,
    size_field,
)
from .fields import Field, Kind, split_words
from .table_spec import TableSpec

# Hydstra numbers each gauging in GAUGE_NO, beside the station in STN.
_GAUGED_STATION = replace(
    OPTIONAL_STATION_ID,
    aliases=tuple(name for name in STATION_ID.aliases if name != "gauge no"),
    weak_aliases=("stn", "gauge no", *(name for name in STATION_ID.weak_aliases if name != "stn")),
)

GAUGINGS = TableSpec(
    "gaugings",
    "Gaugings",
    "Measured flows (optional).",
    (
        *(_GAUGED_STATION, TIME, STAGE, DISCHARGE),
        Field(
            "uncertainty_pct",
            "Uncertainty (%)",
            "Of the measured flow, at 95 %; or in a unit of flow. Default: 10",
            Kind.NUMBER,
            split_words(
                "uncertainty, uncertainty percent, accuracy, discharge uncertainty, "
                "flow uncertainty, q uncertainty"
            ),
            positive=True,
        ),
        Field(
            "use",
            "Use",
            "No leaves it out. Default: yes",
            Kind.YES_NO,
            split_words(
                "used, include, use for rating, use in rating, used in rating, q meas used fg"
            ),
            split_words("valid, accepted, active"),
        ),
        Field(
            "other_columns",
            "Other columns",
            "The rest of an imported row, in JSON",
            verbatim=True,
        ),
    ),
    ("gauging", "measurements"),
)


READINGS = TableSpec(
    "readings",
    "Stage readings",
    "A stage record as plain rows (optional). "
    "`stage_2`, `stage_3`, ... give the stage in that crest's bay.",
    (
        OPTIONAL_STATION_ID,
        TIME,
        STAGE,
        length_field(
            "tailwater",
            "Tailwater",
            "Downstream level, on the stage's datum",
            "tail water level, downstream level, downstream stage, tailwater stage",
            logged=True,
        ),
        length_field(
            "crest_tapping", "Crest tapping", "Head above the tapped crest", "hp", logged=True
        ),
    ),
    ("stage record", "stage readings"),
)


STAGE_RECORDS = TableSpec(
    "stage_records",
    "Stage records",
    "Imported stage records, packed into one row for each station and year. The plugin writes it.",
    (
        STATION_ID,
        Field("year", "Year", "The calendar year", Kind.NUMBER, required=True),
        Field("readings", "Readings", "How many there are", Kind.NUMBER),
        Field(
            "durations",
            "Durations",
            "Hours spent at each centimetre of stage, in JSON",
            verbatim=True,
        ),
        Field("checksum", "Checksum", "Changes when the readings do"),
        Field("series", "Series", "The readings, packed", bulky=True),
    ),
)


ROD_READINGS = TableSpec(
    "rod",
    "Rod readings",
    "Readings of a rod stood on the crest of a silted-in weir.",
    (
        length_field(
            "reading", "Reading", "Height of the water on the rod", required=True, logged=True
        ),
        size_field("width", "Width", "Of the crest, across the stream", required=True),
        Field(
            "contracted", "Contracted", "Whether the ends are contracted. Default: no", Kind.YES_NO
        ),
    ),
)
