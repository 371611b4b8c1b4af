"""Read the sheets of an xlsx workbook with the standard library alone."""

from __future__ import annotations

import datetime as dt
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..lazy import cached_property
from ..problems.errors import InputError
from ..problems.limits import MAX_COLUMNS, MAX_SHEET_BYTES
from ..quantities.feet import speaks_of_feet
from ..quantities.unit_words import unit_key
from ..quantities.units import DAY
from .asides import line_of, with_units_from
from .formats.resaved import resaved_table
from .header_rows import IsKnown, is_value, texts_of
from .later_headers import NumberedRow
from .layout import SAMPLE_ROWS, find_layout, tables_from_rows
from .table import Table
from .text import first_bytes
from .xml_events import Element, closing_elements

_DATE_FORMAT_IDS = {*range(14, 18), 22, *range(27, 37), *range(50, 59)}
_TIME_FORMAT_IDS = {*range(18, 22), 45, 46, 47}
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_ABOUT = re.compile(r"(?i)read ?me|notes?|meta ?data|info\w*|about|legend|key|units|cover")
# Such a sheet may instead be a table of sites, whose headers speak only of its own columns.
_ABOUT_THE_SITE = re.compile(
    r"(?i)((site|station|logger)[ _]?)?(notes?|meta ?data|info\w*|details|description|header)"
)
_TITLE_ROWS = 20
_NO_WORKBOOK = "is an archive, and not an Excel workbook. Unpack it, or save it as xlsx or CSV."


def is_workbook(path: Path) -> bool:
    start = first_bytes(path, 4)
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path.name} is an old or protected Excel file. Save it as plain xlsx.")
    return start == b"PK\x03\x04"


class Workbook:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._tables: dict[tuple[str, IsKnown], Table] = {}
        with self._reading():
            links = {
                link.attributes["Id"]: link.attributes["Target"]
                for link in self._elements("xl/_rels/workbook.xml.rels")
                if link.name == "Relationship"
            }
            book = list(self._elements("xl/workbook.xml"))
            self._parts = {
                sheet.attributes["name"]: "xl/"
                + links[sheet.attributes["id"]].removeprefix("/").removeprefix("xl/")
                for sheet in book
                if sheet.name == "sheet"
            }
            self.hidden_sheets = {
                sheet.attributes["name"]
                for sheet in book
                if sheet.name == "sheet" and sheet.attributes.get("state", "visible") != "visible"
            }
            from_1904 = any(item.attributes.get("date1904") in ("1", "true") for item in book)
            self._epoch = dt.datetime(1904, 1, 1) if from_1904 else dt.datetime(1899, 12, 30)
            self._strings = self._shared_strings()
            self._formats = self._cell_formats()
        if not self._parts:
            raise InputError(f"{path.name} {_NO_WORKBOOK}")

    @property
    def sheet_names(self) -> list[str]:
        return list(self._parts)

    def table(self, sheet: str, is_known: IsKnown) -> Table:
        if (sheet, is_known) not in self._tables:
            with self._reading():
                source, rows = f"{self._path.name}, sheet {sheet}", self._unmerged(sheet)
                head = list(islice(rows, SAMPLE_ROWS))
                rows = chain(head, rows)
                table = resaved_table(source, head, rows, is_known)
                if table is None:
                    table = next(tables_from_rows(source, rows, is_known, None))
                table = replace(
                    table,
                    asides=[*table.asides, sheet],
                    elsewhere=self._of_feet,
                    other_titles=[line for name, line in self._titles_of_feet if name != sheet],
                )
                self._tables[sheet, is_known] = with_units_from(table, self._about)
        return self._tables[sheet, is_known]

    def headers(self, sheet: str, is_known: IsKnown) -> list[str]:
        """From its first rows alone."""
        return find_layout(self._head(sheet, _TITLE_ROWS), is_known).headers

    @cached_property
    def _about(self) -> list[str]:
        """The lines of the sheets that describe the others."""
        return [line_of(row) for sheet in self._parts for row in self._describing_rows(sheet)]

    def _describing_rows(self, sheet: str) -> list[list[Any]]:
        if _ABOUT.fullmatch(sheet):
            return self._head(sheet, SAMPLE_ROWS)
        if _ABOUT_THE_SITE.fullmatch(sheet):
            return list(filter(_is_a_setting, self._head(sheet, SAMPLE_ROWS)))
        # Under any name, a sheet may hold only a few sentences. A list of words has none.
        rows = self._head(sheet, _TITLE_ROWS)
        cells = [list(filter(None, texts_of(row))) for row in rows]
        is_a_table = rows[_TITLE_ROWS - 1 :] or any(c[1:] or any(map(is_value, c)) for c in cells)
        if is_a_table or sheet in self.hidden_sheets:
            return []
        return [row for row in rows if len(line_of(row).split()) > 2]

    @cached_property
    def _of_feet(self) -> list[str]:
        """The first words about feet. Some programs write text in its cell, unshared."""
        heads = (line_of(row) for sheet in self._parts for row in self._head(sheet, _TITLE_ROWS))
        return list(islice(filter(speaks_of_feet, chain(self._parts, self._strings, heads)), 1))

    @cached_property
    def _titles_of_feet(self) -> list[tuple[str, str]]:
        """Each such title or header, after the name of its sheet."""
        return [
            (sheet, line_of(row))
            for sheet in (self._parts if self._of_feet else ())
            for row in self._head(sheet, _TITLE_ROWS)
            if not any(map(is_value, row)) and speaks_of_feet(line_of(row))
        ]

    def _head(self, sheet: str, count: int) -> list[list[Any]]:
        """Empty for a sheet that cannot be read, which must not stop the others."""
        with suppress(InputError), self._reading():
            return [list(row) for _, row in islice(self._rows(sheet), count)]
        return []

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (zipfile.BadZipFile, zlib.error, LookupError, ValueError, OverflowError) as error:
            text = f"{self._path.name} is damaged. Open it in a spreadsheet and save it again."
            raise InputError(text) from error

    def _elements(self, part: str) -> Iterator[Element]:
        blocks = self._blocks(part)
        first = next(blocks, None)
        return closing_elements(self._path.name, chain([first], blocks)) if first else iter(())

    def _blocks(self, part: str) -> Iterator[bytes]:
        with zipfile.ZipFile(self._path) as archive:
            if part not in archive.namelist():
                return
            if archive.getinfo(part).file_size > MAX_SHEET_BYTES:
                limit = MAX_SHEET_BYTES >> 20
                raise InputError(f"{self._path.name} unpacks to over {limit} MB. Save it as CSV.")
            with archive.open(part) as stream:
                yield from iter(lambda: stream.read(2**16), b"")

    def _shared_strings(self) -> list[str]:
        strings, pieces = [], []
        for element in self._elements("xl/sharedStrings.xml"):
            if element.name == "t" and element.parent != "rPh":
                pieces.append(element.text)
            elif element.name == "si":
                strings.append("".join(pieces))
                pieces = []
        return strings

    def _cell_formats(self) -> list[str]:
        """Each style's number format, without its literal text; "d" or "h" for those built in."""
        codes = {**dict.fromkeys(_DATE_FORMAT_IDS, "d"), **dict.fromkeys(_TIME_FORMAT_IDS, "h")}
        formats = []
        for element in self._elements("xl/styles.xml"):
            number = int(element.attributes.get("numFmtId", 0))
            if element.name == "numFmt":
                codes[number] = re.sub(
                    r'"[^"]*"|\[(?!h+])[^]]*]|\\.', "", element.attributes["formatCode"]
                )
            elif element.name == "xf" and element.parent == "cellXfs":
                formats.append(codes.get(number, ""))
        return formats

    def _unmerged(self, sheet: str) -> Iterator[NumberedRow]:
        """A cell that is merged down a column holds for each of its rows."""
        ends: dict[int, list[tuple[int, int]]] = {}  # by first row: the column and the last row
        for letters, first, last in self._merged_ranges(sheet):
            ends.setdefault(int(first), []).append((_column_index(letters.decode(), 0), int(last)))
        held: list[tuple[int, int, Any]] = []
        for number, cells in self._rows(sheet):
            row = list(cells)
            held = [each for each in held if each[1] >= number]
            # Under a merged header there is nothing more to say.
            for column, _, value in held if any(map(is_value, row)) else ():
                row += [None] * (column + 1 - len(row))
                row[column] = value
            held += [(at, last, row[at]) for at, last in ends.get(number, ()) if at < len(row)]
            yield number, row

    def _merged_ranges(self, sheet: str) -> set[tuple[bytes, bytes, bytes]]:
        """They are listed after the cells, so the sheet is skimmed for them first."""
        found, before = set(), b""
        for block in self._blocks(self._parts[sheet]):
            found.update(_MERGED.findall(before[-100:] + block))
            before = block
        return found

    def _rows(self, sheet: str) -> Iterator[NumberedRow]:
        row: list[Any] = []
        text, number, has_formula = "", 0, False
        for element in self._elements(self._parts[sheet]):
            if element.name in ("v", "t") and element.parent != "rPh":
                text += element.text
            elif element.name == "f":
                has_formula = True
            elif element.name == "c":
                column = _column_index(element.attributes.get("r", ""), len(row))
                if (text or has_formula) and column <= MAX_COLUMNS:
                    row += [None] * (column - len(row))
                    row.append(self._value(element.attributes, text) if text else "=(not computed)")
                text, has_formula = "", False
            elif element.name == "row":
                number = int(element.attributes.get("r", number + 1))
                yield number, row
                row = []

    def _value(self, attributes: dict[str, str], text: str) -> Any:
        kind = attributes.get("t", "n")
        if kind == "s":
            return self._strings[int(text)]
        if kind != "n":
            return text
        number, style = float(text), int(attributes.get("s", 0))
        code = self._formats[style] if style < len(self._formats) else ""
        if re.search("[dmyhs]", code, re.IGNORECASE):
            if number == 1 and not re.search("[dy]", code, re.IGNORECASE):
                return "24:00:00"
            moment = self._epoch + dt.timedelta(seconds=round(number * DAY))
            return moment.time() if number < 1 else moment
        if re.fullmatch("00+", code) and number.is_integer():
            return str(int(number)).zfill(len(code))
        return number


def _is_a_setting(row: list[Any]) -> bool:
    """A sentence, or a key with its value."""
    words = list(filter(None, texts_of(row)))
    return len(words) == 1 or (len(words) == 2 and bool(unit_key(words[1])))


def _column_index(reference: str, following: int) -> int:
    index = 0
    for letter in reference.rstrip("0123456789"):
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1 if index else following
