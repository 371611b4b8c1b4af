"""weirrating:ratinghistory, adopt, withdrawrating, export and stationpdf."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ...rating_core.exports.formats import caution_lines, write_export
from ...rating_core.exports.issued import issue_each
from ...rating_core.exports.writers import TABLE_FIELDS, table_rows
from ...rating_core.files.guard import not_ours, require_replaceable
from ...rating_core.files.workbook import Workbook
from ...rating_core.issuing.adoption import AlreadyIssued, adopt, old_against_new, withdraw
from ...rating_core.outputs.tables import HISTORY_FIELDS, history_rows
from ...rating_core.problems.errors import InputError, StationError
from ...rating_core.schema.ratings import RATING_HISTORY
from ...rating_core.schema.stations import STATIONS
from ...rating_core.stations.model import Entry
from ..application.text import tr
from ..layers.assessed import Results
from ..layers.change import Change
from ..layers.inputs import InputWriter
from ..layers.output_files import write_file
from ..layers.sink import plain_output
from .assess import records_in, report_folder, write_back
from .call import Call

_FORMATS = ("csv", "xlsx", "rdb", "fews", "swmm", "power_law")


def history(call: Call) -> dict[str, Any]:
    rows = (row for a in call.assessments() if a.history for row in history_rows(a))
    return call.write("OUTPUT", plain_output(HISTORY_FIELDS, rows))


def adopt_rating(call: Call) -> dict[str, Any]:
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
    except AlreadyIssued as standing:
        call.warn([standing])
        return {"STATUS": before.status, "ISSUED": False}
    issued = InputWriter(layers.rows["rating_history"], RATING_HISTORY, call.options)
    issued.add(adoption.history_row)
    stations = InputWriter(layers.rows["stations"], STATIONS, call.options)
    stations.update(before.entry.row, adoption.station_fields)
    outputs = _store(call, adoption.entry, [stations.change, issued.change], tr("adoption"))
    done = tr("The rating of {0} rests on the survey of {1}, from {2}.")
    done = done if before.surveyed else tr("The new rating of {0} is in force from {2}.")
    changes = (
        tr("{:+.1f} % at {:.2f} m").format(change, stage)
        for stage, _, _, change in old_against_new(before)
        if change == change
    )
    call.tell([done.format(before.station_id, before.surveyed, adoption.history_row["valid_from"])])
    call.tell([tr("Flows change by {}.").format(text) for text in [", ".join(changes)] if text])
    return {**outputs, "ISSUED": True}


def withdraw_rating(call: Call) -> dict[str, Any]:
    layers = call.layers
    (before,) = call.assessments([layers.network.entry(call.text("STATION_ID"))])
    withdrawal = withdraw(before, call.date("WITHDRAWN_ON"), call.text("NOTE"))
    issued = InputWriter(layers.rows["rating_history"], RATING_HISTORY, call.options)
    issued.update(withdrawal.row or 0, withdrawal.history_fields)
    outputs = _store(call, withdrawal.entry, [issued.change], tr("withdrawal"))
    done = tr("The rating of {} that started on {} is withdrawn from {}.")
    day = withdrawal.history_fields["withdrawn_on"]
    call.tell([done.format(before.station_id, withdrawal.valid_from, day)])
    return outputs


def _store(call: Call, entry: Entry, changes: list[Change], label: str) -> dict[str, Any]:
    """With the station's new results, as one write."""
    (after,) = call.assessments([entry])
    reports = report_folder(call.optional_path("REPORTS"))
    results = Results(call.layers, call.project_home)
    results.add(after, reports.file_of(after) if reports else None)
    write_back(call, [results.changes()[0], *changes], label)
    if reports:
        try:
            reports.add(after)
        except InputError as error:  # The rating is stored, whatever becomes of its report.
            call.warn([error])
    return {
        "STATUS": after.status,
        "STEP": call.step,
        **({"REPORTS": str(reports.path)} if reports else {}),
    }


def export(call: Call) -> dict[str, Any]:
    folder, form = call.path("FOLDER"), _FORMATS[call.choice("FORMAT")]
    rateable = (assessment for assessment in call.assessments() if assessment.history)
    ratings, errors = issue_each(rateable, call.switch("IN_FORCE"))
    call.warn([*errors, *caution_lines(ratings, form)])
    if not ratings:
        raise InputError(tr("There is no rating to export."))
    if form == "xlsx":
        files = [folder / "ratings.xlsx"]
        _require_our_workbook(files[0])
        write_file(
            plain_output(TABLE_FIELDS, table_rows(ratings)),
            files[0],
            call.context.transformContext(),
        )
    else:
        files = write_export(ratings, form, folder)
    call.tell([_made(tr("rating"), tr("ratings"), len(ratings), files, folder)])
    return {"FOLDER": str(folder), "FILES": [str(file) for file in files]}


def _require_our_workbook(path: Path) -> None:
    require_replaceable(path)
    if path.exists():
        book = Workbook(path)
        headers = [book.table(name, lambda cells: True).headers for name in book.sheet_names]
        if headers != [[field.name for field in TABLE_FIELDS]]:
            raise not_ours(path)


def station_pdfs(call: Call) -> dict[str, Any]:
    from ..printing.pages import write_station_pdf

    folder, records = (
        call.path("FOLDER"),
        records_in(call.layers, call.sources.get("readings"), call),
    )
    files = [write_station_pdf(a, records.get(a.station_id), folder) for a in call.assessments()]
    call.tell([_made(tr("report"), tr("reports"), len(files), files, folder)])
    return {"FOLDER": str(folder), "FILES": [str(file) for file in files]}


def certificates(call: Call) -> dict[str, Any]:
    from ..printing.pages import write_certificate

    folder, files = call.path("FOLDER"), []
    for assessment in call.assessments():
        try:
            if assessment.entry.is_set_up:
                files.append(write_certificate(assessment, call.date("VALID_FROM"), folder))
        except StationError as error:
            call.warn([error])
    if not files:
        raise InputError(tr("There is no rating to certify. Mend the station's data first."))
    call.tell([_made(tr("certificate"), tr("certificates"), len(files), files, folder)])
    return {"FOLDER": str(folder), "FILES": [str(file) for file in files]}


def _made(one: str, many: str, count: int, files: list[Path], folder: Path) -> str:
    place = files[0] if len(files) == 1 else folder
    return tr("Wrote {} {} to {}.").format(count, many if count > 1 else one, place)
