"""Turn the vertices of a drawn survey's features into shots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...model.arrays import as_list
from ...model.schema.fields import key_of
from ...model.schema.measurements import SECTIONS, SURVEY_FILE
from ...readers.columns.cells import clean_text
from ...readers.files.table import Table
from ...readers.headers import candidate_columns


def with_vertices_as_rows(table: Table) -> Table:
    """Give a row for each vertex of a layer's geometry, with its coordinates as columns."""
    vertices = table.vertices
    if vertices is None or not vertices.row.size:
        return table
    counts = np.bincount(vertices.row, minlength=len(table))
    rows = np.repeat(np.arange(len(table)), np.maximum(counts, 1))
    is_drawn, is_line = counts[rows] > 0, counts.max() > 1
    found = candidate_columns(table.headers, SURVEY_FILE)
    names = ("longitude", "latitude") if vertices.is_geographic else ("easting", "northing")
    drawn = dict(zip(names, (vertices.x, vertices.y)))
    if is_line or "elevation" not in found or not any(table.columns[found["elevation"][0][0]]):
        drawn["elevation"] = vertices.z
    # A line's attributes describe the whole line, and none of its points.
    known = {"chainage": ""} if is_line else {}
    headers, picked = list(table.headers), as_list(rows)
    columns: list[Sequence[object]] = [[cells[row] for row in picked] for cells in table.columns]
    for name, values in drawn.items():
        cells = np.full(rows.size, np.nan)
        cells[is_drawn] = values
        known[name] = f"geometry {name}"
        headers, columns = [*headers, known[name]], [*columns, as_list(cells)]
    if is_line and len(table) > 1 and not _tells_lines_apart(table, found):
        # Each line is a section, under its own name if it has one.
        label = next((h for h in table.headers if key_of(h) in ("name", "layer")), None)
        labels = [clean_text(cell) for cell in table.column(label)] if label else [""] * len(table)
        if len(set(labels) - {""}) < len(table):
            labels = [f"{own} line {n + 1}".strip() for n, own in enumerate(labels)]
        known["section"] = "geometry section"
        headers, columns = [*headers, known["section"]], [*columns, [labels[row] for row in picked]]
    numbers = [table.row_numbers[row] for row in picked]
    drawn_table = replace(
        table, headers=headers, columns=columns, row_numbers=numbers, vertices=None
    )
    return drawn_table.stating(columns=known)


def _tells_lines_apart(table: Table, found: dict[str, list[list[int]]]) -> bool:
    """Tell whether the table's own columns tell its lines apart, by section, date or station."""
    ids = candidate_columns(table.headers, SECTIONS).get("station_id")
    ranks = filter(None, (found.get("section"), found.get("survey_date"), ids))
    return len(set(zip(*(table.columns[each[0][0]] for each in ranks)))) > 1
