"""A stations layer's fields, as expressions refer to them."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import (
    QgsExpression,
    QgsVectorLayer,
)

from ...rating_core.files.table import table_of
from ...rating_core.outputs.field_names import LAYER_RESULTS, result_names
from ...rating_core.schema.stations import STATIONS
from ...rating_core.tables.matching import suggest_columns
from ...rating_core.tables.options import ReadOptions
from ...rating_core.verdict.status import LOOKS, SHOWN_APART
from ..application.text import tr


@dataclass(frozen=True)
class Columns:
    """A stations layer's fields by their usual names, quoted for expressions."""

    names: dict[str, str]

    @classmethod
    def of(cls, layer: QgsVectorLayer, options: ReadOptions) -> Columns:
        headers = layer.fields().names()
        names = {
            key: name
            for key, name in result_names(headers, LAYER_RESULTS).items()
            if name in headers
        }
        table = table_of("", dict.fromkeys(headers, ()), is_layer=True)
        matching = suggest_columns(table, STATIONS, options.profile_for(None, STATIONS.name))
        names.update(
            {key: matching.header(key) for key in ("station_id", "name") if key in matching.columns}
        )
        return cls(names)

    def __getitem__(self, key: str) -> str:
        return QgsExpression.quotedColumnRef(self.names[key]) if key in self.names else "NULL"

    @property
    def is_stale(self) -> str:
        """A status with no field for its reason was given by format 1's rules."""
        if "status" in self.names and "reason" not in self.names:
            return f"{self['status']} IS NOT NULL"
        return f"{self['stale']} = 1"

    @property
    def legend_key(self) -> str:
        """As `legend_key` of the core."""
        cases = (
            f"WHEN {self['status']} = '{status}' AND {self['reason']} = '{reason}' THEN '{reason}'"
            for reason, status in SHOWN_APART.items()
        )
        return f"CASE {' '.join(cases)} ELSE {self['status']} END"

    @property
    def urgency(self) -> str:
        """The place in the legend, from 0."""
        keys = ", ".join(map(QgsExpression.quotedString, LOOKS))
        return f"array_find(array({keys}), {self.legend_key})"

    @property
    def status_label(self) -> str:
        labels = (f"'{k}', {QgsExpression.quotedString(tr(v.label))}" for k, v in LOOKS.items())
        unknown = QgsExpression.quotedString(tr("Not assessed"))
        return f"coalesce(map_get(map({', '.join(labels)}), {self.legend_key}), {unknown})"
