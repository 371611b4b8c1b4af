"""Put a survey on its station, and into the layer of surveys."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Callable

from ...rating_core.files.table import Table
from ...rating_core.problems.errors import ErrorKind, InputError
from ...rating_core.schema.surveys import SECTIONS
from ...rating_core.stations.model import Entry
from ...rating_core.survey_import.options import SurveyOptions
from ...rating_core.survey_import.placing import place_survey
from ...rating_core.tables.options import ReadOptions
from ..application.text import tr
from ..layers.assessed import has_results
from ..layers.change import Change
from ..layers.inputs import InputWriter, add_survey
from ..layers.live import require_writable
from ..layers.results import stale_change
from .call import Call

_UNITS = ("", "ft", "usft")


def save_survey(
    call: Call, read: Callable[[ReadOptions], Table], survey: SurveyOptions
) -> dict[str, Any]:
    """``read`` gives the survey's table, by the options of the run and of its network."""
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
    for replaced in (old for old in entry.surveys if old.date == imported.survey.date):
        sections.delete(replaced.rows.tolist())
    add_survey(sections, entry.station_id, imported.survey)
    call.commit([sections.change, *_stale_mark(call, entry)], tr("survey import"))
    count = imported.survey.chainage.size
    call.warn(imported.warnings)
    done = tr("Imported {} points as the survey of {} at {}.")
    call.tell([done.format(count, imported.survey.date, entry.station_id), *imported.notes])
    return {"POINTS": count, "STEP": call.step}


def _stale_mark(call: Call, entry: Entry) -> list[Change]:
    """It is not assessed here, for this run knows neither the thresholds nor every table."""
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
