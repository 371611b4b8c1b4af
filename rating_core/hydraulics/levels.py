"""The water levels of a set of readings."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ..model.arrays import Array
from ..model.errors import ErrorKind, station_error
from ..model.station import Station
from .roots import Rows


@dataclass(frozen=True, eq=False)
class Levels:
    """The levels of some readings [m], as arrays of one length with NaN where one was not read.

    ``tailwater`` is on the stage's datum, ``crest_tapping`` is above the tapped crest, and
    ``bay_stages`` holds the stage in other bays, by crest number.
    """

    stage: Array
    tailwater: Array | None = None
    crest_tapping: Array | None = None
    bay_stages: Mapping[int, Array] = field(default_factory=dict)

    def take(self, rows: Rows) -> Levels:
        """Give the chosen readings, without any series that they leave empty."""

        def part(series: Array | None) -> Array | None:
            return None if series is None or np.isnan(series[rows]).all() else series[rows]

        bays = {
            n: stage for n, series in self.bay_stages.items() if (stage := part(series)) is not None
        }
        return Levels(self.stage[rows], part(self.tailwater), part(self.crest_tapping), bays)

    @property
    def has_downstream(self) -> bool:
        """Whether there is a series of tailwater levels or of crest tappings."""
        return self.tailwater is not None or self.crest_tapping is not None

    @property
    def lack_downstream(self) -> Array:
        """A mask of the readings with no downstream level, among others that have one."""
        lacking = np.full(self.stage.size, self.has_downstream)
        for series in (self.tailwater, self.crest_tapping):
            lacking &= True if series is None else np.isnan(series)
        return lacking

    @property
    def are_read_downstream(self) -> Array:
        """A mask of the readings that have a downstream level."""
        return ~self.lack_downstream & self.has_downstream

    @property
    def is_stage_alone(self) -> bool:
        return not self.has_downstream and not self.bay_stages


def check_supported(station: Station, levels: Levels) -> None:
    """Refuse, by name, readings that no source can use at this station."""
    for number in levels.bay_stages:
        refusal = ""
        if not 1 <= number <= len(station.crests):
            refusal = f"there is no crest {number}."
        elif number == station.gauged + 1:
            refusal = f"crest {number} is the gauged crest, whose level belongs in stage."
        elif not station.has_bays or station.crests[station.gauged].type.is_gauged_inside:
            refusal = "levels in several bays need a weir with dividing walls."
        elif levels.crest_tapping is not None:
            refusal = "no source combines a crest tapping with levels in several bays."
        if refusal:
            text = f"{refusal} Leave that column empty."
            raise station_error(
                station.station_id, "readings", f"stage_{number}", text, ErrorKind.UNSUPPORTED
            )
    tapped = station.crests[station.tapped]
    if levels.crest_tapping is not None and tapped.type.name != "crump":
        text = (
            f"the sources correct by a crest tapping only on a Crump, and crest {tapped.number} "
            f"is a {tapped.type.label}. Check which crest has the tapping, or give the "
            "tailwater instead."
        )
        raise station_error(
            station.station_id, "readings", "crest_tapping", text, ErrorKind.UNSUPPORTED
        )
