"""The tables that serve the managing of a network, and bear on no rating."""

from __future__ import annotations

from .fields import OPTIONAL_STATION_ID, Field, Kind, TableSpec, choices

WORKS = TableSpec(
    "works",
    "Work programme",
    "The work that is planned or done at each station (optional).",
    (
        OPTIONAL_STATION_ID,
        Field("year", "Year", "The year of the programme", Kind.WHOLE, required=True),
        Field(
            "action",
            "Work",
            "What is to be done",
            Kind.CHOICE,
            required=True,
            choices=choices(
                clear="Clear the pool",
                issue="Issue a new rating",
                survey="Survey the pool",
                gauge="Gauge the flow",
            ),
        ),
        Field("cost", "Cost", "In the office's currency", Kind.NUMBER, not_negative=True),
        Field(
            "state",
            "State",
            "Default: planned",
            Kind.CHOICE,
            choices=choices(planned="Planned", done="Done"),
        ),
        Field(
            "counts_from",
            "Counts from",
            "Work of this day or later marks it done. Default: the first day of its year",
            Kind.DATE,
        ),
        Field(
            "done_on",
            "Done on",
            "The day of the survey, clearing, rating or gauging. The plugin writes it",
            Kind.DATE,
        ),
    ),
)

ATTACHMENTS = TableSpec(
    "attachments",
    "Photographs",
    "Photographs and drawings, whose files lie beside the network (optional).",
    (
        OPTIONAL_STATION_ID,
        Field("date", "Date", "When it was taken", Kind.DATE),
        Field("path", "File", "Its path, from the network's folder", required=True, verbatim=True),
        Field("note", "Note", "What it shows"),
    ),
)
