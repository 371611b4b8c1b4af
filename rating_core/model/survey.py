"""One section of a pool on one day, and where its station stands."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .arrays import Array
from .bed import Bed
from .caching import cached_property
from .positions import Positions


@dataclass(frozen=True, eq=False)
class Survey:
    """A section's bed line from the left bank to the right [m], on the station's datum.

    ``section`` is its name, and ``distance`` [m] how far it lies upstream of the crest. One with no
    name is taken to be at the gauge.
    """

    date: dt.date
    chainage: Array
    elevation: Array
    plan: Positions | None = None  # where the points lie, in the same order
    rows: Array = field(default_factory=lambda: np.empty(0, int))  # in the sections table
    own_ends: tuple[float, float] | None = None  # its chainages, if another survey carries it on
    section: str = ""
    distance: float | None = None
    surveyed_by: str = ""
    source: str = ""  # the file that it came from

    @cached_property
    def bed(self) -> Bed:
        return Bed(self.chainage, self.elevation)

    @property
    def label(self) -> str:
        """Its name and its distance, as far as they are known."""
        if self.distance is None or self.section == distance_name(self.distance):
            return self.section
        return f"{self.section or 'The gauge'} at {distance_name(self.distance)}"

    @property
    def identity(self) -> dict[str, Any]:
        """What tells it from the station's other sections, by the fields of the sections table."""
        values = {
            "survey_date": self.date,
            "section": self.section or None,
            "distance": self.distance,
        }
        return {name: value for name, value in values.items() if value is not None}

    def as_rows(self) -> list[dict[str, Any]]:
        """Give its points by the fields of the sections table."""
        points, own = zip(self.chainage.tolist(), self.elevation.tolist()), self.identity
        return [{**own, "chainage": x, "elevation": z} for x, z in points]


def distance_name(distance: float) -> str:
    """Give the name of a section that has only a distance."""
    return f"{distance:g} m"


@dataclass(frozen=True, eq=False)
class Site:
    """Where a station is: its point, and its weir's two ends. ``gauge_section`` is the user's."""

    place: Positions | None = None
    weir_line: Positions | None = None
    gauge_section: str = ""
