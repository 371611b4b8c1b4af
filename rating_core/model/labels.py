"""Messages as a manager reads them: tables, fields and codes go by their labels on screen."""

from __future__ import annotations

import re

from .errors import Problem, StationError, capitalised, summarise
from .schema.fields import Field
from .schema.tables import SPECS


def place_label(table: str, name: str = "") -> str:
    """Name a table, and a field of it, by their labels. Give "" for a table that is not ours.

    >>> place_label("stations", "max_stage")
    'Stations, “Top of the rating”'
    """
    spec = SPECS.get(table)
    if spec is None:
        return ""
    return f"{spec.label}, “{spec.by_name[name].label}”" if name in spec.by_name else spec.label


def problem_sentence(problem: Problem) -> str:
    """Word a problem without its station, for a place that shows which that is."""
    text = problem.text
    place = "" if problem.date else place_label(problem.table, problem.field)
    return f"{place}: {text}" if place else capitalised(text)


def problem_line(problem: Problem) -> str:
    """Word a problem with its station, if it has one."""
    station = f"Station {problem.station_id}. " if problem.station_id else ""
    return station + problem_sentence(problem)


def on_screen(message: object) -> str:
    """Word a problem or an error with labels, where a script is given the names of columns."""
    if isinstance(message, StationError):
        return summarise(map(problem_line, message.problems))
    return problem_line(message) if isinstance(message, Problem) else str(message)


def label_of(name: str) -> str:
    """Give the label of a field, a table or a choice; any other name as it is.

    >>> label_of("max_stage"), label_of("UTC-5")
    ('“Top of the rating”', 'UTC-5')
    """
    fields = [item for spec in SPECS.values() for item in spec.fields]
    labels = {choice.value: choice.label for item in fields for choice in item.choices}
    labels.update({each.name: each.label for each in SPECS.values()})
    labels.update({item.name: item.label for item in fields})
    return f"“{labels[name]}”" if name in labels else name


def default_label(item: Field) -> str:
    """Say what an empty cell of this field stands for.

    >>> default_label(SPECS["stations"].by_name["pool_rule"])
    'Default: “Overtopped crests”'
    """
    if not item.default:
        return "Not given"
    return "Default: " + re.sub("`([^`]*)`", lambda code: label_of(str(code[1])), item.default)
