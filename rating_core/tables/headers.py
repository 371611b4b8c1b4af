"""Match a table's headers to fields, and read the units that they declare."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ..base.problems import InputError, quoted
from ..base.units import FLOW_UNITS, KNOWN_UNITS, LENGTH_UNITS, PRESSURE_UNITS
from ..files.layout import IsKnown
from .fields import Field, Kind, key_of
from .options import ReadOptions
from .schema import SPECS, TableSpec

_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_SHAPEFILE_NAME_LENGTH = 10


@dataclass(frozen=True)
class Header:
    key: str  # the name without its unit
    unit: str = ""  # a known unit
    remark: str = ""  # what stood in brackets and is no known unit


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """Split a header into its name and its unit.

    >>> parse_header("Width (ft)").unit, parse_header("stage_mm").key
    ('ft', 'stage')
    """
    bracketed = _BRACKETS.findall(text)
    words = re.split(r"[\s_,./-]+", _BRACKETS.sub(" ", text).strip(" _."))
    for inside in bracketed:
        for unit in (key_of(inside), *map(key_of, inside.split()[-2:] + inside.split()[:1])):
            if unit in KNOWN_UNITS and (unit != "in" or key_of(inside) == "in"):
                return Header(key_of("".join(words)), unit)
    for count in (2, 1):
        unit = key_of("".join(words[-count:]))
        if len(words) > count and unit in KNOWN_UNITS:
            name = words[:-count]
            return Header(key_of("".join(name[:-1] if name[-1].lower() == "in" else name)), unit)
    return Header(key_of("".join(words)), remark=" ".join(bracketed).strip())


def _ranked_keys(item: Field) -> list[set[str]]:
    own = {key_of(item.name), key_of(item.name[:_SHAPEFILE_NAME_LENGTH])}
    return [own, set(map(key_of, item.aliases)), *({key_of(name)} for name in item.weak_aliases)]


def knows_headers(spec: TableSpec, options: ReadOptions) -> IsKnown:
    keys = {key for item in spec.fields for rank in _ranked_keys(item) for key in rank}
    keys |= {
        parse_header(header).key for header in chosen_columns(spec, options).values() if header
    }
    return lambda text: len(text) < 200 and parse_header(text).key in keys


def chosen_columns(spec: TableSpec, options: ReadOptions) -> dict[str, str]:
    specs = {**SPECS, spec.name: spec}
    for key in (*options.fields, *options.units):
        table, _, name = key.partition(".")
        if table not in specs or (
            name not in specs[table].by_name and (name or key in options.fields)
        ):
            raise InputError(f"There is no field {quoted(key)}. Write it as, say, crests.width.")
    prefix = f"{spec.name}."
    return {
        key[len(prefix) :]: value for key, value in options.fields.items() if key.startswith(prefix)
    }


def candidate_columns(
    headers: Sequence[str], spec: TableSpec, chosen: dict[str, str]
) -> dict[str, list[list[int]]]:
    """For each field that has any, the columns that could hold it, in ranks from the best."""
    found: dict[str, list[list[int]]] = {}
    for name, header in chosen.items():
        if header and name in spec.by_name:
            found[name] = [[_index_of(headers, header, f"{spec.name}.{name}")]]
    taken = {ranks[0][0] for ranks in found.values()}
    keys = {i: parse_header(header).key for i, header in enumerate(headers) if i not in taken}
    for item in spec.fields:
        ranks = [[i for i, key in keys.items() if key in rank] for rank in _ranked_keys(item)]
        if item.name not in chosen and any(ranks):
            found[item.name] = [rank for rank in ranks if rank]
    return found


def _index_of(headers: Sequence[str], wanted: str, target: str) -> int:
    for same in (str, key_of, lambda text: parse_header(text).key):
        matches = [index for index, header in enumerate(headers) if same(header) == same(wanted)]
        if len(matches) == 1:
            return matches[0]
    raise InputError(
        f"No one column is named {quoted(wanted)}, to read as {target}. "
        f"Choose from: {listed(headers)}."
    )


def listed(headers: Sequence[str], most: int = 20) -> str:
    return ", ".join(quoted(header, 40) for header in headers[:most]) + (
        ", ..." * bool(headers[most:])
    )


def near_misses(unused: Sequence[str], absent: Sequence[Field]) -> list[tuple[str, str]]:
    """(header, field) where an unused column looks like a misspelt field."""
    names = {key_of(item.name): item.name for item in absent}
    return [
        (header, names[close])
        for header in unused
        for close in difflib.get_close_matches(parse_header(header).key, names, 1, 0.85)
    ]


def unit_factor(header: str, item: Field, table: str, options: ReadOptions) -> float:
    """What turns the column's numbers into metres or m3/s."""
    if item.kind not in (Kind.LENGTH, Kind.FLOW):
        return 1.0
    parsed = parse_header(header)
    units = LENGTH_UNITS if item.kind is Kind.LENGTH else FLOW_UNITS
    target = f"{table}.{item.name}"
    if item.kind is Kind.LENGTH:
        _refuse_other_quantity(header, item)
    for_table = options.units.get(table, "") if item.kind is Kind.LENGTH else ""
    unit = options.units.get(target) or parsed.unit or for_table or parsed.remark
    if unit and key_of(unit) not in units:
        examples = "m, cm, mm, ft or in" if item.kind is Kind.LENGTH else "m3/s, l/s or cfs"
        raise InputError(
            f"The unit {quoted(unit)} of column {quoted(header)} is not known for {target}. "
            f"Set the units option {target} to {examples}."
        )
    return units[key_of(unit)] if unit else 1.0


def other_quantity(header: str) -> str:
    """What the header declares, if it is a pressure or a flow."""
    parsed = parse_header(header)
    if parsed.unit in LENGTH_UNITS:
        return "a pressure" if re.search("abspres|baro", parsed.key) else ""
    if parsed.unit in PRESSURE_UNITS or re.search("pressure|abspres|^pres$|baro", parsed.key):
        return "a pressure"
    if parsed.unit in FLOW_UNITS or re.search("flow$|^flowrate|discharge|^q$", parsed.key):
        return "a flow"
    return ""


def _refuse_other_quantity(header: str, item: Field) -> None:
    quantity = other_quantity(header)
    if quantity:
        raise InputError(
            f"Column {quoted(header)} holds {quantity}, which cannot serve as {item.name}. "
            "Choose a column of water levels, or export the record as levels."
        )
