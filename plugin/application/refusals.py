"""The failures that are no fault of ours, and get a plain message in place of a traceback."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ...rating_core.problems.errors import TOO_LITTLE_MEMORY, ErrorKind, InputError
from .dependencies import OTHER_PACKAGES, missing_packages_message
from .text import tr


@contextmanager
def refusing_plainly() -> Iterator[None]:
    """Each of them leaves the block as an `InputError`."""
    try:
        yield
    except MemoryError:
        raise InputError(tr(TOO_LITTLE_MEMORY), ErrorKind.UNAVAILABLE) from None
    except ModuleNotFoundError as error:
        package = (error.name or "").partition(".")[0]
        if package not in OTHER_PACKAGES:
            raise
        raise InputError(
            missing_packages_message(package) or str(error), ErrorKind.UNAVAILABLE
        ) from None
    except OSError as error:
        from ...rating_core.files.writing import cannot_write  # QGIS's start need not load it.

        raise cannot_write(error.filename or tr("the output"), error) from None


def error_text(error: InputError) -> str:
    """Word an error for the screen."""
    from ...rating_core.tables.labels import on_screen  # QGIS's start need not load the schema.

    return on_screen(error)
