"""Tell where a layer's rows are kept, open them again, and tell where an output would go."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

from qgis.core import QgsDataSourceUri, QgsProviderRegistry, QgsVectorFileWriter, QgsVectorLayer

from ....rating_core.outputs.guard import family_of
from ....rating_core.outputs.swap import stamp_of
from ....rating_core.readers.files.geopackage import SQLITE_SUFFIXES

SPATIAL_INDEXES = (".qix", ".sbn", ".sbx")


def file_of(layer: QgsVectorLayer) -> Path | None:
    """Give the layer's file; None if it is not kept in one."""
    path = _address(layer).get("path")
    return Path(path) if path and Path(path).is_file() else None


def _address(layer: QgsVectorLayer) -> dict[str, Any]:
    return QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())


@dataclass(frozen=True)
class Location:
    """Where a layer's table is kept, as plain values that any thread may use.

    ``table`` is empty for the first or only one of a file.
    """

    provider: str
    address: str
    file: Path | None = None
    table: str = ""
    encoding: str = ""

    @classmethod
    def of(cls, layer: QgsVectorLayer) -> Location:
        provider, file, parts = layer.providerType(), file_of(layer), _address(layer)
        table = parts.get("layerName") or ""
        if provider == "postgres":
            uri = QgsDataSourceUri(layer.source())
            table = f"{uri.schema() or 'public'}.{uri.table()}"
        elif provider == "ogr" and not table and parts.get("layerId"):
            table = layer.dataProvider().subLayers()[0].split("!!::!!")[1]
        encoding = layer.dataProvider().encoding() if provider == "ogr" else ""
        return cls(provider, layer.source(), file, table, encoding)

    @property
    def kind(self) -> str:
        """How it is written: "sqlite", "postgres", "file", or through its "provider" alone."""
        if self.provider == "postgres":
            return self.provider
        if self.file is None:
            return "provider"
        is_sqlite = self.provider == "spatialite" or self.file.suffix.lower() in SQLITE_SUFFIXES
        return "sqlite" if is_sqlite else "file"

    @property
    def is_package_table(self) -> bool:
        """Whether it is a named table of a GeoPackage."""
        return bool(self.table and self.file and self.file.suffix.lower() == ".gpkg")

    @property
    def keeps_ids(self) -> bool:
        """Whether a row that is put back can have its old id, and so its old place."""
        return self.kind in ("sqlite", "postgres")

    @property
    def store(self) -> str:
        """The name of its file or its database, which all the tables there share."""
        if self.provider == "postgres":
            return str(QgsDataSourceUri(self.address).connectionInfo(False))
        return str(self.file.resolve()) if self.file else self.address

    def stamps(self) -> list[Any]:
        """Give the stamps of a plain file and those that go with it, which change on saving."""
        files = family_of(self.file) if self.file and self.kind == "file" else []
        return [stamp_of(file) for file in files if file.suffix.lower() not in SPATIAL_INDEXES]

    def open(self, copy: Path | None = None) -> QgsVectorLayer:
        """Open a new layer, with no filter, on the table as it is now or on a copy of its file."""
        address, registry = self.address, QgsProviderRegistry.instance()
        if copy is not None:
            parts = {**registry.decodeUri(self.provider, address), "path": str(copy)}
            address = registry.encodeUri(self.provider, parts)
        layer = self._unfiltered(address)
        if self.is_package_table and not layer.fields().count():
            # QGIS shares a handle that it opened without locks, which fails once editing has given
            # the file a WAL. An option that no other layer has gets a new one; GDAL ignores it.
            table = f"{copy or self.file}|layername={self.table}"
            layer = self._unfiltered(f"{table}|option:@HANDLE={uuid4().hex}")
        return layer

    def _unfiltered(self, address: str) -> QgsVectorLayer:
        options = QgsVectorLayer.LayerOptions(False)
        options.skipCrsValidation = True
        layer = QgsVectorLayer(address, "", self.provider, options)
        if layer.isValid() and is_filtered(layer):
            layer.setSubsetString("")
        if layer.isValid() and self.provider == "ogr":
            layer.reload()  # QGIS shares open files between layers, with the columns that they had.
            layer.setProviderEncoding(self.encoding)
        return layer


def is_filtered(layer: QgsVectorLayer) -> bool:
    """Tell whether the layer has a filter. A whole SELECT is none: it defines the layer."""
    subset = layer.subsetString().strip()
    return bool(subset) and not subset.upper().startswith("SELECT ")


class Destination(NamedTuple):
    """Where a Processing output goes.

    ``table`` is empty for a whole file; ``file`` is None for a server or a scratch layer.
    """

    file: Path | None = None
    table: str = ""
    server: str = ""

    @classmethod
    def named(cls, text: str) -> Destination:
        """Parse the text of an output parameter."""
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
        """Give the destination at which a layer is kept."""
        location = Location.of(layer)
        if location.file is None:
            return cls._on_server(QgsDataSourceUri(location.address))
        return cls(location.file.resolve(), location.table)

    @classmethod
    def _on_server(cls, uri: QgsDataSourceUri) -> Destination:
        """Make a destination on a server. A host has many names, so only the database's is kept."""
        table = f"{uri.schema() or 'public'}.{uri.table()}" if uri.table() else ""
        return cls(None, table, uri.database() or uri.service())

    def would_replace(self, other: Destination) -> bool:
        """Tell whether writing this table would replace the other.

        A layer that names no table may be any of its file's.
        """
        is_same_table = other.table.casefold() in ("", self.table.casefold())
        if self.file is None or other.file is None:
            is_same_store = (self.file, self.server) == (other.file, other.server)
            return bool(other.table) and is_same_table and is_same_store
        return is_same_table and self.file.exists() and self.file.samefile(other.file)
