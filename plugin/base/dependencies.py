"""Say how to install a Python package that this QGIS lacks."""

from __future__ import annotations

import sys
from importlib.util import find_spec

from .text import tr

PACKAGES = ("numpy", "pandas", "shapely", "matplotlib", "jinja2")


def missing_packages_message() -> str:
    """Empty when all are there."""
    missing = [name for name in PACKAGES if find_spec(name) is None]
    if not missing:
        return ""
    if sys.platform == "win32":
        place, command = tr("the OSGeo4W Shell"), f"python -m pip install {' '.join(missing)}"
    elif sys.platform == "darwin":
        place = tr("a terminal")
        command = f"/Applications/QGIS.app/Contents/MacOS/bin/pip3 install {' '.join(missing)}"
    else:
        place = tr("a terminal")
        command = "sudo apt-get install " + " ".join(f"python3-{name}" for name in missing)
    text = tr("Weir Rating needs the Python packages {}. In {}, run: {} and then restart QGIS.")
    return text.format(", ".join(missing), place, command)
