"""Read LandXML's surveyed points, CgPoint and TargetPoint: a northing, an easting and a level."""

from __future__ import annotations

from collections.abc import Iterator

from ...model.errors import ErrorKind, InputError
from ..files.layout import tables_under
from ..files.table import Stated, Table
from ..files.text import TextFile
from .xml_events import Element, closing_elements

_OBSERVED, _UNGROUPED = "Observations", "Other points"


def recognises(head: str) -> bool:
    """Tell whether a file starts as LandXML."""
    return "<LandXML" in head[:2000]


def stream(file: TextFile, size: int | None) -> Iterator[Table]:
    """Give the surveyed points, with each one's group as its section. Refuse a file with none."""
    name, unit, height_unit, system = file.path.name, "", "", ""
    groups: list[tuple[str, list[Element]]] = []
    members, observed = [], []
    for element in closing_elements(file):
        about = element.attributes
        if element.parent == "Units":
            unit = about.get("linearUnit", "")
            height_unit = about.get("elevationUnit") or unit
        elif element.name == "CoordinateSystem" and about.get("epsgCode"):
            system = f"EPSG:{about['epsgCode']}"
        elif element.name == "CgPoint":
            members.append(element)
        elif element.name == "TargetPoint" and element.text.strip():
            observed.append(element)
        elif element.name == "CgPoints":  # A group closes after its points.
            groups.append((about.get("name", ""), members))
            members = []
    rows = _rows([*groups, ("", members)], observed)
    if not rows:
        why = "is LandXML with no surveyed points (CgPoints). Export the points, or a CSV file."
        raise InputError(f"{name} {why}", ErrorKind.UNREADABLE)
    headers = ["point", "northing", "easting", "elevation", "code", "section"]
    stated = Stated(units={"": unit, "elevation": height_unit}, system=system)
    body = enumerate(rows, start=1)
    return tables_under(name, headers, body, size, row_word="point", stated=stated)


def _rows(groups: list[tuple[str, list[Element]]], observed: list[Element]) -> list[list[str]]:
    """Give a row for each point, with the name of its group.

    Civil 3D lists every point once, and then its named groups by reference.
    """
    points = [(name, point) for name, members in groups for point in members if point.text.strip()]
    by_name = {point.attributes.get("name"): point for _, point in points}
    referred = [
        (name, by_name[reference])
        for name, members in groups
        if name and len(members) < len(points)  # A group of every point is no section.
        for point in members
        if not point.text.strip() and (reference := point.attributes.get("pntRef", "")) in by_name
    ]
    grouped = {id(point) for _, point in referred}
    places = {tuple(point.text.split()) for _, point in points}
    points = [
        *referred,
        *((name, point) for name, point in points if id(point) not in grouped),
        *(
            (_OBSERVED, point)
            for point in observed
            if (point.attributes.get("pntRef") or point.attributes.get("name", "")) not in by_name
            and tuple(point.text.split()) not in places
        ),
    ]
    # An empty name would mean the section of the point before.
    unnamed = _UNGROUPED if any(name for name, _ in points) else ""
    return [[*_cells(point), name or unnamed] for name, point in points]


def _cells(point: Element) -> list[str]:
    about = point.attributes
    code = about.get("code") or about.get("desc", "")
    return [about.get("name", ""), *(point.text.split() + [""] * 3)[:3], code]
