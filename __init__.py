"""What QGIS loads."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin.main import WeirRatingPlugin

    return WeirRatingPlugin(iface)
