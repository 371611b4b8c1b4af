"""What was read from a table, kept to be drawn before anything is saved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..numerics.arrays import Array
from ..stations.history import StageFlows
from ..stations.model import Entry, Survey


@dataclass(frozen=True, eq=False)
class PlacesPreview:
    """Longitude and latitude by station. ``far`` are those of ``read`` that lie apart."""

    read: Mapping[str, tuple[float, float]]
    others: Mapping[str, tuple[float, float]]
    far: Sequence[str]


@dataclass(frozen=True, eq=False)
class SurveyPreview:
    """``surveys`` are drawn over the station's others; none for a table of crests."""

    station_id: str
    surveys: Sequence[Survey] = ()


@dataclass(frozen=True, eq=False)
class SectionsPreview:
    """Each section's distances and levels, where one is still to be chosen."""

    sections: Mapping[str, tuple[Array, Array]]
    entry: Entry | None


@dataclass(frozen=True, eq=False)
class FlowsPreview:
    station_id: str
    stage: Array
    discharge: Array
    is_table: bool
    if_added: StageFlows | None = None  # an equation's curve with the other sign of its offset


@dataclass(frozen=True, eq=False)
class StagePreview:
    station_id: str
    seconds: Array
    stage: Array
