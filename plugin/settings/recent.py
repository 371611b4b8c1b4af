"""The networks that this user has opened lately."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsSettings

_KEY = "weir_rating/recent_networks"
_MOST = 5


def _stored() -> list[str]:
    return QgsSettings().value(_KEY, [], type=list) or []


def recent_networks() -> list[Path]:
    """The latest first, and only those that are still there."""
    return [Path(name) for name in _stored() if Path(name).is_file()]


def remember_network(path: Path) -> None:
    settings = QgsSettings()
    settings.setValue(_KEY, list(dict.fromkeys([str(path.resolve()), *_stored()]))[:_MOST])
    settings.sync()
