"""What an algorithm's reports need besides the assessments."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ...rating_core.flow_record.conversion import ConversionOptions
from ...rating_core.flow_record.correction import correct_readings
from ...rating_core.problems.errors import InputError
from ...rating_core.schema.measurements import READINGS
from ...rating_core.stage_series.readings import PART_ROWS, parse_readings
from ...rating_core.verdict.assessment import Assessment, assess_each
from ..application.text import tr
from ..layers.network import LayerNetwork
from ..layers.source import Source, stream_rows
from .call import Call

if TYPE_CHECKING:
    from ...rating_core.flow_record.record import Record
    from ...rating_core.reports.folder import ReportFolder


def records_in(layers: LayerNetwork, source: Source | None, call: Call) -> dict[str, Record]:
    """The corrected records of a readings layer. A faulty one is only left out."""
    if source is None:
        return {}
    options = layers.network.options
    tables = (
        rows.table for rows in call.pulsing(stream_rows(source.shown, READINGS, options, PART_ROWS))
    )
    try:
        correction = correct_readings(
            layers.network, parse_readings(tables, options), ConversionOptions()
        )
    except InputError as error:
        call.warn([tr("The readings were left out of the reports. {}").format(error)])
        return {}
    call.warn([*correction.remarks, *correction.failures])
    return correction.records


def write_index(call: Call, reports: ReportFolder, last: Assessment) -> Path:
    """A run for one station leaves the network's index alone, and gives that station's report."""
    if call.text("STATION_ID"):
        return reports.file_of(last)
    shown, entries = call.layers.shown, call.layers.network.entries
    others = [entry for entry in entries if shown is not None and entry.row not in shown]
    for assessment in call.pulsing(assess_each(others, last.as_of, last.thresholds)):
        reports.mention(assessment)
    return reports.write_index(last.as_of, call.layers.network.problems)
