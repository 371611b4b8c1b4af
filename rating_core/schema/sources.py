"""The files that have been imported."""

from __future__ import annotations

from .common_fields import OPTIONAL_STATION_ID
from .fields import Field, Kind
from .table_spec import TableSpec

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
        Field("holds", "Holds", "The table that it went to"),
        Field("profile", "Profile", "How to read files of its layout, in JSON", verbatim=True),
        Field("answers", "Answers", "What was said of this file alone, in JSON", verbatim=True),
        Field("notes", "Notes", "Its titles and footnotes, as written", verbatim=True),
        Field("doubt", "Doubt", "What was left out. While this stands, the station is not green"),
    ),
)
