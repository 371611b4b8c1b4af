"""What a table says of a column's unit and quantity, wherever it says it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from ..files.header_rows import unit_key
from ..files.table import Table
from ..problems.errors import InputError, quoted
from ..quantities.units import FLOW_UNITS, LENGTH_UNITS, PRESSURE_UNITS
from ..schema.fields import Field, Kind, key_of
from .headers import UNIT_KEYS, VALUE_KEYS, parse_header
from .options import ReadOptions
from .words import clean_text

UNITS_OF = {Kind.LENGTH: LENGTH_UNITS, Kind.FLOW: FLOW_UNITS}
# The USGS gives these in feet and cusecs, and says so only in lines that are often lost.
_IMPLIED = {"gageheightva": "ft", "indep": "ft", "dischargeva": "cfs", "dep": "cfs"}
_UNIT_LINE = re.compile(r"(?i)(?:units?|unit ?(?:symbol|name)|uom|einheit)\b[\s:=;,]+(\S.{0,40})")
# An old Solinst export gives each setting's name a line, and its value the next.
_LONE_SETTING = re.compile(r"(?i)(units?|identification|offset|range|altitude):?")
_SIZE_LINE = re.compile(r"(?i)(?:offset|range)\s*[:=]\s*-?[\d.,]+\s*([a-z]\w*)")
_QUANTITY_LINE = re.compile(
    r"(?i)^\W*(?:(?:value |station)?parameter[ _]?(?:type[ _]?)?(?:name)?|variable|quantity"
    r"|data set export|time-series identifier)[\s:=;,-]+(\S.*)"
)
_AIR_LINE = re.compile(r"(?i)(location|project id|instrument type|model)\W*(\w*baro|M1\.5)")
# As "levels in feet" or "Gage height (ft)"; with a figure after it, it is only one fact.
_SUBJECTS = r"level|stage|height|depth|head|elevation|distance|chainage|width|flow|discharge"
_IN_PROSE = re.compile(
    rf"(?i)(?<![a-z])({_SUBJECTS}|value|measurement|reading|dimension|length|data|all)s?"
    r"(?: (?:are|is|given|measured|recorded))*(?: in |,\s*|\s*[(\[:]\s*)"
    r"(cubic \w+ per second|us survey feet|[a-z][\w³^/]*)(?![\w³^/])(?![)\]]?[\s:=,;]*-?\d)"
)
# "In feet above the datum" tells of the levels, and not of the datum.
_MEASURED_FROM = re.compile(r"(?i) (?:above|below|relative to)(?: \w+){0,3}? (?:datum|zero)")
_NOT_THE_TABLE_S = re.compile(
    r"(?i)altitude|zero|datum|offset|catchment|drainage|sensor height|rain"
)
_LEVEL = re.compile(r"(?i)level|stage|height|depth|niveau|wasserstand|pegel|^(s|sg|h|w|wl)(\W|$)")
_OTHERS = {
    "a pressure": re.compile(r"(?i)pres|baro|druck"),
    "a level downstream": re.compile(r"(?i)down ?st|tail ?water|unterwasser|\bd/s\b"),
    "a flow": re.compile(r"(?i)flow|discharge|d.bit|abfluss|durchfluss|^q(\W|$)"),
    "no water level": re.compile(
        r"(?i)rain|precip|snow|temp|evap|veloc|conduct|batter|volt|ground"
    ),
}


def kind_of_quantity(words: str) -> str:
    """ "a level", what else the words name, or "" if nothing that is known."""
    found = next((name for name, pattern in _OTHERS.items() if pattern.search(words)), "")
    return found or ("a level" if _LEVEL.search(words) else "")


def stated_quantity(table: Table, header: str) -> str:
    """The table's own words for what a column holds, where its header may not say."""
    own = [note for note in table.column_notes.get(header, ()) if kind_of_quantity(note)]
    lines = [found[1] for title in table.titles if (found := _QUANTITY_LINE.search(title))]
    # In "Stage.Working@Mill Race", only the first word is the quantity.
    named = [re.split(r"\.(?=\w)|@", words)[0] for words in (*lines, *own[-1:])]
    return next(filter(kind_of_quantity, named), "".join(named[:1]))


def other_quantity(header: str, table: Table | None = None) -> str:
    """What the column is declared to hold, if that is not a water level."""
    parsed = parse_header(header)
    if parsed.unit in PRESSURE_UNITS or re.search("abspres|baro|^pressure$", parsed.key):
        return "a pressure"
    if parsed.unit not in LENGTH_UNITS and re.search("pressure|^pres$|pression", parsed.key):
        return "a pressure"
    if parsed.unit in FLOW_UNITS or (
        not parsed.unit and re.search("flow$|^flowrate|discharge|^q$|^dep$", parsed.key)
    ):
        return "a flow"
    if table is None:
        return ""
    if _AIR_LINE.search(" ".join(table.titles)):
        return "a pressure of the air"
    unit = parsed.unit or _named_unit(table, header)
    if unit in PRESSURE_UNITS or (unit in FLOW_UNITS and parsed.key in VALUE_KEYS):
        return "a pressure" if unit in PRESSURE_UNITS else "a flow"
    stated = kind_of_quantity(stated_quantity(table, header)) if not _LEVEL.search(header) else ""
    return "" if stated == "a level" else stated


def unit_column(table: Table, header: str) -> int | None:
    """The column that gives this one's unit row by row; else one that gives every column's."""
    keys = [key_of(each) for each in table.headers]
    own = {f"{parse_header(header).key}{end}" for end in ("unit", "units", "uom")}
    for wanted in (own, UNIT_KEYS):
        for index in (index for index, key in enumerate(keys) if key in wanted):
            is_value = parse_header(header).key in VALUE_KEYS
            if is_value or any(unit_key(clean_text(cell)) for cell in set(table.columns[index])):
                return index
    return None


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


def _named_unit(table: Table, header: str) -> str:
    """From a line that names the column, or that can only be of its one column of values."""
    lines = _unit_lines(tuple(table.titles), tuple(table.headers))
    own = [unit for named, unit in lines if named == header]
    general = [unit for named, unit in lines if not named]
    return "".join((own or (general if parse_header(header).key in VALUE_KEYS else []))[:1])


def _in_prose(titles: Sequence[str]) -> Iterator[tuple[str, str]]:
    for title in (title.replace("_", " ") for title in titles):
        for clause in re.split(r"[;.] ", _MEASURED_FROM.sub("", title)):
            if not _NOT_THE_TABLE_S.search(clause):
                pairs = (
                    (found[1].lower(), unit_key(found[2])) for found in _IN_PROSE.finditer(clause)
                )
                yield from ((word, unit) for word, unit in pairs if unit and unit != "in")


def stated_unit(table: Table, header: str, item: Field) -> str:
    """The whole column's unit, as the table gives it; empty if it does not."""
    parsed, units = parse_header(header), UNITS_OF.get(item.kind, {})
    own = parsed.unit or _named_unit(table, header)
    if own or not units:
        return own
    prose = [(word, unit) for word, unit in _in_prose(table.titles) if unit in units]
    lines = _unit_lines(tuple(table.titles), tuple(table.headers))
    for found in (
        {unit for word, unit in prose if word in f"{parsed.key} {item.name}"},
        {unit for named, unit in lines if not named and unit in units},
        {unit for _, unit in prose},
    ):
        if len({units[unit] for unit in found}) > 1:
            raise InputError(
                f"The lines above the header of {table.source} give more than one unit, so that "
                f"of {quoted(header)} is not known. Put it in the header, as in '{header} (ft)'."
            )
        if found:
            return min(found)
    return _IMPLIED.get(parsed.key) or ("ft" if _is_usgs_gage_height(table, header) else "")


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
    return chosen or stated_unit(table, header, item) or for_table or parse_header(header).remark


def unit_factor(
    table: Table, header: str, item: Field, spec_name: str, options: ReadOptions
) -> float:
    """What turns the column's numbers into metres or m3/s."""
    if item.kind not in UNITS_OF:
        return 1.0
    quantity = other_quantity(header, table if item.logged else None) * (item.kind is Kind.LENGTH)
    is_tailwater = item.name != "stage" and "downstream" in quantity
    if quantity and not is_tailwater:
        raise InputError(
            f"Column {quoted(header)} holds {quantity}, which cannot serve as {item.name}. "
            "Choose a column of water levels, or export the record as levels."
        )
    unit, target = unit_of(table, header, item, spec_name, options), f"{spec_name}.{item.name}"
    if unit and key_of(unit) not in UNITS_OF[item.kind]:
        examples = "m, cm, mm, ft or in" if item.kind is Kind.LENGTH else "m3/s, l/s or cfs"
        raise InputError(
            f"The unit {quoted(unit)} of column {quoted(header)} is not known for {target}. "
            f"Set the units option {target} to {examples}."
        )
    return UNITS_OF[item.kind][key_of(unit)] if unit else 1.0
