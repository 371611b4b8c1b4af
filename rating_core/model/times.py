"""Times as seconds since 1970, with their offsets from UTC."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field

import numpy as np

from .arrays import Array, as_list
from .units import DAY

EPOCH = dt.date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Times:
    """Seconds since 1970 on the clock as written, NaN for none; and each one's offset from UTC."""

    clock: Array
    offset: Array
    faults: dict[int, str] = field(default_factory=dict)
    order: str = ""  # the order of day and month, where the cells themselves did not say
    ambiguous: tuple[int, ...] = ()  # the rows that can be read in more than one order
    possible: tuple[str, ...] = ()  # those orders

    @property
    def is_ambiguous(self) -> bool:
        return bool(self.ambiguous)

    @property
    def instants(self) -> Array:
        """Seconds on one scale, through any change of the clocks."""
        return self.clock - np.nan_to_num(self.offset)

    def take(self, rows: Array | slice) -> Times:
        return Times(self.clock[rows], self.offset[rows])

    def at_offset(self, offset: float | None) -> Array:
        """Give seconds on a clock that is ``offset`` ahead of UTC; or, for None, as written.

        A time with no zone is taken to be on that clock already.
        """
        if offset is None:
            return self.clock
        return self.clock + np.nan_to_num(offset - self.offset)


def to_date(seconds: float) -> dt.date:
    """Give the date of a time in seconds since 1970."""
    return dt.date.fromordinal(EPOCH + int(seconds // DAY))


def minute_text(seconds: float) -> str:
    """Write a time to the minute.

    >>> minute_text(86_400 + 5_400)
    '1970-01-02 01:30'
    """
    return str(np.datetime64(int(seconds // 60), "m")).replace("T", " ")


def to_seconds(day: dt.date) -> float:
    """Give the start of a day in seconds since 1970."""
    return float((day.toordinal() - EPOCH) * DAY)


def time_texts(times: Times) -> list[str]:
    """Write each time as 2024-03-31 14:00:00+02:00.

    The offset is left out where none is known, and a missing time is empty.
    """
    is_known = np.isfinite(times.clock)
    seconds = np.where(is_known, times.clock, 0).astype("int64").astype("datetime64[s]")
    minutes = as_list(np.where(np.isnan(times.offset), np.inf, times.offset / 60))
    zones = {
        m: "" if m == np.inf else f"{'-' if m < 0 else '+'}{abs(m) // 60:02.0f}:{abs(m) % 60:02.0f}"
        for m in set(minutes)
    }
    return [
        text.replace("T", " ") + zones[m] if known else ""
        for text, m, known in zip(as_list(np.datetime_as_string(seconds)), minutes, is_known)
    ]
