"""Render the network's report: its map, counts and programme, and a line for each station."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...model.errors import Problem, counted
from ...model.office import Office, Work
from ...model.positions import Positions
from ...verdict.assessment import Assessment
from ...verdict.programme import works_of
from ...verdict.status import urgency
from ...verdict.wording import TASKS, task_of
from .headlines import Headline, network_water
from .rendering import Picture, render
from .sketch_map import sketch_map

_NEED_WORK = ("clear_pool", "recalibrate", "gaugings")


@dataclass(frozen=True)
class StationLine:
    """What the network's report keeps of one assessment. ``report`` is the file to link to."""

    station_id: str
    name: str
    legend_key: str
    task: str
    place: Positions | None
    works: Sequence[Work]
    report: str | None
    error: float | None = None  # %
    missed: float | None = None  # m3 a year
    surveyed: dt.date | None = None

    @classmethod
    def of(cls, assessment: Assessment, report: str | None = None) -> StationLine:
        entry, task, drift = assessment.entry, TASKS[task_of(assessment)], assessment.drift
        own = entry.station_id, entry.name, assessment.legend_key, task, entry.place
        if assessment.history is None:
            return cls(*own, works_of(entry), report)
        figures = drift.pct if drift else None, assessment.missed_a_year, assessment.surveyed
        return cls(*own, works_of(entry), report, *figures)


def network_page(
    lines: Iterable[StationLine],
    as_of: dt.date,
    problems: Iterable[Problem] = (),
    *,
    office: Office,
    paper: bool = False,
    picture: Picture | None = None,
) -> str:
    """Render the network's report, the most urgent station first.

    On paper its map is ``picture``, if there is one. On a screen it draws its own.
    """
    ranked = sorted(lines, key=lambda line: urgency(line.legend_key, line.error))
    counts = Counter(line.legend_key for line in ranked)
    works = [
        (line, work)
        for line in ranked
        for work in line.works
        if not work.is_done or work.year >= as_of.year
    ]
    works.sort(key=lambda pair: pair[1].year)
    failing = f"{sum(counts[key] for key in _NEED_WORK)} of {len(ranked)}"
    return render(
        "network.html",
        paper,
        office=office,
        lines=ranked,
        counts=counts,
        works=works,
        total=sum(work.cost or 0 for _, work in works),
        headlines=[
            Headline(
                "Stations that read wrongly",
                failing,
                "They need clearing, gauging or a new rating.",
            ),
            network_water([line.missed for line in ranked if line.missed is not None]),
            _programme_headline([work for _, work in works], office),
        ],
        as_of=as_of,
        problems=list(problems),
        picture=picture,
        sketch=None if paper else sketch_map([(line.station_id, line.place) for line in ranked]),
    )


def _programme_headline(works: Sequence[Work], office: Office) -> Headline:
    title, costs = "The work programme", [work.cost for work in works if work.cost is not None]
    if not works:
        return Headline(title, "None yet", "No work has been chosen.")
    note = f"It has {counted(len(works), 'job')}. Done so far: {sum(w.is_done for w in works)}."
    if len(costs) < len(works):
        note += f" The total leaves out {len(works) - len(costs)} with no cost."
    return Headline(title, office.money(sum(costs)) if costs else "Not costed", note)
