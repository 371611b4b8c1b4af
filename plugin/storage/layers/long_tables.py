"""Read a long table of a GeoPackage by the column, through OGR's Arrow stream."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from osgeo import ogr

from ....rating_core.model.arrays import Array, as_list
from .network_file import gdal_failures, opened

LEAST_ROWS = 1_000  # For fewer, opening the file again takes longer than it saves.
_PLAIN_TYPES = (ogr.OFTString, ogr.OFTDate, ogr.OFTReal, ogr.OFTInteger, ogr.OFTInteger64)
_UNREADABLE_DATE = dt.date(1970, 1, 1)  # what the stream makes of text that is no date


class Columns(NamedTuple):
    """A table's feature ids, its cells by column, and each row's WKB (empty for none)."""

    ids: Sequence[int]
    cells: list[Sequence[Any]]
    shapes: list[bytes]


def read_columns(
    file: Path, table: str, names: list[str], check_cancelled: Callable[[], None]
) -> Columns | None:
    """Read the named fields. Give None for a table that is left to QGIS.

    That is a short one, one with times, lists or doubtful dates in it, and any before GDAL 3.6.
    """
    with opened(file) as store, gdal_failures():
        layer = store.GetLayerByName(table)
        if not hasattr(layer, "GetArrowStreamAsNumPy") or layer.GetFeatureCount() < LEAST_ROWS:
            return None
        key, geometry = layer.GetFIDColumn(), layer.GetGeometryColumn()
        plain = (f for f in layer.schema if f.GetType() in _PLAIN_TYPES and not f.GetSubType())
        if not key or not set(names) <= {key, *(each.GetName() for each in plain)}:
            return None
        dated = [each.GetName() for each in layer.schema if each.GetType() == ogr.OFTDate]
        columns: dict[str, list[Any]] = {name: [] for name in (key, *names, geometry) if name}
        for batch in layer.GetArrowStreamAsNumPy():
            check_cancelled()
            for name, cells in columns.items():
                cells += _as_python(batch[name], is_geometry=name == geometry)
    dates = (columns.get(each, ()) for each in dated)
    if any(_UNREADABLE_DATE in cells for cells in dates):
        return None
    ids = columns[key]
    has_no_gap = ids[-1] - ids[0] + 1 == len(ids)
    return Columns(
        range(ids[0], ids[-1] + 1) if has_no_gap else ids,
        [columns[name] for name in names],
        columns.get(geometry, []),
    )


def _as_python(values: Array, is_geometry: bool) -> list[Any]:
    """Turn a batch of one column into cells. Equal texts and dates share one object."""
    is_null, known = np.ma.getmaskarray(values), np.ma.compressed(values)
    cells = np.full(len(values), b"" if is_geometry else None, object)
    if is_geometry:
        cells[~is_null] = [bytes(shape) for shape in known]
    elif known.dtype.kind in "fi":
        cells[~is_null] = known
    else:
        distinct, rows = np.unique(known, return_inverse=True)
        shared = [
            c.decode(errors="replace") if isinstance(c, bytes) else c for c in as_list(distinct)
        ]
        cells[~is_null] = np.array(shared, object)[rows]
    return as_list(cells)
