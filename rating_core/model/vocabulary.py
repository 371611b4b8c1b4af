"""The fixed choices that code acts on. Each member is the text that files and layers hold."""

from __future__ import annotations

import enum


class TextEnum(str, enum.Enum):
    """An enum that prints, formats and compares as its text, on every version of Python."""

    def __str__(self) -> str:
        return str(self.value)

    def __repr__(self) -> str:
        return repr(self.value)

    def __format__(self, spec: str) -> str:
        return format(self.value, spec)


class Method(TextEnum):
    """How the crests of a weir are rated together."""

    WRC = "wrc"
    STANDARD = "standard"
    WESSELS = "wessels"


class PoolRule(TextEnum):
    """Which strips of the pool count towards Ap."""

    OVERTOPPED = "overtopped"
    FULL_WIDTH = "full_width"


class Family(TextEnum):
    """The kinds of crest that the methods for compound weirs were made for."""

    PLATE = "plate"
    CRUMP = "crump"


class RatingSource(TextEnum):
    """Where the rating in force comes from."""

    ISSUED = "issued"
    AGENCY = "agency"
    SURVEY = "survey"
    AS_BUILT = "as_built"


class Status(TextEnum):
    """A station's verdict, from the most urgent."""

    ERROR = "error"
    CLEAR_POOL = "clear_pool"
    RECALIBRATE = "recalibrate"
    SURVEY_DUE = "survey_due"
    WATCH = "watch"
    OK = "ok"


class Reason(TextEnum):
    """Why a station has its status."""

    BAD_DATA = "bad_data"
    NOT_SET_UP = "not_set_up"
    SHALLOW = "shallow"
    WEIR_CHANGED = "weir_changed"
    POOL = "pool"
    RATING = "rating"
    GAUGINGS = "gaugings"
    CHECK_DATA = "check_data"
    CLEARED = "cleared"
    NO_SURVEY = "no_survey"
    FORECAST = "forecast"
    FLOOD = "flood"
    OLD = "old"
    NO_BASELINE = "no_baseline"


class Severity(TextEnum):
    """What a finding does: give the status, qualify it in the message, or stand in the report."""

    VERDICT = "verdict"
    CAUTION = "caution"
    NOTE = "note"


class EditAction(TextEnum):
    """What an edit does to a period of a stage record."""

    EXCLUDE = "exclude"
    KEEP = "keep"
    SHIFT = "shift"
