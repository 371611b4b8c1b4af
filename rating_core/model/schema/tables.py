"""The tables that make a network, and its record of the files imported."""

from __future__ import annotations

from .fields import OPTIONAL_STATION_ID, Field, Kind, TableSpec
from .management import ATTACHMENTS, WORKS
from .measurements import (
    CHECKS,
    GAUGINGS,
    READINGS,
    RECORD_EDITS,
    ROD_READINGS,
    SECTIONS,
    STAGE_RECORDS,
    SURVEY_FILE,
)
from .ratings import AGENCY_RATINGS, RATING_HISTORY, RATING_SEGMENTS, TAILWATER_RATINGS
from .structure import CRESTS, EVENTS, STATIONS

SOURCES = TableSpec(
    "sources",
    "Imported files",
    "One row for each import of a file, and one for each station that lost rows in it. "
    "The plugin writes it.",
    (
        OPTIONAL_STATION_ID,
        Field("file", "File", "Its name, with its sheet", required=True),
        Field("checksum", "Checksum", "SHA-256 of the file", required=True),
        Field("imported_on", "Imported on", "The day of the import", Kind.DATE),
        Field("holds", "Kind of data", "The table that it went to"),
        Field("profile", "Profile", "How to read files of its layout, in JSON", verbatim=True),
        Field("answers", "Answers", "What was said of this file alone, in JSON", verbatim=True),
        Field("notes", "Notes", "Its titles and footnotes, as written", verbatim=True),
        Field("doubt", "Doubt", "What was left out. While this stands, the station is not green"),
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
    SOURCES,
    CHECKS,
    RECORD_EDITS,
    WORKS,
    ATTACHMENTS,
)


NETWORK_TABLES = (STATIONS, CRESTS, SECTIONS, *HISTORY_TABLES)


SPECS = {spec.name: spec for spec in (*NETWORK_TABLES, SURVEY_FILE, ROD_READINGS)}
