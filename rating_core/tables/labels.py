"""Messages as a manager reads them: tables, fields and codes go by their labels on screen."""

from __future__ import annotations

import re

from ..problems.errors import Problem
from ..quantities.flags import LABELS as FLAG_LABELS
from ..quantities.flags import flag_text
from ..schema.network import SPECS

_FIELDS = [item for spec in SPECS.values() for item in spec.fields]
_LABELS = {
    **{flag_text(flag): label for flag, label in FLAG_LABELS.items()},
    **{choice.value: choice.label for item in _FIELDS for choice in item.choices},
    **{spec.name: spec.label for spec in SPECS.values()},
    **{item.name: item.label for item in _FIELDS},
}
# A user's own words come first, so that they are passed over: a quoted value, or a part of a
# path or a file's name. So is a setting to be typed, such as stations.name=Site.
_NAMES = re.compile(
    r"""(?<!\w)'[^']*'(?!\w)
    | (?<![\w./\\-]) (?P<name>[a-z]+(?:[._][a-z]+)+) (?![\w=/\\-]|\.\w)""",
    re.VERBOSE,
)


def place_label(table: str, name: str = "") -> str:
    """Where a value is kept; empty for a table that is not one of ours.

    >>> place_label("stations", "max_stage")
    'Stations, “Top of the rating”'
    """
    spec = SPECS.get(table)
    if spec is None:
        return ""
    return f"{spec.label}, “{spec.by_name[name].label}”" if name in spec.by_name else spec.label


def labelled(text: str) -> str:
    """The text with every name of ours replaced by its label.

    >>> labelled("crests.width: 'pool_depth' in pool_depth.csv is wrong. Check gauge_zero.")
    "Crests, “Width”: 'pool_depth' in pool_depth.csv is wrong. Check “Gauge zero”."
    """

    def label(match: re.Match[str]) -> str:
        table, _, name = (match["name"] or "").partition(".")
        if name:
            is_ours = table in SPECS and name in SPECS[table].by_name
            return place_label(table, name) if is_ours else match[0]
        return f"“{_LABELS[table]}”" if table in _LABELS else match[0]

    return _NAMES.sub(label, text)


def problem_sentence(problem: Problem) -> str:
    """Without its station, for a place that shows which that is."""
    text = labelled(problem.text)
    place = "" if problem.date else place_label(problem.table, problem.field)
    return f"{place}: {text}" if place else text[:1].upper() + text[1:]


def problem_line(problem: Problem) -> str:
    """With its station, if it has one."""
    station = f"Station {problem.station_id}. " if problem.station_id else ""
    return station + problem_sentence(problem)
