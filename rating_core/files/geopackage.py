"""The format version of a network GeoPackage, and its tables without QGIS."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..base.problems import InputError
from .table import Table
from .text import first_bytes

FORMAT_VERSION = 1
FORMAT_TABLE = "weir_rating_format"


def is_geopackage(path: Path) -> bool:
    return first_bytes(path, 15) == b"SQLite format 3"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            yield database
    except sqlite3.Error as error:
        raise InputError(f"Cannot read {path.name} as a GeoPackage: {error}.") from error


def table_names(path: Path) -> list[str]:
    with _opened(path) as database:
        return [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]


def check_format_version(version: int, source: str) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"{source} is in network format {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Update Weir Rating."
        )


def read_geopackage_table(path: Path, name: str) -> Table:
    """The table's attributes, without its geometry."""
    with _opened(path) as database:
        geometry = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?"
        skipped = {column for (column,) in database.execute(geometry, (name,))}
        cursor = database.execute(" ".join(("SELECT * FROM", identifier(name))))
        headers, rows = [column[0] for column in cursor.description], cursor.fetchall()
    kept = [index for index, header in enumerate(headers) if header not in skipped]
    return Table(
        f"{path.name}, table {name}",
        [headers[index] for index in kept],
        [[row[index] for row in rows] for index in kept],
        range(1, len(rows) + 1),
    )
