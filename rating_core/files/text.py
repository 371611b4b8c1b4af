"""Open a text file in whatever encoding it was saved."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ..problems.errors import InputError, quoted
from ..problems.limits import MAX_TABLE_BYTES

_BLOCK = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: str
    notes: tuple[str, ...] = ()

    def open(self) -> IO[str]:
        return self.path.open(encoding=self.encoding, newline="")

    def head(self, size: int = 2**16) -> str:
        with self.open() as stream:
            return stream.read(size)

    def tail(self, size: int = 2**13) -> list[str]:
        """Its last whole lines."""
        start = max(self.path.stat().st_size - size, 0) // 4 * 4
        with self.path.open("rb") as stream:
            mark = stream.read(min(start, 4))  # It tells the order of a wide encoding's bytes.
            stream.seek(start)
            lines = (mark + stream.read()).decode(self.encoding, "ignore").splitlines()
        return lines[1:]


def first_bytes(path: Path, size: int = 4096) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(size)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from error


def check_size(path: Path) -> None:
    if path.stat().st_size > MAX_TABLE_BYTES:
        raise InputError(f"{path.name} is over {MAX_TABLE_BYTES >> 20} MB. Split it.")


def text_file(path: Path, encoding: str = "", *, by_its_head: bool = False) -> TextFile:
    """Settle the encoding: a byte-order mark, then the user's choice, then UTF-8 or Windows'.

    ``by_its_head`` is for a caller that reads only the first rows.
    """
    start = first_bytes(path)
    if start.startswith(b"%PDF"):
        refuse_what_is_no_table(path.name, "%PDF")
    chosen = next((name for mark, name in _MARKS if start.startswith(mark)), encoding)
    if not chosen and b"\0" in start:
        if start.count(0) < len(start) / 4:
            raise InputError(f"{path.name} is not a text file. Save it as CSV or xlsx.")
        chosen = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if _decodes(path, chosen or "utf-8", by_its_head):
        return TextFile(path, chosen or "utf-8")
    if not chosen and _decodes(path, "cp1252", by_its_head):
        note = (
            f"{path.name} is not UTF-8 and was read as Windows Western (cp1252). "
            "If accented letters look wrong, set the encoding option."
        )
        return TextFile(path, "cp1252", (note,))
    raise InputError(
        f"{path.name} is not text in {chosen or 'UTF-8 or cp1252'}. "
        "Set the encoding option, or save it as CSV UTF-8."
    )


def _decodes(path: Path, encoding: str, is_head_enough: bool) -> bool:
    try:
        with path.open(encoding=encoding) as stream:
            while stream.read(_BLOCK) and not is_head_enough:
                continue
    except LookupError as error:
        text = f"The encoding {quoted(encoding)} is not known. Try utf-8 or cp1252."
        raise InputError(text) from error
    except UnicodeError:
        return False
    return True


def refuse_what_is_no_table(name: str, head: str) -> None:
    """For text that no format has recognised."""
    start = head.lstrip()[:2000]
    is_markup = start.startswith("<")
    if re.search(r"(?i)<html|<!doctype html|<body|^<p>", start):
        text = "is a saved web page, probably an error page, and holds no data. Download it again."
    elif is_markup:
        root = re.search(r"<(?:\w+:)?(\w+)", start)
        kind = f"XML ({root[1]})" if root else "XML"
        text = f"is {kind}, of a kind that is not read. Export it from its program as CSV."
    elif re.match(r'\{\s*"|\[\s*[{\[]', start):
        text = "is JSON, and not a table. Download it as CSV; or import it, if it is a map."
    elif start.startswith("%PDF"):
        text = "is a PDF. Copy its table into a spreadsheet, and save that as CSV."
    else:
        return
    raise InputError(f"{name} {text}")
