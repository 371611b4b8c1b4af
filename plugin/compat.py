"""Every branch on the version of QGIS, Qt or matplotlib."""

from __future__ import annotations

import datetime as dt
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from qgis.core import Qgis, QgsField, QgsPalLayerSettings
from qgis.PyQt.QtCore import QMetaType, QVariant

_VERSION = Qgis.QGIS_VERSION_INT

if _VERSION >= 33800:
    _TYPES = QMetaType.Type
    _FIELD_TYPES = {str: _TYPES.QString, dt.date: _TYPES.QDate, dt.datetime: _TYPES.QDateTime}
else:
    _TYPES = QVariant
    _FIELD_TYPES = {str: _TYPES.String, dt.date: _TYPES.Date, dt.datetime: _TYPES.DateTime}
_FIELD_TYPES.update({float: _TYPES.Double, int: _TYPES.Int, bool: _TYPES.Bool})


def new_field(name: str, kind: type) -> QgsField:
    """Make a field that holds values of a Python type."""
    return QgsField(name, _FIELD_TYPES[kind])


def kind_of(field: QgsField) -> type | None:
    """Give the Python type that a field holds; None for lists, blobs and the like."""
    if field.isNumeric():
        return float if field.type() == _FIELD_TYPES[float] else int
    return next((kind for kind, code in _FIELD_TYPES.items() if field.type() == code), None)


def label_placement(name: str) -> Any:
    """Give the label placement of this name, from wherever this QGIS keeps it."""
    return getattr(Qgis.LabelPlacement if _VERSION >= 32600 else QgsPalLayerSettings, name)


def matplotlib_qt() -> Any:
    """Import the module that holds FigureCanvasQTAgg and NavigationToolbar2QT."""
    name = "matplotlib.backends.backend_qtagg"
    return import_module(name if find_spec(name) else "matplotlib.backends.backend_qt5agg")


def set_container_kind(container: Any, is_tab: bool) -> None:
    """Make a container of an attribute form a tab, or else a group box."""
    if _VERSION >= 33200:
        kinds = Qgis.AttributeEditorContainerType
        container.setType(kinds.Tab if is_tab else kinds.GroupBox)
    else:
        container.setIsGroupBox(not is_tab)


def set_label_font(label: Any, text_format: Any) -> None:
    """Set the font of a label in a print layout."""
    if _VERSION >= 32400:
        label.setTextFormat(text_format)
    else:
        label.setFont(text_format.toQFont())


def stop_following_project(legend: Any) -> None:
    """Let a print layout's legend keep layers of its own choosing."""
    if hasattr(legend, "setSyncMode"):  # QGIS 4
        legend.setSyncMode(Qgis.LegendSyncMode.Manual)
    else:
        legend.setAutoUpdateModel(False)
