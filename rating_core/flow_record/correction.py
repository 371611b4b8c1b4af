"""Correct a whole record, of one station or of many."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..problems.errors import InputError, Problem, StationError, station_error
from ..stage_series.packing import readings_of
from ..stations.model import Entry, StationList
from .conversion import ConversionOptions, Converter
from .readings import Readings
from .record import Record


@dataclass(frozen=True, eq=False)
class Correction:
    """The records by station; what stopped any other; and what else the user should hear."""

    records: dict[str, Record]
    failures: list[InputError | str]
    remarks: list[Problem | str]

    @property
    def errors(self) -> list[str]:
        return list(map(str, self.failures))

    @property
    def notes(self) -> list[str]:
        return list(map(str, self.remarks))


def correct_readings(
    network: StationList,
    record: Iterable[Readings],
    options: ConversionOptions,
    water_year_start: int = 10,
) -> Correction:
    converter = Converter(network, options, keeps_volumes=True)
    for readings in record:
        converter.convert(readings)
    return correction_by(converter, water_year_start)


def correction_by(converter: Converter, water_year_start: int) -> Correction:
    converter.finish()
    records, errors = {}, converter.errors
    for station_id, volumes in converter.volumes.items():
        try:
            records[station_id] = Record(volumes, water_year_start)
        except StationError as error:
            errors.append(_true_cause(converter, station_id) or error)
    if not records and not errors:
        errors.append("The record holds no readings. Check that it has rows under its header.")
    return Correction(records, errors, converter.notes)


def _true_cause(converter: Converter, station_id: str) -> InputError | str:
    """Say why a record has no volume, where that is not the steps between its readings."""
    if converter.untimed:
        return station_error(station_id, "readings", "time", converter.untimed)
    return converter.doubts.pop(station_id, "")


def corrected_record(entry: Entry) -> Record:
    """Raises `InputError` if the station's record gives no volume."""
    converter = Converter(StationList.of([entry]), keeps_volumes=True)
    for readings in readings_of([entry]):
        converter.convert(readings)
    if converter.errors:
        raise InputError(str(converter.errors[0]))
    return Record(converter.volumes[entry.station_id])
