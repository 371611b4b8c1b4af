"""A note among the rows may say that what follows is of another unit, quantity, site or zone.

The table is then refused, for to read on would join unlike things in silence.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..files.header_rows import A_DATE
from ..files.table import Table
from ..problems.errors import InputError, quoted
from ..quantities.unit_words import HEIGHTS, SPANS, axis_of, units_stated_in
from ..schema.fields import Field, key_of
from .forecasts import is_forecast
from .stated_quantities import kind_of_quantity, quantity_named_in
from .stated_units import UNITS_OF, remarks_in

_SITE = r"(?:site|station|location|gauge|weir)(?:[ _]?(?:name|no|number|id|code))?"
_SETTING = re.compile(rf"(?i)\W*({_SITE}|time ?zone|utc offset)\b[\s:=;,.]*(.*)")


def require_one_unit(table: Table, header: str, item: Field, factor: float) -> None:
    """``factor`` is that of the unit in which the column is being read."""
    units = UNITS_OF[item.kind]
    other_axis = set(f"{HEIGHTS}|{SPANS}".split("|")).difference(axis_of(item.name))
    remarks = remarks_in(table) if item.logged else ()
    for number, line in (*_later_notes(table), *remarks):
        said = [unit for word, unit in units_stated_in(line) if word not in other_axis]
        factors = {units[unit] for unit in said if unit in units}
        if factors and factor not in factors:
            raise _unlike(table, number, line, f"The unit of {quoted(header)} seems to change")


def require_one_subject(table: Table, *, has_ids: bool) -> None:
    above = _first_settings(table)
    for key, (number, value) in _settings(list(_later_notes(table))):
        is_site = re.fullmatch(_SITE, key) is not None
        if key in above and key_of(value) != above[key] and not (is_site and has_ids):
            what = "Another site seems to start" if is_site else "The time zone seems to change"
            raise _unlike(table, number, value, what)
    kinds = {kind_of_quantity(quantity_named_in(title)) for title in table.titles} - {""}
    for number, line in _later_notes(table):
        if kinds and kind_of_quantity(quantity_named_in(line)) not in {"", *kinds}:
            raise _unlike(table, number, line, "Another quantity seems to start")
        if is_forecast(re.split("[:(]", line)[0]):
            raise _unlike(table, number, line, "A forecast seems to start")


def require_one_visit(table: Table) -> None:
    """For a survey whose rows have no dates."""
    for number, line in _later_notes(table):
        if A_DATE.search(line):
            raise _unlike(table, number, line, "Another survey seems to start")


def is_same_site(one: Table, other: Table) -> bool:
    """As far as their titles say."""
    ours, theirs = _first_settings(one), _first_settings(other)
    return all(ours[key] == theirs.get(key, ours[key]) for key in ours if re.fullmatch(_SITE, key))


def _first_settings(table: Table) -> dict[str, str]:
    found = list(_settings(list(enumerate(table.general_notes))))
    return {key: key_of(value) for key, (_, value) in reversed(found)}


def _later_notes(table: Table) -> Iterator[tuple[int, str]]:
    return ((n, line) for n, line in table.among_rows.items() if line not in ("", *table.asides))


def _settings(lines: list[tuple[int, str]]) -> Iterator[tuple[str, tuple[int, str]]]:
    """A Solinst gives a setting's value on the line after its name."""
    for (number, line), (_, following) in zip(lines, [*lines[1:], (0, "")]):
        found = _SETTING.fullmatch(line)
        is_prose = found and found[1].isalpha() and " " in found[2] and not re.search("[:=]", line)
        if found and (found[2] or following) and not is_prose:
            yield key_of(found[1]), (number, found[2] or following)


def _unlike(table: Table, number: int, words: str, what: str) -> InputError:
    return InputError(
        f"{what} at {table.row_word} {number} of {table.source}, which says {quoted(words, 60)}. "
        "Split the file there; or delete those words, if nothing changes."
    )
