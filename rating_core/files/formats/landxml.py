"""LandXML's surveyed points, CgPoint: a northing, an easting and a level."""

from __future__ import annotations

from collections.abc import Iterator

from ...problems.errors import InputError
from ..gathering import tables_under
from ..header_rows import IsKnown
from ..table import Table
from ..text import TextFile
from ..xml_events import closing_elements


def recognises(head: str) -> bool:
    return "<LandXML" in head[:2000]


def stream(file: TextFile, is_known: IsKnown, size: int | None) -> Iterator[Table]:
    name, unit, height_unit, rows, titles = file.path.name, "", "", [], []
    groups: list[str] = []
    with file.open() as text:
        for element in closing_elements(name, iter(lambda: text.read(2**16), "")):
            about = element.attributes
            if element.parent == "Units":
                unit = about.get("linearUnit", "")
                height_unit = about.get("elevationUnit") or unit
            elif element.name == "CoordinateSystem" and about.get("epsgCode"):
                titles.append(f"EPSG:{about['epsgCode']}")
            elif element.name == "CgPoint" and element.text.strip():
                code = about.get("code") or about.get("desc", "")
                rows.append([about.get("name", ""), *(element.text.split() + [""] * 3)[:3], code])
            elif element.name == "CgPoints":  # A named group closes after its points.
                groups += [about.get("name", "")] * (len(rows) - len(groups))
    if not rows:
        why = "is LandXML with no surveyed points (CgPoints). Export the points, or a CSV file."
        raise InputError(f"{name} {why}")
    plan, height = (f" ({each})" if each else "" for each in (unit, height_unit))
    headers = [
        "point",
        f"northing{plan}",
        f"easting{plan}",
        f"elevation{height}",
        "code",
        "section",
    ]
    body = enumerate(
        ([*row, group] for row, group in zip(rows, groups + [""] * len(rows))), start=1
    )
    return tables_under(name, headers, body, size, row_word="point", titles=titles)
