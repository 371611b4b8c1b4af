"""Write an algorithm's changes to the network, with the results that follow."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsMapLayerStyle, QgsVectorLayer

from ...rating_core.problems.errors import InputError
from ...rating_core.stations.model import Entry
from ...rating_core.tables.options import ReadOptions
from ..application.text import tr
from ..layers.assessed import Results, has_results
from ..layers.change import Change
from ..layers.inputs import InputWriter
from ..stores.reassessing import with_new_results
from ..styles.stations import set_result_aliases, show_reasons, style_stations
from ..tasks.reporting import report_folder
from .call import Call


def write_back(call: Call, changes: Iterable[Change], label: str = "") -> None:
    """The first change is to the stations, which are styled when they first get a status."""
    changes = list(changes)
    had_status = has_results(call.layers)
    call.commit(changes, label)
    layers = [change.layer for change in changes]
    call.afterwards.append(lambda context: _dress(layers, call.options, had_status))


def _dress(layers: list[QgsVectorLayer], options: ReadOptions, had_status: bool) -> None:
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


def save_edit(call: Call, writer: InputWriter) -> None:
    named, day = [call.text("STATION_ID")], call.date("AS_OF")
    changes = with_new_results(
        call.layers, [writer.change], named, call.thresholds, call.pulse, day
    )
    call.commit(changes, tr("edit"))
