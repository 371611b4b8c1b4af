"""Say how to install a Python package that this QGIS lacks."""

from __future__ import annotations

import shlex
import sys
from importlib.util import find_spec
from pathlib import Path

from qgis.PyQt.QtCore import QCoreApplication

from .text import tr

PACKAGES = ("numpy",)
# Each of these stops only what needs it.
OTHER_PACKAGES = ("matplotlib", "jinja2", "pandas", "charset_normalizer")


def missing_packages_message(*also: str) -> str:
    """Empty when all are there."""
    missing = [name for name in (*PACKAGES, *also) if find_spec(name) is None]
    if not missing:
        return ""
    if sys.platform == "win32":
        place, command = tr("the OSGeo4W Shell"), f"python -m pip install {' '.join(missing)}"
    elif sys.platform == "darwin":
        # Bundles differ in name, and the newer have no bin folder (QGIS issue 64195).
        folder = Path(QCoreApplication.applicationDirPath())
        python = folder / "bin" / "python3" if (folder / "bin").is_dir() else folder / "python"
        place = tr("a terminal")
        command = f"{shlex.quote(str(python))} -m pip install --user {' '.join(missing)}"
    else:
        place = tr("a terminal")
        command = "sudo apt-get install " + " ".join(
            f"python3-{name}".replace("_", "-") for name in missing
        )
    text = tr("Weir Rating needs the Python packages {}. In {}, run: {} and then restart QGIS.")
    return text.format(", ".join(missing), place, command)
