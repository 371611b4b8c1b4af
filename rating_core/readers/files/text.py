"""Open a text file in any encoding, and split text or a sheet into rows of cells."""

from __future__ import annotations

import csv
import hashlib
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice, repeat
from pathlib import Path
from typing import IO, Any, Callable

from ...model.caching import cached_property
from ...model.defaults import MAX_TABLE_BYTES
from ...model.errors import ErrorKind, InputError, quoted
from ...model.units import unit_key
from ..headers import is_known
from .cells import NumberedRow, Row, filled_width, is_value, texts_of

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
SPACES = " "
_DELIMITERS = "\t;|,"  # A comma comes last, for it may be a decimal mark.
_HEAD_ROWS = 200
_MOST_COMMENTS = 5000

# An issued rating keeps its whole survey in one cell.
csv.field_size_limit(max(csv.field_size_limit(), 2**24))


@dataclass(frozen=True)
class TextFile:
    """A text file whose encoding is known."""

    path: Path
    encoding: str

    @contextmanager
    def open(self) -> Iterator[IO[str]]:
        """Open the file. Text that is not in its encoding raises `InputError`."""
        try:
            with self.path.open(encoding=self.encoding, newline="") as stream:
                yield stream
        except UnicodeError:
            raise _not_text(self.path, self.encoding) from None

    def head(self) -> str:
        """Read enough of the file's start to recognise its format."""
        with self.open() as stream:
            return stream.read(2**16)


def first_bytes(path: Path, size: int = 4096) -> bytes:
    """Read the start of a file. Raises `InputError` if it cannot be opened."""
    try:
        with path.open("rb") as stream:
            return stream.read(size)
    except OSError as error:
        raise InputError(
            f"Cannot open {path}: {error.strerror}. Check the path.", ErrorKind.UNREADABLE
        ) from error


def check_size(path: Path) -> None:
    """Refuse a file that is too large to read whole."""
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
    """Refuse a text that starts as a web page, a PDF or the like does, and say what it is.

    This is for a text that no named format has recognised.
    """
    for start, text in _NO_TABLES.items():
        if re.match(start, head.lstrip()[:2000]):
            raise InputError(f"{name} {text}", ErrorKind.UNREADABLE)


@dataclass(frozen=True)
class Sheet:
    """The numbered rows of cells in a text file, or in one sheet of a workbook.

    ``rows`` starts at the top each time that it is called. A workbook's sheet has no delimiter.
    """

    source: str
    rows: Callable[[], Iterator[NumberedRow]]
    delimiter: str = ""

    @cached_property
    def head(self) -> list[NumberedRow]:
        """The first rows that hold anything. Comments do not count towards their number."""
        found, count = [], 0
        for number, row in islice(self.rows(), _MOST_COMMENTS):
            if filled_width(row):
                found.append((number, row))
                count += not str(row[0]).startswith("#")
            if count == _HEAD_ROWS:
                break
        return found

    @property
    def details(self) -> dict[str, Any]:
        """The fields of `Table` that a table of these rows takes from the sheet."""
        return {"delimiter": self.delimiter, "row_word": "line" if self.delimiter else "row"}

    def line(self, row: Row) -> str:
        """Write a row as one line, much as it stands in the file."""
        between = {"": ", ", ",": ", ", ";": "; "}.get(self.delimiter, self.delimiter)
        return between.join(filter(None, texts_of(row)))


def sheet_of_text(source: str, opened: Callable[[], AbstractContextManager[IO[str]]]) -> Sheet:
    """Split a text at the delimiter that its first lines show."""
    with opened() as lines:
        uncommented = (line for line in lines if line.strip() and not line.startswith(("#", '"#')))
        delimiter = _delimiter_of(list(islice(uncommented, _HEAD_ROWS)))

    def rows() -> Iterator[NumberedRow]:
        with opened() as lines:
            yield from split_rows(source, lines, delimiter)

    return Sheet(source, rows, delimiter)


def sheet_of_pasted(source: str, text: str) -> Sheet:
    """Split pasted text into rows, as if it were a file."""
    return sheet_of_text(source, partial(io.StringIO, text, newline=""))


def _delimiter_of(lines: list[str]) -> str:
    """Choose the mark that parts most lines into figures or known names."""
    counts, names = {}, {}
    for mark in (*_DELIMITERS, SPACES):
        split = _spaced_cells if mark == SPACES else partial(_plain_cells, mark)
        rows = [row for row in map(split, lines) if len(row) > 1]
        known = [sum(map(is_known, row)) for row in rows if not any(map(is_value, row))]
        counts[mark] = len(rows) - len(known) + sum(count > 1 for count in known)
        names[mark] = max(known, default=0) > 1
    # Titles add a few lines to any count, so one near the best will do.
    near = [
        mark for mark in _DELIMITERS if counts[mark] and 3 * counts[mark] >= max(counts.values())
    ]
    if not near:
        return SPACES if counts[SPACES] > len(lines) / 2 else _mark_between_words(lines)
    best = max(near, key=names.__getitem__)
    is_lone_column = best == "," and not names[best] and _are_decimals_under_a_name(lines)
    return ";" if is_lone_column else best


def _mark_between_words(lines: list[str]) -> str:
    """Choose a mark that is in most lines. With none, the table has one column."""
    common = (mark for mark in _DELIMITERS if sum(mark in line for line in lines) > len(lines) / 2)
    return next(common, "\t")


def _plain_cells(mark: str, line: str) -> list[str]:
    return [cell.strip('"') for cell in line.strip("\r\n").split(mark)]


def _are_decimals_under_a_name(lines: list[str]) -> bool:
    """Tell whether the lines may be one named column of numbers with decimal commas."""
    words = [line.strip() for line in lines if not re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line)]
    return any(is_known(line) and "," not in line for line in words)


def split_rows(source: str, lines: Iterable[str], delimiter: str) -> Iterator[NumberedRow]:
    """Split lines into rows of cells, each with the number of the line that it starts on."""
    if delimiter == SPACES:
        yield from enumerate(map(_spaced_cells, lines), start=1)
        return
    cleaned = map(str.rstrip, lines, repeat("\x1a"))
    reader = csv.reader(cleaned, delimiter=delimiter, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            # A quote that never closes swallows the rows below it.
            if reader.line_num > done + 1 and _holds_rows(row, delimiter):
                raise csv.Error("a quotation mark is not closed")
            yield done + 1, row
            done = reader.line_num
    except csv.Error as error:
        text = f"Line {done + 1} of {source} cannot be read: {error}. Mend that line."
        raise InputError(text, ErrorKind.UNREADABLE) from error


def _spaced_cells(line: str) -> list[str]:
    """Split at spaces. A header keeps its unit, and its words where wider gaps part the columns.

    A line with more words than figures is a note, and stays whole.
    """
    cells = line.split()
    figures = sum(map(is_value, cells))
    if figures:
        return cells if 2 * figures >= len(cells) or is_value(cells[0]) else [line.strip()]
    if "  " in line.strip():
        cells = re.split(r"(?i)\s{2,}|(?<=date) (?=time)", line.strip())
    names: list[str] = []
    for cell in cells:
        is_unit = cell[0] in "([" or (unit_key(cell) and cell != "in")
        if is_unit and names and names[-1][0] not in "([" and not unit_key(names[-1]):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return names


def _holds_rows(row: list[str], delimiter: str) -> bool:
    """Tell whether a quoted cell of this row seems to have swallowed the rows below it."""
    return row[-1].endswith(("\n", "\r")) or any(
        line.count(delimiter) >= max(len(row) - 1, 1)
        for cell in row
        for line in cell.splitlines()[1:]
    )


def checksum_of(path: Path) -> str:
    """Give a file's SHA-256; "" if it cannot be read."""
    digest = hashlib.sha256()
    with suppress(OSError), path.open("rb") as stream:
        for block in iter(partial(stream.read, 2**20), b""):
            digest.update(block)
        return digest.hexdigest()
    return ""
