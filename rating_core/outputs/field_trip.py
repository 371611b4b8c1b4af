"""Make what a field trip takes: a workbook to fill in, and the stations and their pegs as GPX."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from ..model.layout import section_axis
from ..model.positions import Positions
from ..model.schema.measurements import CHECKS, GAUGINGS, SECTIONS
from ..model.schema.structure import EVENTS
from ..model.station import Entry
from ..model.survey import Survey
from .writing import replacing, write_text
from .written import note_written, place_for

Sheets = dict[str, list[Sequence[Any]]]  # by name; the first row holds the headers

WORKBOOK_NAME = "field workbook.xlsx"
_LINES_OF_A_SECTION = 30
# Each sheet's fields after the station, and its lines for each station.
_FORMS = {
    GAUGINGS: (("time", "stage", "discharge"), 3),
    CHECKS: (("time", "stage", "note"), 2),
    EVENTS: (("date", "kind", "note"), 1),
}
_SECTION_FIELDS = ("section", "distance", "survey_date", "chainage", "elevation", "surveyed_by")
_COLUMN_WIDTH = 22  # letters


@dataclass(frozen=True)
class Peg:
    """One end of a section as it was last surveyed. ``place`` is None if it has no coordinates."""

    name: str
    chainage: float
    level: float
    place: Positions | None


def last_sections(entry: Entry) -> Sequence[Survey]:
    """Give every section of a station's latest survey."""
    station = entry.station
    return station.visit_of(station.surveys[-1]) if station and station.surveys else ()


def pegs_of(entry: Entry) -> list[Peg]:
    """List the two ends of each section of the latest survey."""
    pegs = []
    for section in last_sections(entry):
        axis = entry.station and section_axis(entry.station, section)
        for end, bank in ((0, "left"), (-1, "right")):
            place = axis.points_at(section.chainage[[end]]) if axis and axis.is_geographic else None
            name = f"{section.section} {bank}".strip()
            pegs.append(Peg(name, section.chainage[end], section.elevation[end], place))
    return pegs


def workbook_sheets(entries: Sequence[Entry]) -> Sheets:
    """Lay out a sheet for each kind of measurement, with lines that name these stations."""
    captions = [SECTIONS.by_name[name].caption for name in _SECTION_FIELDS]
    sheets: Sheets = {SECTIONS.name: [["Station id", *captions]]}
    for entry in entries:
        names = [(each.section or None, each.distance) for each in last_sections(entry)]
        for section in names or [(None, None)]:
            line = [entry.station_id, *section, *[None] * (len(captions) - 2)]
            sheets[SECTIONS.name] += [line] * _LINES_OF_A_SECTION
    for spec, (fields, count) in _FORMS.items():
        lines = [[each.station_id, *[None] * len(fields)] for each in entries for _ in range(count)]
        sheets[spec.name] = [["Station id", *(spec.by_name[n].caption for n in fields)], *lines]
    return sheets


def write_workbook(sheets: Sheets, path: Path) -> Path:
    """Write the sheets as xlsx without QGIS, and give its path. A filled-in one is kept."""
    import xlsxwriter  # QGIS lacks it, and writes workbooks with GDAL.

    path = place_for(path)
    as_text = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with (
        replacing(path) as draft,
        draft.open("wb") as stream,
        xlsxwriter.Workbook(stream, as_text) as book,
    ):
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.set_column(0, len(rows[0]), _COLUMN_WIDTH)
            sheet.freeze_panes(1, 0)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    note_written([path])
    return path


def write_gpx(entries: Iterable[Entry], folder: Path) -> Path:
    """Write the stations and their pegs as the waypoints of a GPX 1.1 file, and give its path."""
    points = []
    for entry in entries:
        points.append(_waypoint(entry.place, entry.station_id, entry.name))
        for peg in pegs_of(entry):
            about = f"Chainage {peg.chainage:.2f} m, level {peg.level:.3f} m"
            points.append(_waypoint(peg.place, f"{entry.station_id} {peg.name}", about))
    path = place_for(folder / "stations.gpx")
    write_text(
        path,
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<gpx version="1.1" creator="Weir Rating" xmlns="http://www.topografix.com/GPX/1/1">\n'
        f"{''.join(points)}</gpx>\n",
    )
    note_written([path])
    return path


def _waypoint(place: Positions | None, name: str, about: str) -> str:
    if place is None or not place.is_geographic or not math.isfinite(place.x[0] + place.y[0]):
        return ""
    return (
        f'<wpt lat="{place.y[0]:.7f}" lon="{place.x[0]:.7f}">'
        f"<name>{escape(name)}</name><desc>{escape(about)}</desc></wpt>\n"
    )
