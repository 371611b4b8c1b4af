"""Write an algorithm's changes to the network, with the results that follow."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Callable

from qgis.core import QgsMapLayerStyle, QgsVectorLayer

from ....rating_core.importing.surveys.placing import place_survey
from ....rating_core.importing.surveys.shots import SurveyOptions
from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.measurements import SECTIONS
from ....rating_core.model.schema.structure import STATIONS
from ....rating_core.model.station import Entry
from ....rating_core.readers.files.table import Table
from ....rating_core.readers.profiles import ReadOptions
from ...application import tr
from ...jobs import report_folder, with_new_results
from ...mapping.stations import set_result_aliases, show_reasons, style_stations
from ...storage.changes.change import Change
from ...storage.changes.inputs import InputWriter, add_survey
from ...storage.changes.results import Results, has_results, stale_change
from ...storage.layers.live import require_writable
from .call import Call

_UNITS = ("", "ft", "usft")  # in the order of the choices of UNIT


def write_back(call: Call, changes: Iterable[Change], label: str = "") -> None:
    """Write changes to the network, and style its layers once the run ends.

    The first change must be to the stations, which are styled when they first get a status.
    """
    changes = list(changes)
    had_status = has_results(call.layers)
    call.commit(changes, label)
    layers = [change.layer for change in changes]
    call.afterwards.append(lambda context: _style_layers(layers, call.options, had_status))


def _style_layers(layers: list[QgsVectorLayer], options: ReadOptions, had_status: bool) -> None:
    """Name the result fields, and style the stations. The user's style is kept as a spare."""
    stations = layers[0]
    for layer in layers:
        set_result_aliases(layer)
    if not had_status:
        own_style = QgsMapLayerStyle()
        own_style.readFromLayer(stations)
        stations.styleManager().addStyle(tr("Before Weir Rating"), own_style)
        style_stations(stations, options)
    else:
        show_reasons(stations, options)


def save_with_results(
    call: Call, entry: Entry, changes: list[Change], label: str
) -> dict[str, Any]:
    """Write changes to a station and its new results as one write, and give the outputs."""
    (after,) = call.assessments([entry])
    reports = report_folder(call.optional_path("REPORTS"), call.office)
    results = Results(call.layers, call.project_home)
    results.add(after, reports.file_of(after) if reports else None)
    write_back(call, [results.changes()[0], *changes, *results.work_changes()], label)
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


def save_edit(call: Call, writer: InputWriter) -> None:
    """Write an edit of the run's station, with its new results, as a step that can be undone."""
    named, day = [call.text("STATION_ID")], call.date("AS_OF")
    changes = with_new_results(
        call.layers, [writer.change], named, call.thresholds, call.check_cancelled, day
    )
    call.commit(changes, tr("edit"))


def save_survey(
    call: Call, read: Callable[[ReadOptions], Table], survey: SurveyOptions
) -> dict[str, Any]:
    """Add a survey to the run's station, and give the outputs.

    ``read`` gives the survey's table, by the options of the run and of its network.
    """
    if "sections" not in call.sources:
        raise InputError(
            tr("Choose the layer of pool surveys that is to take this one."), ErrorKind.MISSING
        )
    entry = call.layers.network.entry(call.text("STATION_ID"))
    survey = replace(
        survey,
        date=call.date("SURVEY_DATE"),
        level_offset=call.number("LEVEL_OFFSET"),
        from_right=call.switch("FROM_RIGHT"),
    )
    options = _with_unit(call)
    imported = place_survey(read(options), entry, survey, options, call.switch("REPLACE"))
    sections = InputWriter.of(call.layers, SECTIONS)
    for replaced in imported.replaced(entry):
        sections.delete(replaced.rows.tolist())
    for section in imported.sections:
        add_survey(sections, entry.station_id, section)
    changes = [sections.change, *_stale_mark(call, entry)]
    if imported.gauge_section:
        stations = InputWriter.of(call.layers, STATIONS)
        stations.update(entry.row, {"gauge_section": imported.gauge_section})
        changes.append(stations.change)
    call.commit(changes, tr("survey import"))
    count = sum(section.chainage.size for section in imported.sections)
    call.warn(imported.warnings)
    done = tr("Imported {} points as the survey of {} at {}.")
    call.tell([done.format(count, imported.survey.date, entry.station_id), *imported.notes])
    return {"POINTS": count, "STEP": call.step}


def _stale_mark(call: Call, entry: Entry) -> list[Change]:
    """Give the change that marks a station's results as stale, if it has any.

    The station is not assessed here, for this run knows neither the thresholds nor every table.
    """
    if not has_results(call.layers):
        return []
    stations = call.layers.rows["stations"]
    try:
        require_writable(stations.source.layer)
        return [stale_change(stations, {entry.row: True})]
    except InputError:  # The survey can be saved all the same.
        text = tr(
            "The results of {} are now out of date, and cannot be marked so. Assess it again."
        )
        call.warn([text.format(entry.station_id)])
        return []


def _with_unit(call: Call) -> ReadOptions:
    unit = _UNITS[call.choice("UNIT")]
    options = call.file_options
    return replace(options, units={"survey": unit, **options.units}) if unit else options
