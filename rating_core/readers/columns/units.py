"""Find a column's unit: from the user, the column itself, or a setting, but never from a sentence.

Failing those, the figures are tried in metres and in each unit that the file mentions.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from ...model.errors import InputError, Question, quoted
from ...model.open_unit import CHOICES_OF, LENGTHS, USUAL_SLIPS
from ...model.schema.fields import Field, Kind, key_of
from ...model.units import FACTORS, FLOW_UNITS, LENGTH_UNITS, PRESSURE_UNITS, unit_key, usual_name
from ..files.cells import has_own_unit, is_all_null, is_value, text_of
from ..files.table import Table
from ..headers import helper_columns, helper_keys, keys_of, parse_header, quantity_of
from ..profiles import Profile

UNITS_OF = {Kind.LENGTH: LENGTH_UNITS, Kind.FLOW: FLOW_UNITS}
# A key such as "Level units", "Units of stage" or "ts_unitsymbol", round what it is the unit of.
_UNIT_KEY = re.compile("(.*?)unit(?:name|symbol|e?s?)(?:ofmeasure(?:ment)?|of|for)?(.*)")
_ANY_COLUMN = ("", "value", "data", "ts", "timeseries")


def unit_column(table: Table, index: int) -> int | None:
    """Find the column that gives this one's unit row by row."""
    header = parse_header(table.headers[index])
    if header.unit:
        return None
    stems = (header.key, header.key.removesuffix("value"))  # measUnit goes with measValue.
    own = {f"{stem}{end}" for stem in stems for end in ("unit", "units", "uom") if stem}
    places = [i for i, name in enumerate(table.headers) if key_of(name) in own]
    # Of several that are all called Unit, its own is the next to its right.
    places += sorted(helper_columns(table.headers, "unit"), key=lambda i: (i < index, i))
    if index + 1 < len(table.headers) and table.headers[index + 1] == f"column {index + 2}":
        places.append(index + 1)
    if header.key not in helper_keys("value"):  # A column of any quantity may have any unit.
        places = [i for i in places if any(unit_key(text_of(c)) for c in set(table.columns[i]))]
    return next(iter(places), None)


def stated_unit(
    table: Table, index: int | None, units: Collection[str], item: Field | None = None
) -> str:
    """Give the unit that a table states for a whole column, known or not; or "" for none.

    ``units`` are those that would suit it. With no ``index``, it is the geometry's Z.
    """
    header, stated = "" if index is None else table.headers[index], table.stated.units
    own = parse_header(header).unit or stated.get(header, "")
    if not own and units is LENGTH_UNITS:
        own = stated.get("", "")
    said = _settings_of_units(table, header, item)
    suited = {usual_name(unit) for unit in said if unit in units}
    if own or suited:  # Two are no known unit, and so are asked about.
        return unit_key(own) or own or " and ".join(sorted(suited))
    # "Units: kPa" is of the stage if there is nothing else for it to be of.
    measured = [
        name for name in table.headers if quantity_of(name) or key_of(name) in helper_keys("value")
    ]
    is_of_it = measured == [header]
    return next((u for u in said if is_of_it and u in {*PRESSURE_UNITS, *FACTORS}), "")


def _settings_of_units(table: Table, header: str, item: Field | None) -> list[str]:
    """List the units of lines such as "Level units: cm": those for this column, or else for any."""
    names = {parse_header(header).key, *(keys_of(item) if item else ())}
    keys = ((_UNIT_KEY.fullmatch(key), unit_key(value)) for key, value in table.settings)
    lines = [(key[1] + key[2], unit) for key, unit in keys if key and unit]
    own = [unit for subject, unit in lines if subject and subject in names]
    return own or [unit for subject, unit in lines if subject in _ANY_COLUMN]


def unit_of(table: Table, index: int | None, item: Field, profile: Profile) -> str:
    """Give a column's unit, known or not; or "" if neither the user nor the table gives one."""
    for_lengths = profile.units.get(LENGTHS, "") if item.kind is Kind.LENGTH else ""
    # A coordinate's brackets may name its system. Any other's may hold a unit that is not known.
    remark = "" if index is None or item.unbounded else parse_header(table.headers[index]).remark
    stated = stated_unit(table, index, UNITS_OF[item.kind], item)
    return profile.units.get(item.name) or stated or for_lengths or remark


def unit_factor(
    table: Table, index: int | None, item: Field, profile: Profile, table_name: str
) -> float:
    """Give what turns a column's numbers into metres or m3/s. Ask about an unknown unit."""
    unit = unit_of(table, index, item, profile) if item.kind in UNITS_OF else ""
    if not unit:
        return 1.0
    if unit_key(unit) in UNITS_OF[item.kind]:
        return FACTORS[unit_key(unit)]
    header, choices = "Z" if index is None else table.headers[index], CHOICES_OF[item.kind]
    target, offered = f"{table_name}.{item.name}", ", ".join(choices)
    if item.name in profile.units or unit == profile.units.get(LENGTHS):
        raise InputError(f"The unit {quoted(unit)} is not known for {target}. Choose {offered}.")
    usual = list(choices)[:3] if item.kind is Kind.FLOW else ["m", *USUAL_SLIPS]
    raise Question(
        f"Column {quoted(header)} of {table.source} gives {quoted(unit)}, which is no unit for "
        f"the {item.label.lower()}. What unit is it in?",
        item.name,
        {choices[each]: {"units": {item.name: each}} for each in usual},
        mend=f"Set the units option {target}=<unit>, to one of {offered}.",
    )


def other_text(table: Table, used: Collection[int], has_own_columns: bool) -> Iterator[str]:
    """Give all the words of a table that could mention a unit.

    With ``has_own_columns``, those that are not ``used`` are the user's, and bear on nothing.
    """
    yield from table.notes
    yield from table.elsewhere
    metric = {h.key for h in map(parse_header, table.headers) if FACTORS.get(h.unit) == 1}
    for index, (header, cells) in enumerate(zip(table.headers, table.columns)):
        # A file that gives a column in both units leans to neither.
        if (index in used or not has_own_columns) and parse_header(header).key not in metric:
            yield f"{header} {table.stated.units.get(header, '')}".strip()
            yield from filter(has_own_unit, cells[:20])
            if index not in used and not is_all_null(cells) and not is_value(cells[0]):
                yield from (cell for cell in dict.fromkeys(cells) if isinstance(cell, str))
    if not table.is_layer:
        yield table.source
