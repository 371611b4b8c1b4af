"""Make edits in a copy of a CSV file. Every other cell stays byte for byte as it was."""

from __future__ import annotations

import codecs
import datetime as dt
import re
from pathlib import Path
from typing import Any

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.outputs.writing import csv_cell
from ...application import tr
from ...compat import kind_of
from .edits import Edits

_CSVT_TYPES = {float: "Real", int: "Integer", dt.date: "Date"}
_DECIMAL = re.compile(r"-?\d*\.\d+(e[-+]?\d+)?")


class CsvCopy:
    """A CSV file's cells, and the edits to make in them.

    The text is held as Latin-1, which gives back any bytes unchanged.
    """

    def __init__(self, path: Path, edits: Edits) -> None:
        content, self.edits = path.read_bytes(), edits
        self.mark = codecs.BOM_UTF8 if content.startswith(codecs.BOM_UTF8) else b""
        self.encoding = "utf-8" if self.mark or _is_utf8(content) else _code_page(edits)
        self.was_ascii, text = content.isascii(), content[len(self.mark) :].decode("latin-1")
        self.ending = (re.search(r"\r\n|\n|\r", text) or ["\n"])[0]
        self.names, self.ids = edits.rows.source.stored, edits.rows.ids_to_write()
        for self.delimiter in ",;\t|":
            self.header, *self.rows = _records(text, self.delimiter) or [[]]
            if len(self.header) == len(self.names) and len(self.rows) == len(self.ids):
                break
        else:
            text = tr(
                "{} cannot be written to in its present form. Export it to a GeoPackage first."
            )
            raise InputError(text.format(edits.name), ErrorKind.UNSUPPORTED)
        numbers = (cell.strip('" ') for row in self.rows for cell in row)
        self.has_commas = self.delimiter != "," and any(
            re.fullmatch(r"-?\d+,\d+", cell) for cell in numbers
        )

    def content(self) -> bytes:
        """Give the bytes of the file with the edits made."""
        edits = self.edits
        names = [*self.names, *(item.name() for item in edits.new_fields)]
        column = {name: index for index, name in enumerate(names)}
        old, cells, lines = dict(zip(self.ids, self.rows)), dict[int, dict[int, str]](), []
        for feature in edits.order_after(self.ids):
            values = (
                edits.added[-1 - feature].values if feature < 0 else edits.values.get(feature, {})
            )
            if id(values) not in cells or not values:
                cells[id(values)] = {column[name]: self._cell(v) for name, v in values.items()}
            row = old.get(feature, [])
            if len(row) > len(self.names) and edits.new_fields:
                text = tr("A row of {} has more cells than its header. Give each column a name.")
                raise InputError(text.format(edits.name))
            row = row + [""] * (len(names) - len(row))
            for index, cell in cells[id(values)].items():
                row[index] = cell
            geometry = (
                edits.added[-1 - feature].geometry if feature < 0 else edits.moved.get(feature)
            )
            if geometry is not None:
                row[self._require_wkt()] = self._cell(geometry.asWkt())
            lines.append(self.delimiter.join(row))
        header = [*self.header, *map(self._cell, names[len(self.names) :])]
        text = "".join(line + self.ending for line in (self.delimiter.join(header), *lines))
        return self.mark + text.encode("latin-1")

    def _require_wkt(self) -> int:
        if "WKT" not in map(str.upper, self.names):
            text = tr("{} cannot take a new position. Export it to a GeoPackage first.")
            raise InputError(text.format(self.edits.name), ErrorKind.UNSUPPORTED)
        return [name.upper() for name in self.names].index("WKT")

    def _cell(self, value: Any) -> str:
        text = "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
        text = csv_cell(
            text.replace(".", ",") if self.has_commas and _DECIMAL.fullmatch(text) else text
        )
        if re.search(f'["\r\n{re.escape(self.delimiter)}]', text):
            text = '"' + text.replace('"', '""') + '"'
        if self.was_ascii and not text.isascii():
            self.mark = codecs.BOM_UTF8  # Excel would misread it from now on.
        return str(text.encode(self.encoding, "replace").decode("latin-1"))


def with_new_types(csvt: str, edits: Edits) -> str:
    """Add the new fields' types to the text of a .csvt, which GDAL reads beside a CSV file."""
    types = (_CSVT_TYPES.get(kind_of(item) or str, "String") for item in edits.new_fields)
    return ",".join([csvt.strip(), *(f'"{name}"' for name in types)]) + "\n"


def _is_utf8(content: bytes) -> bool:
    return content.decode("utf-8", "replace").encode() == content


def _code_page(edits: Edits) -> str:
    chosen = edits.location.encoding.lower()
    return chosen if re.fullmatch(r"(windows-|cp|iso-8859-)\d+", chosen) else "cp1252"


def _records(text: str, delimiter: str) -> list[list[str]]:
    """Split each line that is not empty into cells, which keep their quotes."""
    mark = re.escape(delimiter)
    cell = re.compile(f'((?: *"[^"]*(?:""[^"]*)*")?[^{mark}\r\n]*)({mark}|\r\n|\n|\r|$)')
    records: list[list[str]] = [[]]
    for content, end in cell.findall(text):
        records[-1].append(content)
        if end != delimiter:
            records.append([])
    return [record for record in records if record not in ([], [""])]
