"""Where a Processing output goes: a file, a table of a database, or a scratch layer."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsDataSourceUri, QgsVectorFileWriter, QgsVectorLayer

from .location import Location


class Destination(NamedTuple):
    """``table`` is empty for a whole file; ``file`` is None for a server or a scratch layer."""

    file: Path | None = None
    table: str = ""
    server: str = ""

    @classmethod
    def named(cls, text: str) -> Destination:
        scheme = re.match(r"(\w{2,}):(//)?", text)
        provider, address = (scheme[1], text[scheme.end() :]) if scheme else ("", text)
        uri = QgsDataSourceUri(address)
        if provider in ("ogr", "spatialite") and uri.database():
            return cls(Path(uri.database()).resolve(), uri.table())
        if provider in ("", "ogr"):
            path, _, option = address.partition("|")
            is_file = QgsVectorFileWriter.driverForExtension(Path(path).suffix)
            return cls(Path(path), option.partition("layername=")[2]) if is_file else cls()
        return cls._on_server(uri)

    @classmethod
    def of(cls, layer: QgsVectorLayer) -> Destination:
        location = Location.of(layer)
        if location.file is None:
            return cls._on_server(QgsDataSourceUri(location.address))
        return cls(location.file.resolve(), location.table)

    @classmethod
    def _on_server(cls, uri: QgsDataSourceUri) -> Destination:
        """A host goes by many names, so only the database's is compared."""
        table = f"{uri.schema() or 'public'}.{uri.table()}" if uri.table() else ""
        return cls(None, table, uri.database() or uri.service())

    def would_replace(self, other: Destination) -> bool:
        """For a table. A layer that names none may be any of its file's."""
        is_same_table = other.table.casefold() in ("", self.table.casefold())
        if self.file is None or other.file is None:
            return bool(other.table) and is_same_table and self[::2] == other[::2]
        return is_same_table and self.file.exists() and self.file.samefile(other.file)
