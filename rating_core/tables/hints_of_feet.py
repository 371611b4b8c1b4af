"""Why a column with no unit may be in feet. Where the words stand decides their weight."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from enum import Enum
from itertools import chain
from typing import NamedTuple

from ..files.table import Table
from ..problems.errors import quoted
from ..quantities.feet import speaks_of_feet
from ..quantities.unit_words import unit_key
from ..schema.measurements import READINGS
from ..schema.surveys import SURVEY_FILE
from ..schema.table_spec import TableSpec
from .describing_columns import is_of_asides, words_in
from .headers import parse_header
from .stated_units import UNITS_OF, cells_with_units

# These go on in metres where only a neighbouring column is in feet: refusing one would stop the
# whole network. A surveyor's file is refused, for the doubt would not be kept with its points.
_OF_THE_WEIR = ("crests", "sections", "tailwater_ratings", "rating_segments")


class Weight(Enum):
    FAINT = "read in metres, with a warning"
    FAIR = "read in metres, but no station that rests on it is green"
    STRONG = "refused"


class Hint(NamedTuple):
    why: str  # a clause, such as "the file says 'Zero 328 ft'"
    weight: Weight


def hint_of_feet(table: Table, spec: TableSpec, used: Mapping[str, int]) -> Hint | None:
    """``used`` are the columns that are read, by field.

    A record has one subject, so all that describes it counts strongly. Another table may hold the
    user's own columns, in feet, beside those that an import has converted.
    """
    if table.unit_doubt:
        return Hint(table.unit_doubt, Weight.STRONG)
    # A file that gives a column in both units leans to neither.
    metric = {h.key for h in map(parse_header, table.headers) if h.unit in ("m", "m3s")}
    headers = [header for header in table.headers if parse_header(header).key not in metric]
    own = [*headers, *_notes_of(table), table.source]
    words, asides = (list(_words_in(table, are_asides=each)) for each in (False, True))
    beside = [*(table.headers[index] for index in used.values()), *filter(unit_key, words)]
    for name, index in used.items():
        if spec.by_name[name].kind in UNITS_OF:
            beside += cells_with_units(table.columns[index])
    ranks: list[tuple[Iterable[str], Weight]] = [(table.general_notes, Weight.STRONG)]
    if spec.name in _OF_THE_WEIR:
        ranks.append((beside, Weight.FAIR))
    if spec.name == SURVEY_FILE.name or {"stage", "discharge"} <= spec.by_name.keys():
        ranks.append((beside, Weight.STRONG))
    if spec.name == READINGS.name:
        ranks.append(([*own, *words, *table.other_titles], Weight.STRONG))
    ranks.append((chain(own, beside, asides, table.elsewhere), Weight.FAINT))
    for lines, weight in ranks:
        if said := next(filter(speaks_of_feet, lines), ""):
            return Hint(f"the file says {quoted(said, 60)}", weight)
    return None


def _notes_of(table: Table) -> Iterator[str]:
    return chain(*table.column_notes.values(), table.among_rows.values())


def _words_in(table: Table, *, are_asides: bool) -> Iterator[str]:
    """The texts in the columns that may describe the series; or in those of remarks and codes."""
    for header, cells in zip(table.headers, table.columns):
        if is_of_asides(header) == are_asides:
            yield from words_in(cells)
