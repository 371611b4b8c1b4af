"""Where a project keeps its network. With none there, nothing need be loaded to read it."""

from __future__ import annotations

from qgis.core import QgsProject

_SCOPE, _KEY = "weir_rating", "network"


def read_entry(project: QgsProject) -> str:
    return project.readEntry(_SCOPE, _KEY, "")[0]


def write_entry(project: QgsProject, text: str) -> None:
    project.writeEntry(_SCOPE, _KEY, text)
