"""weirrating:importsurvey and weirrating:samplesection."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsPointXY

from ...rating_core.files.table import Table, table_of
from ...rating_core.importing.incoming import MAP_SUFFIXES
from ...rating_core.problems.errors import InputError
from ...rating_core.problems.limits import MAX_SURVEY_POINTS
from ...rating_core.schema.surveys import SECTIONS, SURVEY_FILE
from ...rating_core.survey_import.options import SurveyOptions
from ...rating_core.survey_import.placing import place_survey
from ...rating_core.tables.headers import knows_headers
from ...rating_core.tables.options import ReadOptions
from ...rating_core.tables.sources import read_table
from ..application.text import tr
from ..layers.geometry import degrees, transformed
from ..layers.incoming import incoming_files
from ..layers.inputs import InputWriter, add_survey
from .call import Call

_UNITS = ("", "ft", "usft")


def import_survey(call: Call) -> dict[str, Any]:
    survey = SurveyOptions(section=call.text("SECTION"), leave_out=call.text("LEAVE_OUT"))
    crs = call.crs("CRS")
    if crs.isValid():
        transform = QgsCoordinateTransform(crs, degrees(), call.context.transformContext())
        survey = replace(survey, to_degrees=partial(transformed, transform=transform))
    return _store(call, _survey_table(call), survey)


def _survey_table(call: Call) -> Table:
    """Of a drawing with several layers, the one that holds most."""
    path = call.path("FILE")
    if path.suffix.lower() not in MAP_SUFFIXES:
        return read_table(path, SURVEY_FILE, call.options)
    is_known = knows_headers(SURVEY_FILE, call.options)
    tables = [next(each.stream(is_known, "", None)) for each in incoming_files([path], None)]
    table = max(tables, key=lambda each: each.vertices.row.size if each.vertices else 0)
    if sum(len(each) > 0 for each in tables) > 1:
        call.warn([tr("{} has several layers, of which the largest was read.").format(path.name)])
    return table


def sample_section(call: Call) -> dict[str, Any]:
    source, context = call.sources["line"], call.context.transformContext()
    lines = [feature.geometry() for feature in source.features() if feature.hasGeometry()]
    if len(lines) != 1:
        raise InputError(
            tr("{} holds {} lines. Select one, and use it alone.").format(source.name, len(lines))
        )
    (line,), raster = lines, call.rasters["raster"]
    line.transform(QgsCoordinateTransform(source.crs, raster.crs(), context))
    cell = raster.extent().width() / max(raster.xSize(), 1)
    count = int(np.clip(2 * line.length() / cell, 2, MAX_SURVEY_POINTS // 10)) + 1
    points = [
        line.interpolate(min(distance, line.length())).asPoint()
        for distance in np.linspace(0, line.length(), count)
    ]
    band = call.whole("BAND")
    levels = np.array([raster.sample(QgsPointXY(point), band)[0] for point in points])
    found = np.flatnonzero(np.isfinite(levels))
    if found.size < 2:
        raise InputError(tr("The raster has no levels under the line. Check that they overlap."))
    if found.size <= found[-1] - found[0]:
        call.warn(
            [tr("The raster has gaps under the line, which were crossed with straight lines.")]
        )
    x, y = np.array([(point.x(), point.y()) for point in points]).T
    longitude, latitude = transformed(
        x, y, QgsCoordinateTransform(raster.crs(), degrees(), context)
    )
    columns = {
        "longitude": longitude.tolist(),
        "latitude": latitude.tolist(),
        "elevation": levels.tolist(),
    }
    return _store(call, table_of(tr("The raster"), columns), SurveyOptions())


def _store(call: Call, table: Table, survey: SurveyOptions) -> dict[str, Any]:
    if "sections" not in call.sources:
        raise InputError(tr("Choose the layer of pool surveys that is to take this one."))
    entry = call.layers.network.entry(call.text("STATION_ID"))
    survey = replace(
        survey,
        date=call.date("SURVEY_DATE"),
        level_offset=call.number("LEVEL_OFFSET"),
        from_right=call.switch("FROM_RIGHT"),
    )
    imported = place_survey(table, entry, survey, _with_unit(call), call.switch("REPLACE"))
    sections = InputWriter(call.layers.rows["sections"], SECTIONS, call.options)
    for replaced in (old for old in entry.surveys if old.date == imported.survey.date):
        sections.delete(replaced.rows.tolist())
    add_survey(sections, entry.station_id, imported.survey)
    call.commit([sections.change], tr("survey import"))
    count = imported.survey.chainage.size
    call.warn(imported.warnings)
    done = tr("Imported {} points as the survey of {} at {}.")
    call.tell([done.format(count, imported.survey.date, entry.station_id), *imported.notes])
    return {"POINTS": count, "STEP": call.step}


def _with_unit(call: Call) -> ReadOptions:
    unit = _UNITS[call.choice("UNIT")]
    return (
        replace(call.options, units={"survey": unit, **call.options.units})
        if unit
        else call.options
    )
