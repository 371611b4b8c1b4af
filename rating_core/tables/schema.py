"""The one declaration of every table's fields: it drives checking, forms and the manual."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ..crests import CREST_TYPES
from ..crests.plate_drowning import PLATE_DROWNINGS
from ..lazy import cached_property
from .fields import Choice, Field, Kind, split_words


@dataclass(frozen=True, eq=False)
class TableSpec:
    name: str
    label: str
    meaning: str
    fields: tuple[Field, ...]
    spellings: tuple[str, ...] = field(default=())

    @cached_property
    def by_name(self) -> Mapping[str, Field]:
        return {item.name: item for item in self.fields}

    @property
    def bulky(self) -> set[str]:
        return {item.name for item in self.fields if item.bulky}


def _length(name: str, label: str, meaning: str, also: str = "", **details: object) -> Field:
    return Field(name, label, meaning, Kind.LENGTH, split_words(also), **details)  # type: ignore[arg-type]


def _size(name: str, label: str, meaning: str, also: str = "", required: bool = False) -> Field:
    return _length(name, label, meaning, also, positive=True, required=required)


def _margin(name: str, label: str, meaning: str) -> Field:
    return _length(name, label, meaning, not_negative=True)


def _choices(**labels: str) -> tuple[Choice, ...]:
    return tuple(Choice(value, label) for value, label in labels.items())


STATION_ID = Field(
    "station_id",
    "Station",
    "The station's code, as text: `007` stays `007`",
    aliases=split_words(
        "station no, station number, station code, station ref, station reference, stn no, "
        "stn id, gauge id, gauge no, gauge number, gage id, site id, site no, site code, "
        "site number, weir id"
    ),
    weak_aliases=split_words("station, stn, site, weir"),
    required=True,
)
_OPTIONAL_STATION_ID = replace(STATION_ID, required=False)
_LONGITUDE = Field(
    "longitude", "Longitude", "Degrees east, in a table", Kind.DEGREES, ("lon", "long", "lng")
)
_LATITUDE = Field("latitude", "Latitude", "Degrees north, in a table", Kind.DEGREES, ("lat",))
_STAGE = _length(
    "stage",
    "Stage",
    "Water level above the gauge zero",
    "water level, gauge height, gage height, gage height va, stage height, river level, "
    "cor level, stream water level, stream level, upstream level, upstream stage, water head",
    weak_aliases=split_words("level, lvl, wl, head, h, depth, water depth, sensor depth, indep"),
    required=True,
    logged=True,
)
_DISCHARGE = Field(
    "discharge",
    "Discharge",
    "Flow",
    Kind.FLOW,
    split_words("q, flow, flow rate, discharge va, measured flow, dep"),
    required=True,
    not_negative=True,
    logged=True,
)
_VALID_FROM = Field(
    "valid_from",
    "Valid from",
    "The first day on which it holds. Default: from the start",
    Kind.DATE,
    split_words("start date, effective date, effective from, in force from, date from, from date"),
)
_TIME = Field(
    "time",
    "Date and time",
    "Date and time, with its time zone if known",
    Kind.TIME,
    split_words("date time, timestamp, date and time, measurement dt"),
    weak_aliases=("date",),
)

STATIONS = TableSpec(
    "stations",
    "Stations",
    "One point for each gauging station.",
    (
        replace(STATION_ID, weak_aliases=(*STATION_ID.weak_aliases, "gauge", "code", "id")),
        Field(
            "name",
            "Name",
            "The station's name",
            aliases=split_words("station name, site name, gauge name, station nm"),
            weak_aliases=("place", "description"),
        ),
        _LONGITUDE,
        _LATITUDE,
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
            "Default: `wrc` for plates or Crumps at several levels without walls, else `standard`",
            Kind.CHOICE,
            ("rating method",),
            choices=_choices(wrc="WRC", standard="Standard", wessels="Wessels"),
        ),
        Field(
            "pool_rule",
            "Pool rule",
            "Which strips count towards Ap. Default: `overtopped`",
            Kind.CHOICE,
            choices=_choices(overtopped="Overtopped crests", full_width="Full width"),
        ),
        _length(
            "gauge_zero",
            "Gauge zero",
            "Level of zero stage, until an event moves it. Default: the first weir's lowest crest",
            "gage zero, zero level, gauge datum",
        ),
        Field(
            "gauged_crest",
            "Gauged crest",
            "The crest whose bay is gauged. Default: the lowest",
            Kind.WHOLE,
        ),
        _length(
            "weir_start",
            "Weir starts at chainage",
            "Chainage of the weir's left end. Default: centred on the rated survey",
        ),
        Field(
            "surveyed_from",
            "First survey began on",
            "The bank on which the earliest survey with coordinates began. Default: `left`",
            Kind.CHOICE,
            choices=_choices(left="Left bank", right="Right bank"),
        ),
        _length(
            "max_stage",
            "Top of the rating",
            "Highest stage rated. Default: `bank_level`, else 1 m above the highest crest",
            "maximum stage",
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
        _size("pool_length", "Pool length", "Length of pool to clear, for the volume to dig"),
        _length("stage", "Present stage", "A stage at which to give `q_m3s`", logged=True),
        _size("tapping_distance", "Distance to the gauge", "From the crest upstream to the gauge"),
        Field(
            "tapped_crest",
            "Crest with a tapping",
            "For drowned flow. Default: the lowest",
            Kind.WHOLE,
        ),
        _length(
            "tailwater_bed",
            "Tailwater bed level",
            "For the downstream velocity head. Default: the mean bed of the deepest known pool",
        ),
        Field(
            "drowned_method",
            "Drowned plates",
            "The correction for drowned plates. Default: `wessels`",
            Kind.CHOICE,
            choices=tuple(
                Choice(name, name.upper() if len(name) < 4 else name.title())
                for name in PLATE_DROWNINGS
            ),
        ),
        _margin("resolution", "Gauge resolution", "Of the level recorder. Default: 1 mm"),
        _margin("gauge_error", "Gauge uncertainty", "Of the level recorder. Default: 3 mm"),
        _margin("zero_error", "Zero uncertainty", "Of the gauge zero. Default: 1 mm"),
        _margin("reading_sd", "Scatter of readings", "S.d. of the mean level. Default: 1.5 mm"),
        _margin("width_error", "Width uncertainty", "Of each crest's width. Default: 2 mm"),
        _length("bank_level", "Bank level", "Top of the flank walls, on the crests' datum"),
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
    ),
    split_words("station, sites, gauges, weirs, station list"),
)

_DIMENSIONS = {size.name: size for kind in CREST_TYPES.values() for size in kind.dimensions}
_FORMULAE = [
    formula.name for kind in CREST_TYPES.values() if kind.formulas[1:] for formula in kind.formulas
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
            required=True,
            choices=tuple(
                Choice(kind.name, kind.label, kind.spellings) for kind in CREST_TYPES.values()
            ),
        ),
        replace(
            _size(
                "width",
                "Width",
                "Across the stream: a V's top, the floor of a flume's throat, a U's diameter. "
                "`length` serves in its absence",
                "crest width, breadth",
                required=True,
            ),
            weak_aliases=("length", "crest length"),
        ),
        _length(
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
            for size in _DIMENSIONS.values()
        ),
        _margin("pool_depth", "Pool depth", "Bed below the crest, as built"),
        _size("approach_width", "Approach width", "Width of the crest's bay. Default: its own"),
        _margin("wall_thickness", "Wall thickness", "Of the dividing wall or the flume's wall"),
        replace(
            _VALID_FROM,
            meaning="Rows of one date are the whole weir from then on. Default: from the start",
        ),
    ),
    ("crest", "notches"),
)

_CHAINAGE = _length(
    "chainage",
    "Chainage",
    "Distance across the section from the left bank",
    "dist, distance, offset, tape, ch, chain",
)
_ELEVATION = _length(
    "elevation",
    "Bed level",
    "Level of the bed; or the geometry's Z",
    "elev, rl, reduced level, bed level, level, z",
    weak_aliases=split_words("height, ortho height, h"),
)
_COORDINATES = (
    _LONGITUDE,
    _LATITUDE,
    _length("easting", "Easting", "On a site grid", "east, e", weak_aliases=("x",), unbounded=True),
    _length(
        "northing", "Northing", "On a site grid", "north, n", weak_aliases=("y",), unbounded=True
    ),
)

SECTIONS = TableSpec(
    "sections",
    "Pool surveys",
    "Cross-sections of the pool: rows of chainage and elevation, 3D lines or 3D points.",
    (
        _OPTIONAL_STATION_ID,
        Field(
            "survey_date",
            "Survey date",
            "A station's points of one date are one survey",
            Kind.DATE,
            split_words("date, surveyed, surveyed on, date surveyed, date of survey"),
            weak_aliases=("timestamp",),
            required=True,
        ),
        _CHAINAGE,
        _ELEVATION,
        *_COORDINATES,
        Field("left_out", "Left out", "Yes keeps the row, but does not use it", Kind.YES_NO),
    ),
    split_words("section, surveys, survey, cross sections, pool surveys"),
)

GAUGINGS = TableSpec(
    "gaugings",
    "Gaugings",
    "Measured flows (optional).",
    (
        *(_OPTIONAL_STATION_ID, _TIME, _STAGE, _DISCHARGE),
        Field(
            "uncertainty_pct",
            "Uncertainty (%)",
            "Of the measured flow, at 95 %. Default: 10",
            Kind.NUMBER,
            split_words("uncertainty, uncertainty percent, accuracy"),
            positive=True,
        ),
        Field(
            "use",
            "Use",
            "No leaves it out. Default: yes",
            Kind.YES_NO,
            split_words("used, include, use for rating, used in rating, q meas used fg"),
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
        _OPTIONAL_STATION_ID,
        _TIME,
        _STAGE,
        _length(
            "tailwater",
            "Tailwater",
            "Downstream level, on the stage's datum",
            "tail water level, downstream level, downstream stage, tailwater stage",
            logged=True,
        ),
        _length("crest_tapping", "Crest tapping", "Head above the tapped crest", "hp", logged=True),
    ),
    ("stage record", "stage readings"),
)

AGENCY_RATINGS = TableSpec(
    "agency_ratings",
    "Agency ratings",
    "The rating tables that the agency uses or has used, one for each date (optional).",
    (_OPTIONAL_STATION_ID, _STAGE, _DISCHARGE, _VALID_FROM),
    ("existing ratings",),
)

RATING_SEGMENTS = TableSpec(
    "rating_segments",
    "Rating equations",
    "An agency's rating as segments of Q = c (stage − zero)^b, in metres and m³/s (optional).",
    (
        _OPTIONAL_STATION_ID,
        _VALID_FROM,
        _length(
            "stage_from",
            "From stage",
            "Default: where the segment below ends",
            "from stage, min stage, stage min, lower stage, h min, lower",
        ),
        _length(
            "stage_to",
            "To stage",
            "Default: where the next starts, or the top of the rating",
            "to stage, max stage, stage max, upper stage, h max, upper",
        ),
        Field(
            "c",
            "Coefficient c",
            "The coefficient",
            Kind.NUMBER,
            ("coefficient", "k"),
            required=True,
            positive=True,
        ),
        _length(
            "zero",
            "Zero",
            "The stage of no flow, which is subtracted. Default: 0",
            "offset, e, a, h0",
        ),
        Field(
            "b",
            "Exponent b",
            "The exponent",
            Kind.NUMBER,
            ("exponent", "beta", "p", "n"),
            required=True,
            positive=True,
        ),
    ),
    ("segments",),
)

EVENTS = TableSpec(
    "events",
    "Events",
    "What has been done at a station (optional).",
    (
        _OPTIONAL_STATION_ID,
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
        _length("value", "New level", "Of the gauge zero, on the crests' datum", "level"),
        Field("note", "Note", "Any remark", aliases=split_words("notes, remark, remarks, comment")),
    ),
)

TAILWATER_RATINGS = TableSpec(
    "tailwater_ratings",
    "Tailwater ratings",
    "The level of the river below the weir at each flow, by which the rating drowns (optional).",
    (
        _OPTIONAL_STATION_ID,
        _DISCHARGE,
        _length(
            "tailwater",
            "Tailwater",
            "On the stage's datum",
            "tail water level, downstream level, downstream stage, tailwater stage",
            required=True,
        ),
    ),
)

RATING_HISTORY = TableSpec(
    "rating_history",
    "Issued ratings",
    "One row for each rating adopted. The plugin writes it, and deletes none.",
    (
        STATION_ID,
        Field("adopted_on", "Adopted on", "The day of adoption", Kind.DATE, required=True),
        Field("survey_date", "Survey", "The survey that the rating rests on", Kind.DATE),
        Field("method", "Method", "The method and formulae used"),
        Field("version", "Plugin version", "The release that computed it"),
        Field(
            "rating", "Rating table", "The table as issued, in CSV", required=True, verbatim=True
        ),
        Field(
            "inputs",
            "Inputs",
            "The station, crests and survey, in JSON",
            required=True,
            verbatim=True,
        ),
        replace(_VALID_FROM, meaning="The first day in force. Default: the day of adoption"),
        Field("issued_by", "Issued by", "Who issued it"),
        Field("note", "Note", "Why it was issued or withdrawn"),
        Field("withdrawn_on", "Withdrawn on", "The first day no longer in force", Kind.DATE),
    ),
    ("issued ratings",),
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

SURVEY_FILE = TableSpec(
    "survey",
    "Survey file",
    "A surveyor's file, for the import.",
    (
        replace(_CHAINAGE, weak_aliases=("station", "sta")),
        _ELEVATION,
        _length("rod", "Rod", "Staff reading", "rod reading, staff, foresight, fs, invert rod"),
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
    ),
)

ROD_READINGS = TableSpec(
    "rod",
    "Rod readings",
    "Readings of a rod stood on the crest of a silted-in weir.",
    (
        _length("reading", "Reading", "Height of the water on the rod", required=True, logged=True),
        _size("width", "Width", "Of the crest, across the stream", required=True),
        Field(
            "contracted", "Contracted", "Whether the ends are contracted. Default: no", Kind.YES_NO
        ),
    ),
)

HISTORY_TABLES = (
    GAUGINGS,
    AGENCY_RATINGS,
    STAGE_RECORDS,
    RATING_HISTORY,
    EVENTS,
    RATING_SEGMENTS,
    READINGS,
    TAILWATER_RATINGS,
)
NETWORK_TABLES = (STATIONS, CRESTS, SECTIONS, *HISTORY_TABLES)
SPECS = {spec.name: spec for spec in (*NETWORK_TABLES, SURVEY_FILE, ROD_READINGS)}


def types_using(field_name: str) -> tuple[str, ...]:
    """The crest types that have a use for a field of the crests table."""
    if field_name == "formula":
        return tuple(name for name, kind in CREST_TYPES.items() if kind.formulas[1:])
    if field_name not in _DIMENSIONS:
        return tuple(CREST_TYPES)
    size = _DIMENSIONS[field_name]
    return tuple(name for name, kind in CREST_TYPES.items() if size in kind.dimensions)
