"""Describe what is to be done to the rows that were read from one layer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from qgis.core import QgsGeometry, QgsVectorLayer

from ..layers.source import Rows


class NewRow(NamedTuple):
    """A row to add.

    One that is put back has the ``place`` that it had: its id in a database, else its row.
    """

    values: dict[str, Any]
    geometry: QgsGeometry | None = None
    place: int | None = None


@dataclass
class Change:
    """The rows to update, add, delete and move in one layer.

    Fields that the layer lacks are added, with the ``kinds`` given. An id of -1, -2 and so on is
    that of a row which an earlier change of the same write adds.
    """

    rows: Rows
    kinds: dict[str, type] = field(default_factory=dict)
    # Each group of feature ids takes the same values, by field name.
    values: list[tuple[Sequence[int], dict[str, Any]]] = field(default_factory=list)
    added: list[NewRow] = field(default_factory=list)
    deleted: list[int] = field(default_factory=list)
    moved: dict[int, QgsGeometry] = field(default_factory=dict)
    # Results follow from the data. They are not journalled, and their text may be cut to fit.
    is_derived: bool = False

    @property
    def layer(self) -> QgsVectorLayer:
        return self.rows.source.layer

    @property
    def is_empty(self) -> bool:
        has_values = any(values for _, values in self.values)
        return not (has_values or self.added or self.deleted or self.moved)
