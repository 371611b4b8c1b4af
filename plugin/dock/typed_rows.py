"""One station's rows of a table, as text that can be edited and written back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...rating_core.base.units import as_list
from ...rating_core.files.table import table_of_rows
from ...rating_core.stations.model import Entry
from ...rating_core.stations.owners import Owners
from ...rating_core.tables.options import ReadOptions
from ...rating_core.tables.parsing import Parsed, parse_table
from ...rating_core.tables.schema import STATIONS, TableSpec
from ...rating_core.tables.words import clean_text
from ..base.text import tr
from ..layers.change import Change
from ..layers.inputs import InputWriter
from ..layers.network import LayerNetwork


@dataclass
class TypedRow:
    """``row`` is its place in the layer's table; None for a new one."""

    texts: dict[str, str] = field(default_factory=dict)
    row: int | None = None
    saved: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, parsed: Parsed, row: int) -> TypedRow:
        """In metres; a cell that could not be read is shown as it stands, to be mended."""
        texts = {name: _as_text(value) for name, value in parsed.row(row).items()}
        for fault in parsed.faults:
            if fault.row == row and fault.field:
                texts[fault.field] = clean_text(
                    parsed.table.columns[parsed.columns[fault.field]][row]
                )
        return cls(texts, row, dict(texts))

    @property
    def built_on(self) -> str:
        return self.texts.get("valid_from", "").strip()

    def changed(self, checked: dict[str, Any]) -> dict[str, Any]:
        names = [name for name, text in self.texts.items() if text != self.saved.get(name, "")]
        return {name: checked.get(name) for name in names}


def _as_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


class TypedTable:
    """``rows`` may be altered, added to and taken from. It is empty for a new station."""

    def __init__(self, layers: LayerNetwork, spec: TableSpec, entry: Entry | None) -> None:
        self.layers, self.spec, network = layers, spec, layers.network
        self.rows: list[TypedRow] = []
        if entry is not None and self.exists:
            stations, own = (
                parse_table(network.tables[s.name], s, network.options) for s in (STATIONS, spec)
            )
            owners = Owners(stations.texts("station_id")).of_rows(own)
            self.rows = [TypedRow.of(own, r) for r in as_list(np.flatnonzero(owners == entry.row))]
        self._saved = {typed.row for typed in self.rows}

    @property
    def exists(self) -> bool:
        return self.spec.name in self.layers.rows

    def changes(self, station_id: str) -> list[Change]:
        """None if nothing was touched, so that the table need not be writable."""
        key, gone = {"station_id": station_id}, self._saved - {typed.row for typed in self.rows}
        touched = [typed for typed in self.rows if typed.changed({})]
        if not touched and not gone:
            return []
        options = self.layers.network.options
        writer = InputWriter(self.layers.rows[self.spec.name], self.spec, options)
        blank = dict.fromkeys((item.name for item in self.spec.fields if item.required), "")
        for typed in touched:
            table = table_of_rows(tr("the form"), [{**blank, **typed.texts, **key}])
            values = typed.changed(parse_table(table, self.spec, ReadOptions()).row(0))
            if typed.row is None:
                writer.add({**values, **key})
            else:
                writer.update(typed.row, values)
        writer.delete(gone)
        return [writer.change]
