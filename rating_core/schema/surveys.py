"""Pool surveys, as a network keeps them and as a surveyor's file has them."""

from __future__ import annotations

from dataclasses import replace

from .common_fields import (
    LATITUDE,
    LONGITUDE,
    OPTIONAL_STATION_ID,
    length_field,
)
from .fields import Field, Kind, split_words
from .table_spec import TableSpec

_CHAINAGE = length_field(
    "chainage",
    "Chainage",
    "Distance across the section from the left bank",
    "dist, distance, offset, tape, ch, chain",
)


_ELEVATION = length_field(
    "elevation",
    "Bed level",
    "Level of the bed; or the geometry's Z",
    "elev, rl, reduced level, bed level, level, z",
    weak_aliases=split_words("height, ortho height, h"),
)


_COORDINATES = (
    LONGITUDE,
    LATITUDE,
    length_field(
        "easting", "Easting", "On a site grid", "east, e", weak_aliases=("x",), unbounded=True
    ),
    length_field(
        "northing", "Northing", "On a site grid", "north, n", weak_aliases=("y",), unbounded=True
    ),
)


SECTIONS = TableSpec(
    "sections",
    "Pool surveys",
    "Cross-sections of the pool: rows of chainage and elevation, 3D lines or 3D points.",
    (
        OPTIONAL_STATION_ID,
        Field(
            "survey_date",
            "Survey date",
            "A station's points of one date are one survey",
            Kind.DATE,
            split_words("date, surveyed, surveyed on, date surveyed, date of survey"),
            weak_aliases=("timestamp",),
            required=True,
            carried=True,
        ),
        _CHAINAGE,
        _ELEVATION,
        *_COORDINATES,
        Field("left_out", "Left out", "Yes keeps the row, but does not use it", Kind.YES_NO),
    ),
    split_words("section, surveys, survey, cross sections, pool surveys"),
)


SURVEY_FILE = TableSpec(
    "survey",
    "Survey file",
    "A surveyor's file, for the import.",
    (
        # To a surveyor, a column called Station holds the chainage.
        replace(OPTIONAL_STATION_ID, weak_aliases=("stn", "site", "weir")),
        replace(_CHAINAGE, weak_aliases=("station", "sta")),
        _ELEVATION,
        length_field(
            "rod",
            "Rod",
            "Staff reading or sounding; in a level book, the intermediate sight",
            "rod reading, staff, invert rod, is, intermediate sight, inter",
        ),
        length_field("backsight", "Backsight", "In a level book", "bs"),
        length_field("foresight", "Foresight", "In a level book", "fs"),
        length_field(
            "instrument",
            "Instrument level",
            "From this row on; for soundings, the level of the water",
            "hi, hpc, height of instrument, height of collimation, water level",
        ),
        length_field(
            "upstream",
            "Distance upstream",
            "Of the section from the crest",
            "distance u/s, dist u/s, distance upstream, upstream distance",
        ),
        *_COORDINATES,
        Field("code", "Code", "What was shot", aliases=("description", "desc", "feature code")),
        Field(
            "section",
            "Section",
            "The section's name, on every point or on its first",
            aliases=split_words("xs, xs name, section name, cross section, transect"),
            weak_aliases=("comment",),
        ),
        replace(SECTIONS.by_name["survey_date"], required=False, meaning="When it was shot"),
        SECTIONS.by_name["left_out"],
    ),
)
