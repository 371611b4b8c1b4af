"""What stands for a missing or a doubtful reading: a figure in its place, or a word beside it."""

from __future__ import annotations

import re

import numpy as np

from ..files.table import Table
from ..numerics.arrays import Array
from ..schema.fields import key_of
from .code_keys import meanings_of_codes, rows_answering_yes, rows_coded, rows_where
from .headers import parse_header
from .words import NO

_USUAL_MARKERS = (
    *(-99, -99.9, -99.99, -777, -999, -999.9, -999.99, -6999, -7777, -7999, -8888, -9999),
    *(-9.99, -9.999, -888, -888.8, -888.88, -999.999, -9999.9, -9999.99, -99999, -999999),
    *(999.999, 6999, 7999, 9999, 9999.9, 9999.99, 9999.999, 99999, 999999),
    *(-32768, -32767, 32767, 65535),  # the ends of a logger's range of integers
)
_FIGURE = r"(-?\d+(?:[.,]\d+)?)"
_NOTHING = r"(?<![a-z])(?:missing|no[ _]?(?:data|reading|value|record)|null|fill)"
# "Missing values: 0" may be a count, so the plural needs a verb or a minus sign.
_DECLARED = re.compile(
    rf"(?i){_NOTHING}(?:(?:[ _]data)?[ _]?(?:value|marker)|[\w ]{{0,24}} (?:as|by|with)"
    rf"|[\w ]{{0,8}}(?=[\s:=]+-))[\s:=,;]+{_FIGURE}\W*$"
)
_IN_A_KEY = re.compile(rf"(?i)(?<![\w.]){_FIGURE} ?(?:=|means|indicates|denotes) ?{_NOTHING}")
_A_KEY_IN_BRACKETS = re.compile(r"[(\[][^)\]]*[=:].*")
_QUALITY = re.compile(
    "(qual(ity)?|qc|qa|qartod|flag|status|state|grade|qualifiers?|(is)?valid|validity|validation"
    "|code|symbole?|qualität|qualité|calidad"
    "|(?P<prose>remarks?|comments?|notes?))(code|flag|name|description|text|of(value|stage|level))?"
)
_ABSENT = (
    "missing|no(data|reading|value|record)|not(available|recorded|measured|used)|unavailable"
    "|gap|void|invalid|deleted|rejected|unusable"
    "|fehlend|fehlwert|lücke|manquante?|lacune|faltante|sindatos?|ontbreekt"
)
_DOUBTFUL = (
    "suspect|bad|doubtful|questionable|unreliable"
    "|(sensor|logger|equipment)?(fail(ed|ure)?|error|fault|malfunction)"
)
_MISSING = re.compile(rf"\d*(data)?({_ABSENT})(data|value)?\d*")
_SUSPECT = re.compile(rf"\d*(data)?({_DOUBTFUL})(data|value)?\d*")
# A key may go on, as in "no data: logger fault"; but a gap that was filled has a reading.
_LEAD = (
    "(?!(gap|void|bad|fault)(?!s?$|in|due|data|value|read|record|qual))"  # Gap Creek is a place.
    "(data|values?|readings?|record)?(is|are)?"
)
_MEANS_MISSING = re.compile(rf"(?!.*(estimat|filled|infill|interpol)){_LEAD}({_ABSENT})")
_MEANS_SUSPECT = re.compile(rf"{_LEAD}({_DOUBTFUL})")
_ASKS_IF_MISSING = re.compile(rf"(is)?({_ABSENT}|(exclud|ignor|delet)ed?|reject|omit)(data|flag)?")
_ASKS_IF_SUSPECT = re.compile(rf"(is|has)?({_DOUBTFUL}|outlier|spike)(data|flag)?")
# The flags of the US Integrated Ocean Observing System's manuals.
_QARTOD = {"3": ["suspect"], "4": ["fail"], "9": ["missing"]}


def missing_markers(table: Table, header: str) -> list[float]:
    """The usual ones, and any that the table's notes declare."""
    # Beside a column of quality, "255 = no data" explains that column's codes.
    patterns = [_DECLARED, *[_IN_A_KEY] * (not _quality_columns(table, header))]
    said = (found for each in patterns for found in map(each.search, table.general_notes))
    return [*_USUAL_MARKERS, *(float(found[1].replace(",", ".")) for found in said if found)]


def marked_rows(table: Table, header: str) -> tuple[Array, Array]:
    """Those whose reading in this column is said to be missing; and those, to be suspect."""
    missing, suspect = np.zeros((2, len(table)), bool)
    for index, kind in _quality_columns(table, header).items():
        cells, key = table.columns[index], meanings_of_codes(table, table.headers[index])
        key = {**_QARTOD, **key} if kind[1] == "qartod" else key
        is_yes_or_no = kind[0].endswith("valid")
        missing |= rows_where(cells, _says_no if is_yes_or_no else says_missing)
        suspect |= rows_where(cells, _is_suspect if kind["prose"] else _has_suspect_part)
        missing |= rows_coded(cells, key, _MEANS_MISSING)
        suspect |= rows_coded(cells, key, _MEANS_SUSPECT)
    for name, cells in zip(map(key_of, table.headers), table.columns):
        for marks, asks in ((missing, _ASKS_IF_MISSING), (suspect, _ASKS_IF_SUSPECT)):
            if asks.fullmatch(name):
                marks[rows_answering_yes(cells)] = True
    return missing, suspect


def unexplained_code_note(table: Table, header: str, stage: Array) -> list[str]:
    """M is missing to some, and manual to others."""
    return [
        f"The readings marked 'M' in {table.source} were rated. If that mark means missing, say so "
        "in a line above the header: M = missing"
        for index in _quality_columns(table, header)
        if "M" not in meanings_of_codes(table, table.headers[index])
        and np.isfinite(stage[rows_where(table.columns[index], "M".__eq__)]).any()
    ][:1]


def _quality_columns(table: Table, header: str) -> dict[int, re.Match[str]]:
    """Of several that have one name, a series' own is the next to its right."""
    place = table.headers.index(header)
    stems = (key_of(header), parse_header(header).key, "data", "stage", "level", "value", "")
    found: dict[str, tuple[int, re.Match[str]]] = {}
    for index in sorted(range(len(table.headers)), key=lambda i: (i <= place, abs(i - place))):
        key = key_of(_A_KEY_IN_BRACKETS.sub("", table.headers[index])).rstrip("0123456789")
        kinds = (_QUALITY.fullmatch(key[len(stem) :]) for stem in stems if key.startswith(stem))
        if kind := next(filter(None, kinds), None):
            found.setdefault(key, (index, kind))
    return dict(found.values())


def says_missing(text: str) -> bool:
    return _MISSING.fullmatch(key_of(text)) is not None


def _says_no(text: str) -> bool:
    return key_of(text) in NO or says_missing(text)


def _is_suspect(text: str) -> bool:
    return _SUSPECT.fullmatch(key_of(text)) is not None


def _has_suspect_part(text: str) -> bool:
    return any(map(_is_suspect, re.split(r"[-(),;:/|]", text)))
