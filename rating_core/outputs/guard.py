"""The one guard on outputs: none may replace an input, an open layer or a stranger's file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from ..model.errors import ErrorKind, InputError
from ..readers.files.text import first_bytes

# Files of one name that make one table between them.
_FAMILIES = (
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
    """The file, and those of its sidecar files that exist."""
    suffixes = next((family for family in _FAMILIES if path.suffix.lower() in family), ())
    sidecars = (path.with_suffix(form) for end in suffixes for form in (end, end.upper()))
    found = {_identities(file)[-1]: file for file in sidecars if file.is_file()}
    return [path, *(file for key, file in found.items() if key != _identities(path)[-1])]


def _identities(path: Path) -> list[object]:
    """Its true path; and its place on the disk, which a link or another case shares."""
    found: list[object] = [path.resolve()]
    with suppress(OSError):
        status = path.stat()
        found += [(status.st_dev, status.st_ino)] if status.st_ino else []
    return found


@contextmanager
def protecting(inputs: Iterable[Path | None], open_files: Iterable[Path] = ()) -> Iterator[None]:
    """Every file that is written inside the block is first set against these."""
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
    reasons = _PROTECTED.get({})
    for identity in (each for member in family_of(path) for each in _identities(member)):
        if identity in reasons:
            raise InputError(reasons[identity], ErrorKind.PROTECTED)


def is_free_for(path: Path, *marks: str | bytes) -> bool:
    """Whether there is no such file, or its start has one of the marks that ours have."""
    if not path.is_file():
        return True
    start = first_bytes(path)
    return not start or any((m.encode() if isinstance(m, str) else m) in start for m in marks)


def require_ours(path: Path, *marks: str) -> None:
    """For a name that we choose, and the user has not."""
    require_replaceable(path)
    if not is_free_for(path, *marks):
        raise not_ours(path)


def not_ours(path: Path) -> InputError:
    return InputError(
        f"{path} is not a result of Weir Rating's, and would be replaced. "
        "Move it, or choose another folder.",
        ErrorKind.PROTECTED,
    )


def place_for_page(path: Path, *marks: str | bytes) -> Path:
    """A page for people to read steps aside for a file of the user's own."""
    return path if is_free_for(path, *marks) else path.with_suffix(f".weir_rating{path.suffix}")
