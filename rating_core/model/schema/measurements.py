"""The tables of what is measured: surveys, gaugings and readings, with their checks and edits."""

from __future__ import annotations

from dataclasses import replace

from .fields import (
    DISCHARGE,
    LATITUDE,
    LONGITUDE,
    OPTIONAL_STATION_ID,
    STAGE,
    STATION_ID,
    TIME,
    Field,
    Kind,
    TableSpec,
    choices,
    length_field,
    size_field,
    split_words,
)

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


_SECTION_NAMES = split_words("xs, xs name, section name, cross section, transect")
_UPSTREAM_NAMES = "distance u/s, dist u/s, distance upstream, upstream distance"
_SURVEYED_BY = Field(
    "surveyed_by", "Surveyed by", "Who made it", aliases=split_words("surveyor, operator, party")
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
            "A station's sections within a fortnight are one survey",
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
        Field(
            "section",
            "Section",
            "Its name. Default: the survey's only section, at the gauge",
            aliases=_SECTION_NAMES,
        ),
        length_field(
            "distance",
            "Distance upstream",
            "Of the section from the crest. Default: from coordinates",
            _UPSTREAM_NAMES,
            yields=True,
        ),
        _SURVEYED_BY,
        Field("source", "Source", "The file that the section came from, on any one of its rows"),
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
            _UPSTREAM_NAMES,
            weak_aliases=("distance",),
        ),
        *_COORDINATES,
        Field("code", "Code", "What was shot", aliases=("description", "desc", "feature code")),
        Field(
            "section",
            "Section",
            "The section's name, on every point or on its first",
            aliases=_SECTION_NAMES,
            weak_aliases=("comment",),
        ),
        replace(SECTIONS.by_name["survey_date"], required=False, meaning="When it was shot"),
        SECTIONS.by_name["left_out"],
        _SURVEYED_BY,
        SECTIONS.by_name["source"],
    ),
)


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


_NOTE = Field("note", "Note", "Any remark", aliases=split_words("notes, remark, remarks, comment"))
STAFF_GAUGE = split_words(
    "staff gauge, staff gage, staff, staff reading, staff gauge reading, gauge board, gauge plate, "
    "check reading, manual reading, manual level"
)

CHECKS = TableSpec(
    "checks",
    "Check readings",
    "The staff gauge, read at a visit. They correct the logger's drift and steps (optional).",
    (
        OPTIONAL_STATION_ID,
        replace(TIME, required=True),
        # A field sheet may give the logger's level too, beside that of the staff gauge.
        replace(
            STAGE,
            meaning="As read from the staff gauge",
            aliases=STAFF_GAUGE,
            weak_aliases=tuple(
                name for name in (*STAGE.aliases, *STAGE.weak_aliases) if name not in STAFF_GAUGE
            ),
        ),
        replace(_NOTE, weak_aliases=("observer",)),
    ),
    split_words("check readings, staff gauge readings"),
)


RECORD_EDITS = TableSpec(
    "record_edits",
    "Edits of records",
    "Periods of a stage record to exclude, keep or shift. The readings never change (optional).",
    (
        OPTIONAL_STATION_ID,
        Field(
            "time_from",
            "From",
            "The first time, on the record's standard time unless it gives a zone",
            Kind.TIME,
            ("from", "start"),
            required=True,
        ),
        Field("time_to", "To", "The last time. Default: no end", Kind.TIME, ("to", "end")),
        Field(
            "action",
            "Action",
            "`keep` overrules the screening, and vouches for a step or a check reading",
            Kind.CHOICE,
            required=True,
            choices=choices(exclude="Exclude", keep="Keep", shift="Shift"),
        ),
        length_field("value", "Shift", "What `shift` adds to the stage"),
        _NOTE,
    ),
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
            "Hours spent at each centimetre of stage, and each day's peak, in JSON",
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
