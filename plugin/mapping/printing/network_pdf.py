"""Write the network's report as a PDF, in the background."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import Callable

from ....rating_core.outputs.reports.network import StationLine, network_page
from ....rating_core.verdict.assessment import assess_each
from ...application import tr
from ...storage.layers.layer_network import LayerNetwork
from ...storage.settings import Binding
from .network_map import NetworkMap
from .pages import Sheet, write_pdf


def write_network_pdf(
    layers: LayerNetwork,
    binding: Binding,
    front: NetworkMap | Sequence[Sheet],
    path: Path,
    progress: Callable[[float], None],
) -> Path:
    """Assess the chosen stations and write their report, and give the PDF's path.

    ``front`` comes first: the plugin's own map, or the pages of the user's layout.
    """
    rows, outcomes, entries = [], {}, layers.chosen
    for assessment in assess_each(entries, None, binding.thresholds):
        rows.append(StationLine.of(assessment))
        outcomes[assessment.entry.row] = assessment.station_id, assessment.outcome
        progress(80 * len(rows) / len(entries))
    picture, sheets = (
        (front.drawn(outcomes), ()) if isinstance(front, NetworkMap) else (None, front)
    )
    page = network_page(
        rows,
        dt.date.today(),
        layers.network.problems,
        office=binding.office,
        paper=True,
        picture=picture,
    )
    return write_pdf(page, path, tr("Network report"), sheets, lambda done: progress(80 + done / 5))
