"""Run the algorithms that make new ratings, issue them and hand them on."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ....rating_core.hydraulics.manning import Reach, curve_from_section
from ....rating_core.importing.surveys.placing import downstream_section
from ....rating_core.model.errors import ErrorKind, InputError, StationError
from ....rating_core.model.history import TailwaterCurve
from ....rating_core.model.schema.measurements import SURVEY_FILE
from ....rating_core.model.schema.ratings import RATING_HISTORY, TAILWATER_RATINGS
from ....rating_core.model.schema.structure import STATIONS
from ....rating_core.outputs.exports.formats import (
    TABLE_FIELDS,
    caution_lines,
    table_rows,
    write_export,
)
from ....rating_core.outputs.exports.prepared import prepare_exports
from ....rating_core.outputs.tables import (
    CALIBRATION_FIELDS,
    HISTORY_FIELDS,
    TAILWATER_FIELDS,
    calibration_rows,
    calibration_text,
    history_rows,
)
from ....rating_core.outputs.written import note_written, place_for
from ....rating_core.readers.readings import stream_readings
from ....rating_core.readers.tables import read_table
from ....rating_core.records.tailwater import curve_from_readings
from ....rating_core.verdict.issuing import adopt, old_against_new, withdraw
from ...application import tr
from ...storage.changes.inputs import InputWriter
from ...storage.layers.output import plain_output, write_file
from ..parameters import EXPORT_FORMATS
from .call import Call
from .readings import records_in
from .saving import save_edit, save_with_results


def adopt_rating(call: Call) -> dict[str, Any]:
    """Issue a station's latest rating. If it is issued already, only warn."""
    layers = call.layers
    (before,) = call.assessments([layers.network.entry(call.text("STATION_ID"))])
    try:
        adoption = adopt(
            before,
            call.switch("DESPITE_POOL"),
            valid_from=call.date("VALID_FROM"),
            issued_by=call.text("ISSUED_BY"),
            note=call.text("NOTE"),
        )
    except InputError as standing:
        if standing.kind != ErrorKind.ALREADY_ISSUED:
            raise
        call.warn([standing])
        return {"STATUS": str(before.status), "ISSUED": False}
    issued = InputWriter.of(layers, RATING_HISTORY)
    issued.add(adoption.history_row)
    stations = InputWriter.of(layers, STATIONS)
    stations.update(before.entry.row, adoption.station_fields)
    outputs = save_with_results(
        call, adoption.entry, [stations.change, issued.change], tr("issue of a rating")
    )
    done = tr("The rating of {0} rests on the survey of {1}, from {2}.")
    done = done if before.surveyed else tr("The new rating of {0} is in force from {2}.")
    changes = (
        tr("{:+.1f} % at {:.2f} m").format(change, stage)
        for stage, _, _, change in old_against_new(before)
        if change == change
    )
    call.tell([done.format(before.station_id, before.surveyed, adoption.history_row["valid_from"])])
    if text := ", ".join(changes):
        call.tell([tr("Flows change by {}.").format(text)])
    return {**outputs, "ISSUED": True}


def calibrate_rating(call: Call) -> dict[str, Any]:
    """Preview a station's calibration, and turn it on if that was asked for."""
    (assessment,) = call.assessments()
    preview = assessment.with_calibration()
    found = calibration_text(preview)
    is_calibrated = preview.ratings.latest.pool.station.correction is not None
    (call.tell if is_calibrated else call.warn)([f"{assessment.station_id}: {found}"])
    outputs = call.write("OUTPUT", plain_output(CALIBRATION_FIELDS, calibration_rows(preview)))
    if call.switch("SAVE") and is_calibrated:
        writer = InputWriter.of(call.layers, STATIONS)
        writer.update(assessment.entry.row, {"calibrate": True})
        save_edit(call, writer)
    return {**outputs, "FOUND": found, "STEP": call.step}


def write_certificates(call: Call) -> dict[str, Any]:
    """Write a rating certificate for each station that is set up."""
    # Imported here to keep matplotlib and Jinja2 optional.
    from ...mapping.printing.pages import write_certificate

    folder, files = call.path("FOLDER"), []
    for assessment in call.assessments():
        try:
            if assessment.entry.is_set_up:
                files.append(
                    write_certificate(assessment, call.date("VALID_FROM"), folder, call.office)
                )
        except StationError as error:
            call.warn([error])
    if not files:
        raise InputError(
            tr("There is no rating to certify. Correct the station's data first."),
            ErrorKind.MISSING,
        )
    call.tell([_written_text(tr("certificate"), tr("certificates"), len(files), files, folder)])
    return {"FOLDER": str(folder), "FILES": [str(file) for file in files]}


def export_ratings(call: Call) -> dict[str, Any]:
    """Write the stations' ratings in the chosen format."""
    folder, form = call.path("FOLDER"), EXPORT_FORMATS[call.choice("FORMAT")]
    rateable = (assessment for assessment in call.assessments() if assessment.history)
    ratings, errors = prepare_exports(rateable, call.switch("IN_FORCE"))
    call.warn([*errors, *caution_lines(ratings, form)])
    if not ratings:
        raise InputError(tr("There is no rating to export."), ErrorKind.MISSING)
    if form == "xlsx":
        files = [place_for(folder / "ratings.xlsx")]
        write_file(
            plain_output(TABLE_FIELDS, table_rows(ratings)),
            files[0],
            call.context.transformContext(),
        )
        note_written(files)
    else:
        files = write_export(ratings, form, folder)
    call.tell([_written_text(tr("rating"), tr("ratings"), len(ratings), files, folder)])
    return {"FOLDER": str(folder), "FILES": [str(file) for file in files]}


def list_rating_history(call: Call) -> dict[str, Any]:
    """Write a rating table for each survey of each station."""
    rows = (row for a in call.assessments() if a.history for row in history_rows(a))
    return call.write("OUTPUT", plain_output(HISTORY_FIELDS, rows))


def write_station_pdfs(call: Call) -> dict[str, Any]:
    """Write each station's report as a PDF."""
    # Imported here to keep matplotlib and Jinja2 optional.
    from ...mapping.printing.pages import write_station_pdf

    folder = call.path("FOLDER")
    records = records_in(call.layers, call.sources.get("readings"), call)
    files = [
        write_station_pdf(a, records.get(a.station_id), folder, call.office)
        for a in call.assessments()
    ]
    call.tell([_written_text(tr("report"), tr("reports"), len(files), files, folder)])
    return {"FOLDER": str(folder), "FILES": [str(file) for file in files]}


def make_tailwater_curve(call: Call) -> dict[str, Any]:
    """Make a station's tailwater curve, and save it if that was asked for."""
    (entry,) = call.chosen_entries
    rows = [{"station_id": entry.station_id, **row} for row in _curve(call).as_rows()]
    outputs = call.write(
        "OUTPUT", plain_output(TAILWATER_FIELDS, (list(row.values()) for row in rows))
    )
    if call.switch("SAVE"):
        name = TAILWATER_RATINGS.name
        if name not in call.layers.rows:
            raise InputError(
                tr("Choose the table of tailwater ratings to save it in."), ErrorKind.MISSING
            )
        writer = InputWriter.of(call.layers, TAILWATER_RATINGS)
        writer.delete(entry.rows[name])
        for row in rows:
            writer.add(row)
        save_edit(call, writer)
    call.tell([tr("The curve runs up to {:.3g} m³/s.").format(rows[-1]["discharge"])])
    return {**outputs, "STEP": call.step}


def _curve(call: Call) -> TailwaterCurve:
    """Make the curve from the readings, or from the section with its slope and roughness."""
    network, station_id = call.layers.network, call.text("STATION_ID")
    readings, section = (call.optional_path(f"{name}_FILE") for name in ("READINGS", "SECTION"))
    if readings and not section:
        return curve_from_readings(
            network, station_id, call.cancellable(stream_readings(readings, call.file_options))
        )
    slope, roughness = call.number("SLOPE"), call.number("ROUGHNESS")
    if readings or not section or slope is None or roughness is None:
        raise InputError(
            tr("Give either the readings, or a section with its slope and roughness."),
            ErrorKind.MISSING,
        )
    left, right = call.number("LEFT_BANK"), call.number("RIGHT_BANK")
    if (left is None) != (right is None):
        raise InputError(tr("Give the chainages of both banks, or of neither."), ErrorKind.MISSING)
    banks = None if left is None or right is None else (left, right)
    reach = Reach(slope, roughness, call.number("BANK_ROUGHNESS"), banks)
    table = read_table(section, SURVEY_FILE, call.file_options)

    survey = downstream_section(table, station_id, call.file_options)
    return curve_from_section(network.station(station_id), survey, reach)


def withdraw_rating(call: Call) -> dict[str, Any]:
    """End the last rating that was issued for a station."""
    layers = call.layers
    (before,) = call.assessments([layers.network.entry(call.text("STATION_ID"))])
    withdrawal = withdraw(before, call.date("WITHDRAWN_ON"), call.text("NOTE"))
    issued = InputWriter.of(layers, RATING_HISTORY)
    issued.update(withdrawal.row or 0, withdrawal.history_fields)
    outputs = save_with_results(call, withdrawal.entry, [issued.change], tr("withdrawal"))
    done = tr("The rating of {} that started on {} is withdrawn from {}.")
    day = withdrawal.history_fields["withdrawn_on"]
    call.tell([done.format(before.station_id, withdrawal.valid_from, day)])
    return outputs


def _written_text(one: str, many: str, count: int, files: list[Path], folder: Path) -> str:
    """Say how many things were written, and where. ``one`` and ``many`` are their name."""
    place = files[0] if len(files) == 1 else folder
    return tr("Wrote {} {} to {}.").format(count, many if count > 1 else one, place)
