"""The plugin's own files: its icon and its manual."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon

ROOT = Path(__file__).parents[2]


def icon() -> QIcon:
    return QIcon(str(ROOT / "plugin" / "icon.svg"))


def help_url(page: str = "index") -> QUrl:
    """The ZIP holds the manual as HTML; a checkout has only its Markdown."""
    built = ROOT / "help" / f"{page}.html"
    return QUrl.fromLocalFile(str(built if built.exists() else built.with_suffix(".md")))


def open_help(page: str = "index") -> None:
    QDesktopServices.openUrl(help_url(page))


def open_file(path: Path | str) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
