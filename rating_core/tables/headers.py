"""Match a table's headers to fields, and read the units that they declare."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ..files.header_rows import IsKnown
from ..problems.errors import InputError, quoted
from ..quantities.unit_words import HEIGHTS, is_scaled
from ..quantities.units import KNOWN_UNITS
from ..schema.fields import Field, key_of
from ..schema.network import SPECS
from ..schema.table_spec import TableSpec
from .options import ReadOptions

_BRACKETS = re.compile(r"[(\[（]([^)\]）]*)[)\]）]")
_CHANNEL = re.compile(r"^\s*Ch:? ?\d+ ?- ?")
_HOW_SAMPLED = re.compile(r"(?i)(?<=[)\]]) (mean|point|inst)\s*$")
# Of "Stage.Working@W1 (ft)", only the first word names the quantity.
_AQUARIUS_LABEL = re.compile(r"(?<=[a-z])\.[^.@()]+@[^\s(\[]+(?=\s*(?:[(\[]|$))")
_FRENCH = re.compile(
    r"(?i)\s*/\s*(Niveau d.eau|D.bit|Valeur|Param.tre|Symbole|Qualificatifs?|Approbation)\s*$"
)
_USGS_CODES = {
    re.compile(r"(\w*_)?00065(_\d{5})?"): "gage_height_va",
    re.compile(r"(\w*_)?00060(_\d{5})?"): "discharge_va",
}
_RUN_ON = re.compile(
    r"(?<=[a-z])(?=[A-Z][a-z]|FT)|(?i:(?:(?<=stage|level|depth|width)|(?<=height)|(?<=elev|head)"
    r"|(?<=elevation))(?=(?:ft|feet|cm|mm)\b))"
)
_DATUM = re.compile(r"^(above.*|abv.*|n[ag]vd\d*|a?msl|a[ghos]d|asl)$")
# Columns that say nothing by their name, or that describe another.
VALUE_KEYS = frozenset({"value", "values", "result", "average", "wert", "valeur"})
UNIT_KEYS = frozenset(
    {"unit", "units", "uom", "unitofmeasure", "unitsymbol", "unitname", "tsunitsymbol", "einheit"}
    | {"unité", "unite", "unidad", "unidade", "eenheid", "enhet", "unità"}
)
SIDE_BY_SIDE = "If tables stand side by side, put each under the last; else rename the columns."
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
    text = _AQUARIUS_LABEL.sub("", _HOW_SAMPLED.sub("", text))
    bracketed, plain = _BRACKETS.findall(text), _CHANNEL.sub("", _BRACKETS.sub(" ", text))
    # Canada's files name each column in two languages.
    plain = _FRENCH.sub("", plain)
    plain = next(
        (name for code, name in _USGS_CODES.items() if code.fullmatch(plain.strip())), plain
    )
    # HOBOlink adds the sensor's own label: "Water Level (serial), feet, Mill".
    name_unit_label = plain.split(",")
    if name_unit_label[2:] and key_of(name_unit_label[1]) in KNOWN_UNITS:
        return Header(key_of(name_unit_label[0]), key_of(name_unit_label[1]))
    words = re.split(r"[\s_,./-]+", plain.strip(" _."))
    for inside in bracketed:
        if is_scaled(inside.lower()):
            return Header(key_of("".join(words)), remark=inside.strip())
        for unit in (key_of(inside), *map(key_of, inside.split()[-2:] + inside.split()[:1])):
            if unit in KNOWN_UNITS and (unit != "in" or key_of(inside) == "in"):
                return Header(key_of("".join(words)), unit)
    for count in (2, 1):
        unit = key_of("".join(words[-count:]))
        if len(words) > count and unit in KNOWN_UNITS:
            name = words[:-count]
            return Header(key_of("".join(name[:-1] if name[-1].lower() == "in" else name)), unit)
    return _with_unit_within(plain) or Header(
        key_of("".join(words)), remark=" ".join(bracketed).strip()
    )


def _with_unit_within(name: str) -> Header | None:
    """As in stage_ft_navd88, gageHeightFeet, "mm Water Level" or a bare "Feet"."""
    words = re.findall(r"[^\W_]+", _RUN_ON.sub(" ", name).lower())
    if {"dd", "hh", "yy", "yyyy"} & set(words):
        return None
    for place, word in enumerate(words):
        is_plain = word in ("ft", "feet", "cm", "mm", "inches", "metres", "meters")
        if is_plain and not place and name.startswith(word) and re.search(HEIGHTS, name.lower()):
            return Header("".join(words[1:]), word)
        if is_plain and (place or len(words) == 1):
            before = words[: place - (words[place - 1] == "in")] or words
            return Header("".join(before) + _DATUM.sub("", "".join(words[place + 1 :])), word)
    return None


@lru_cache(maxsize=1024)
def _ranked_keys(item: Field) -> list[set[str]]:
    own = {key_of(item.name), key_of(item.name[:_SHAPEFILE_NAME_LENGTH])}
    return [own, set(map(key_of, item.aliases)), *({key_of(name)} for name in item.weak_aliases)]


def knows_headers(spec: TableSpec, options: ReadOptions) -> IsKnown:
    keys = {key for item in spec.fields for rank in _ranked_keys(item) for key in rank}
    keys |= {
        parse_header(header).key for header in chosen_columns(spec, options).values() if header
    }
    keys |= VALUE_KEYS if "time" in spec.by_name else set()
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
    if headers.count(wanted) > 1:
        raise InputError(f"More than one column is named {quoted(wanted)}. {SIDE_BY_SIDE}")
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
