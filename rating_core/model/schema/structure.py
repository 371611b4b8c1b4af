"""The tables of stations, events and crests."""

from __future__ import annotations

from dataclasses import replace

from ..crests import CREST_TYPES, DIMENSIONS, PLATE_DROWNED_METHODS
from .fields import (
    LATITUDE,
    LONGITUDE,
    OPTIONAL_STATION_ID,
    STATION_ID,
    VALID_FROM,
    Choice,
    Field,
    Kind,
    TableSpec,
    choices,
    length_field,
    margin_field,
    size_field,
    split_words,
)

# The formulae of the crest types that have a choice of them.
_FORMULAE = [
    formula for kind in CREST_TYPES.values() if kind.formulas[1:] for formula in kind.formulas
]

STATIONS = TableSpec(
    "stations",
    "Stations",
    "One point for each gauging station.",
    (
        replace(
            STATION_ID,
            weak_aliases=(*STATION_ID.weak_aliases, "gauge", "code", "id"),
            carried=False,
        ),
        Field(
            "name",
            "Name",
            "The station's name",
            aliases=split_words("station name, site name, gauge name, station nm"),
            weak_aliases=("site", "place", "description"),
        ),
        LONGITUDE,
        LATITUDE,
        Field(
            "dividing_walls",
            "Dividing walls",
            "Whether walls separate the crests. Default: no",
            Kind.YES_NO,
            split_words("walls, dividing wall, divide walls, divide piers"),
        ),
        Field(
            "method",
            "Method",
            "At several levels without walls, Crumps take `wessels`, and plates take `wrc` once "
            "two levels flow. Other weirs take `standard`. Default: as the crests need",
            Kind.CHOICE,
            ("rating method",),
            choices=choices(wrc="WRC", standard="Standard", wessels="Wessels"),
        ),
        Field(
            "pool_rule",
            "Pool rule",
            "Which strips count towards Ap. Default: `overtopped`",
            Kind.CHOICE,
            choices=choices(overtopped="Overtopped crests", full_width="Full width"),
        ),
        length_field(
            "gauge_zero",
            "Gauge zero",
            "Level of zero stage, until an event moves it. Default: the first weir's lowest crest",
            "gage zero, zero level, gauge datum, gauge zero rl, gauge zero level",
        ),
        Field(
            "gauged_crest",
            "Gauged crest",
            "The crest whose bay is gauged. Default: the lowest",
            Kind.WHOLE,
        ),
        length_field(
            "weir_start",
            "Weir starts at chainage",
            "Chainage of the weir's left end. Default: centred on the rated survey",
        ),
        Field(
            "surveyed_from",
            "First survey began on",
            "The bank on which the earliest survey with coordinates began. Default: `left`",
            Kind.CHOICE,
            choices=choices(left="Left bank", right="Right bank"),
        ),
        length_field(
            "max_stage",
            "Top of the rating",
            "Highest stage rated. Default: `bank_level`, else 1 m above the highest crest",
            "maximum stage, max gauge ht, max gauge height, maximum gauge height",
        ),
        Field(
            "rated_on",
            "Rated on",
            "With no stored table, the rating in force rests on the last survey on or before "
            "this date. Default: the earliest of two or more surveys",
            Kind.DATE,
            split_words("rating date, date rated"),
        ),
        Field(
            "cleared_on",
            "Pool last cleared on",
            "As an event of the kind `cleared`",
            Kind.DATE,
        ),
        size_field(
            "pool_length",
            "Pool length",
            "For volumes. Default: as far as it is surveyed, or else five widths of the weir",
        ),
        length_field("stage", "Present stage", "A stage at which to give `q_m3s`", logged=True),
        size_field(
            "tapping_distance", "Distance to the gauge", "From the crest upstream to the gauge"
        ),
        Field(
            "tapped_crest",
            "Crest with a tapping",
            "For drowned flow. Default: the lowest",
            Kind.WHOLE,
        ),
        length_field(
            "tailwater_bed",
            "Tailwater bed level",
            "For the downstream velocity head. Default: the mean bed of the deepest known pool",
        ),
        Field(
            "drowned_method",
            "Drowned plates",
            "The correction for drowned plates. `blend` is of `villemonte` and `hrw`. "
            "Default: `blend`",
            Kind.CHOICE,
            choices=tuple(
                Choice(name, name.upper() if len(name) < 4 else name.title())
                for name in PLATE_DROWNED_METHODS
            ),
        ),
        margin_field("resolution", "Gauge resolution", "Of the level recorder. Default: 1 mm"),
        margin_field("gauge_error", "Gauge uncertainty", "Of the level recorder. Default: 3 mm"),
        margin_field(
            "zero_error",
            "Zero uncertainty",
            "Of the gauge zero. Default: 10 mm in the band, and ISO's 1 mm elsewhere",
        ),
        margin_field(
            "reading_sd", "Scatter of readings", "S.d. of the mean level. Default: 1.5 mm"
        ),
        margin_field("width_error", "Width uncertainty", "Of each crest's width. Default: 2 mm"),
        length_field("bank_level", "Bank level", "Top of the flank walls, on the crests' datum"),
        Field(
            "calibrate",
            "Calibrate to gaugings",
            "Correct the rating by its gaugings. Default: no",
            Kind.YES_NO,
        ),
        Field(
            "time_zone",
            "Time zone",
            "For cutting days, as `UTC-5` or `Africa/Johannesburg`. Default: the record's own",
            aliases=("tz",),
        ),
        Field(
            "gauge_section",
            "Section to rate on",
            "Its name. Default: the one nearest the gauge",
        ),
        Field(
            "weir_line",
            "Line of the weir",
            "Its left end and its right, in degrees, as `LINESTRING (28.1 -26.2, 28.1002 -26.2)`",
        ),
        Field(
            "catchment_km2",
            "Catchment (km²)",
            "The area that drains to the station, for runoff in mm",
            Kind.NUMBER,
            split_words("catchment area km2, catchment km2, drainage area km2, area km2"),
            positive=True,
        ),
        Field(
            "priority",
            "Priority",
            "1, 2 or 3, or A, B or C. Work at a station of priority 1 ranks first. Default: 2",
        ),
    ),
    split_words("station, sites, gauges, weirs, station list"),
)


EVENTS = TableSpec(
    "events",
    "Events",
    "What has been done at a station (optional).",
    (
        OPTIONAL_STATION_ID,
        Field("date", "Date", "When it was done", Kind.DATE, required=True),
        Field(
            "kind",
            "Kind",
            "What was done",
            Kind.CHOICE,
            ("event",),
            ("type",),
            required=True,
            choices=(
                Choice("cleared", "Pool cleared", ("clearing", "dredged", "desilted", "dug out")),
                Choice("gauge_zero", "Gauge zero moved", ("zero", "new gauge zero")),
                Choice("note", "Note", ("remark",)),
            ),
        ),
        length_field(
            "value",
            "New level",
            "Of the gauge zero, or the level dug to, on the crests' datum",
            "level",
        ),
        Field("note", "Note", "Any remark", aliases=split_words("notes, remark, remarks, comment")),
    ),
)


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
            "A thin plate takes `imft` in a compound weir. Alone it takes `rehbock`, or "
            "`kindsvater_carter` in a wider channel. Default: as the weir needs",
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
    """Give the crest types that use a field of the crests table."""
    if field_name == "formula":
        return tuple(name for name, kind in CREST_TYPES.items() if kind.formulas[1:])
    if field_name not in DIMENSIONS:
        return tuple(CREST_TYPES)
    size = DIMENSIONS[field_name]
    return tuple(name for name, kind in CREST_TYPES.items() if size in kind.dimensions)
