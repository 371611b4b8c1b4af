"""Remember which files of a folder we wrote, so that no other is ever replaced.

A file that has been changed since, as a certificate is by signing it, is the user's.
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..model.errors import InputError
from ..readers.files.text import checksum_of
from .guard import require_replaceable
from .writing import write_text

_LIST = ".weir_rating_written"  # JSON: each file's checksum, by its name


def _listed(folder: Path) -> dict[str, str]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder / _LIST).read_bytes()))
    return {}


def is_as_written(path: Path) -> bool:
    """Tell whether a file is one that we wrote, and is unchanged since."""
    known = _listed(path.parent).get(path.name)
    return known is not None and known == checksum_of(path)


def place_for(path: Path) -> Path:
    """Give the path to write to: this one, or one beside it if the file there is the user's.

    Raises `InputError` if the file is an input, or is open in the project.
    """
    require_replaceable(path)
    marks = (f".weir_rating{f'_{n}' if n > 1 else ''}" if n else "" for n in count())
    places = (path.with_name(f"{path.stem}{mark}{path.suffix}") for mark in marks)
    return next(place for place in places if not place.exists() or is_as_written(place))


def note_written(paths: Iterable[Path]) -> None:
    """Note these files, all of one folder, as ours. If that fails they count as the user's."""
    paths = list(paths)
    if paths:
        known = {**_listed(paths[0].parent), **{path.name: checksum_of(path) for path in paths}}
        with suppress(InputError):
            write_text(paths[0].with_name(_LIST), json.dumps(known))
