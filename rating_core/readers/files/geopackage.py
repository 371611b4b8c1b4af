"""Read a network GeoPackage's tables, settings and format version, without QGIS."""

from __future__ import annotations

import json
import sqlite3
import struct
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import islice
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

import numpy as np

from ...model.errors import ErrorKind, InputError
from .table import Table, Vertices

SQLITE_SUFFIXES = (".gpkg", ".sqlite", ".db")
FORMAT_VERSION = 3
FORMAT_TABLE = "weir_rating_format"
SETTINGS_TABLE = "weir_rating_settings"
_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)
JOURNAL_TABLE = "weir_rating_journal"


def is_geopackage(path: Path) -> bool:
    """Tell whether a file is an SQLite database.

    Only SQLite may open it: to close it otherwise would drop every lock that this process holds.
    """
    if path.suffix.lower() in SQLITE_SUFFIXES:
        return path.is_file()
    with suppress(InputError), _opened(path) as database:
        return bool(database.execute("PRAGMA schema_version").fetchone()[0])
    return False


def has_rollback_journal(path: Path) -> bool:
    """Tell whether a write is under way, or was killed. Only a writer can roll the latter back."""
    return path.with_name(f"{path.name}-journal").exists()


def identifier(name: str) -> str:
    """Quote the name of a table or a column for SQL."""
    return '"' + name.replace('"', '""') + '"'


def _read_only_uri(path: PurePath) -> str:
    """Give the URI that opens a database for reading only.

    SQLite takes no host in a URI, so a share's server goes in the path.

    >>> from pathlib import PureWindowsPath
    >>> _read_only_uri(PureWindowsPath("//server/share/a #1.gpkg"))
    'file:////server/share/a%20%231.gpkg?mode=ro'
    >>> _read_only_uri(PureWindowsPath("C:/a.gpkg"))
    'file:///C:/a.gpkg?mode=ro'
    """
    plain = path.as_posix()
    return f"file://{'' if plain.startswith('/') else '/'}{quote(plain, '/:')}?mode=ro"


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        address = str(path) if has_rollback_journal(path) else _read_only_uri(path.resolve())
        with closing(sqlite3.connect(address, uri=True)) as database:
            yield database
    except sqlite3.Error as error:
        raise InputError(
            f"Cannot read {path.name} as a GeoPackage: {error}.", ErrorKind.UNREADABLE
        ) from error


def table_names(path: Path) -> list[str]:
    with _opened(path) as database:
        return [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]


def check_format_version(version: int, source: str) -> None:
    """Refuse a network whose format is newer than this release reads."""
    if version > FORMAT_VERSION:
        raise InputError(
            f"{source} is in network format {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Update Weir Rating.",
            ErrorKind.NEWER_FORMAT,
        )


def decoded_settings(rows: Iterable[tuple[Any, Any]]) -> dict[str, Any]:
    """Decode settings from pairs of a name and its value in JSON. Skip any that is damaged."""
    settings = {}
    for name, text in rows:
        with suppress(TypeError, ValueError):
            settings[name] = json.loads(text)
    return settings


def read_settings(path: Path) -> dict[str, Any]:
    """Read the settings that a network GeoPackage keeps. Any other kind of network has none."""
    if not path.is_file() or not is_geopackage(path) or SETTINGS_TABLE not in table_names(path):
        return {}
    table = read_geopackage_table(path, SETTINGS_TABLE)
    return decoded_settings(zip(table.column("name"), table.column("value")))


def is_in_journal(condition: Sequence[str]) -> bool:
    """Tell whether a GeoPackage's journal holds an action that its network's files wait for.

    ``condition`` is the path of the GeoPackage, and the action.
    """
    path, action = condition
    with suppress(InputError), _opened(Path(path)) as database:
        query = "SELECT 1 FROM weir_rating_journal WHERE action = ?"
        return database.execute(query, (action,)).fetchone() is not None
    return False


def read_geopackage_table(
    path: Path, name: str, bulky: Collection[str] = (), most: int | None = None
) -> Table:
    """Read at most ``most`` rows of a table, with their points if those are in degrees.

    The ``bulky`` columns are read on demand.
    """
    table = identifier(name)
    with _opened(path) as database:
        geometry = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?"
        skipped = {*bulky, *(column for (column,) in database.execute(geometry, (name,)))}
        described = database.execute(f"PRAGMA table_info({table})")
        headers = [column[1] for column in described if column[1] not in skipped]
        wanted = ", ".join([*map(identifier, headers), "rowid" if bulky else "0"])
        rows = list(islice(database.execute(" ".join(("SELECT", wanted, "FROM", table))), most))
        in_degrees = f"{geometry} AND srs_id = 4326 AND geometry_type_name = 'POINT'"
        blobs = []
        for (column,) in database.execute(in_degrees, (name,)).fetchall():
            query = " ".join(("SELECT", identifier(column), "FROM", table))
            blobs = [blob for (blob,) in islice(database.execute(query), len(rows))]
    row_ids = [row[-1] for row in rows]

    def fetch(row: int, header: str) -> Any:
        query = " ".join(("SELECT", identifier(header), "FROM", table, "WHERE rowid = ?"))
        with _opened(path) as database:
            return (database.execute(query, (row_ids[row],)).fetchone() or [None])[0]

    return Table(
        f"{path.name}, table {name}",
        headers,
        [[row[index] for row in rows] for index in range(len(headers))],
        range(1, len(rows) + 1),
        is_layer=True,
        fetch=fetch if bulky else None,
        file=path,
        vertices=_points_in(blobs) if any(blobs) else None,
    )


def _points_in(blobs: Sequence[bytes | None]) -> Vertices:
    """Read points from GeoPackage geometries: a header, an envelope, and well-known binary."""
    points = []
    for row, blob in enumerate(blobs):
        if blob:
            start = 8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7]
            order = "<" if blob[start] else ">"
            kind, x, y = struct.unpack_from(f"{order}Idd", blob, start + 1)
            (z,) = (
                struct.unpack_from(f"{order}d", blob, start + 21)
                if kind in (1001, 3001)
                else [np.nan]
            )
            points.append((row, x, y, z))
    found = np.array(points)
    rows, x, y, z = found[np.isfinite(found[:, 1])].T
    return Vertices(rows.astype(int), x, y, z)
