"""The commands that make a station's new rating, issue it, and compute it again."""

from __future__ import annotations

import sys
from argparse import Namespace
from typing import Any

from ..files.table import Table
from ..files.writing import write_csv, write_rows
from ..issuing.adoption import adopt as adopt_rating
from ..issuing.reproduction import recomputed
from ..outputs.calibration_table import CALIBRATION_FIELDS, calibration_rows, calibration_text
from ..problems.errors import InputError
from ..schema.ratings import RATING_HISTORY
from ..schema.surveys import SURVEY_FILE
from ..stage_series.readings import stream_readings
from ..tables.sources import read_table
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
    options, station = network.options, network.station(given.station)
    if given.readings:
        curve = curve_from_readings(
            network, given.station, stream_readings(given.readings, options)
        )
    elif given.slope is None or given.roughness is None:
        raise InputError("A section needs --slope and --roughness.")
    else:
        reach = Reach(given.slope, given.roughness, given.bank_roughness, given.banks)
        curve = curve_from_section(
            station, read_table(given.section, SURVEY_FILE, options), reach, options
        )
    rows = ([given.station, *row.values()] for row in curve.as_rows())
    write_rows(sys.stdout, [["station_id", "discharge", "tailwater"], *rows])
    return 0


def adopt(given: Namespace) -> int:
    """The stations' own file is left as it is."""
    network = network_of(given)
    history = network.tables.get(RATING_HISTORY.name)
    path = (
        history.file
        if history is not None and history.file
        else given.network / "rating_history.csv"
    )
    if not given.network.is_dir() or path.suffix.lower() != ".csv":
        raise InputError(
            "This command adds to a folder's rating_history.csv. Adopt in QGIS instead."
        )
    (assessment,) = assessments_of(network, given, [network.entry(given.station)])
    row = adopt_rating(
        assessment,
        given.despite_pool,
        valid_from=given.valid_from,
        issued_by=given.issued_by,
        note=given.note,
    ).history_row
    rows = [*_rows_of(history), row]
    headers = list({name: None for each in rows for name in each})
    write_csv(path, headers, ([each.get(name) for name in headers] for each in rows))
    print(f"The rating of {given.station} is in force from {row['valid_from']}, in {path}.")
    return 0


def _rows_of(history: Table | None) -> list[dict[str, Any]]:
    if history is None:
        return []
    if (
        history.broken_rows
        or history.titles
        or not {"station_id", "rating"} <= set(history.headers)
    ):
        raise InputError(
            f"{history.source} is not as this command writes it. Adopt in QGIS instead."
        )
    return [dict(zip(history.headers, cells)) for cells in zip(*history.columns)]


def reproduce(given: Namespace) -> int:
    network, differs = network_of(given), False
    for entry in [network.entry(given.station)] if given.station else network.entries:
        for issued in entry.station.issued if entry.station else ():
            try:
                note = recomputed(issued.values).note
            except InputError as error:
                note = str(error)
            differs |= bool(note)
            print(
                f"{entry.station_id}, from {issued.valid_from}: {note or 'It comes out the same.'}"
            )
    return int(differs)
