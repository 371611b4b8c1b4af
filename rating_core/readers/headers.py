"""Take a header apart into its name, its unit and its time zone, and match names to fields."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from ..model.schema.fields import Field, TableSpec, key_of
from ..model.schema.tables import SPECS
from ..model.units import unit_key
from ..model.zones import split_zone
from .names import HELPERS, QUANTITIES, QUANTITY_SYMBOLS, TRANSLATIONS

_BRACKETS = re.compile(r"[(\[（]([^)\]）]*)[)\]）]")
# What programs add to a column's name, and which says nothing of its field.
_DECORATIONS = re.compile(
    r"^\s*Ch:? ?\d+ ?- ?"  # HOBOconnect's channel
    r"|(?i:(?<=[)\]]) (?:mean|point|inst)\s*$)"  # Hydstra's kind of value
    r"|(?<=[a-z])\.[^.@()]+@[^\s(\[]+(?=\s*(?:[(\[]|$))"  # Aquarius's Stage.Working@W1
    r"|(?i:\s*/\s*(?:Niveau d.eau|D.bit|Valeur|Param.tre|Symbole|Qualificatifs?)\b)"  # Canada's
    r"| #\d+$|(?<=[A-Za-z])\.\d$"  # ours and pandas's, for a name that comes twice
)
_USGS_SERIES = re.compile(r"(?:\w*_)?(00065|00060)(?:_\d{5})?\b")
_USGS_NAMES = {"00065": "gage_height_va", "00060": "discharge_va"}
_RUN_ON = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|FT)")
_DATUMS = re.compile(r"above.*|n[ag]vd\d*|a?msl|a[ghos]d|asl")
_SHAPEFILE_NAME_LENGTH = 10
_LONGEST_HEADER = 200


@dataclass(frozen=True)
class Header:
    """The parts of a column's header."""

    key: str  # the name alone, as `key_of` gives it
    unit: str = ""  # a known unit
    remark: str = ""  # what stood in brackets and is no known unit
    zone: str = ""


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """Split a header into its name, and its unit or its zone.

    >>> parse_header("Width (ft)").unit, parse_header("stage_mm").key
    ('ft', 'stage')
    >>> parse_header("Level (1/100 ft)").remark, parse_header("Date Time, GMT-05:00").zone
    ('1/100 ft', 'GMT-05:00')
    """
    text = _USGS_SERIES.sub(lambda found: _USGS_NAMES[found[1]], _DECORATIONS.sub("", text))
    rest, zone = split_zone(text)
    if zone and key_of(_BRACKETS.sub("", rest)) in _time_keys():
        return Header(key_of(_BRACKETS.sub("", rest)), zone=zone)
    bracketed, plain = _BRACKETS.findall(text), _BRACKETS.sub(" ", text)
    if unit := next(filter(None, map(_unit_in_brackets, bracketed)), ""):
        return Header(key_of(plain), unit)
    # HOBOlink adds the sensor's own label: "Water Level (serial), feet, Mill".
    name, *after_commas = plain.split(",")
    if after_commas and unit_key(after_commas[0]):
        return Header(key_of(name), unit_key(after_commas[0]))
    words = re.findall(r"[^\W_]+", _RUN_ON.sub(" ", plain).lower())
    for start in range(1, len(words)):
        for stop in (start + 2, start + 1):
            unit, after = unit_key("".join(words[start:stop])), "".join(words[stop:])
            if unit and (not after or _DATUMS.fullmatch(after)):
                return Header(key_of(" ".join(words[:start]).removesuffix(" in")), unit)
    return Header(key_of(plain), remark=" ".join(bracketed).strip())


def _unit_in_brackets(inside: str) -> str:
    """Read "m", "in feet" or "m AOD". With a figure beside it, as in "mm x 10", it is scaled."""
    words = re.sub(r"(?i)^(in |decimal )+(?=\S)", "", inside.strip()).split() or [""]
    is_scaled = any(word.lstrip("x×*/")[:1].isdigit() for word in words)
    return unit_key("".join(words)) or ("" if is_scaled else unit_key(words[0]))


@cache
def helper_keys(name: str) -> tuple[str, ...]:
    """Give the keys of the names that a helper column, such as "unit" or "zone", may have."""
    return tuple(map(key_of, HELPERS[name]))


@cache
def _time_keys() -> set[str]:
    dated = (SPECS["readings"].by_name["time"], SPECS["sections"].by_name["survey_date"])
    return set(helper_keys("clock")).union(*map(keys_of, dated))


@lru_cache(maxsize=1024)
def ranked_keys(item: Field) -> list[set[str]]:
    """Give a field's names from the best: its own, its aliases, and then each weak one."""
    own = {key_of(item.name), key_of(item.name[:_SHAPEFILE_NAME_LENGTH])}
    weak = (*item.weak_aliases, *TRANSLATIONS.get(item.name, ()))
    return [own, set(map(key_of, item.aliases)), *({key_of(name)} for name in weak)]


def keys_of(item: Field) -> set[str]:
    """Give the keys of all the names that a field may have."""
    return set().union(*ranked_keys(item))


@cache
def _known_keys() -> set[str]:
    helpers = (helper_keys(name) for name in ("clock", "year", "month", "day", "value"))
    fields = (item for spec in SPECS.values() for item in spec.fields)
    # A lone letter is as likely to be a station's id as a header.
    return {key for key in set[str]().union(*helpers, *map(keys_of, fields)) if len(key) > 1}


def is_known(text: str) -> bool:
    """Tell whether any table has a use for a column of this name."""
    return len(text) < _LONGEST_HEADER and parse_header(text).key in _known_keys()


def candidate_columns(headers: Sequence[str], spec: TableSpec) -> dict[str, list[list[int]]]:
    """List the columns that could hold each field, in ranks from the best.

    A weak name does not claim a column that an earlier field has taken.
    """
    # A field's name may include its unit, which a header puts in brackets: "Catchment (km²)".
    keys = [(parse_header(header).key, key_of(header)) for header in headers]
    found: dict[str, list[list[int]]] = {}
    for item in spec.fields:
        taken = {ranks[0][0] for ranks in found.values()}
        ranks = [
            [
                i
                for i, (key, whole) in enumerate(keys)
                if (key in names or whole in names)
                and (i not in taken or (place < 2 and not item.yields))
            ]
            for place, names in enumerate(ranked_keys(item))
        ]
        if any(ranks):
            found[item.name] = list(filter(None, ranks))
    return found


def helper_columns(headers: Sequence[str], name: str) -> list[int]:
    """List the columns that bear a name of this helper, the best name first."""
    keys = [parse_header(header).key for header in headers]
    return [i for wanted in helper_keys(name) for i, key in enumerate(keys) if key == wanted]


def has_word(name: str, words: Iterable[str]) -> bool:
    """Tell whether a name holds any of these words or phrases, whole."""
    spaced = _spaced(name)
    return any(_spaced(word) in spaced for word in words)


@lru_cache(maxsize=4096)
def _spaced(name: str) -> str:
    words = re.findall(r"[^\W\d_]+", _RUN_ON.sub(" ", name))
    return f" {' '.join(map(key_of, words))} "


def quantity_of(name: str) -> str:
    """Say what a column or a series of this name holds, or "" if that is not known.

    >>> quantity_of("Stage.Working"), quantity_of("Depth to Water"), quantity_of("Temple Weir")
    ('a level', 'a distance down to the water', '')
    """
    named = (quantity for quantity, words in QUANTITIES.items() if has_word(name, words))
    return next(named, QUANTITY_SYMBOLS.get(parse_header(name).key, ""))
