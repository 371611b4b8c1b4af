"""Build the ZIP as the manual tells those with no make: in QGIS's console, with no markdown."""

import os
import re
import shutil
import sys
from pathlib import Path

from qgis.PyQt.QtWidgets import QApplication


def run(desktop):
    root, download = Path(os.environ["SCENARIOS"]).parents[1], desktop.home / "a download"
    shutil.copytree(root, download, ignore=shutil.ignore_patterns(".*", "build", "dist", "tests"))
    (line,) = re.findall(r"import runpy.*", (root / "help/install.md").read_text(encoding="utf-8"))
    sys.modules["markdown"] = None
    desktop.iface.actionShowPythonDialog().trigger()
    yield desktop.quiet()
    shell = next(w for w in QApplication.allWidgets() if type(w).__name__ == "ShellScintilla")
    script = download / "scripts" / "build_zip.py"
    QApplication.clipboard().setText(re.sub(r'r"[^"]*"', lambda _: f'r"{script}"', line))
    yield from desktop.press(shell)
    yield from desktop.xdotool("key", "ctrl+v")
    yield from desktop.xdotool("key", "Return")
    yield (download / "dist" / "weir_rating.zip").exists
    yield desktop.quiet()
    desktop.record["zip"] = str(download / "dist" / "weir_rating.zip")
    desktop.shoot("console")
