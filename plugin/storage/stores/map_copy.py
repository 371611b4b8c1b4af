"""Edit a copy of a shapefile, or of another file that GDAL edits, and read it back."""

from __future__ import annotations

import datetime as dt
import shutil
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from qgis.core import QgsGeometry, QgsVectorLayer
from qgis.PyQt import sip

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.outputs.guard import family_of
from ....rating_core.outputs.writing import cut_short
from ...application import tr
from ..layers.location import SPATIAL_INDEXES
from ..layers.output import require_room
from ..layers.values import to_python
from .edits import Edits
from .provider import ProviderWriter
from .store import changed_meanwhile

Row = tuple[dict[str, Any], int]  # its cells, and how many vertices it has


def edit_copy(path: Path, edits: Edits, workshop: Path) -> None:
    """Copy a file to the ``workshop`` folder, make the edits there, and check the result.

    The files that go with it are copied too, except its spatial indexes.
    """
    copy = workshop / path.name
    if not copy.exists():
        for file in family_of(path):
            if file.suffix.lower() not in SPATIAL_INDEXES:
                shutil.copyfile(file, workshop / file.name)
    layer = _opened(copy, edits)
    try:
        before = _rows_of(layer)
        _require_as_read(before, edits)
        ProviderWriter(layer, edits).write()
    except OSError:
        require_room(workshop, has_failed=True)
        raise
    finally:
        _close(layer)
    require_room(workshop)
    layer = _opened(copy, edits)
    try:
        _require_whole(list(_rows_of(layer).values()), _expected(before, edits), edits)
    finally:
        _close(layer)


def _close(layer: QgsVectorLayer) -> None:
    layer.reload()  # This closes the copies that its readers keep.
    sip.delete(layer)  # Only this packs the file.


def _opened(copy: Path, edits: Edits) -> QgsVectorLayer:
    layer = edits.location.open(copy)
    if not layer.isValid():
        raise cut_short()
    return layer


def _vertices(geometry: QgsGeometry | None) -> int:
    return 0 if geometry is None or geometry.isNull() else geometry.constGet().nCoordinates()


def _rows_of(layer: QgsVectorLayer) -> dict[int, Row]:
    names = layer.fields().names()
    return {
        feature.id(): (
            dict(zip(names, map(to_python, feature.attributes()))),
            _vertices(feature.geometry()),
        )
        for feature in layer.getFeatures()
    }


def _require_as_read(copied: dict[int, Row], edits: Edits) -> None:
    """Raise `InputError` unless the copy holds the rows that were read.

    A layer goes on reading a file that another program has replaced.
    """
    table, stored = edits.rows.table, set(edits.rows.source.stored)
    if list(copied) != list(edits.rows.ids_to_write()) or any(
        cells.get(name) != cell and cell == cell
        for name, column in zip(table.headers, table.columns)
        if name in stored
        for (cells, _), cell in zip(copied.values(), column)
    ):
        raise changed_meanwhile(edits.name)
    if any(
        cells.get(item.name()) is not None
        for item in edits.new_fields
        for cells, _ in copied.values()
    ):
        raise changed_meanwhile(edits.name)


def _expected(before: dict[int, Row], edits: Edits) -> list[Row]:
    kept = [
        (
            {**cells, **edits.values.get(feature, {})},
            _vertices(edits.moved[feature]) if feature in edits.moved else vertices,
        )
        for feature, (cells, vertices) in before.items()
        if feature not in edits.deleted
    ]
    return [*kept, *((row.values, _vertices(row.geometry)) for row in edits.added)]


def _require_whole(found: list[Row], expected: list[Row], edits: Edits) -> None:
    """Raise `InputError` unless the rows read back as they were written.

    A result need only be there: the file may round it, or lack a letter for its message.
    """

    def tally(rows: Iterable[Row]) -> Counter[Any]:
        return Counter(
            (
                vertices,
                frozenset(
                    (name, name in edits.derived or _as_kept(cell))
                    for name, cell in cells.items()
                    if cell is not None and cell != "" and name not in edits.rows.source.keys
                ),
            )
            for cells, vertices in rows
        )

    if tally(found) != tally(expected):
        text = tr(
            "{} did not read back as it was written, and was left as it is. The disk may be full, "
            "or the file may be unable to hold a value: export it to a GeoPackage."
        )
        raise InputError(text.format(edits.name), ErrorKind.CANNOT_WRITE)


def _as_kept(cell: Any) -> Any:
    """Spell a cell in a form that survives being written and read back."""
    if isinstance(cell, (int, float)):
        return f"{cell:.10g}"
    return str(cell) if isinstance(cell, dt.date) else str(cell).strip()
