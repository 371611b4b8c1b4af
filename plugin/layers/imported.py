"""An import's plan as changes to the network's layers."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry, QgsPoint

from ...rating_core.importing.holdings import Holdings, Ledger
from ...rating_core.schema.network import SPECS
from .change import Change
from .inputs import InputWriter, add_survey
from .network import LayerNetwork

_DEGREES = ("longitude", "latitude")


def changes_for(holdings: Holdings, layers: LayerNetwork) -> list[Change]:
    """The stations first, for the other tables refer to them."""
    changes = []
    for name in holdings.changed_tables:
        if name == "sources" and name not in layers.rows:
            continue
        writer = InputWriter.of(layers, SPECS[name])
        if name == "stations":
            _write_stations(writer, holdings)
        elif name == "sections":
            for survey in holdings.replaced_surveys:
                writer.delete(survey.rows.tolist())
            for station_id, survey in holdings.new_surveys:
                add_survey(writer, station_id, survey)
        else:
            _write_rows(writer, holdings.ledgers[name])
        changes.append(writer.change)
    return changes


def _write_rows(writer: InputWriter, ledger: Ledger) -> None:
    writer.delete(ledger.deleted)
    for row in ledger:
        if row.stored is None:
            writer.add(row.values)
        elif row.changes:
            writer.update(row.stored, row.changes)


def _write_stations(writer: InputWriter, holdings: Holdings) -> None:
    change = writer.change
    for station_id, row in holdings.stations.items():
        values: dict[str, Any] = dict(row.values if row.stored is None else row.changes)
        own, point = holdings.own[station_id].changes, None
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
