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
_ANY_FEET = re.compile(
    r"(?<![^\W\d_])(?:(?i:feet|cfs|cusecs?|imperial|pieds|fuß|ft(?:h2o|wc|us))|ft|FT"
    r"|Ft(?!\.? ?[A-Z][a-z])|(?<=[Pp]arameter )00065"
    r"|(?:foot|FOOT)(?![ -](?i:of|bridge|path|hill)))(?![^\W\d_])|(?<=[a-z])(?:Ft|FT|Feet)(?![a-z])"
)
_SAID_OF_NO_COLUMN = re.compile(
    r"\b(?:from|not|not in|was|wet|cold|\w+teen|(?:twen|thir|for|fif|six)ty|hundred|one|two|three"
    r"|four|five|six|seven|eight|nine|ten|twelve|few|several) $"
    r"|(?:observer|operator|initials|method|code|\bid|\bby|checked)\W+$"
)
# A figure of the logger's own is in the unit that it logs.
_OF_THE_WATER = re.compile(
    r"^\W*offset|\b(?:staff|stage|(?:water|reference) level"
    r"|peak|alarm|range|max|min(?!ut)|sensor\W*:)"
)
_OF_THE_WEIR = re.compile(rf"(?:crest level|{SPANS})\W*$")
_ITS_FIGURE = re.compile(r"[^:=\d]{0,20}[:=] ?-?\d")
_A_NAME_OR_AN_ID = re.compile(r"F[Tt](?:[-_ ]?\d|\.? [A-Z]{3})|(?i:foot|imperial)")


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


def speaks_of_feet(line: str) -> bool:
    """Of whatever they may be the unit. Only a name, such as Ft Collins, is passed over."""
    return _ANY_FEET.search(line) is not None


def hints_at_feet(line: str) -> bool:
    """Whether it speaks of feet in a way that may be meant of a whole column.

    >>> hints_at_feet("Logger display: FT"), hints_at_feet("Gauge zero 328 ft")
    (True, False)
    """
    for mention in _ANY_FEET.finditer(line[:500]):
        before = re.split(r"[;.] ", line[: mention.start()])[-1].lower()
        has_a_figure = re.search(r"\d[ -]?$", before) or _ITS_FIGURE.match(line, mention.end())
        is_a_fact = has_a_figure or _OF_THE_WEIR.search(before) or _OF_ANOTHER_THING.search(before)
        is_no_unit = _SAID_OF_NO_COLUMN.search(before) or _A_NAME_OR_AN_ID.match(
            line, mention.start()
        )
        if not is_no_unit and (not is_a_fact or _OF_THE_WATER.search(before)):
            return True
    return False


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
    is_last = not re.match(r"\W*[^\W\d]", after)
    if before.rstrip().endswith(("(", "[")):
        return word not in _LIKE_A_NAME or re.match(r"\s*[)\]]", after) is not None or word == "m"
    if _INTRODUCED.search(before) or _SCALE_BEFORE.search(before) or re.search(r"\d ?$", before):
        # "In Ft Collins" is a place, and "in ft above sea level" is not.
        is_described = re.match(r"\W*(ab|bel|over|and|for|at|nav|ngv|a[mos]|[,;(])", after)
        return is_last or bool(is_described) or word not in {*_LIKE_A_NAME, "ft"}
    if word in _LIKE_A_NAME or not (is_last or word == "feet"):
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
