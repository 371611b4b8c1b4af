"""Add an issued rating to a network without QGIS, as one step of its journal.

The network is locked before it is read, so two runs cannot both issue on what they first saw.
"""

from __future__ import annotations

import datetime as dt
import getpass
import json
import sqlite3
import uuid
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, Optional

from ..model.errors import ErrorKind, InputError
from ..model.schema.ratings import RATING_HISTORY
from ..readers.files import geopackage
from ..readers.files.geopackage import JOURNAL_TABLE, identifier
from ..readers.files.table import Table
from ..readers.tables import TABLE_SUFFIXES, named_for
from .journal import COLUMNS, Note, journal_beside, mark_of, now, read_journal_beside
from .locks import LOCK_TIMEOUT, folder_lock
from .swap import finish_swaps, stamp_of
from .writing import not_written, together, write_csv, write_text

Row = dict[str, Any]
# Takes the rating history as it was read and the new row, and gives the file that it went in.
Adder = Callable[[Optional[Table], Row], Path]
_NOW = "strftime('%Y-%m-%dT%H:%M:%fZ', 'now')"


@contextmanager
def locked_for_issuing(network: Path) -> Iterator[Adder]:
    """Lock a network's folder or GeoPackage, and give the function that adds a rating to it."""
    if not network.is_dir() and not geopackage.is_geopackage(network):
        raise InputError(
            f"{network.name} is left as it is. Import it in QGIS, and issue it in the GeoPackage.",
            ErrorKind.UNSUPPORTED,
        )
    try:
        if network.is_dir():
            with folder_lock(network):
                finish_swaps(network, geopackage.is_in_journal)
                yield partial(_add_to_folder, network, _stamps(network))
        else:
            with closing(sqlite3.connect(network, timeout=LOCK_TIMEOUT)) as database, database:
                database.execute("BEGIN IMMEDIATE")
                yield partial(_add_to_geopackage, network, database)
    except (OSError, sqlite3.Error) as error:
        raise not_written(network.name, error) from error


def _step(table: str, row: Row) -> Note:
    """Make the journal's note of a row that is added, as the plugin's Undo reads it."""
    columns = sorted(row.keys() - RATING_HISTORY.bulky)
    change = json.dumps({"added": [[columns, False, [mark_of(map(row.get, columns))]]]})
    action, user = uuid.uuid4().hex, getpass.getuser()
    return Note(action, now(), user, "issue of a rating", "1", table, row["station_id"], change)


def _stamps(folder: Path) -> dict[str, Any]:
    """Give what changes when another program saves one of the folder's tables."""
    return {f.name: stamp_of(f) for f in folder.iterdir() if f.suffix.lower() in TABLE_SUFFIXES}


def _add_to_folder(folder: Path, stamps: dict[str, Any], history: Table | None, row: Row) -> Path:
    path = history.file if history is not None and history.file else folder / "rating_history.csv"
    if path.suffix.lower() != ".csv":
        raise InputError(
            f"This command adds to a CSV file, not {path.name}. Issue it in QGIS instead.",
            ErrorKind.UNSUPPORTED,
        )

    def require_unchanged() -> None:
        if _stamps(folder) != stamps:
            raise InputError(
                f"{folder.name} was changed by someone else meanwhile, so nothing was written. "
                "Try again.",
                ErrorKind.CHANGED_MEANWHILE,
            )

    rows = [*_rows_of(history), row]
    headers = list({name: None for each in rows for name in each})
    notes = [*read_journal_beside(path), _step(path.name, row)]
    with together(folder, require_unchanged) as swap:
        write_csv(path, headers, ([each.get(name) for name in headers] for each in rows), swap)
        write_text(journal_beside(path), json.dumps(list(map(asdict, notes))), swap)
    return path


def _rows_of(history: Table | None) -> list[Row]:
    """Give the rating history's rows. Refuse a file that could not be written back as it was."""
    if history is None:
        return []
    if history.broken_rows or history.notes or not {"station_id", "rating"} <= set(history.headers):
        raise InputError(
            f"{history.source} is not as this command writes it. Issue it in QGIS instead.",
            ErrorKind.UNSUPPORTED,
        )
    return [dict(zip(history.headers, cells)) for cells in zip(*history.columns)]


def _add_to_geopackage(
    path: Path, database: sqlite3.Connection, history: Table | None, row: Row
) -> Path:
    if history is None or not row.keys() <= set(history.headers):
        raise InputError(
            f"{path.name} has no rating history of the present format. Issue one in QGIS, "
            "which makes it.",
            ErrorKind.UNSUPPORTED,
        )
    names = geopackage.table_names(path)
    (name,) = named_for(RATING_HISTORY, names)
    if JOURNAL_TABLE not in names:  # Format 2 made it at the first step.
        columns = ", ".join(f"{column} TEXT" for column in COLUMNS)
        key = "fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL"
        database.execute(f"CREATE TABLE {JOURNAL_TABLE} ({key}, {columns})")
        listing = {
            "table_name": JOURNAL_TABLE,
            "data_type": "attributes",
            "identifier": JOURNAL_TABLE,
        }
        _insert(database, "gpkg_contents", listing)
    _insert(database, name, row)
    _insert(database, JOURNAL_TABLE, asdict(_step(name, row)))
    stamp = " ".join(("UPDATE gpkg_contents SET last_change =", _NOW, "WHERE table_name = ?"))
    database.execute(stamp, (name,))
    return path


def _insert(database: sqlite3.Connection, table: str, row: Row) -> None:
    values = [str(value) if isinstance(value, dt.date) else value for value in row.values()]
    columns, marks = ", ".join(map(identifier, row)), ", ".join("?" * len(row))
    words = ("INSERT INTO", identifier(table), f"({columns})", "VALUES", f"({marks})")
    database.execute(" ".join(words), values)
