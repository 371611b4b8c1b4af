"""A network read from layers, which remembers the features that its rows came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Callable

from ...rating_core.stations.model import Network
from ...rating_core.stations.network import build_network
from ...rating_core.tables.options import ReadOptions
from ...rating_core.tables.schema import RATING_TABLES
from .source import Rows, Source, read_rows


@dataclass(frozen=True)
class LayerNetwork:
    network: Network
    rows: Mapping[str, Rows]  # by table name


def read_layer_network(
    sources: Mapping[str, Source], options: ReadOptions, progress: Callable[[float], None]
) -> LayerNetwork:
    rows = {
        spec.name: read_rows(sources[spec.name], spec, options, lambda: progress(0))
        for spec in RATING_TABLES
        if spec.name in sources
    }
    tables = {name: part.table for name, part in rows.items()}
    return LayerNetwork(build_network(tables, options, progress), rows)
