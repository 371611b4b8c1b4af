"""The commands that make a station's new rating, issue it, and compute it again."""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from ..files import geopackage
from ..files.table import Table
from ..files.writing import write_csv, write_rows
from ..issuing.adoption import adopt as adopt_rating
from ..issuing.reproduction import recomputed
from ..outputs.calibration_table import CALIBRATION_FIELDS, calibration_rows, calibration_text
from ..outputs.tables import TAILWATER_FIELDS
from ..problems.errors import ErrorKind, InputError
from ..schema.ratings import RATING_HISTORY
from ..schema.surveys import SURVEY_FILE
from ..stage_series.readings import stream_readings
from ..survey_import.placing import downstream_section
from ..tables.sources import named_for, read_table
from ..tailwater.from_readings import curve_from_readings
from ..tailwater.from_section import Reach, curve_from_section
from .commands import assessments_of, network_of, tell


def calibrate(given: Namespace) -> int:
    network = network_of(given)
    (assessment,) = assessments_of(network, given, [network.entry(given.station)])
    preview = assessment.with_calibration()
    write_rows(
        sys.stdout, [[field.name for field in CALIBRATION_FIELDS], *calibration_rows(preview)]
    )
    tell([calibration_text(preview)])
    return int(preview.ratings.latest.pool.station.correction is None)


def tailwater(given: Namespace) -> int:
    network = network_of(given)
    options, station = network.options_for_files(), network.station(given.station)
    if given.readings:
        curve = curve_from_readings(
            network, given.station, stream_readings(given.readings, options)
        )
    elif given.slope is None or given.roughness is None:
        raise InputError("A section needs --slope and --roughness.", ErrorKind.MISSING)
    else:
        reach = Reach(given.slope, given.roughness, given.bank_roughness, given.banks)
        table = read_table(given.section, SURVEY_FILE, options)
        curve = curve_from_section(
            station, downstream_section(table, given.station, options), reach
        )
    rows = ([given.station, *row.values()] for row in curve.as_rows())
    write_rows(sys.stdout, [[each.name for each in TAILWATER_FIELDS], *rows])
    return 0


def adopt(given: Namespace) -> int:
    """The stations' own table is left as it is."""
    network = network_of(given)
    history = network.tables.get(RATING_HISTORY.name)
    add = _add_to_folder if given.network.is_dir() else _add_to_geopackage
    (assessment,) = assessments_of(network, given, [network.entry(given.station)])
    row = adopt_rating(
        assessment,
        given.despite_pool,
        valid_from=given.valid_from,
        issued_by=given.issued_by,
        note=given.note,
    ).history_row
    path = add(given.network, history, row)
    print(f"The rating of {given.station} is in force from {row['valid_from']}, in {path}.")
    return 0


def _add_to_folder(folder: Path, history: Table | None, row: dict[str, Any]) -> Path:
    path = history.file if history is not None and history.file else folder / "rating_history.csv"
    if path.suffix.lower() != ".csv":
        raise InputError(
            f"This command adds to a CSV file, not {path.name}. Adopt in QGIS instead.",
            ErrorKind.UNSUPPORTED,
        )
    rows = [*_rows_of(history), row]
    headers = list({name: None for each in rows for name in each})
    write_csv(path, headers, ([each.get(name) for name in headers] for each in rows))
    return path


def _add_to_geopackage(path: Path, history: Table | None, row: dict[str, Any]) -> Path:
    if not geopackage.is_geopackage(path):
        raise InputError(
            f"{path.name} is left as it is. Import it in QGIS, and adopt in the GeoPackage.",
            ErrorKind.UNSUPPORTED,
        )
    if history is None or not row.keys() <= set(history.headers):
        raise InputError(
            f"{path.name} has no rating history of the present format. Adopt once in QGIS, "
            "which makes it.",
            ErrorKind.UNSUPPORTED,
        )
    (name,) = named_for(RATING_HISTORY, geopackage.table_names(path))
    geopackage.add_row(path, name, row)
    return path


def _rows_of(history: Table | None) -> list[dict[str, Any]]:
    if history is None:
        return []
    if history.broken_rows or history.notes or not {"station_id", "rating"} <= set(history.headers):
        raise InputError(
            f"{history.source} is not as this command writes it. Adopt in QGIS instead.",
            ErrorKind.UNSUPPORTED,
        )
    return [dict(zip(history.headers, cells)) for cells in zip(*history.columns)]


def reproduce(given: Namespace) -> int:
    network, differs = network_of(given), False
    for entry in [network.entry(given.station)] if given.station else network.entries:
        for issued in entry.station.issued if entry.station else ():
            try:
                note = recomputed(issued.inputs, issued.rating).note
            except InputError as error:
                note = str(error)
            differs |= bool(note)
            print(
                f"{entry.station_id}, from {issued.valid_from}: {note or 'It comes out the same.'}"
            )
    return int(differs)
