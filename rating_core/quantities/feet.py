"""Whether some words speak of feet, and how many a figure gives.

Every mention counts, of whatever it is the unit: a site whose gauge zero is in feet is likely to
log its stage in feet. Only names are passed over, so a name that is missed here costs a question,
and never a wrong number.
"""

from __future__ import annotations

import re

_MENTION = re.compile(
    r"(?<![^\W\d_])(?i:feet|foot|(?:ussurvey|international|cubic)f(?:ee|oo)t[a-z]*"
    r"|(?:d|us)?ft|ft(?:h2o|wc|us|i|³)|k?cfs|cusecs?|imperial|pieds|fuß"
    r"|us customary|in (?:tenths|hundredths)(?! of)|(?<=\()pi(?=\))"
    r"|(?:in |(?<=[(\[]))(?:yards|yds?)"
    r"|(?<=parameter )00065)(?![^\W\d_])"
    r"|(?<=[a-z])(?:Ft|FT|Feet)(?![a-z])"  # gageHeightFt
    r"|(?i:(?:stage|level|depth|height|head|elev)(?:ft|feet))"
    r"|[(\[](?i:in|inch|inches)[)\]]"  # Who logs rain in inches logs stage in feet.
    r"|[(\[]['′][)\]]|(?i:stage|level|depth|height|head|elevation) ?['′]$"
    r"|(?<![\d°º.:'])(?<!'[-−])(?<![°º] )\d+\.\d+['′](?!\w)"  # 0.25', but no minutes of arc
)
_NAMES = re.compile(
    r"(?i:\b(?:at|near|nr)\.? )F[Tt]\.? ?[A-Z]"
    r"|\bFt\.? ?(?!(?:Above|Abv|Below|Over|And|For|From|At|Local|Datum|Gau?ge)\b)[A-Z][a-z]"
    r"|(?<![^\W_])FT-?(?!(?:19|20)\d\d)\d"  # an id
    r"|(?i:\b(?:observer|operator|initials|checked|by)\W+)FT\b"
    r"|(?i:foot[ -](?:of|bridge|path|hill))"
    r"|[A-Z][a-z]+ F(?:oo|ee)t (?:Drain|Weir|River|Creek|Bank|Lock|Dyke)"
    r"|Imperial (?:Dam|College|County|Valley|Canal|River)"
)
# After one of these, "Ft" is no fort.
_LABEL = re.compile(
    r"(?i)((?:stage|level|depth|height|head|elevation|reading|value|unit|\d)s?\W+(?:in )?)ft\b"
)
_FEET_AND_INCHES = re.compile(
    r"(?i)\s*(?P<minus>[-−])?(?P<feet>\d+(?:\.\d+)?)\s*(?:['′’]|ft\.?|f(?:ee|oo)t)"
    r"(?:[\s-]*(?P<inches>\d\d?(?:\.\d+)?)(?:[ -](?P<over>\d\d?)/(?P<under>[1-9]\d?))?"
    r"\s*(?:[\"″”]|''|in(?:s|ch|ches)?\.?)?)?\s*"
)


def feet_in(text: str) -> float | None:
    """The decimal feet of a text that is wholly feet, or feet and inches.

    >>> feet_in("2'"), feet_in("-1 ft 4 1/2 in"), feet_in("1'234")
    (2.0, -1.375, None)
    """
    found = _FEET_AND_INCHES.fullmatch(text)
    if not found:
        return None
    inches = float(found["inches"] or 0) + int(found["over"] or 0) / int(found["under"] or 1)
    feet = float(found["feet"]) + inches / 12
    return (-feet if found["minus"] else feet) if inches < 12 else None


def speaks_of_feet(line: str) -> bool:
    """
    >>> speaks_of_feet("Gauge zero 328 ft"), speaks_of_feet("Poudre River at Ft Collins")
    (True, False)
    """
    if not _MENTION.search(line):
        # With no inches, 15' may be minutes.
        return feet_in(line) is not None and not line.rstrip().endswith(("'", "′", "’"))
    return _MENTION.search(_NAMES.sub(" ", _LABEL.sub(r"\1ft", line))) is not None
