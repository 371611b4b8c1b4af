"""Keep an output from replacing an input, an open layer or a page that is not ours."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from ..model.errors import ErrorKind, InputError
from ..readers.files.text import first_bytes

# Files of one name that make one table between them.
_SIDECAR_GROUPS = (
    (".shp", ".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx"),
    (".csv", ".csvt"),
    (".tab", ".dat", ".map", ".id", ".ind"),
    (".mif", ".mid"),
    (".gml", ".xsd", ".gfs"),
)
PAGE_MARK = '<meta name="weir-rating-inputs"'  # in every report
_INPUT = "{} holds the input, which the output would replace. Choose another name or folder."
_OPEN = "{} is open in the project. Remove its layer, or choose another name or folder."
# Why each file is protected, by each thing that identifies it.
_PROTECTED: ContextVar[dict[object, str]] = ContextVar("protected")


def family_of(path: Path) -> list[Path]:
    """List the file, and those of its sidecar files that exist."""
    suffixes = next((family for family in _SIDECAR_GROUPS if path.suffix.lower() in family), ())
    sidecars = (path.with_suffix(form) for end in suffixes for form in (end, end.upper()))
    found = {_identities(file)[-1]: file for file in sidecars if file.is_file()}
    return [path, *(file for key, file in found.items() if key != _identities(path)[-1])]


def _identities(path: Path) -> list[object]:
    """List a file's true path, and its inode, which a link or a name in another case shares."""
    found: list[object] = [path.resolve()]
    with suppress(OSError):
        status = path.stat()
        if status.st_ino:
            found.append((status.st_dev, status.st_ino))
    return found


@contextmanager
def protecting(inputs: Iterable[Path | None], open_files: Iterable[Path] = ()) -> Iterator[None]:
    """Protect these files, and their sidecars, from being replaced inside the block."""
    reasons = dict(_PROTECTED.get({}))
    for files, text in ((open_files, _OPEN), (inputs, _INPUT)):
        for member in (member for file in files if file for member in family_of(file)):
            reasons.update(dict.fromkeys(_identities(member), text.format(member)))
    token = _PROTECTED.set(reasons)
    try:
        yield
    finally:
        _PROTECTED.reset(token)


def require_replaceable(path: Path) -> None:
    """Raise `InputError` if the file, or a sidecar of it, is protected."""
    reasons = _PROTECTED.get({})
    for identity in (each for member in family_of(path) for each in _identities(member)):
        if identity in reasons:
            raise InputError(reasons[identity], ErrorKind.PROTECTED)


def _is_free_for(path: Path, *marks: str) -> bool:
    """Tell whether the file is missing, is empty, or has one of our ``marks`` near its start."""
    if not path.is_file():
        return True
    start = first_bytes(path)
    return not start or any(mark.encode() in start for mark in marks)


def require_ours(path: Path, *marks: str) -> None:
    """Raise `InputError` if the file is protected, or has content with none of our ``marks``.

    This is for a name that we choose, and the user has not.
    """
    require_replaceable(path)
    if not _is_free_for(path, *marks):
        raise InputError(
            f"{path} is not a result of Weir Rating's, and would be replaced. "
            "Move it, or choose another folder.",
            ErrorKind.PROTECTED,
        )


def place_for_page(path: Path, *marks: str) -> Path:
    """Give the path to write a page to: this one, or another if a file of the user's has it."""
    return path if _is_free_for(path, *marks) else path.with_suffix(f".weir_rating{path.suffix}")
