"""Read the cross-sections of a HEC-RAS geometry file, each named by its reach and river station."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from ...model.errors import ErrorKind, InputError
from ..files.cells import NumberedRow
from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import TextFile, first_bytes

_FIELD = 8  # letters, which may leave no space between two numbers
_WORDS = re.compile(r"Geom Title=(.*)|BEGIN (?:GEOM )?DESCRIPTION:((?s:.*?))END ")


def recognises(head: str) -> bool:
    """Tell whether a file starts as HEC-RAS geometry."""
    return head.lstrip().startswith("Geom Title=")


def stream(file: TextFile, size: int | None) -> Iterator[Table]:
    """Give the points of every cross-section. Refuse a file that has none."""
    rows = list(_points(file))
    if not rows:
        raise InputError(
            f"{file.path.name} is HEC-RAS geometry with no cross-sections.", ErrorKind.MISSING
        )
    has_reaches = len({cells[0] for _, cells in rows}) > 1
    named = ((n, (f"{reach} {at}" if has_reaches else at, x, z)) for n, (reach, at, x, z) in rows)
    unit = _project_unit(file)
    notes = [
        line.strip() for both in _WORDS.findall(file.head()) for line in "".join(both).splitlines()
    ]
    stated = Stated(units={"": unit}, may_be_in_feet=not unit)
    details = {"row_word": "line", "notes": list(filter(None, notes)), "stated": stated}
    return tables_under(
        file.path.name, ["section", "chainage", "elevation"], named, size, **details
    )


def _project_unit(file: TextFile) -> str:
    """Read the unit from the project file beside the geometry, which itself states none."""
    with suppress(InputError):
        project = first_bytes(file.path.with_suffix(".prj"), 2**16)
        return "ft" if b"English Units" in project else "m" if b"SI Units" in project else ""
    return ""


def _points(file: TextFile) -> Iterator[NumberedRow]:
    """Give each point's reach, river station, chainage and level."""
    reach, place, wanted = "", "", 0
    with file.open() as lines:
        for number, line in enumerate(lines, start=1):
            key, _, value = line.rstrip("\r\n").partition("=")
            if wanted > 0 and not value:
                cells = [
                    key[at : at + _FIELD].strip() for at in range(0, len(key.rstrip()), _FIELD)
                ]
                yield from (
                    (number, (reach, place, *pair)) for pair in zip(cells[::2], cells[1::2])
                )
                wanted -= len(cells) // 2
            elif key == "River Reach":
                reach = " ".join(value.replace(",", " ").split())
            elif key.startswith("Type RM Length"):
                place = [*value.split(","), ""][1].strip()
            if key == "#Sta/Elev" and re.fullmatch(r" *\d+ *", value):
                wanted = int(value)
            elif value:
                wanted = 0
