"""Bring a network's file up to the present format while its layers are open."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from qgis.core import QgsVectorLayer

from ..application.threads import call_for
from .geopackage import needs_upgrade, upgrade_network_file
from .live import layers_on, refresh, require_writable
from .location import file_of
from .network_file import is_network_file


def migrate_files_of(layers: Sequence[QgsVectorLayer]) -> None:
    """Before a write to these layers, from any thread."""
    files = {layer.id(): call_for(layer, partial(file_of, layer)) for layer in layers}
    for path in filter(None, set(files.values())):
        if not is_network_file(path) or not needs_upgrade(path):
            continue
        own = [layer for layer in layers if files[layer.id()] == path]
        own += call_for(own[0], partial(layers_on, own[0], whole_store=True))
        for layer in own:
            require_writable(layer)
        upgrade_network_file(path)
        for layer in own:
            call_for(layer, partial(refresh, layer))
