"""Measure silt along the pool, by average end areas. The method and its margins are ours."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..hydraulics.survey_noise import POINT_NOISE
from ..model.bed import Bed
from ..model.history import FROM_THE_START
from ..model.rounding import with_margin
from ..model.sections import counterpart
from ..model.station import Station
from ..model.survey import Survey
from ..model.units import DAYS_PER_YEAR
from ..rating.history import RatingHistory

CLEAN_WIDTHS = 5  # of the weir, for which ISO 14139 (5.2.2) wants a clean approach
_UNSEEN_LONE = 0.5  # share by which the rest of a pool may differ from its one section
# Between two sections a bar may hide, for each width of the weir that parts them, of this share of
# what was measured and this thickness [m] besides.
_UNSEEN, _UNSEEN_DEPTH, _MOST_WIDTHS = 0.25, 0.03, 4
_LEAST_MOVE = 0.5  # m between two tapes' origins


@dataclass(frozen=True, eq=False)
class SectionLine:
    """A section of the latest survey: its bed, and any ``earlier`` bed there, both on the gauge."""

    section: Survey
    distance: float
    bed: Bed
    earlier: Bed | None
    is_at_gauge: bool = False

    @property
    def silt(self) -> float:
        """The area [m2] that is lost since the earlier bed; negative for scour."""
        earlier = self.earlier or self.bed
        left, right = max(earlier.x[0], self.bed.x[0]), min(earlier.x[-1], self.bed.x[-1])
        return _area_under(self.bed, left, right) - _area_under(earlier, left, right)


def _area_under(bed: Bed, left: float, right: float) -> float:
    """Give the area [m2] between a bed and the gauge's zero, from one chainage to another."""
    x = np.clip(bed.x, left, right)
    z = np.where(x == bed.x, bed.z, np.interp(x, bed.x, bed.z))
    return float(np.diff(x) @ (z[1:] + z[:-1]) / 2)


def centred_on(bed: Bed, other: Bed, crest: float) -> Bed:
    """Move a bed sideways, so that its channel at the crest's level is centred on the other's."""
    return Bed(bed.x + np.mean(other.wet_edges(crest)) - np.mean(bed.wet_edges(crest)), bed.z)


def _baseline(history: RatingHistory) -> tuple[Bed | None, Survey | None]:
    """Give the bed of the rated pool, and its survey. If that is not known, the first stands in."""
    basis, surveys = history.basis, history.station.surveys
    if basis and basis.pool:
        return basis.pool.bed, None if basis.survey is None else surveys[basis.survey]
    return (history.pools[0].bed, surveys[0]) if surveys[1:] else (None, None)


def lines_of(history: RatingHistory) -> list[SectionLine]:
    """List the latest survey's sections whose distance is known, from the weir upstream."""
    station, bed = history.station, history.pools[-1].bed
    if bed is None or not station.surveys:
        return []
    gauge, (rated, survey) = station.surveys[-1], _baseline(history)
    distance = station.gauge_distance if gauge.distance is None else gauge.distance
    lines = [SectionLine(gauge, distance, bed, rated, is_at_gauge=True)]
    others = [s for s in station.visit_of(survey) if s.section != survey.section] if survey else []
    for section in station.visit_of(gauge):
        if (
            section.distance is not None
            and section.distance >= 0
            and section.section != gauge.section
        ):
            beds = _comparable(station, section, counterpart(section, others))
            lines.append(SectionLine(section, section.distance, *beds))
    return sorted(lines, key=lambda line: line.distance)


def _comparable(
    station: Station, section: Survey, earlier: Survey | None
) -> tuple[Bed, Bed | None]:
    """Put two beds on the gauge and on one tape. Each lends the other a bank that it lacks."""
    bed, top = Bed(section.chainage, section.elevation - station.gauge_zero), station.levels[-1]
    if earlier is None:
        return bed, None
    old = Bed(earlier.chainage, earlier.elevation - station.gauge_zero)
    if min(*bed.end_levels, *old.end_levels) > top and not (section.plan and earlier.plan):
        moved = centred_on(old, bed, top)
        old = moved if abs(moved.x[0] - old.x[0]) >= _LEAST_MOVE else old
    first, second = (
        own.carried(other, *(level < top for level in own.end_levels))
        for own, other in ((bed, old), (old, bed))
    )
    return first, second


@dataclass(frozen=True)
class Volume:
    """A volume [m3] with its 95 % margin, over a ``length`` [m] of the pool from the weir."""

    amount: float
    margin: float
    length: float
    sections: int
    is_assumed: bool

    @property
    def text(self) -> str:
        how = f"from {self.sections} sections" if self.sections > 1 else "from one section"
        assumed = ", a length that is assumed" if self.is_assumed else ""
        return (
            f"{with_margin(self.amount, self.margin, 'm³')} over {self.length:g} m{assumed}, {how}"
        )


def volume_along(
    station: Station,
    distances: Sequence[float],
    areas: Sequence[float],
    widths: Sequence[float],
    length: float | None = None,
    furthest: float = np.inf,
) -> Volume:
    """Sum areas [m2] along the pool. The nearest holds to the weir, and the last to ``length``.

    With no length, the sum goes as far as the sections or the ``furthest``; one section stands for
    five widths. The margin has the levels' noise over the ``widths`` [m] that changed, and what
    may lie between the sections.
    """
    given = length or station.pool_length
    is_lone = len(distances) < 2
    length = given or (
        float(np.ceil(CLEAN_WIDTHS * station.width)) if is_lone else min(distances[-1], furthest)
    )
    if is_lone:
        amount, noise = areas[0] * length, POINT_NOISE * widths[0] * length
        return Volume(amount, math.hypot(noise, _UNSEEN_LONE * amount), length, 1, not given)
    x = np.array([0.0, *(d for d in distances if 0 < d < length), length])
    area, width = (np.interp(x, distances, each) for each in (areas, widths))
    steps, means = np.diff(x), (area[1:] + area[:-1]) / 2
    breadths, apart = (width[1:] + width[:-1]) / 2, np.minimum(steps / station.width, _MOST_WIDTHS)
    unseen = apart * (_UNSEEN * np.abs(means) + _UNSEEN_DEPTH * breadths)
    # The change from one section to the next may also come at either end of the step.
    spacing = np.linalg.norm(steps * np.hypot(np.diff(area) / 2, unseen))
    noise = POINT_NOISE * float(steps @ breadths)
    return Volume(float(steps @ means), math.hypot(noise, spacing), length, len(distances), False)


@dataclass(frozen=True)
class Silt:
    """The silt that has come ``since`` the rated survey; None for an as-built pool with no date."""

    volume: Volume
    since: dt.date | None
    years: float | None

    @property
    def a_year(self) -> float | None:
        """The volume that comes in a year [m3]."""
        return self.volume.amount / self.years if self.years else None

    @property
    def summary(self) -> str:
        volume = self.volume
        what = "Scour" if volume.amount < 0 else "Silt"
        size = replace(volume, amount=abs(volume.amount))
        text = f"{what} since {self.since or 'the weir was built'}: {size.text}."
        if self.years:
            rate = with_margin(size.amount / self.years, size.margin / self.years, "m³")
            text += f" That is {rate} a year."
        return text + (" The margin is wider than the figure." if size.margin > size.amount else "")


def silt_of(history: RatingHistory) -> Silt | None:
    """Measure the silt since the rated pool; None with no earlier bed, or no survey since."""
    station, lines = history.station, [line for line in lines_of(history) if line.earlier]
    survey = _baseline(history)[1]
    if not lines or (survey and survey.date == history.dates[-1]):
        return None
    since = (
        survey.date if survey else None if station.built_on == FROM_THE_START else station.built_on
    )
    was_dug = any((since or FROM_THE_START) < day <= history.dates[-1] for day in station.clearings)
    years = (history.dates[-1] - since).days / DAYS_PER_YEAR if since and not was_dug else 0.0
    widths = [
        station.width if not lines[1:] else np.ptp(each.bed.wet_edges(station.levels[-1]))
        for each in lines
    ]
    volume = volume_along(
        station, [each.distance for each in lines], [each.silt for each in lines], widths
    )
    return Silt(volume, since, years if years > 0 else None)
