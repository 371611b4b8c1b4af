"""What the plugin needs before the core loads: text, help, package checks, the project's entry."""

from __future__ import annotations

import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QCoreApplication, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon

from ..rating_core.model.errors import TOO_LITTLE_MEMORY, ErrorKind, InputError

TITLE = "Weir Rating"
ROOT = Path(__file__).parents[1]
PACKAGES = ("numpy",)
# The lack of one of these stops only what needs it.
_OPTIONAL_PACKAGES = ("matplotlib", "jinja2", "pandas", "charset_normalizer", "shapely")
_SCOPE, _KEY = "weir_rating", "network"  # of the entry in the project


def tr(text: str) -> str:
    """Translate a text that users see."""
    return QCoreApplication.translate("WeirRating", text)


def icon() -> QIcon:
    """Give the plugin's icon."""
    return QIcon(str(ROOT / "plugin" / "icon.svg"))


def help_url(page: str = "index") -> QUrl:
    """Give the address of a page of the manual.

    The ZIP holds the manual as HTML; a checkout has only its Markdown.
    """
    built = ROOT / "help" / f"{page}.html"
    return QUrl.fromLocalFile(str(built if built.exists() else built.with_suffix(".md")))


def open_help(page: str = "index") -> None:
    """Open a page of the manual."""
    QDesktopServices.openUrl(help_url(page))


def open_file(path: Path | str) -> None:
    """Open a file or a folder in the desktop's program for it."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


def missing_packages_message(*also: str) -> str:
    """Say how to install whichever of `PACKAGES` and ``also`` are missing; empty if none is."""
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
    elif "FLATPAK_ID" in os.environ:
        place, application = tr("a terminal"), shlex.quote(os.environ["FLATPAK_ID"])
        command = (
            f"flatpak run --devel --command=pip3 {application} install --user {' '.join(missing)}"
        )
    else:
        place = tr("a terminal")
        command = "sudo apt-get install " + " ".join(
            f"python3-{name}".replace("_", "-") for name in missing
        )
    text = tr("Weir Rating needs the Python packages {}. In {}, run: {} and then restart QGIS.")
    return text.format(", ".join(missing), place, command)


@contextmanager
def refusing_plainly() -> Iterator[None]:
    """Turn a lack of memory, a missing optional package or an `OSError` into an `InputError`.

    These are not bugs in the plugin, so they get a plain message in place of a traceback.
    """
    try:
        yield
    except MemoryError:
        raise InputError(tr(TOO_LITTLE_MEMORY), ErrorKind.UNAVAILABLE) from None
    except ModuleNotFoundError as error:
        package = (error.name or "").partition(".")[0]
        if package not in _OPTIONAL_PACKAGES:
            raise
        raise InputError(
            missing_packages_message(package) or str(error), ErrorKind.UNAVAILABLE
        ) from None
    except OSError as error:
        from ..rating_core.outputs.writing import cannot_write  # QGIS's start need not load it.

        raise cannot_write(error.filename or tr("the output"), error) from None


def error_text(error: InputError) -> str:
    """Word an error for the screen."""
    from ..rating_core.model.labels import on_screen  # QGIS's start need not load the schema.

    return on_screen(error)


def read_entry(project: QgsProject) -> str:
    """Give the text that the project keeps about its network; empty if it has none."""
    return project.readEntry(_SCOPE, _KEY, "")[0]


def write_entry(project: QgsProject, text: str) -> None:
    """Keep the text about the network in the project."""
    project.writeEntry(_SCOPE, _KEY, text)


def date_order_labels() -> list[str]:
    """Give the labels of `DATE_ORDER_CHOICES`, in the same order."""
    return [
        tr("As the dates show"),
        tr("Day, month, year"),
        tr("Month, day, year"),
        tr("Year, month, day"),
    ]


def decimal_labels() -> list[str]:
    """Give the labels of `DECIMAL_CHOICES`, in the same order."""
    return [tr("As the numbers show"), tr("Point"), tr("Comma")]
