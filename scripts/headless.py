"""Start QGIS without a screen, with this checkout loaded as the plugin weir_rating."""

from __future__ import annotations

import importlib.util
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]


def import_checkout() -> Any:
    """The checkout's folder may have any name, and QGIS knows the plugin as weir_rating."""
    if "weir_rating" not in sys.modules:
        spec = importlib.util.spec_from_file_location("weir_rating", ROOT / "__init__.py")
        if spec is None or spec.loader is None:
            raise ImportError(f"There is no plugin in {ROOT}")
        sys.modules["weir_rating"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["weir_rating"])
    return sys.modules["weir_rating"]


@contextmanager
def running_qgis() -> Iterator[Any]:
    """Yields QGIS's processing module."""
    with tempfile.TemporaryDirectory() as profile:
        os.environ.update(
            QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=profile, XDG_RUNTIME_DIR=profile
        )
        from qgis.core import QgsApplication, QgsProject

        application = QgsApplication([], True)
        application.initQgis()
        sys.path.append(f"{application.pkgDataPath()}/python/plugins")
        plugin = import_checkout().classFactory(None)
        plugin.initProcessing()
        try:
            yield importlib.import_module("processing")
        finally:
            QgsProject.instance().clear()
            plugin.unload()
            application.exitQgis()
