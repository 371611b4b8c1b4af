"""Write edits through a QGIS provider, which is the only way to write some layers."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from qgis.core import QgsFeature, QgsFeatureRequest, QgsField, QgsVectorLayer

from ....rating_core.outputs.journal import Note
from ...application import tr
from ...compat import kind_of
from ...threads import call_for
from ..layers.values import to_qt
from .edits import Edits
from .journal import Entries
from .store import CheckCancelled, Store, journal_after

_UNSIZED_TYPES = ("text", "double precision", "float8", "integer", "int4")
_JOURNAL = "weirRatingJournal"


class ProviderWriter:
    """A writer of one table's edits through a layer's data provider.

    ``ids`` gives this layer's feature id for each that was read, where they may differ.
    """

    def __init__(
        self, layer: QgsVectorLayer, edits: Edits, ids: Mapping[int, int] | None = None
    ) -> None:
        self.provider, self.edits = layer.dataProvider(), edits
        self._id = ids.__getitem__ if ids is not None else int

    def write(self) -> None:
        """Make all the edits. Raises `OSError` if the provider refuses one."""
        edits = self.edits
        fresh = [f for f in edits.new_fields if self.provider.fields().lookupField(f.name()) < 0]
        self._do("addAttributes", list(map(self._native, fresh)))
        self._fields = self.provider.fields()
        shared = {id(values): values for values in edits.values.values()}
        cells = {key: self._by_index(values) for key, values in shared.items()}
        self._do(
            "changeAttributeValues", {self._id(i): cells[id(v)] for i, v in edits.values.items()}
        )
        self._do("changeGeometryValues", {self._id(i): g for i, g in edits.moved.items()})
        again, order = dict[int, QgsFeature](), [-1 - index for index in range(len(edits.added))]
        if not edits.location.keeps_ids and any(row.place is not None for row in edits.added):
            again, order = self._rows_from_first_put_back()
        self._do("deleteFeatures", [*map(self._id, edits.deleted), *again])
        self._do("addFeatures", [again[i] if i >= 0 else self._new_feature(-1 - i) for i in order])

    def _rows_from_first_put_back(self) -> tuple[dict[int, QgsFeature], list[int]]:
        """Give the features that follow the first row put back, and the ids in order from it.

        Rows can only be added at the end, so those that are to follow are added again.
        """
        order = self.edits.order_after(self.edits.rows.ids_to_write())
        order = order[next(place for place, feature in enumerate(order) if feature < 0) :]
        request = QgsFeatureRequest().setFilterFids([i for i in order if i >= 0])
        again = {feature.id(): feature for feature in self.provider.getFeatures(request)}
        return again, [i for i in order if i < 0 or i in again]

    def _do(self, action: str, argument: Any) -> None:
        """Call the provider's method of this name, unless there is nothing to pass to it."""
        if not argument:
            return
        self.provider.clearErrors()
        result = getattr(self.provider, action)(argument)
        if self.provider.hasErrors() or not (result[0] if isinstance(result, tuple) else result):
            raise OSError(" ".join(self.provider.errors()[:1]) or tr("refused"))

    def _native(self, item: QgsField) -> QgsField:
        """Copy a field, with a database's own name for its type.

        A type that sets no length or precision is preferred.
        """
        added = QgsField(item)
        names = [
            each.mTypeName for each in self.provider.nativeTypes() if each.mType == item.type()
        ]
        if names and self.provider.name() not in ("ogr", "memory"):
            added.setTypeName(next((n for n in names if n.lower() in _UNSIZED_TYPES), names[0]))
        return added

    def _by_index(self, values: dict[str, Any]) -> dict[int, Any]:
        indices = {self._fields.lookupField(name): value for name, value in values.items()}
        if -1 in indices:
            raise OSError(tr("one of its fields has gone"))
        return {i: to_qt(value, kind_of(self._fields[i])) for i, value in indices.items()}

    def _new_feature(self, index: int) -> QgsFeature:
        row, feature = self.edits.added[index], QgsFeature(self._fields)
        for column, value in self._by_index(row.values).items():
            feature.setAttribute(column, value)
        if row.geometry is not None:
            feature.setGeometry(row.geometry)
        return feature


class ProviderStore(Store):
    """The store of a scratch layer, or of a service with no transactions.

    It is written last, in one go.
    """

    def write(self, entries: Entries, check_cancelled: CheckCancelled) -> None:
        self._entries = entries

    def commit(self) -> None:
        layer = self.tables[0].rows.source.layer
        call_for(layer, partial(self._commit, layer))

    def _commit(self, layer: QgsVectorLayer) -> None:
        ProviderWriter(layer, self.tables[0]).write()
        layer.setProperty(_JOURNAL, journal_after(read_journal(layer), self._entries))


def read_journal(layer: QgsVectorLayer) -> list[Note]:
    """Read the journal that is kept on the layer, and lasts only as long as the layer."""
    return list(layer.property(_JOURNAL) or ())
