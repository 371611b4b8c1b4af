"""Bring a network's file up to the present format while its layers are open."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from qgis.core import QgsProject, QgsVectorLayer

from ..base.threads import call_for, is_main_thread
from .geopackage import needs_upgrade, upgrade_network_file
from .network_file import is_network_file
from .source import file_of
from .writer import require_writable


def migrate_files_of(layers: Sequence[QgsVectorLayer]) -> None:
    """Before a write to these layers, from any thread."""
    files = {layer.id(): call_for(layer, partial(file_of, layer)) for layer in layers}
    for path in filter(None, set(files.values())):
        if not is_network_file(path) or not needs_upgrade(path):
            continue
        own = [layer for layer in layers if files[layer.id()] == path]
        # A script may run with the main thread waiting, but then its layers are in no project.
        own += call_for(own[0], partial(_project_layers_in, path))
        for layer in own:
            require_writable(layer)
        upgrade_network_file(path)
        for layer in own:
            call_for(layer, partial(_see_new_fields, layer))


def _project_layers_in(path: Path) -> list[QgsVectorLayer]:
    layers = QgsProject.instance().mapLayers().values() if is_main_thread() else ()
    return [each for each in layers if isinstance(each, QgsVectorLayer) and file_of(each) == path]


def _see_new_fields(layer: QgsVectorLayer) -> None:
    layer.reload()
    layer.updateFields()
