"""The tables that make a network."""

from __future__ import annotations

from .crests import CRESTS
from .measurements import GAUGINGS, READINGS, ROD_READINGS, STAGE_RECORDS
from .ratings import AGENCY_RATINGS, RATING_HISTORY, RATING_SEGMENTS, TAILWATER_RATINGS
from .sources import SOURCES
from .stations import EVENTS, STATIONS
from .surveys import SECTIONS, SURVEY_FILE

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
)


NETWORK_TABLES = (STATIONS, CRESTS, SECTIONS, *HISTORY_TABLES)


SPECS = {spec.name: spec for spec in (*NETWORK_TABLES, SURVEY_FILE, ROD_READINGS)}
