"""One layer's part in a write: small steps, each leaving the step that reverses it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Callable

from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsGeometry,
    QgsProject,
    QgsVectorDataProvider,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ...rating_core.base.problems import InputError
from ..base.compat import kind_of, new_field
from ..base.text import tr
from ..base.threads import call_for
from .source import file_of
from .values import to_qt

SHAPEFILE_TEXT = 254  # bytes
_BATCH = 20_000
_ROOMY_TYPES = ("text", "double precision", "float8", "integer", "int4")
# GDAL saves these by rewriting the workbook without its formulas or formatting.
_WORKBOOKS = (".xlsx", ".xls", ".ods")

Step = Callable[[], None]


@dataclass
class Change:
    """What to do to one layer. Fields that it lacks are added, with the kinds given."""

    layer: QgsVectorLayer
    kinds: dict[str, type] = field(default_factory=dict)
    # Each group of feature ids takes the same values, by field name.
    values: list[tuple[Sequence[int], dict[str, Any]]] = field(default_factory=list)
    added: list[tuple[dict[str, Any], QgsGeometry | None]] = field(default_factory=list)
    deleted: list[int] = field(default_factory=list)
    may_cut_text: bool = False
    moved: dict[int, QgsGeometry] = field(default_factory=dict)

    @property
    def is_empty(self) -> bool:
        has_values = any(values for _, values in self.values)
        return not (has_values or self.added or self.deleted or self.moved)


def require_writable(layer: QgsVectorLayer) -> None:
    """From any thread."""
    _require_present(layer)
    call_for(layer, partial(_require_writable, layer))


def _require_present(layer: QgsVectorLayer) -> None:
    if sip.isdeleted(layer):
        raise InputError(tr("A layer has been removed from the project. Nothing was written."))


def _require_writable(layer: QgsVectorLayer) -> None:
    _require_present(layer)
    file, provider = file_of(layer), layer.dataProvider()
    can_change = provider.capabilities() & QgsVectorDataProvider.Capability.ChangeAttributeValues
    # The mode is read too, because root may write even to a file that is marked read-only.
    is_protected = file is not None and not (
        os.access(file, os.W_OK) and file.stat().st_mode & 0o222
    )
    if layer.isModified():
        reason = tr("it has unsaved edits. Save or discard them")
    elif file is not None and file.suffix.lower() in _WORKBOOKS:
        reason = tr("saving would strip the workbook's formulas. Export it to a GeoPackage")
    elif is_protected or layer.readOnly() or not can_change:
        reason = tr("it is read-only. Make it writable, or export it to a GeoPackage")
    else:
        return
    raise InputError(
        tr("Nothing was written to {}: {}, then try again.").format(layer.name(), reason)
    )


class Writer:
    def __init__(self, change: Change) -> None:
        self.change, self.layer = change, change.layer
        self.reversals: list[Step] = []
        self.is_in_project = False
        self._is_shapefile = False
        self._was_editing = False
        self._new_names: list[str] = []
        self._old_values: Any = iter(())

    def call(self, step: Step) -> None:
        def checked() -> None:
            _require_present(self.layer)
            step()

        _require_present(self.layer)
        call_for(self.layer, checked)

    def steps(self) -> Iterator[Step]:
        """Made one at a time, since each rests on what the last has done."""
        yield self._begin
        yield self._add_fields
        wanted: dict[int, dict[int, Any]] = {}
        yield partial(self._plan_values, wanted)
        old: dict[int, dict[int, Any]] = {}
        while self._old_values is not None:
            yield partial(self._drop_unchanged, wanted, old)
        ids = list(wanted)
        for start in range(0, len(ids), _BATCH):
            batch = ids[start : start + _BATCH]
            yield partial(
                self._set, {i: wanted[i] for i in batch}, {i: old[i] for i in batch if i in old}
            )
        yield self._move_features
        yield self._delete_features
        yield self._add_features

    def _do(self, action: str, argument: Any) -> Any:
        provider = self.layer.dataProvider()
        provider.clearErrors()
        result = getattr(provider, action)(argument)
        if provider.hasErrors() or not (result[0] if isinstance(result, tuple) else result):
            text = tr("{} could not be written ({}). Close it in other programs, and try again.")
            raise InputError(
                text.format(self.layer.name(), " ".join(provider.errors()[:1]) or tr("refused"))
            )
        return result

    def _begin(self) -> None:
        self.is_in_project = QgsProject.instance().mapLayer(self.layer.id()) is not None
        self._is_shapefile = self.layer.dataProvider().storageType() == "ESRI Shapefile"
        self._was_editing = self.layer.isEditable()
        if self._was_editing:
            self.layer.commitChanges()

    def refresh(self) -> None:
        self.layer.updateFields()
        self.layer.reload()
        self.layer.updateExtents()
        self.layer.triggerRepaint()
        if self._was_editing:
            self._was_editing = False
            self.layer.startEditing()

    def _index(self, name: str) -> int:
        fields = self.layer.dataProvider().fields()
        return fields.lookupField(name[:10] if self._is_shapefile else name)

    def _add_fields(self) -> None:
        self._new_names = [name for name in self.change.kinds if self._index(name) < 0]
        fields = [self._new_field(name) for name in self._new_names]
        if fields:
            self.reversals.append(self._drop_new_fields)
            self._do("addAttributes", fields)
            self.layer.updateFields()

    def _new_field(self, name: str) -> QgsField:
        added, provider = new_field(name, self.change.kinds[name]), self.layer.dataProvider()
        if self._is_shapefile:
            added.setName(name[:10])
            added.setLength(SHAPEFILE_TEXT if kind_of(added) is str else 0)
        # A database needs the type by its own name, and one that sets no length or precision.
        fitting = [native for native in provider.nativeTypes() if native.mType == added.type()]
        if fitting and provider.name() not in ("ogr", "memory"):
            names = [native.mTypeName for native in fitting]
            added.setTypeName(next((n for n in names if n.lower() in _ROOMY_TYPES), names[0]))
        return added

    def _drop_new_fields(self) -> None:
        indices = [index for name in self._new_names if (index := self._index(name)) >= 0]
        if indices:
            self._do("deleteAttributes", indices)

    def _by_index(self, values: dict[str, Any]) -> dict[int, Any]:
        fields, converted = self.layer.dataProvider().fields(), {}
        for name, value in values.items():
            index = self._index(name)
            if index < 0:
                raise InputError(tr("{} has no field {} to write.").format(self.layer.name(), name))
            kind = kind_of(fields[index])
            if (
                self._is_shapefile
                and isinstance(value, str)
                and len(value.encode()) > SHAPEFILE_TEXT
            ):
                if not self.change.may_cut_text:
                    text = tr("A shapefile cannot hold the whole of {}. Use a GeoPackage for {}.")
                    raise InputError(text.format(name, self.layer.name()))
                value = value.encode()[: SHAPEFILE_TEXT - 3].decode(errors="ignore") + "..."
            if kind is int and isinstance(value, float):
                if abs(value - round(value)) > 1e-9:
                    text = tr(
                        "The field {} of {} holds whole numbers only. Make it a decimal field."
                    )
                    raise InputError(text.format(name, self.layer.name()))
                value = round(value)
            converted[index] = to_qt(value, kind)
        return converted

    def _plan_values(self, wanted: dict[int, dict[int, Any]]) -> None:
        indices: set[int] = set()
        for ids, values in self.change.values:
            converted = self._by_index(values)
            wanted.update(dict.fromkeys(ids, converted) if converted else {})
            indices.update(converted)
        indices -= set(map(self._index, self._new_names))
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        request.setSubsetOfAttributes(sorted(indices))
        if len(wanted) < _BATCH:
            request.setFilterFids(list(wanted))
        self._old_values = self.layer.dataProvider().getFeatures(request) if indices else None

    def _drop_unchanged(
        self, wanted: dict[int, dict[int, Any]], old: dict[int, dict[int, Any]]
    ) -> None:
        for count, feature in enumerate(self._old_values):
            feature_id, cells = feature.id(), feature.attributes()
            if feature_id in wanted:
                before = {index: cells[index] for index in wanted[feature_id]}
                if before == wanted[feature_id]:
                    del wanted[feature_id]
                else:
                    old[feature_id] = before
            if count == _BATCH:
                return
        self._old_values = None

    def _set(self, values: dict[int, dict[int, Any]], old: dict[int, dict[int, Any]]) -> None:
        if old:
            self.reversals.append(
                partial(self._restore, old, self.layer.dataProvider().fields().names())
            )
        self._do("changeAttributeValues", values)

    def _restore(self, old: dict[int, dict[int, Any]], names: list[str]) -> None:
        """By name, as the user may have moved fields since; and only what did change."""
        now = dict(enumerate(map(self._index, names)))
        request = QgsFeatureRequest().setFilterFids(list(old))
        restored = {}
        for feature in self.layer.dataProvider().getFeatures(request):
            before = {
                now[index]: value for index, value in old[feature.id()].items() if now[index] >= 0
            }
            if any(feature[index] != value for index, value in before.items()):
                restored[feature.id()] = before
        if restored:
            self._do("changeAttributeValues", restored)

    def _move_features(self) -> None:
        if self.change.moved:
            request = QgsFeatureRequest().setFilterFids(list(self.change.moved))
            old = {f.id(): f.geometry() for f in self.layer.dataProvider().getFeatures(request)}
            self.reversals.append(partial(self._do, "changeGeometryValues", old))
            self._do("changeGeometryValues", self.change.moved)

    def _delete_features(self) -> None:
        if self.change.deleted:
            request = QgsFeatureRequest().setFilterFids(self.change.deleted)
            doomed = list(self.layer.dataProvider().getFeatures(request))
            self.reversals.append(partial(self._put_back, doomed, len(self._ids())))
            self._do("deleteFeatures", self.change.deleted)

    def _put_back(self, features: list[QgsFeature], count_before: int) -> None:
        if len(self._ids()) < count_before:
            self._do("addFeatures", features)

    def _ids(self) -> set[int]:
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry).setNoAttributes()
        return {feature.id() for feature in self.layer.dataProvider().getFeatures(request)}

    def _add_features(self) -> None:
        provider, features = self.layer.dataProvider(), []
        for values, geometry in self.change.added:
            feature = QgsFeature(provider.fields())
            for index, value in self._by_index(values).items():
                feature.setAttribute(index, value)
            if geometry is not None:
                feature.setGeometry(geometry)
            features.append(feature)
        if features:
            before = self._ids()
            try:
                self._do("addFeatures", features)
            finally:
                added = sorted(self._ids() - before)
                self.reversals += [partial(self._do, "deleteFeatures", added)] if added else []
