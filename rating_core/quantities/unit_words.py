"""The units that a line of prose states, and of what.

Every mention of a unit counts, unless it is plainly something else: one fact ("zero 328 ft"),
the unit of another thing ("rain in mm"), or part of a name ("Ft Collins").
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from .units import KNOWN_UNITS

# Said of a table, these leave its unit open: feet or inches; a unit that is not read.
IMPERIAL, SCALED = "imperial", "scaled"
UNIT_KEY = (
    r"unit(?:s|\(s\)|és?|à)?(?: (?:of measure(?:ment)?|di misura|de mesure|symbol|name))?|uom"
    r"|unit(?:symbol|name)|einheit(?:en)?|eenheid|unidad(?:es?)?|enhe[dt]|jednostka"
)
HEIGHTS = (
    "level|stage|height|depth|head|elev|niveau|hauteur|cote|cota|nivel|nível|livello|pegel"
    "|уровень|wasserstand|waterstand|vannstand"
)
SPANS = "distance|chainage|width|length"
_SUBJECT = re.compile(rf"({HEIGHTS}|{SPANS}|flow|discharge)")
_OF_ANOTHER_THING = re.compile(
    r"altitude|zero|datum|offset|catchment|drainage|sensor height|\brain|precip|snow|evap"
    r"|coordinat|easting|northing|projecti|state plane|accura|resolution|toleran|uncertaint"
    r"|nearest|graduat|sensor type|cable|diameter|original|formerly|previously|\bsq(uare)?\b"
)
_LIKE_A_NAME = {"foot", "inch", "meter", "metre", "bar", "pa", "m", "in", "ls", "cms"}
_TRANSLATED = {
    **dict.fromkeys(("pieds", "pies", "fuß", "fuss", "voet", "pés", "piedi"), "ft"),
    **dict.fromkeys(("metros", "mètres", "metri"), "m"),
    **dict.fromkeys(("centímetros", "centimètres", "centimetri", "zentimeter", "см"), "cm"),
}
_MENTION = re.compile(
    r"(?<![\w/:^])((?:cubic )?\w+ per (?:second|day)|cubic \w+/\w+|us survey f\w\wt"
    r"|[^\W\d][\w³^]*(?:[/.][a-z]+(?:-1)?)?)"
    r"(?![\w/^²])"
)
# "In feet above the datum" tells of the levels, and not of the datum.
_MEASURED_FROM = re.compile(r" (?:above|below|over|relative to)(?: [\w-]+){0,3}? (?:datum|zero)")
_IMPERIAL = re.compile(
    r"\b(imperial|english|customary|us|foot) units|^\W*imperial\W*$"
    r"|units?( system)?\W+(imperial|english|(us )?customary|us\W*$)"
)
_SCALE_BEFORE = re.compile(
    r"(?:(?<![\d.,])(?:0[.,]0*1|1/10+|10\^?-\d)|tenths|hundredths|thousandths|10+ths)"
    r"(?: of)?(?: an?)? ?$"
)
_SCALE_AFTER = re.compile(r" ?[x×*/] ?10+(?![\d.])")
_INTRODUCED = re.compile(
    rf"(?:\b(?:in|en|em|as|converted.* to)(?: decimal| whole)? "
    rf"|(?:{UNIT_KEY})(?:(?: \w+){{0,4}} (?:is|are)(?: the)?)?\W+)$"
)
_LABELLED = re.compile(
    rf"(?:{_SUBJECT.pattern}|value|reading|measurement|dimension|data)\w*(?: is| are)?\W+$"
)
_FIGURE_BEFORE = re.compile(r"\d[ -]?$|\b(?:from|per|not|not in|two|three|four|five|six|ten) $")
# In "1 Level (ft) 2 Temp (F)", the figure only numbers the next channel.
_FIGURE_AFTER = re.compile(r"(?![)\]][\s,;]+\d[.:)]? [a-z]{3})[)\]]?[\s:=,;]*-?\d")
_YEAR_AFTER = re.compile(r"[)\]]?[\s,]*(?:19|20)\d\d(?![\d.])")
_A_FORT = re.compile(r"\bFt\.?(?= ?(?!Ab|Bel|Over|And|For|At)[A-Z][a-z]+\s*[)\]])")
_DATE_PATTERN = re.compile(r"(?:dd|yy(?:yy)?|hh)\W?mm|mm\W?(?:dd|yy)")
_SAID_OF_NO_COLUMN = re.compile(
    r"\b(?:from|not|not in|was|wet|cold|\w+teen|(?:twen|thir|for|fif|six)ty|hundred|one|two|three"
    r"|four|five|six|seven|eight|nine|ten|twelve|few|several) $"
    r"|(?:observer|operator|initials|method|code|\bid|\bby|checked)\W+$"
)
# What follows "ft" where it is a unit: "in Ft Collins" is a place, "in ft above sea level" is not.
_DESCRIBED = re.compile(
    r"\W*(?:(?:above|abv|below|over|and|for|at|a?msl|a[ghos]d|asl)\b|n[ag]vd|[,;(])"
)


class Statement(NamedTuple):
    """``subject`` is a word such as "stage"; empty where the unit is for everything."""

    subject: str
    unit: str


def axis_of(field_name: str) -> list[str]:
    """The subjects that a field's unit may be stated for: all heights, or all spans."""
    return (SPANS if re.search(SPANS, field_name) else HEIGHTS).split("|")


def unit_key(text: str) -> str:
    """The unit that the whole text is; empty if it is none."""
    key = re.sub(r"[\W_]", "", text.replace("³", "3").replace("¹", "1")).lower()
    return key if key in KNOWN_UNITS else ""


def is_scaled(text: str) -> bool:
    """Whether a unit is divided or multiplied, as in "1/100 ft" or "mm x 10"."""
    multiple = re.fullmatch(r"\s*(?:x ?)?10+ (.+)", text)
    return bool(multiple and unit_key(multiple[1])) or any(
        unit_key(found[0])
        and (_SCALE_BEFORE.search(text[: found.start()]) or _SCALE_AFTER.match(text, found.end()))
        for found in re.finditer(r"[a-z]+", text)
    )


@lru_cache(maxsize=4096)
def units_stated_in(line: str) -> tuple[Statement, ...]:
    """
    >>> units_stated_in("Ft Collins: river stage in decimal feet, gauge zero 1500 m")
    (Statement(subject='stage', unit='feet'),)
    """
    text = re.sub(r"[\s_]+", " ", _A_FORT.sub("fort", line[:500]).lower())
    text = _DATE_PATTERN.sub("", _MEASURED_FROM.sub("", text))
    found = [Statement("", IMPERIAL)] * bool(_IMPERIAL.search(text))
    for sentence in re.split(r"(?<!\bft)[;.] ", text):
        start = 0
        for mention in _MENTION.finditer(sentence):
            before, after = sentence[start : mention.start()], sentence[mention.end() :]
            unit = unit_key(mention[1]) or _TRANSLATED.get(mention[1], "")
            if unit and _is_meant_as_a_unit(mention[1], before, after):
                start = mention.end()
                found += _statement(unit, before, after)
    return tuple(found)


def _is_meant_as_a_unit(word: str, before: str, after: str) -> bool:
    is_last, is_described = not re.match(r"\W*[^\W\d]", after), bool(_DESCRIBED.match(after))
    if before.rstrip().endswith(("(", "[")):
        return word not in _LIKE_A_NAME or re.match(r"\s*[)\]]", after) is not None or word == "m"
    if _INTRODUCED.search(before) or _SCALE_BEFORE.search(before) or re.search(r"\d ?$", before):
        return is_last or is_described or word not in {*_LIKE_A_NAME, "ft"}
    is_placed = is_described and re.match(r" \w", after)
    if word in _LIKE_A_NAME or not (is_last or is_placed or word == "feet"):
        return False
    is_alone = is_last and (word == "feet" or not re.search(r"\w", before))
    is_alone = is_alone and not _SAID_OF_NO_COLUMN.search(before)
    return is_alone or _LABELLED.search(before) is not None


def _statement(unit: str, before: str, after: str) -> list[Statement]:
    # What stands ahead of a figure belongs to that figure, if a subject follows.
    recent = re.split(r"\d", before)[-1]
    about = recent if _SUBJECT.search(recent) else before
    subject = "".join(_SUBJECT.findall(about)[-1:])
    if _OF_ANOTHER_THING.search(about):
        return []
    if _SCALE_BEFORE.search(before) or _SCALE_AFTER.match(after):
        is_a_fact = re.search(r"(?<!\bin )0[.,]0*1 ?$", before) and not re.search(UNIT_KEY, before)
        return [] if is_a_fact else [Statement(subject, SCALED)]
    is_dated = subject in ("level", "stage") and _YEAR_AFTER.match(after)
    if _FIGURE_BEFORE.search(before) or (_FIGURE_AFTER.match(after) and not is_dated):
        return []
    return [Statement(subject, unit)]
