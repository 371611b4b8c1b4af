"""Open a text file in whatever encoding it was saved."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ..problems.errors import ErrorKind, InputError, quoted
from ..problems.limits import MAX_TABLE_BYTES

_SAMPLE_BYTES = 2**24
_NOT_ASCII = bytes(range(128, 256))
# What each kind of file that holds no table starts with, and what to do about it.
_NO_TABLES = {
    r"(?is).*(<html|<!doctype html|<body)|<p>": (
        "is a saved web page, probably an error page, and holds no data. Download it again."
    ),
    r"<[?\w]": "is XML, of a kind that is not read. Export it from its program as CSV.",
    r'\{\s*"|\[\s*[{\[]': "is JSON, and no table. Download it as CSV, or import it as a map.",
    "%PDF": "is a PDF. Copy its table into a spreadsheet, and save that as CSV.",
    r"\*?\d{6}[-+]\w{8,16} \d\d\.": (
        "is a Leica instrument's own GSI file. Export its points as CSV or LandXML."
    ),
    r"(?s).*\x00": "is not a text file. Save it as CSV or xlsx.",
}


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: str

    @contextmanager
    def open(self) -> Iterator[IO[str]]:
        try:
            with self.path.open(encoding=self.encoding, newline="") as stream:
                yield stream
        except UnicodeError:
            raise _not_text(self.path, self.encoding) from None

    def head(self) -> str:
        with self.open() as stream:
            return stream.read(2**16)


def first_bytes(path: Path, size: int = 4096) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(size)
    except OSError as error:
        raise InputError(
            f"Cannot open {path}: {error.strerror}. Check the path.", ErrorKind.UNREADABLE
        ) from error


def check_size(path: Path) -> None:
    if path.stat().st_size > MAX_TABLE_BYTES:
        raise InputError(
            f"{path.name} is over {MAX_TABLE_BYTES >> 20} MB. Split it.", ErrorKind.TOO_LARGE
        )


def text_file(path: Path, encoding: str = "") -> TextFile:
    """Find whether the file is Unicode, or else in ``encoding``, by default Windows Western."""
    from charset_normalizer import from_bytes  # A network in a GeoPackage need not load it.

    sample = first_bytes(path, _SAMPLE_BYTES)
    if len(sample) == _SAMPLE_BYTES:
        sample = sample.rstrip(_NOT_ASCII)  # It may end in half of a letter.
    allowed = ["utf_8", "utf_16", "utf_16_le", encoding or "cp1252"]
    found = from_bytes(
        sample, cp_isolation=allowed, threshold=1.0, preemptive_behaviour=False
    ).best()
    if found is None:
        refuse_what_is_no_table(path.name, sample[:2000].decode("latin-1"))
        raise _not_text(path, encoding or "UTF-8 or cp1252")
    return TextFile(path, "utf-8-sig" if found.encoding == "utf_8" else found.encoding)


def _not_text(path: Path, encoding: str) -> InputError:
    return InputError(
        f"{path.name} is not text in {quoted(encoding)}. "
        "Set the encoding option, as to cp1252, or save it as CSV UTF-8.",
        ErrorKind.UNREADABLE,
    )


def refuse_what_is_no_table(name: str, head: str) -> None:
    """Say what a text is, if no format has recognised it and it is no table either."""
    for start, text in _NO_TABLES.items():
        if re.match(start, head.lstrip()[:2000]):
            raise InputError(f"{name} {text}", ErrorKind.UNREADABLE)
