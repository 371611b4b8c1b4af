"""A network's tables are read whole and as they are now, whatever their layers show."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from qgis.core import QgsFields, QgsProcessingFeatureSource, QgsVectorLayer

from ...rating_core.files.geopackage import is_in_journal
from ...rating_core.files.swap import finish_swaps
from ...rating_core.problems.errors import ErrorKind, InputError
from ..application.text import tr
from .location import Location, file_of, is_filtered
from .source import Source

# Their layers do not notice a column or a file that someone else has changed.
_FORGETFUL = ("ogr", "postgres", "spatialite")


def whole_sources(layers: Mapping[str, QgsVectorLayer], afresh: bool = True) -> dict[str, Source]:
    finish_writes(layers.values())
    return {name: whole_source(layer, afresh=afresh) for name, layer in layers.items()}


def finish_writes(layers: Iterable[QgsVectorLayer]) -> None:
    """Those that a crash cut short between one file and the next."""
    files = [(layer, file.resolve()) for layer in layers if (file := file_of(layer))]
    for folder in {file.parent for _, file in files}:
        if finish_swaps(folder, is_in_journal):
            for layer in (layer for layer, file in files if file.parent == folder):
                layer.reload()


def whole_source(
    layer: QgsVectorLayer, part: QgsProcessingFeatureSource | None = None, afresh: bool = True
) -> Source:
    """On the layer's own thread. ``afresh`` opens the table again, as is due before a write."""
    has_filter = is_filtered(layer)
    if has_filter and layer.isModified():
        text = tr("{} has both a filter and unsaved edits. Save the edits, or discard them.")
        raise InputError(text.format(layer.name()))
    is_stale = afresh and layer.providerType() in _FORGETFUL and not layer.isModified()
    whole = Source.of(layer, twin=_twin_of(layer) if has_filter or is_stale else None)
    return replace(whole, part=Source.of(layer, part)) if has_filter or part is not None else whole


def _twin_of(layer: QgsVectorLayer) -> QgsVectorLayer:
    """With the layer's joins and virtual fields, and without its filter."""
    if layer.providerType() == "memory":
        twin = layer.clone()
        twin.setSubsetString("")
        return twin
    twin, fields = Location.of(layer).open(), layer.fields()
    if not twin.isValid():
        text = tr("{} cannot be opened any more. Check that its file or its server is there.")
        raise InputError(text.format(layer.name()), ErrorKind.UNREADABLE)
    for join in layer.vectorJoins():
        twin.addJoin(join)
    for index in range(fields.count()):
        if fields.fieldOrigin(index) == QgsFields.FieldOrigin.OriginExpression:
            twin.addExpressionField(layer.expressionField(index), fields[index])
    return twin
