"""Write the network's PDF, with the plugin's own worklist, in the background."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import Callable

from ....rating_core.outputs.reports.folder import network_page, network_row
from ....rating_core.verdict.assessment import assess_each
from ....rating_core.verdict.status import Thresholds
from ...application import tr
from ...storage.layers.layer_network import LayerNetwork
from .network_map import NetworkMap
from .pages import Sheet, write_pdf


def write_network_pdf(
    layers: LayerNetwork,
    thresholds: Thresholds,
    front: NetworkMap | Sequence[Sheet],
    path: Path,
    progress: Callable[[float], None],
) -> Path:
    """Assess the chosen stations and write their worklist, and give the PDF's path.

    ``front`` comes first: the plugin's own map, or the pages of the user's layout.
    """
    rows, outcomes, entries = [], {}, layers.chosen
    for assessment in assess_each(entries, None, thresholds):
        rows.append(network_row(assessment))
        outcomes[assessment.entry.row] = assessment.station_id, assessment.outcome
        progress(80 * len(rows) / len(entries))
    picture, sheets = (
        (front.drawn(outcomes), ()) if isinstance(front, NetworkMap) else (None, front)
    )
    page = network_page(rows, dt.date.today(), layers.network.problems, paper=True, picture=picture)
    return write_pdf(
        page, path, tr("Stations by urgency"), sheets, lambda done: progress(80 + done / 5)
    )
