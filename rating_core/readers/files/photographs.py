"""Read when and where a photograph was taken, and make a small copy of it for a page."""

from __future__ import annotations

import datetime as dt
import io
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...model.errors import ErrorKind, InputError
from .table import Table, table_of

# The numbers of EXIF's tags (CIPA DC-008).
_EXIF, _GPS, _TAKEN = 0x8769, 0x8825, 0x9003
_LATITUDE, _LONGITUDE = 2, 4  # The tag before each gives its hemisphere.


def describe_photograph(path: Path, *_: object) -> Iterator[Table]:
    """Give a table of one row, with what a photograph's camera noted of its time and place."""
    from PIL import Image  # It comes with matplotlib, which is optional.

    try:
        with Image.open(path) as picture:
            tags = picture.getexif()
            taken, place = tags.get_ifd(_EXIF).get(_TAKEN), tags.get_ifd(_GPS)
    except (OSError, Image.DecompressionBombError) as error:
        text = "It cannot be opened as a picture. Save it again, as JPEG or PNG."
        raise InputError(text, ErrorKind.UNREADABLE) from error
    day = None
    with suppress(ValueError):  # A camera whose clock was never set writes zeros.
        day = dt.datetime.strptime(str(taken)[:10], "%Y:%m:%d").date()
    cells = {"longitude": _degrees(place, _LONGITUDE), "latitude": _degrees(place, _LATITUDE)}
    cells = {"path": path.name, "date": day, **cells}
    yield table_of(path.name, {name: [cell] for name, cell in cells.items()})


def _degrees(place: Any, tag: int) -> Any:
    parts = place.get(tag)
    if not isinstance(parts, tuple):
        return None
    size = sum(float(part) / 60**power for power, part in enumerate(parts))
    return -size if place.get(tag - 1) in ("S", "W") else size


def thumbnail(path: Path, size: int) -> tuple[bytes, int, int] | None:
    """Give a picture as upright JPEG of at most ``size`` pixels, with its width and its height.

    Gives None if the file is missing, or is no picture.
    """
    from PIL import Image, ImageOps

    with suppress(OSError, Image.DecompressionBombError), Image.open(path) as picture:
        picture.thumbnail((size, size))
        small, stream = ImageOps.exif_transpose(picture).convert("RGB"), io.BytesIO()
        small.save(stream, "JPEG")
        return stream.getvalue(), small.width, small.height
    return None
