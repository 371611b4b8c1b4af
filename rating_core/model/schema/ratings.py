"""Ratings: the agency's, those issued here, and the tailwater's."""

from __future__ import annotations

from dataclasses import replace

from .fields import (
    DISCHARGE,
    OPTIONAL_STATION_ID,
    STAGE,
    STATION_ID,
    VALID_FROM,
    Field,
    Kind,
    TableSpec,
    length_field,
)

_RATING_START = replace(VALID_FROM, carried=True)

AGENCY_RATINGS = TableSpec(
    "agency_ratings",
    "Agency ratings",
    "The rating tables that the agency uses or has used, one for each date (optional).",
    (OPTIONAL_STATION_ID, STAGE, DISCHARGE, _RATING_START),
    ("existing ratings",),
)


RATING_SEGMENTS = TableSpec(
    "rating_segments",
    "Rating equations",
    "An agency's rating as segments of Q = c (stage − zero)^b, in metres and m³/s (optional).",
    (
        OPTIONAL_STATION_ID,
        _RATING_START,
        length_field(
            "stage_from",
            "From stage",
            "Default: where the segment below ends",
            "from stage, min stage, stage min, lower stage, h min, lower",
        ),
        length_field(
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
        length_field(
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


TAILWATER_RATINGS = TableSpec(
    "tailwater_ratings",
    "Tailwater ratings",
    "The level of the river below the weir at each flow, by which the rating drowns (optional).",
    (
        OPTIONAL_STATION_ID,
        DISCHARGE,
        length_field(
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
    "One row for each rating issued. The plugin writes it, and deletes none.",
    (
        STATION_ID,
        Field("adopted_on", "Issued on", "The day of issue", Kind.DATE, required=True),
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
        replace(VALID_FROM, meaning="The first day in force. Default: the day of issue"),
        Field("issued_by", "Issued by", "Who issued it"),
        Field("note", "Note", "Why it was issued or withdrawn"),
        Field("withdrawn_on", "Withdrawn on", "The first day no longer in force", Kind.DATE),
    ),
    ("issued ratings",),
)
