"""Put typed or imported values into the user's layers, under their own field names and units."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from qgis.core import QgsCoordinateTransform, QgsGeometry, QgsLineString, QgsPoint, QgsWkbTypes

from ....rating_core.importing.state import ImportState, Ledger
from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.fields import Field, TableSpec
from ....rating_core.model.schema.measurements import SECTIONS
from ....rating_core.model.schema.tables import SPECS
from ....rating_core.model.survey import Survey
from ....rating_core.readers.columns.parsing import carried_down
from ....rating_core.readers.columns.units import unit_column, unit_factor
from ....rating_core.readers.profiles import ReadOptions
from ...application import tr
from ..layers.geometry import degrees
from ..layers.layer_network import LayerNetwork
from ..layers.source import Rows
from .change import Change, NewRow

_DEGREES = ("longitude", "latitude")


@dataclass
class InputWriter:
    """A builder of one layer's `Change`, from values in metres by the schema's field names."""

    rows: Rows
    spec: TableSpec
    options: ReadOptions

    @classmethod
    def of(cls, layers: LayerNetwork, spec: TableSpec) -> InputWriter:
        """Make the writer for one of a network's tables."""
        return cls(layers.rows[spec.name], spec, layers.network.options)

    def __post_init__(self) -> None:
        self.ids, self.change = self.rows.ids_to_write(), Change(self.rows)
        self.matching = matching = self.rows.matching(self.options)
        if matching.faults:
            raise matching.faults[0]
        self.headers = {name: matching.header(name) for name in matching.columns}
        table = matching.table
        has_units = any(
            unit_column(table, index) is not None for index in matching.columns.values()
        )
        if has_units or matching.added or carried_down(matching, {}) is not table:
            text = tr(
                "{} cannot be edited here, for it keeps units in a column, adds one column to "
                "another, or gives an id or a date only once. Import it into a network first."
            )
            raise InputError(text.format(self.rows.source.name), ErrorKind.UNSUPPORTED)

    def factor(self, item: Field, index: int | None) -> float:
        """Give the metres in one of a column's units. With no ``index``, it is new, or is Z."""
        return unit_factor(self.rows.table, index, item, self.matching.profile, self.spec.name)

    def _native(self, values: dict[str, Any]) -> dict[str, Any]:
        """Put values under the layer's own field names, and into its own units."""
        native = {}
        for name, value in values.items():
            if value is None and name not in self.headers:
                continue
            item, header = self.spec.by_name[name], self.headers.get(name, name)
            if name not in self.headers:
                if name in map(str.lower, self.headers.values()):  # It holds another field.
                    header = item.aliases[-1].replace(" ", "_")
                self.change.kinds[header] = item.stored_type
            factor = self.factor(item, self.matching.columns.get(name))
            native[header] = round(value / factor, 9) if isinstance(value, float) else value
        return native

    def update(self, row: int, values: dict[str, Any], own: dict[str, Any] | None = None) -> None:
        """Set values in a row. ``own`` is for the user's own columns, written as they are."""
        self.change.values.append(([self.ids[row]], {**self._native(values), **(own or {})}))

    def add(
        self,
        values: dict[str, Any],
        geometry: QgsGeometry | None = None,
        own: dict[str, Any] | None = None,
    ) -> None:
        """Add a row. ``own`` is for the user's own columns, written as they are."""
        self.change.added.append(NewRow({**self._native(values), **(own or {})}, geometry))

    def delete(self, rows: Any) -> None:
        """Delete these rows of the table."""
        self.change.deleted += sorted({self.ids[row] for row in rows})

    def fitted(self, geometry: QgsGeometry) -> QgsGeometry:
        """Convert a geometry in degrees to the layer's coordinate system and geometry type."""
        source = self.rows.source
        geometry.transform(QgsCoordinateTransform(degrees(), source.crs, source.context))
        return geometry.coerceToType(source.wkb_type)[0]


def add_survey(sections: InputWriter, station_id: str, survey: Survey) -> None:
    """Store a survey in the layer's own form: a 3D line, 3D points or plain rows."""
    source, plan = sections.rows.source, survey.plan
    key = {"station_id": station_id, **survey.identity}
    # Where it came from is written once, and adds no column to a layer of the user's own.
    origin = {"surveyed_by": survey.surveyed_by, "source": survey.source}
    origin = {name: text for name, text in origin.items() if text and name in sections.headers}
    levels = survey.elevation.tolist()
    places = list(zip(plan.x.tolist(), plan.y.tolist())) if plan else []
    is_mappable = (
        source.is_spatial and plan is not None and plan.is_geographic == source.crs.isValid()
    )
    per_unit = sections.factor(SECTIONS.by_name["elevation"], None)
    points = [QgsPoint(x, y, z / per_unit) for (x, y), z in zip(places, levels)]
    is_line_layer = (
        QgsWkbTypes.geometryType(source.wkb_type) == QgsWkbTypes.GeometryType.LineGeometry
    )
    if is_line_layer and is_mappable:
        if not QgsWkbTypes.hasZ(source.wkb_type):
            raise InputError(
                tr("{} holds lines with no Z, and cannot take a survey.").format(source.name),
                ErrorKind.UNSUPPORTED,
            )
        sections.add({**key, **origin}, sections.fitted(QgsGeometry(QgsLineString(points))))
        return
    names = ("longitude", "latitude") if plan and plan.is_geographic else ("easting", "northing")
    for index, point in enumerate(survey.as_rows()):
        values = {**key, **point, **({} if index else origin)}
        if is_mappable:
            sections.add(values, sections.fitted(QgsGeometry(points[index])))
        else:
            sections.add({**values, **dict(zip(names, places[index] if places else ()))})


def changes_for(state: ImportState, layers: LayerNetwork) -> list[Change]:
    """Turn an import into changes: the stations first, for the other tables refer to them."""
    changes = []
    for name in state.changed_tables:
        if name == "sources" and name not in layers.rows:
            continue
        writer = InputWriter.of(layers, SPECS[name])
        if name == "stations":
            _write_stations(writer, state)
        elif name == "sections":
            for survey in state.replaced_surveys:
                writer.delete(survey.rows.tolist())
            for station_id, survey in state.new_surveys:
                add_survey(writer, station_id, survey)
        else:
            _write_rows(writer, state.ledgers[name])
        changes.append(writer.change)
    return changes


def _write_rows(writer: InputWriter, ledger: Ledger) -> None:
    writer.delete(ledger.deleted)
    for row in ledger:
        if row.stored is None:
            writer.add(row.values)
        elif row.changes:
            writer.update(row.stored, row.changes)


def _write_stations(writer: InputWriter, state: ImportState) -> None:
    change = writer.change
    for station_id, row in state.stations.items():
        values: dict[str, Any] = dict(row.values if row.stored is None else row.changes)
        own, point = state.own[station_id].changes, None
        change.kinds.update({name: type(value) for name, value in own.items()})
        if writer.rows.source.is_spatial and values.keys() & set(_DEGREES):
            point = writer.fitted(QgsGeometry(QgsPoint(*(row.values[name] for name in _DEGREES))))
            values = {name: value for name, value in values.items() if name not in _DEGREES}
        if row.stored is None:
            writer.add(values, point, own)
        elif values or own:
            writer.update(row.stored, values, own)
        if row.stored is not None and point is not None:
            change.moved[writer.ids[row.stored]] = point
