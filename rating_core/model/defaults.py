"""The default settings, and the sizes past which input is refused. It loads nothing."""

from __future__ import annotations

RECALIBRATE = 4.0  # % of drift
WATCH = 2.0  # % of drift
SURVEY_YEARS = 5.0
JOIN_DISTANCE = 100.0  # m
LEAVE_OUT = "BM TBM BASE CP WSE WSV WS WL"  # the codes of shots that are not on the bed


MAX_STATIONS = 100_000
MAX_CRESTS = 50
MAX_SURVEYS = 500
MAX_SURVEY_POINTS = 100_000
MAX_HEAD = 30.0  # m above the lowest crest: 3,000 rating rows
MAX_LENGTH = 10_000.0  # m, for any dimension, level or section
# A file or a sheet that is read whole. Delimited records stream, and have no limit.
MAX_TABLE_BYTES = 250 * 2**20
MAX_WORKBOOK_BYTES = 500 * 2**20  # unpacked; most of it is markup
MAX_TABLE_ROWS = 4_000_000
MAX_TABLE_CELLS = 24_000_000
MAX_PLAIN_READINGS = 50_000  # rows that are read at each assessment; imported records have no limit
MAX_COLUMNS = 2_000
MAX_RECORD_YEARS = 300
