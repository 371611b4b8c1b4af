"""Sort a pool's sections into surveys, find how far upstream each lies, and choose the gauge's.

The rules are ours. The sources ask only for one section at the gauge.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .caching import cached_property
from .errors import ErrorKind, ProblemLog, listed, quoted
from .positions import Positions, fit_axis
from .survey import Site, Survey

ONE_SURVEY = dt.timedelta(14)
_SAME_PLACE, _SAME_SHARE = 1.0, 0.25  # m, and a share of the distance
_SAME_SPACING = 1.5  # m
_NEAR_ENOUGH = 2.0  # times as far as the gauge, or as near
_FURTHEST_FIRST = 50.0  # m from the station's point to the nearest section

Visit = tuple[Survey, ...]  # the sections of one survey


def is_about(one: float, other: float) -> bool:
    """Tell whether two distances [m] are near enough for their sections to be compared."""
    return abs(one - other) <= max(_SAME_PLACE, _SAME_SHARE * max(one, other))


def counterpart(section: Survey, others: Sequence[Survey]) -> Survey | None:
    """Find another survey's section at about this one's distance, or else with its name."""
    own = section.distance
    if own is not None:
        near = {
            o: abs(o.distance - own)
            for o in others
            if o.distance is not None and is_about(own, o.distance)
        }
        if near:
            return min(near, key=near.__getitem__)
    unplaced = (other for other in others if own is None or other.distance is None)
    return next((o for o in unplaced if o.section.casefold() == section.section.casefold()), None)


def offset_from(line: Positions, points: Positions) -> float:
    """Give how far points lie beside a line [m]: upstream, if it runs from the left bank."""
    return -float(np.median(fit_axis(line).project(points)[1]))


@dataclass(frozen=True, eq=False)
class Arrangement:
    """A station's ``sections``, in order of date. The gauge is ``target`` [m] upstream."""

    sections: Sequence[Survey]
    site: Site
    target: float

    @cached_property
    def distances(self) -> Mapping[Survey, float]:
        """Each section's distance, if it is known: as given, from coordinates, or from its name."""
        found = {each: each.distance for each in self.sections if each.distance is not None}
        for is_geographic in (True, False):
            plans = {
                s: s.plan for s in self.sections if s.plan and s.plan.is_geographic == is_geographic
            }
            if plans.keys() - found.keys():
                found = {**self._measured(plans), **found}
        by_name: dict[str, list[float]] = {}
        for section, distance in found.items():
            by_name.setdefault(section.section.casefold(), []).append(distance)
        for section in (each for each in self.sections if each.section and each not in found):
            known = by_name.get(section.section.casefold())
            if known and is_about(min(known), max(known)):
                found[section] = known[-1]
        return found

    def _measured(self, plans: Mapping[Survey, Positions]) -> dict[Survey, float]:
        """Measure these sections from the weir's line, or from one whose distance is known."""
        weir, place = self.site.weir_line, self._place_among(plans)
        known = [(plan, s.distance) for s, plan in plans.items() if s.distance is not None]
        if weir is not None and weir.is_geographic == next(iter(plans.values())).is_geographic:
            known.insert(0, (weir, 0.0))
        known = known or self._by_spacing(plans)
        alone = [
            s for s in plans if not s.section or sum(o.date == s.date for o in self.sections) == 1
        ]
        if not known and not alone:
            return {}
        (line, start), *others = known or [(plans[alone[0]], self.target)]
        others += [(place, 0.0)] if place and not others and line is not weir else []
        offsets = np.array([offset_from(line, plan) for plan in plans.values()])

        def misfit(sense: int) -> tuple[int, int]:
            """Tell how ill it suits the others, and the sections, to call this side upstream."""
            apart = sum(abs(start + sense * offset_from(line, plan) - d) for plan, d in others)
            return round(apart), int((start + sense * offsets < -_SAME_PLACE).sum())

        return dict(zip(plans, (start + min((1, -1), key=misfit) * offsets).round(1).tolist()))

    def _place_among(self, plans: Mapping[Survey, Positions]) -> Positions | None:
        """Give the station's point, if it stands in line with the river at these sections."""
        place, plan = self.site.place, next(iter(plans.values()))
        if place is None or place.is_geographic != plan.is_geographic:
            return None
        axis = fit_axis(plan)
        (along,), ends = axis.project(place)[0], axis.project(plan)[0]
        return place if ends.min() - _SAME_SPACING <= along <= ends.max() + _SAME_SPACING else None

    def _by_spacing(self, plans: Mapping[Survey, Positions]) -> list[tuple[Positions, float]]:
        """Find the distances of one survey's sections, from a survey spaced alike or the point."""
        place = self._place_among(plans)
        stated = [
            np.sort([s.distance for s in self.sections if s.date == day and s.distance is not None])
            for day in {each.date for each in self.sections}
        ]
        for day in sorted({each.date for each in plans}):
            lines = [plan for section, plan in plans.items() if section.date == day]
            offsets = np.array([offset_from(lines[0], plan) for plan in lines])
            senses, from_point = [1, -1], None
            if place is not None and lines[1:]:
                apart = offsets - offset_from(lines[0], place)
                if (
                    abs(np.sign(apart).sum()) == apart.size
                    and np.abs(apart).min() < _FURTHEST_FIRST
                ):
                    senses, from_point = [int(np.sign(apart[0]))], np.abs(apart)
            alike = {
                sense: sense * offsets - (sense * offsets).min() + distances[0]
                for sense in senses
                for distances in stated
                if distances.size == offsets.size > 1
                and np.allclose(
                    np.diff(np.sort(sense * offsets)), np.diff(distances), 0, _SAME_SPACING
                )
            }
            found = next(iter(alike.values())) if len(alike) == 1 else from_point
            if found is not None:
                return list(zip(lines, found.tolist()))
        return []

    def placed(self, section: Survey) -> Survey:
        """Give a section with its distance, if that has been found."""
        distance = self.distances.get(section)
        return section if distance == section.distance else replace(section, distance=distance)

    @cached_property
    def visits(self) -> list[list[Survey]]:
        """The sections of each survey: those shot within a fortnight, at different distances."""
        visits: list[list[Survey]] = []
        for day in sorted({each.date for each in self.sections}):
            own = [each for each in self.sections if each.date == day]
            is_soon = bool(visits) and day - visits[-1][0].date <= ONE_SURVEY
            if is_soon and not any(self._is_repeat(a, b) for a in own for b in visits[-1]):
                visits[-1] += own
            else:
                visits.append(own)
        return visits

    def _is_repeat(self, one: Survey, other: Survey) -> bool:
        if one in self.distances and other in self.distances and (one.section or other.section):
            return abs(self.distances[one] - self.distances[other]) <= _SAME_PLACE
        return one.section.casefold() == other.section.casefold()

    @cached_property
    def chosen(self) -> Survey | None:
        """The latest section of the name that the user chose."""
        name = self.site.gauge_section.casefold()
        return next((s for s in self.sections[::-1] if name and s.section.casefold() == name), None)

    @cached_property
    def gauge_line(self) -> float | None:
        """The distance of the sections that rate the weir; None if no distance is known.

        The first survey's is kept if it is near enough, so that later ones can be set against it.
        """
        distances = self.distances
        if self.chosen or not distances:
            return distances.get(self.chosen) if self.chosen else None
        unnamed = [distance for section, distance in distances.items() if not section.section]
        first = next(
            own for visit in self.visits if (own := [distances[s] for s in visit if s in distances])
        )
        early, nearest = (
            min(each, key=lambda d: abs(d - self.target))
            for each in (first, list(distances.values()))
        )
        is_near = self.target / _NEAR_ENOUGH <= early <= self.target * _NEAR_ENOUGH
        return unnamed[0] if unnamed else early if is_near else nearest

    @cached_property
    def at_the_gauge(self) -> list[Survey | None]:
        """The section of each of the `visits` that rates the weir; None if it has none there."""
        picks = [self._by_distance(visit) for visit in self.visits]
        alone = [
            visit[0] for visit in self.visits if not visit[1:] and visit[0] not in self.distances
        ]
        known = [self.chosen] if self.chosen else list(filter(None, picks)) or alone[:1]
        names = {each.section.casefold() for each in known}
        elsewhere = {
            each.section.casefold()
            for visit, pick in zip(self.visits, picks)
            if pick or any(each.section.casefold() in names for each in visit)
            for each in visit
        } - names

        def by_name(visit: list[Survey]) -> Survey | None:
            own = [s for s in visit if s not in self.distances or self.gauge_line is None]
            named = [s for s in own if s.section.casefold() in names]
            is_lone = own and not visit[1:] and own[0].section.casefold() not in elsewhere
            return next(
                iter(named or (own if is_lone else [s for s in own if not s.section])), None
            )

        return [pick or by_name(visit) for visit, pick in zip(self.visits, picks)]

    def _by_distance(self, visit: list[Survey]) -> Survey | None:
        line, unnamed = self.gauge_line, [each for each in visit if not each.section]
        if unnamed and not self.chosen:
            return unnamed[0]
        if line is None:
            return None
        near = [s for s in visit if s in self.distances and is_about(self.distances[s], line)]
        return min(near, key=lambda each: abs(self.distances[each] - line), default=None)

    def report(self, log: ProblemLog) -> None:
        """Log each survey with no section at the gauge. The first and the last withhold green."""
        if self.site.gauge_section and not self.chosen:
            names = listed(list(dict.fromkeys(filter(None, (s.section for s in self.sections)))), 8)
            text = f"no section is called {quoted(self.site.gauge_section)}. Choose from {names}."
            log.left_out("stations", "gauge_section", text, ErrorKind.UNSETTLED)
        where = "" if self.gauge_line is None else f", {self.gauge_line:g} m upstream"
        for visit in (visit for visit, pick in zip(self.visits, self.at_the_gauge) if not pick):
            has_distances = all(each in self.distances for each in visit)
            mend = "Survey that section" if has_distances else "Give its sections their distances"
            text = (
                f"the survey of {visit[0].date} has no section that is known to be at the gauge"
                f"{where}, so it does not rate the weir. {mend}, or choose the section to rate on."
            )
            is_needed = visit is self.visits[-1] or not any(
                self.at_the_gauge[: self.visits.index(visit)]
            )
            log.warn(
                "sections", "distance", text, kind=ErrorKind.UNSETTLED, withholds_green=is_needed
            )

    def settled(self) -> tuple[tuple[Survey, ...], tuple[Visit, ...]]:
        """Give the sections that rate the weir, and the whole survey of each, with distances."""
        pairs = [(pick, visit) for pick, visit in zip(self.at_the_gauge, self.visits) if pick]
        placed = {each: self.placed(each) for _, visit in pairs for each in visit}
        return (
            tuple(placed[pick] for pick, _ in pairs),
            tuple(tuple(map(placed.__getitem__, visit)) for _, visit in pairs),
        )
