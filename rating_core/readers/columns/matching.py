"""Choose the column that holds each field, or ask; and ask about unused ones that matter."""

from __future__ import annotations

import difflib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.errors import ErrorKind, InputError, Question, listed, quoted
from ...model.schema.fields import Field, Kind, TableSpec, key_of
from ...model.units import FOOT, INCH, LENGTH_UNITS, unit_key
from ..files.cells import holds_dates, is_value, text_of
from ..files.table import Table
from ..headers import candidate_columns, has_word, helper_columns, parse_header, ranked_keys
from ..names import TRANSLATIONS, WEIGHTY_COLUMNS
from ..profiles import Profile
from .cells import decimal_marks, figures_in, parse_numbers
from .clocks import dated_columns, time_columns
from .quality import quality_columns
from .series import columns_of_values, parameter_column, what_it_holds
from .units import UNITS_OF, unit_column

# With no header, the number of columns says what they are.
_HEADERLESS = {
    ("survey", 2): ("chainage", "elevation"),
    ("survey", 3): ("easting", "northing", "elevation"),
    ("survey", 4): ("", "easting", "northing", "elevation"),
    ("survey", 5): ("", "easting", "northing", "elevation", "code"),
    ("agency_ratings", 2): ("stage", "discharge"),
    ("gaugings", 3): ("time", "stage", "discharge"),
}
# The field that a table's columns of quality grade.
_GRADED = {
    "readings": "stage",
    "gaugings": "discharge",
    "sections": "elevation",
    "survey": "elevation",
}
_FEWEST_DAYS = 28
_INCHES = 12  # in a foot


@dataclass
class Matching:
    """The columns of a table, by index, as its profile and their headers assign them.

    ``faults`` are what stops it from being read so, the gravest first.
    """

    table: Table
    spec: TableSpec
    profile: Profile
    columns: dict[str, int] = field(default_factory=dict)  # by field
    added: dict[str, int] = field(default_factory=dict)  # by the field that they are added to
    time_parts: dict[str, int] = field(default_factory=dict)
    quality: list[int] = field(default_factory=list)
    faults: list[InputError] = field(default_factory=list)

    def header(self, name: str) -> str:
        """Give the header of the column that holds a field, or "" if none does."""
        return self.table.headers[self.columns[name]] if name in self.columns else ""

    @property
    def roles(self) -> dict[int, str]:
        """What each column in use is for, in a word or two."""
        table, fields, columns = self.table, self.spec.by_name, self.columns
        measures = [at for name, at in columns.items() if fields[name].kind in UNITS_OF]
        series = [at for at, header in enumerate(table.headers) if header in self.profile.only]
        roles: list[tuple[int | None, str]] = [(at, "Quality") for at in self.quality]
        roles += [(unit_column(table, at), "Unit") for at in measures]
        roles += [(at, "Series") for at in series]
        if self.spec.name == "readings" and "stage" in columns:
            roles.append((parameter_column(table, columns["stage"]), "Series"))
        roles += [(at, f"Added to {fields[n].label.lower()}") for n, at in self.added.items()]
        roles += [(at, fields[name].label) for name, at in columns.items()]
        roles += [(at, fields["time"].label) for at in self.time_parts.values()]
        return {at: role for at, role in roles if at is not None}

    @property
    def unused(self) -> list[str]:
        """The headers of the columns that have no role."""
        roles = self.roles
        return [header for index, header in enumerate(self.table.headers) if index not in roles]


def suggest_columns(table: Table, spec: TableSpec, profile: Profile) -> Matching:
    """Match as many columns as can be. Nothing is raised, so that a form can show the rest."""
    matching, given = Matching(table, spec, profile), {**table.stated.columns, **profile.columns}
    if not table.has_header and not profile.columns:
        given = {**_headerless_columns(table, spec), **given}
    known = (*spec.by_name, "clock", "quality")
    wanted = {name: header for name, header in given.items() if name in known}
    chosen = _indices(matching, wanted)
    matching.added = _indices(matching, {n: h for n, h in profile.added.items() if n in known})
    taken = {*chosen.values(), *matching.added.values()}
    free = ["" if index in taken else header for index, header in enumerate(table.headers)]
    for name, ranks in candidate_columns(free, spec).items():
        index = None if name in wanted else _pick(matching, spec.by_name[name], ranks)
        if index is not None:
            matching.columns[name] = index
    matching.columns.update({name: at for name, at in chosen.items() if name in spec.by_name})
    if spec.name == "readings" and "stage" not in {*matching.columns, *wanted}:
        values = columns_of_values(table)
        if values:
            matching.columns["stage"] = values[0]
        _ask_if_several(matching, "stage", values)
    if "time" in spec.by_name and wanted.get("time") != "":
        _choose_times(matching, chosen)
    graded = matching.columns.get(_GRADED.get(spec.name, ""), matching.columns.get("rod"))
    if "quality" in wanted:
        matching.quality = [chosen["quality"]] if "quality" in chosen else []
    elif graded is not None and not (table.is_layer and spec.name != "readings"):
        matching.quality = quality_columns(table, graded, matching.columns.values())
    _require_columns(matching)
    return matching


def match_columns(table: Table, spec: TableSpec, profile: Profile) -> Matching:
    """Match the columns, or raise the `Question` or the `InputError` that prevents it."""
    matching = suggest_columns(table, spec, profile)
    if matching.faults:
        raise matching.faults[0]
    return matching


def _headerless_columns(table: Table, spec: TableSpec) -> dict[str, str]:
    """Guess the column of each field in a table that has no header."""
    if table.short_header:
        return {}
    names = _HEADERLESS.get((spec.name, len(table.headers)), ())
    found = {name: header for name, header in zip(names, table.headers) if name}
    figures = [
        header
        for header, cells in zip(table.headers, table.columns)
        if np.isfinite(figures_in(cells[:20])).any() and not holds_dates(cells)
    ]
    # A lone column of figures in a record can be nothing else.
    return {"stage": figures[0]} if spec.name == "readings" and len(figures) == 1 else found


def _indices(matching: Matching, headers_by_field: dict[str, str]) -> dict[str, int]:
    """Find the columns that were chosen by name, however its case or its unit is written."""
    headers, found = matching.table.headers, {}
    for name, wanted in headers_by_field.items():
        matches = (
            [index for index, header in enumerate(headers) if same(header) == same(wanted)]
            for same in (str, key_of, lambda text: parse_header(text).key)
        )
        index = next((each[0] for each in matches if wanted and len(each) == 1), None)
        if index is not None:
            found[name] = index
        elif wanted:
            text = (
                f"No one column of {matching.table.source} is named {quoted(wanted)}, to read as "
                f"{matching.spec.name}.{name}. Choose from: {listed(headers)}."
            )
            matching.faults.append(Question(text, name))
    return found


def _pick(matching: Matching, item: Field, ranks: list[list[int]]) -> int | None:
    """Take the column of the best name that has values. Ask if two of one rank differ."""
    table = matching.table
    keys = [parse_header(header).key for header in table.headers]
    if item.kind in (Kind.DATE, Kind.TIME):  # In English, Datum and Data hold no dates.
        foreign = set(map(key_of, TRANSLATIONS.get(item.name, ())))
        ranks = [r for r in ranks if keys[r[0]] not in foreign or holds_dates(table.columns[r[0]])]
    if not ranks:
        return None
    # A network's stations have all of our fields, and beside them the user's own columns.
    is_ours = key_of(table.headers[ranks[0][0]]) in ranked_keys(item)[0]
    if is_ours and table.is_layer and matching.spec.name == "stations":
        ranks = ranks[:1]
    filled = [[i for i in rank if _has_values(table, i)] for rank in ranks]
    best = next((rank for rank in filled if rank), ranks[0])
    if item.kind is Kind.LENGTH and _is_split_into_inches(table, best[0]):
        text = (
            f"In {table.source}, {quoted(table.headers[best[0]])} seems to hold whole feet, and "
            "the next column their inches. Give one column of decimal feet: feet + inches / 12."
        )
        matching.faults.append(InputError(text, ErrorKind.CONFLICT))
    elif any(not _same_values(table, best[0], other) for other in best[1:]):
        _ask_if_several(matching, item.name, best)
    # A bare "Elevation" that repeats an "elev_ft" beside it is in feet.
    with_unit = (i for rank in ranks for i in rank if parse_header(table.headers[i]).unit)
    return next((other for other in with_unit if _same_values(table, best[0], other)), best[0])


def _ask_if_several(matching: Matching, name: str, candidates: Sequence[int]) -> None:
    """Ask which of these columns holds a field, if there is more than one."""
    headers = [matching.table.headers[index] for index in candidates]
    if headers[1:]:
        label = matching.spec.by_name[name].label.lower()
        question = Question(
            f"More than one column of {matching.table.source} could be the {label}: "
            f"{listed(headers)}. Which is it?",
            name,
            {header: {"columns": {name: header}} for header in headers[:4]},
            mend=f"Match one, as in {matching.spec.name}.{name}=<column>.",
        )
        matching.faults.append(question)


def _has_values(table: Table, index: int) -> bool:
    cells = table.columns[index]
    return any(cells) or not set(cells) <= {None, ""}


def _same_values(table: Table, first: int, second: int) -> bool:
    """Tell whether two columns are one, in the same unit or in feet and metres."""
    if first == second or list(table.columns[first]) == list(table.columns[second]):
        return True
    marks = decimal_marks(table, (first, second), "")
    (one, bad), (other, _) = (parse_numbers(table.columns[i], marks[i]) for i in (first, second))
    units = [LENGTH_UNITS.get(parse_header(table.headers[i]).unit) for i in (first, second)]
    ratios = (1, FOOT, 1 / FOOT) if units[0] is None else (units[0] / (units[1] or 1),)
    return not bad and any(np.allclose(one * r, other, 1e-5, 2e-3, equal_nan=True) for r in ratios)


def _is_split_into_inches(table: Table, index: int) -> bool:
    """Tell whether a column holds whole feet, and the next one their inches.

    Either column alone would be a wrong length that looks right.
    """
    after = "".join(table.headers[index + 1 : index + 2])
    is_of_it = parse_header(after).key in (parse_header(table.headers[index]).key, "")
    if LENGTH_UNITS.get(unit_key(after) or (parse_header(after).unit if is_of_it else "")) != INCH:
        return False
    feet, inches = map(figures_in, table.columns[index : index + 2])
    is_whole = not (np.nan_to_num(feet) % 1).any()
    return bool(is_whole and (inches > 0).any() and not (inches > _INCHES).any())


def _choose_times(matching: Matching, chosen: dict[str, int]) -> None:
    table, named = matching.table, matching.columns.pop("time", None)
    matching.time_parts = parts = time_columns(table, named, chosen)
    if parts:
        matching.columns["time"] = parts.get("time", parts.get("year", 0))
    if named is None and "time" in parts:
        _ask_if_several(matching, "time", dated_columns(table))


def _require_columns(matching: Matching) -> None:
    table, spec = matching.table, matching.spec
    missing = [item for item in spec.fields if item.required and item.name not in matching.columns]
    if table.short_header and not matching.profile.columns:
        matching.faults.insert(0, short_header_question(table, spec.name))
    elif missing:
        matching.faults.append(no_column_for(table, spec, missing[0]))


def short_header_question(table: Table, table_name: str) -> Question:
    """Make the question for a header that has fewer names than its rows have values."""
    return Question(
        f"The header at {table.row_word} {table.short_header} of {table.source} has fewer names "
        f"than its rows have values, so they may not line up. Match each field to one of "
        f"{listed(table.headers)}; or say that the names fit.",
        "header_row",
        {"The names fit the first columns": {"header_row": table.short_header}},
        table=table_name,
    )


def no_column_for(table: Table, spec: TableSpec, item: Field, hint: str = "") -> InputError:
    """Ask which column holds a field; or say why none can."""
    if why := why_unmatchable(table):
        return InputError(f"{table.source} {why}", ErrorKind.MISSING)
    lead = "Its" if table.has_header else "It has no row of headers, so its"
    said = [f"{table.source} has no column for {item.name}."]
    said.append(f"{lead} columns are {listed(table.headers)}.")
    said += what_it_holds(table) if item.name == "stage" else []
    return Question(
        f"{' '.join(said)} Which holds the {item.label.lower()}?{hint}",
        item.name,
        mend=f"If one does, match it, as in {spec.name}.{item.name}=<column>.",
    )


def why_unmatchable(table: Table) -> str:
    """Name a shape of table that no matching of columns could mend, with a mend that can."""
    names = [key_of(header) for header in table.headers if not header.startswith("column ")]
    stems = Counter(re.sub(r"\d+", "#", name) for name in names)
    if max(stems.values(), default=0) >= _FEWEST_DAYS:
        return "has a column for each day. Export it with a row for each date."
    if {"jan", "feb"} <= {name[:3] for name in names}:
        return "has a column for each month. Export it with a row for each date."
    if len(table.headers) != 1 or table.vertices is not None:
        return ""
    header, cells = table.headers[0], table.columns[0][:50]
    if len(cells) and all(re.search("[,;\t]", str(cell)) for cell in (header, *cells)):
        return (
            f"has each whole row in one cell, as in {quoted(header)}. Split them with a "
            "spreadsheet's Text to Columns, and save it again."
        )
    if not (table.is_layer or table.is_in_memory or any(map(is_value, cells))):
        return f"holds no table, only words: {quoted(header, 80)}. Export it again as CSV."
    return ""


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
    """Ask whether an unused column that names several sites holds the stations."""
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
