"""What a table says that a column holds. A flow or a pressure never passes for a level."""

from __future__ import annotations

import re

from ..files.table import Table
from ..problems.errors import InputError, quoted
from ..quantities.unit_words import (
    UNIT_KEY,
    units_stated_in,
)
from ..quantities.units import FLOW_UNITS, GALLON_UNITS, LENGTH_UNITS, PRESSURE_UNITS
from ..schema.fields import Field, Kind, key_of
from .headers import VALUE_KEYS, parse_header
from .options import ReadOptions
from .stated_units import UNITS_OF, named_unit, unit_of

_QUANTITY_LINE = re.compile(
    r"(?i)^\W*(?:(?:value |station)?parameter[ _]?(?:type[ _]?)?(?:name)?|variable|quantity"
    r'|data set export|time-series identifier)"?[\s:=;,-]+(\S.*)'
)
_AIR_LINE = re.compile(r"(?i)(location|project id|instrument type|model)\W*(\w*baro|M1\.5)")
_DOWN_TO_THE_WATER = re.compile(
    r"(?i)(depth|distance)[\W_]*to[\W_]*water|^dtw(?![a-z])"
    r"|top of casing|(?<![a-z])m?btoc|water level[\W_]*toc(?![a-z])"
)
_NO_SERIES = re.compile(r"(?i)time|date|qual|flag|code|stat(us|ion)|site|grade|remark|comment|note")
_LEVEL = re.compile(
    r"(?i)level|stage|height|depth|niveau|wasserstand|pegel|^(s|sg|h|hg|w|wl)(\W|$)"
)
_SIGNAL_UNITS = r"(?:%|m?V|mA|Hz|(?i:percent|volts?|counts|ohms?))"
_RAW_SIGNAL = re.compile(rf"(_|\s(?!V$)){_SIGNAL_UNITS}$|%$")  # "Level V" may be at a V-notch.
_UNIT_OF_A_SIGNAL = re.compile(rf"\W*(?i:{UNIT_KEY})[\s:=;,]+{_SIGNAL_UNITS}\W*")
_OTHERS = {
    "a pressure": re.compile(r"(?i)pres|baro|druck"),
    "a distance down to the water": _DOWN_TO_THE_WATER,
    "a level downstream": re.compile(
        r"(?i)down[ _-]?st|tail[ _-]?water|unterwasser|\baval\b|(?<![a-z])(d/?s|twl?)(?![a-z])"
    ),
    "a flow": re.compile(r"(?i)flow|discharge|d.bit|abfluss|durchfluss|^q(\W|$)"),
    "no water level": re.compile(
        r"(?i)(?<![dt])rain|precip|snow|temp(?!l)|evap|veloc|conduct|batter|volt|ground|\bwidth"
        r"|\bwaves?\b|thickness"
    ),
}


def kind_of_quantity(words: str) -> str:
    """ "a level", what else the words name, or "" if nothing that is known."""
    found = next((name for name, pattern in _OTHERS.items() if pattern.search(words)), "")
    return found or ("a level" if _LEVEL.search(words) else "")


def quantity_named_in(line: str) -> str:
    """The words of a line such as "Parameter: Stage"; empty for any other line."""
    found = _QUANTITY_LINE.search(line)
    return found[1] if found else ""


def stated_quantity(table: Table, header: str) -> str:
    """The table's own words for what a column holds, where its header may not say."""
    own = [note for note in table.column_notes.get(header, ()) if kind_of_quantity(note)]
    lines = list(filter(None, map(quantity_named_in, table.general_notes)))
    # In "Stage.Working@Mill Race", only the first word is the quantity.
    named = [re.split(r"\.(?=\w)|@", words)[0] for words in (*lines, *own[-1:])]
    return next(filter(kind_of_quantity, named), "".join(named[:1]))


def other_quantity(header: str, table: Table | None = None) -> str:
    """What the column is declared to hold, if that is not a water level."""
    parsed = parse_header(header)
    if parsed.unit in PRESSURE_UNITS or re.search(
        "abspres|airpres|atmos|baro|^pressure$", parsed.key
    ):
        return "a pressure"
    if _DOWN_TO_THE_WATER.search(header):
        return "a distance down to the water"
    if parsed.unit not in LENGTH_UNITS and re.search("pressure|^pres$|pression", parsed.key):
        return "a pressure"
    if parsed.unit in {*FLOW_UNITS, *GALLON_UNITS} or (
        not parsed.unit and re.search("flow$|^flowrate|discharge|^q$|^dep$", parsed.key)
    ):
        return "a flow"
    if table is None:
        return ""
    if _AIR_LINE.search(" ".join(table.titles)):
        return "a pressure of the air"
    is_lone = not any(each != header and not _NO_SERIES.search(each) for each in table.headers)
    is_noted_so = is_lone and any(map(_UNIT_OF_A_SIGNAL.fullmatch, table.general_notes))
    if not parsed.unit and (is_noted_so or _RAW_SIGNAL.search(header)):
        return "a sensor's raw signal"
    unit = parsed.unit or named_unit(table, header) or _lone_unit(table, header) * is_lone
    is_its_own = parsed.key in VALUE_KEYS or (is_lone and _LEVEL.search(header))
    if unit in PRESSURE_UNITS or (unit in FLOW_UNITS and is_its_own):
        return "a pressure" if unit in PRESSURE_UNITS else "a flow"
    words = stated_quantity(table, header)
    # A column that is called a level is doubted only if it is the one series, and said to be none.
    is_declared = is_lone and any(map(quantity_named_in, table.general_notes))
    is_denied = is_declared and (_DOWN_TO_THE_WATER.search(words) or not _LEVEL.search(words))
    stated = kind_of_quantity(words) if is_denied or not _LEVEL.search(header) else ""
    return "" if stated == "a level" else stated


def _lone_unit(table: Table, header: str) -> str:
    """The one unit that is stated at all, for a table's only series."""
    # A column that is called a level is doubted only for a line such as "Units: kPa".
    is_a_level = _LEVEL.search(header)
    lines = [n for n in table.general_notes if not is_a_level or re.match(f"(?i){UNIT_KEY}", n)]
    units = {unit for line in lines for _, unit in units_stated_in(line)}
    return min(units) if len(units) == 1 else ""


def unit_factor(
    table: Table, header: str, item: Field, spec_name: str, options: ReadOptions
) -> float:
    """What turns the column's numbers into metres or m3/s."""
    if item.kind not in UNITS_OF:
        return 1.0
    quantity = other_quantity(header, table if item.logged else None) * (item.kind is Kind.LENGTH)
    is_tailwater = item.name != "stage" and "downstream" in quantity
    if quantity and not is_tailwater:
        length, of_water, _ = parse_header(header).unit.partition("h2o")
        mend = "Choose a column of water levels, or export the record as levels."
        if of_water:
            mend += f" If it is a vented sensor's depth of water, name it 'Level ({length})'."
        raise InputError(
            f"Column {quoted(header)} holds {quantity}, which cannot serve as {item.name}. {mend}"
        )
    unit, target = unit_of(table, header, item, spec_name, options), f"{spec_name}.{item.name}"
    if unit and key_of(unit) not in UNITS_OF[item.kind]:
        examples = "m, cm, mm, ft or in" if item.kind is Kind.LENGTH else "m3/s, l/s or cfs"
        raise InputError(
            f"The unit {quoted(unit)} of column {quoted(header)} is not known for {target}. "
            f"Convert the column to {examples}; or, if it is one of those, set the units option "
            f"{target}=<unit>."
        )
    return UNITS_OF[item.kind][key_of(unit)] if unit else 1.0
