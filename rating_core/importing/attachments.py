"""Import photographs, by their names or their positions, and another network's attachments."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ..model.errors import ErrorKind, InputError, counted
from ..model.office import ATTACHMENTS_FOLDER
from ..model.positions import Positions
from ..readers.files.text import checksum_of
from . import clues
from .reading import TableImport
from .state import Values, values_of


def import_photograph(reading: TableImport) -> None:
    """Attach a photograph to the station that its name, its position or its folder gives."""
    proposal, table, path = reading.proposal, reading.table(), reading.proposal.incoming.path
    if path is None or not proposal.incoming.is_photograph:
        raise InputError("It is no photograph. Say what it holds.", ErrorKind.UNSUPPORTED)
    _, taken, longitude, latitude = (cells[0] for cells in table.columns)
    nearest = _nearest_station(reading, longitude, latitude)
    if reading.given_station or not nearest:
        station_id = reading.one_station()
    else:  # A camera's name for a file, such as DSC0042, may look like an id.
        station_id = nearest
        proposal.guess(station_id=nearest)
        proposal.stations = [nearest]
    named = clues.dates_in(path.stem, reading.order_in_names)
    date = proposal.said.date or taken or (named[0] if len(named) == 1 else None)
    proposal.guess(date=date)
    words = re.split(r"[\s_]+", clues.without_dates(path.stem))
    note = " ".join(word for word in words if word.casefold() != station_id.casefold()).strip(" -")
    is_new = _attach(reading, station_id, path, {"date": date, "note": note or None})
    proposal.done.append(f"It is {'attached to' if is_new else 'there already, at'} {station_id}.")


def _nearest_station(
    reading: TableImport, longitude: float | None, latitude: float | None
) -> str | None:
    places = reading.state.places
    if longitude is None or latitude is None or not places:
        return None
    x, y = np.array(list(places.values())).T
    distances = Positions(x, y, is_geographic=True).distances_from(longitude, latitude)
    is_near = distances.min() <= reading.state.network.options.join_distance
    return list(places)[distances.argmin()] if is_near else None


def import_attachments(reading: TableImport) -> None:
    """Import a table of attachments, with the files that it names."""
    parsed, proposal, count = reading.parse(reading.table()), reading.proposal, 0
    for station_id, rows in reading.by_station(parsed).items():
        for values in values_of(parsed, rows):
            file = (proposal.incoming.folder or Path()) / values.get("path", "")
            if file.is_file():
                count += _attach(reading, station_id, file, values)
            else:
                proposal.left_out.append(f"Left out: {file}, which is not there.")
    proposal.done.append(f"{counted(count, 'file')} attached.")


def _attach(reading: TableImport, station_id: str, file: Path, values: Values) -> bool:
    """Add a file's row, and note it for copying. Tell whether the station lacked it."""
    state, mark = reading.state, checksum_of(file)[:8]
    path = str(file.resolve())
    if reading.setting.has_folder:
        # Cameras use a name again, so the copy's has the start of its checksum.
        stem = file.stem.removesuffix(f".{mark}")
        path = f"{ATTACHMENTS_FOLDER}/{stem}.{mark}{file.suffix}"
        state.files_to_copy[path] = file
    ledger = state.ledger("attachments")
    if any(row.values.get("path") == path for row in ledger.rows[station_id]):
        return False
    ledger.add(station_id, {**values, "path": path}, reading.label)
    return True
