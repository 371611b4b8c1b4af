"""Check that the layers open on a table may be written to, and refresh them after a write."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import partial
from typing import Callable

from qgis.core import (
    QgsDataProvider,
    QgsProject,
    QgsVectorDataProvider,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt import sip

from ....rating_core.model.errors import ErrorKind, InputError
from ...application import tr
from ...threads import call_for, is_main_thread
from .location import Location, file_of

# GDAL saves these by rewriting the workbook without its formulas or formatting.
_WORKBOOKS = (".xlsx", ".xls", ".ods")


# The layers that runs were given. One that Processing opened from a path may outlast its run.
_OPENED: list[QgsVectorLayer] = []


def note_opened(layer: QgsVectorLayer) -> None:
    """Note a run's layer, so that a later run can make it let go of its file."""
    _OPENED[:] = [each for each in _OPENED if not sip.isdeleted(each) and each is not layer]
    if not sip.ispyowned(layer):  # A script's own layer must end when the script lets go of it.
        _OPENED.append(layer)


def require_present(layer: QgsVectorLayer) -> None:
    """Raise `InputError` if the layer has been removed."""
    if sip.isdeleted(layer):
        raise InputError(
            tr("A layer has been removed from the project. Nothing was written."),
            ErrorKind.CHANGED_MEANWHILE,
        )


def require_writable(layer: QgsVectorLayer) -> None:
    """Raise `InputError` unless the layer may be written to now. Call it from any thread."""
    require_present(layer)
    call_for(layer, partial(_require_writable, layer))


def _require_writable(layer: QgsVectorLayer) -> None:
    require_present(layer)
    file, provider = file_of(layer), layer.dataProvider()
    can_change = provider.capabilities() & QgsVectorDataProvider.Capability.ChangeAttributeValues
    # The mode is read too, because root may write even to a file that is marked read-only.
    is_protected = file is not None and not (
        os.access(file, os.W_OK) and file.stat().st_mode & 0o222
    )
    if any(each.isModified() for each in layers_on(layer)):
        reason = tr("it has unsaved edits. Save or discard them")
    elif any(map(_is_in_transaction, layers_on(layer, whole_store=True))):
        reason = tr("its database is being edited. Save any unsaved edits and stop editing")
    elif file is not None and file.suffix.lower() in _WORKBOOKS:
        reason = tr("saving would strip the workbook's formulas. Export it to a GeoPackage")
    elif is_protected or layer.readOnly() or not can_change:
        reason = tr("it is read-only. Make it writable, or export it to a GeoPackage")
    else:
        return
    raise InputError(
        tr("Nothing was written to {}: {}, then try again.").format(layer.name(), reason),
        ErrorKind.CANNOT_WRITE,
    )


def _is_in_transaction(layer: QgsVectorLayer) -> bool:
    """Tell whether the layer is being edited under a transaction group.

    Such editing holds the database, and ending it saves every layer.
    """
    return layer.isEditable() and layer.dataProvider().transaction() is not None


def layers_on(layer: QgsVectorLayer, whole_store: bool = False) -> list[QgsVectorLayer]:
    """List the layer, and the project's others on its table or on any table of its store.

    Call it on the layer's thread.
    """
    own = Location.of(layer)
    # A script may run with the main thread waiting, but then its layers are in no project.
    others = QgsProject.instance().mapLayers().values() if is_main_thread() else ()
    found = [layer]
    if own.kind == "provider":
        return found
    for other in others:
        if other is not layer and isinstance(other, QgsVectorLayer) and other.isValid():
            place = Location.of(other)
            is_same_table = own.kind == "file" or place.table == own.table
            if place.store == own.store and (whole_store or is_same_table):
                found.append(other)
    return found


def refresh(layer: QgsVectorLayer, new_fields: Iterable[str] = ()) -> None:
    """Reload and repaint every layer on this one's table. Call it on the layer's thread.

    Editing is neither started nor stopped, for that may reach other layers.
    """
    if sip.isdeleted(layer):
        return
    for each in layers_on(layer):
        each.reload()
        each.updateFields()
        if any(each.fields().lookupField(name) < 0 for name in new_fields):
            _point_at(each, each.source(), each.providerType())
        each.updateExtents()
        each.triggerRepaint()


def release_file(layer: QgsVectorLayer) -> Callable[[], None]:
    """Close the layer's file, so that Windows may replace it, and give a function to reopen it.

    Call it on the layer's thread.
    """
    left = [
        each
        for each in _OPENED
        if not sip.isdeleted(each)
        and each.thread() == layer.thread()
        and file_of(each) == file_of(layer)
    ]
    held = [(each, Location.of(each)) for each in dict.fromkeys([*layers_on(layer), *left])]
    for each, _ in held:
        each.reload()  # This closes the copies that its readers keep.
        shape = QgsWkbTypes.displayString(each.wkbType()) if each.isSpatial() else "None"
        _point_at(each, shape, "memory")

    def reopen() -> None:
        for each, location in held:
            if not sip.isdeleted(each):
                _point_at(each, location.address, location.provider)
                each.setProviderEncoding(location.encoding)

    return reopen


def _point_at(layer: QgsVectorLayer, address: str, provider: str) -> None:
    crs = layer.crs()
    layer.setDataSource(address, layer.name(), provider, QgsDataProvider.ProviderOptions())
    layer.setCrs(crs)
