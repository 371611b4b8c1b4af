"""The user's choices for a survey import."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import TYPE_CHECKING, Callable

from ..defaults import LEAVE_OUT

if TYPE_CHECKING:
    from ..numerics.arrays import Array


@dataclass(frozen=True)
class SurveyOptions:
    """What a surveyor's file does not say for itself.

    Attributes
    ----------
    date
        Default: the first date in the file.
    section
        Which section, where the file holds several.
    leave_out
        Codes of shots that are not on the bed, separated by spaces or commas.
    level_offset
        Metres added to every level; for tape and rod, the height of the instrument.
    from_right
        The survey began on the right bank, looking downstream.
    to_degrees
        Turns the file's x and y into longitude and latitude. Without it they are a site grid.
    """

    date: dt.date | None = None
    section: str = ""
    leave_out: str = LEAVE_OUT
    level_offset: float | None = None
    from_right: bool = False
    to_degrees: Callable[[Array, Array], tuple[Array, Array]] | None = None
