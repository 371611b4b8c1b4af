"""What a table says of a column's unit, wherever it says it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import Any

from ..files.header_rows import is_value, texts_of
from ..files.table import Table
from ..problems.errors import InputError, quoted
from ..quantities.feet import feet_in
from ..quantities.unit_words import (
    IMPERIAL,
    SCALED,
    UNIT_KEY,
    Statement,
    axis_of,
    unit_key,
    units_stated_in,
)
from ..quantities.units import FLOW_UNITS, GALLON_UNITS, LENGTH_UNITS, YARDS
from ..schema.fields import Field, Kind, key_of
from .describing_columns import is_of_any_quantity, parameter_column, words_in
from .headers import UNIT_KEYS, VALUE_KEYS, parse_header
from .options import ReadOptions
from .words import clean_text

UNITS_OF = {Kind.LENGTH: LENGTH_UNITS, Kind.FLOW: FLOW_UNITS}
# The USGS gives these in feet and cusecs, and says so only in lines that are often lost.
_IMPLIED = {"gageheightva": "ft", "indep": "ft", "dischargeva": "cfs", "dep": "cfs"}
_UNIT_LINE = re.compile(rf'(?i)(?:{UNIT_KEY})\b"?[\s:=;,]+(\S.{{0,40}})')
# An old Solinst export gives each setting's name a line, and its value the next.
_LONE_SETTING = re.compile(r"(?i)(units?|identification|offset|range|altitude):?")
_SIZE_LINE = re.compile(r"(?i)(?:offset|range)\s*[:=]\s*-?[\d.,]+\s*([a-z]\w*)")
# Of a logger's other channels.
_OTHER_UNIT = re.compile(r"(?i)v|mv|vdc|volts?|%|(°|deg ?)[cf]|[uµ]s/cm|ntu")
_FIGURE = re.compile(r"^[\W\d]+")
_ENDS = ("unit", "units", "uom")
_REMARKS = re.compile(r"(?i)remark|comment|note|bemerk|observa")


def unit_column(table: Table, header: str) -> int | None:
    """The column that gives this one's unit row by row; else one that gives every column's."""
    keys, place = [key_of(each) for each in table.headers], table.headers.index(header)
    # measUnit goes with measValue.
    stem = re.sub("(value|result|reading)$", "", parse_header(header).key)
    own = {f"{name}{end}" for name in (parse_header(header).key, stem) if name for end in _ENDS}
    for wanted in (own, UNIT_KEYS):
        # Of several that are all called Unit, its own is the next to its right.
        places = (index for index, key in enumerate(keys) if key in wanted)
        for index in sorted(places, key=lambda index: index < place):
            is_value = parse_header(header).key in VALUE_KEYS
            if is_value or any(unit_key(clean_text(cell)) for cell in set(table.columns[index])):
                return index
    # A table's one column of values may have its units anywhere.
    is_lone = [h for h in table.headers if is_of_any_quantity(h)] == [header]
    others = chain([place + 1], range(len(keys)) if is_lone else ())
    return next((index for index in others if _holds_units(table, index)), None)


def _holds_units(table: Table, index: int) -> bool:
    """Whatever its header. M may be a quality code; under a name, CM or FT may be a meter's."""
    cells = set(map(clean_text, table.columns[index][:50])) if index < len(table.headers) else set()
    is_unnamed = cells and re.fullmatch(r"(column \d+)?", table.headers[index])
    codes = {"M"} if is_unnamed else set(filter(str.isupper, cells))
    units = set(filter(unit_key, cells - codes))
    others = cells - units - {""}
    is_telling = units - {"m", "in"} or (units and others)
    return bool(is_telling) and all(map(_OTHER_UNIT.fullmatch, others))


def cells_with_units(cells: Sequence[Any]) -> list[str]:
    """A column's first figures, if each is followed by its unit."""
    figures = [str(c) for c in cells[:20] if isinstance(c, float) or re.search(r"\d", str(c))]
    return figures if all(map(_has_a_unit, figures)) else []


def _has_a_unit(figure: str) -> bool:
    return bool(unit_key(_FIGURE.sub("", figure))) or feet_in(figure) is not None


@lru_cache(maxsize=16)
def _unit_lines(titles: tuple[str, ...], headers: tuple[str, ...]) -> list[tuple[str, str]]:
    """Each (header, unit) of a line such as "Unit: ft". The header is that named just above.

    Last come those that only follow a figure, as in "Range: 500 cm".
    """
    by_key, subject, found = {parse_header(h).key: h for h in headers}, "", []
    implied = []
    for title in _with_values(titles):
        line, size = _UNIT_LINE.search(title), _SIZE_LINE.fullmatch(title)
        if size and subject and unit_key(size[1]):
            implied.append((subject, unit_key(size[1])))
        if line and line.start() < 25:
            named = by_key.get(key_of(title[: line.start()]), subject)
            words = line[1].strip(" \"',;")
            known = next(
                filter(None, map(unit_key, (words, words.split()[0] if words else ""))), ""
            )
            found.append((named, known or words))
        else:
            subject = by_key.get(
                key_of(title.rpartition("=")[2]),
                "" if "=" not in title and ":" not in title else subject,
            )
    return found + implied


def _with_values(titles: Sequence[str]) -> Iterator[str]:
    lines = iter(titles)
    for title in lines:
        yield f"{title.rstrip(':')}={next(lines, '')}" if _LONE_SETTING.fullmatch(title) else title


def named_unit(table: Table, header: str) -> str:
    """From a line that names the column, or that can only be of its one column of values."""
    lines = _unit_lines(table.general_notes, tuple(table.headers))
    own = [unit for named, unit in lines if named == header]
    general = [unit for named, unit in lines if not named]
    return "".join((own or (general if parse_header(header).key in VALUE_KEYS else []))[:1])


def _in_prose(table: Table, header: str, item: Field) -> list[Statement]:
    """A record's first row may speak for the rest, in its remarks or after its figure."""
    # A "header" over nothing is a note that was typed beside the table.
    opening = dict(zip(table.headers, texts_of(table.opening_row)))
    lines = [*table.general_notes, *(h for h in opening if not opening[h] and _is_a_sentence(h))]
    if item.logged:
        lines += [cell for name, cell in opening.items() if _REMARKS.search(name)]
        own = re.sub(r"^[-+\d.,\s]+", "", opening.get(header, ""))
        lines += [f"{item.name} ({own})"] * (not is_value(own))
    told = [statement for line in lines for statement in units_stated_in(line)]
    return told + (_of_the_rows_of_levels(table) if item.logged else [])


def _of_the_rows_of_levels(table: Table) -> list[Statement]:
    """As in a column of parameters that holds "Water level (mm)" and "Flow (l/s)"."""
    header = parameter_column(table)
    names = [] if header is None else words_in(table.column(header))
    told = (statement for name in names for statement in units_stated_in(name))
    return [statement for statement in told if statement.subject in axis_of("stage")]


def _is_a_sentence(header: str) -> bool:
    return re.search(r"(?i)^(all|notes?|units?)\b.|s (are )?in ", header) is not None


def stated_unit(table: Table, header: str, item: Field) -> str:
    """The whole column's unit, as the table gives it; empty if it does not.

    Raises `InputError` if what it says leaves that open.
    """
    parsed, units = parse_header(header), UNITS_OF.get(item.kind, {})
    own = parsed.unit or named_unit(table, header)
    if own or not units:
        return own
    told = _in_prose(table, header, item)
    prose = [(word, unit) for word, unit in told if unit in units or unit == SCALED]
    if axis_of(item.name) == axis_of("stage"):  # A tape in yards goes with a staff in feet.
        prose = [(word, unit) for word, unit in prose if unit not in YARDS]
    gallons = [unit for _, unit in told if unit in GALLON_UNITS]
    if gallons and item.kind is Kind.FLOW and not prose:
        return gallons[0]
    name = f"{parsed.key} {item.name}"
    axis = axis_of(item.name)
    lines = _unit_lines(table.general_notes, tuple(table.headers))
    for found in (
        {unit for word, unit in prose if word and word in name},
        {unit for word, unit in prose if word in axis},
        {unit for named, unit in lines if not named and unit in units},
        {unit for word, unit in prose if not word},
        {unit for _, unit in prose},
    ):
        if SCALED in found:
            raise _left_open(table, header, "gives its unit as a fraction or a multiple")
        if len({units[unit] for unit in found}) > 1:
            raise _left_open(table, header, "gives more than one unit")
        if found:
            return min(found)
    implied = _IMPLIED.get(parsed.key) or ("ft" if _is_usgs_gage_height(table, header) else "")
    if not implied and Statement("", IMPERIAL) in told and unit_column(table, header) is None:
        raise _left_open(table, header, "says only that its units are imperial")
    return implied


def _left_open(table: Table, header: str, why: str) -> InputError:
    return InputError(
        f"{table.source} {why}, so the unit of {quoted(header)} is not known. "
        f"Put it in the header, as in '{header} (ft)'."
    )


def _is_usgs_gage_height(table: Table, header: str) -> bool:
    """Parameter 00065 is in feet by definition, though the column of units be left out."""
    codes = [h for h in table.headers if key_of(h) == "parametercode"]
    if not codes or parse_header(header).key not in VALUE_KEYS:
        return False
    return "65" in {clean_text(cell).lstrip("0") for cell in set(table.column(codes[0]))}


def unit_of(table: Table, header: str, item: Field, spec_name: str, options: ReadOptions) -> str:
    """The user's word outranks the table's. Empty where nobody has said."""
    for_table = options.units.get(spec_name, "") if item.kind is Kind.LENGTH else ""
    chosen = options.units.get(f"{spec_name}.{item.name}")
    try:
        stated = chosen or stated_unit(table, header, item)
    except InputError:
        if not for_table:
            raise
        stated = ""
    return stated or for_table or parse_header(header).remark


def remarks_in(table: Table) -> Iterator[tuple[int, str]]:
    """Each different remark, with the number of the first row that makes it."""
    for header, cells in zip(table.headers, table.columns):
        if _REMARKS.search(header):
            firsts = dict(zip(cells[::-1], table.row_numbers[::-1]))
            yield from ((n, cell) for cell, n in firsts.items() if isinstance(cell, str))
