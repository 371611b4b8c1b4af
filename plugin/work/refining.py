"""weirrating:calibrate and weirrating:tailwatercurve."""

from __future__ import annotations

from typing import Any

from ...rating_core.outputs.attributes import DISCHARGE, STATION_ID, ResultField
from ...rating_core.outputs.calibration_table import (
    CALIBRATION_FIELDS,
    calibration_rows,
    calibration_text,
)
from ...rating_core.problems.errors import InputError
from ...rating_core.schema.ratings import TAILWATER_RATINGS
from ...rating_core.schema.stations import STATIONS
from ...rating_core.schema.surveys import SURVEY_FILE
from ...rating_core.stage_series.readings import stream_readings
from ...rating_core.stations.tailwater import TailwaterCurve
from ...rating_core.tables.sources import read_table
from ...rating_core.tailwater.from_readings import curve_from_readings
from ...rating_core.tailwater.from_section import Reach, curve_from_section
from ..application.text import tr
from ..layers.inputs import InputWriter
from ..layers.sink import plain_output
from ..stores.reassessing import with_new_results
from .call import Call

_CURVE_FIELDS = (STATION_ID, DISCHARGE, ResultField("tailwater", "Tailwater (m)"))


def calibrate(call: Call) -> dict[str, Any]:
    (assessment,) = call.assessments()
    preview = assessment.with_calibration()
    found = calibration_text(preview)
    is_calibrated = preview.ratings.latest.pool.station.correction is not None
    (call.tell if is_calibrated else call.warn)([f"{assessment.station_id}: {found}"])
    outputs = call.write("OUTPUT", plain_output(CALIBRATION_FIELDS, calibration_rows(preview)))
    if call.switch("SAVE") and is_calibrated:
        writer = InputWriter(call.layers.rows[STATIONS.name], STATIONS, call.options)
        writer.update(assessment.entry.row, {"calibrate": True})
        _save(call, writer)
    return {**outputs, "FOUND": found, "STEP": call.step}


def tailwater_curve(call: Call) -> dict[str, Any]:
    (entry,) = call.chosen_entries
    rows = [{"station_id": entry.station_id, **row} for row in _curve(call).as_rows()]
    outputs = call.write(
        "OUTPUT", plain_output(_CURVE_FIELDS, (list(row.values()) for row in rows))
    )
    if call.switch("SAVE"):
        name = TAILWATER_RATINGS.name
        if name not in call.layers.rows:
            raise InputError(tr("Choose the table of tailwater ratings to save it in."))
        writer = InputWriter(call.layers.rows[name], TAILWATER_RATINGS, call.options)
        writer.delete(entry.rows[name])
        for row in rows:
            writer.add(row)
        _save(call, writer)
    call.tell([tr("The curve runs up to {:.3g} m³/s.").format(rows[-1]["discharge"])])
    return {**outputs, "STEP": call.step}


def _curve(call: Call) -> TailwaterCurve:
    network, station_id = call.layers.network, call.text("STATION_ID")
    readings, section = (call.optional_path(f"{name}_FILE") for name in ("READINGS", "SECTION"))
    if readings and not section:
        return curve_from_readings(
            network, station_id, call.pulsing(stream_readings(readings, call.options))
        )
    slope, roughness = call.number("SLOPE"), call.number("ROUGHNESS")
    if readings or not section or slope is None or roughness is None:
        raise InputError(tr("Give either the readings, or a section with its slope and roughness."))
    left, right = call.number("LEFT_BANK"), call.number("RIGHT_BANK")
    if (left is None) != (right is None):
        raise InputError(tr("Give the chainages of both banks, or of neither."))
    banks = None if left is None or right is None else (left, right)
    reach = Reach(slope, roughness, call.number("BANK_ROUGHNESS"), banks)
    table = read_table(section, SURVEY_FILE, call.options)
    return curve_from_section(network.station(station_id), table, reach, call.options)


def _save(call: Call, writer: InputWriter) -> None:
    named, day = [call.text("STATION_ID")], call.date("AS_OF")
    changes = with_new_results(
        call.layers, [writer.change], named, call.thresholds, call.pulse, day
    )
    call.commit(changes, tr("edit"))
