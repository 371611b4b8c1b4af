"""The network's PDF where the project has no layout for it. It is written in the background."""

from __future__ import annotations

import datetime as dt
from pathlib import Path
from typing import Callable

from ...rating_core.reports import network_page, network_row
from ...rating_core.verdict import Thresholds, assess_each
from ..application.text import tr
from ..layers.network import LayerNetwork
from .network_map import NetworkMap
from .pages import write_pdf


def write_network_pdf(
    layers: LayerNetwork,
    thresholds: Thresholds,
    picture: NetworkMap,
    path: Path,
    progress: Callable[[float], None],
) -> Path:
    rows, outcomes, entries = [], {}, layers.chosen
    for assessment in assess_each(entries, None, thresholds):
        rows.append(network_row(assessment))
        outcomes[assessment.entry.row] = assessment.station_id, assessment.outcome
        progress(90 * len(rows) / len(entries))
    problems, today = layers.network.problems, dt.date.today()
    page = network_page(rows, today, problems, paper=True, picture=picture.drawn(outcomes))
    return write_pdf(page, path, tr("Stations by urgency"))
