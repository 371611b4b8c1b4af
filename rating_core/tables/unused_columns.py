"""Columns that were matched to no field, though they seem to matter."""

from __future__ import annotations

import difflib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..files.cells import is_value, text_of
from ..numerics.arrays import Array
from ..problems.errors import Question, listed, quoted
from ..schema.fields import key_of
from ..schema.headers import has_word, helper_columns, parse_header
from ..schema.names import WEIGHTY_COLUMNS
from .matching import Matching
from .numbers import figures_in
from .units import UNITS_OF


class Doubt(NamedTuple):
    """A question about a field, and the rows that it bears on."""

    question: Question
    field: str
    rows: Array


def doubts_of_unused(matching: Matching) -> Iterator[Doubt]:
    """Ask about each of the few columns that would change a result, until the user has answered."""
    table, spec, profile = matching.table, matching.spec, matching.profile
    unused = [header for header in matching.unused if header not in profile.unused]
    for weighty in (each for each in WEIGHTY_COLUMNS if spec.name in each.tables):
        item, own = spec.by_name[weighty.field], matching.header(weighty.field)
        # The column in use may be that very one, or the user may have chosen between them.
        is_settled = has_word(own, weighty.words) or (own and item.kind not in UNITS_OF)
        for header in (h for h in unused if has_word(h, weighty.words) and not is_settled):
            rows = np.nan_to_num(figures_in(table.column(header), UNITS_OF.get(item.kind))) != 0
            label = item.label.lower().removesuffix(" (%)")
            answers: dict[str, Any] = {f"It is the {label}": {"columns": {item.name: header}}}
            if weighty.may_be_added:
                answers[f"Add it to the {label}"] = {"added": {item.name: header}}
            answers["Leave it unused"] = {"unused": [*profile.unused, header]}
            text = (
                f"Column {quoted(header)} of {table.source} is not used. {weighty.why} What is it?"
            )
            if rows.any():
                yield Doubt(Question(text, item.name, answers, table=spec.name), item.name, rows)
    if spec.name == "readings" and "station_id" not in {*matching.columns, *profile.columns}:
        yield from _doubts_of_sites(matching, unused)


def _doubts_of_sites(matching: Matching, unused: list[str]) -> Iterator[Doubt]:
    table = matching.table
    for header in (table.headers[i] for i in helper_columns(table.headers, "site")):
        names = sorted(
            {text_of(cell) for cell in set(table.column(header)) if not is_value(cell)} - {""}
        )
        if header in unused and names[1:]:
            question = Question(
                f"Column {quoted(header)} of {table.source} names {listed(names, 5)}. "
                "Are those stations?",
                "station_id",
                {
                    "They are stations": {"columns": {"station_id": header}},
                    "It is all one station": {"unused": [*matching.profile.unused, header]},
                },
                table="readings",
            )
            yield Doubt(question, "station_id", np.ones(len(table), bool))


def misspelt_notes(matching: Matching) -> list[str]:
    """Point out each unused column whose name is nearly that of a field that has none."""
    spec = matching.spec
    absent = {
        key_of(item.name): item.name for item in spec.fields if item.name not in matching.columns
    }
    return [
        f"Column {quoted(header)} of {matching.table.source} was not used. "
        f"If it is {spec.name}.{absent[close]}, match it to that field."
        for header in matching.unused
        for close in difflib.get_close_matches(parse_header(header).key, absent, 1, 0.85)
    ]
