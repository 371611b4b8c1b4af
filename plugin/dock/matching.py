"""Choose the user's own layers as the network, with their fields matched automatically."""

from __future__ import annotations

from dataclasses import replace

from qgis.core import QgsMapLayerProxyModel, QgsProject, QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDoubleSpinBox, QFormLayout, QTabWidget, QWidget

from ...rating_core.importing import HEAD_ROWS, guess_kind, is_known
from ...rating_core.problems import InputError
from ...rating_core.schema import CRESTS, NETWORK_TABLES, SECTIONS, STATIONS, Kind, TableSpec
from ...rating_core.tables import ReadOptions, candidate_columns, named_for
from ...rating_core.verdict import Thresholds
from ..application.text import tr
from ..layers.incoming import incoming_layer
from ..layers.source import headers_of
from ..settings.binding import DATE_ORDER_CHOICES, DECIMAL_CHOICES, Binding
from ..settings.labels import date_order_labels, decimal_labels
from .widgets import column, dialog_buttons, explained, holding, paragraph, row, scrolling


def guess_layers(project: QgsProject) -> dict[str, QgsVectorLayer]:
    """By the layer's name or, for the three main tables, by the fields that it has."""
    free = [layer for layer in project.mapLayers().values() if isinstance(layer, QgsVectorLayer)]
    found = {}
    for spec in NETWORK_TABLES:
        names = named_for(spec, [layer.name() for layer in free])
        found[spec.name] = next((layer for layer in free if layer.name() in names), None)
    for spec in (CRESTS, SECTIONS, STATIONS):
        fitting = [
            layer for layer in free if layer not in found.values() and _could_hold(layer, spec)
        ]
        found[spec.name] = found[spec.name] or max(
            fitting, key=QgsVectorLayer.isSpatial, default=None
        )
    return {name: layer for name, layer in found.items() if layer is not None}


def _could_hold(layer: QgsVectorLayer, spec: TableSpec) -> bool:
    found = set(candidate_columns(headers_of(layer, spec), spec, {}))
    if not {item.name for item in spec.fields if item.required} <= found:
        return False
    # A station list may have a date and an altitude, but it has no chainage.
    return spec is not SECTIONS or "chainage" in found or _holds_surveys(layer)


def _holds_surveys(layer: QgsVectorLayer) -> bool:
    try:
        head = next(incoming_layer(layer).stream(is_known, "", HEAD_ROWS))
    except InputError:
        return False
    return guess_kind(head, ()) == "sections"


class _TablePage(QWidget):
    def __init__(self, spec: TableSpec, layer: QgsVectorLayer | None, options: ReadOptions) -> None:
        super().__init__()
        self.spec = spec
        self.layer_box = QgsMapLayerComboBox(allowEmptyLayer=True)
        self.layer_box.setFilters(QgsMapLayerProxyModel.Filter.VectorLayer)
        self.layer_box.setLayer(layer)
        self.columns: dict[str, QComboBox] = {}
        self.units: dict[str, QComboBox] = {}
        form = QFormLayout()
        for item in sorted(spec.fields, key=lambda item: not item.required):
            box = self.columns[item.name] = QComboBox(toolTip=explained(item.meaning))
            if item.kind is Kind.LENGTH:
                unit = self.units[item.name] = QComboBox()
                unit.addItem(tr("Unit in its name, or metres"), "")
                for name in ("m", "cm", "mm", "ft", "usft", "in"):
                    unit.addItem(name, name)
                unit.setCurrentIndex(
                    max(unit.findData(options.units.get(f"{spec.name}.{item.name}")), 0)
                )
            boxes = row(
                box, *([self.units[item.name]] if item.name in self.units else []), grows=box
            )
            form.addRow(tr(item.label) + " *" * item.required, boxes)
        self._match(options)
        self.layer_box.layerChanged.connect(lambda: self._match(ReadOptions()))
        self.setLayout(
            column(
                paragraph(explained(spec.meaning)),
                self.layer_box,
                scrolling(holding(form)),
                margin=6,
            )
        )

    def _match(self, options: ReadOptions) -> None:
        layer = self.layer_box.currentLayer()
        headers = headers_of(layer, self.spec) if layer is not None else []
        self._found = candidate_columns(headers, self.spec, {})
        for name, box in self.columns.items():
            box.clear()
            box.addItems(["", *headers])
            box.setEnabled(layer is not None)
            own = headers[self._found[name][0][0]] if name in self._found else ""
            box.setCurrentText(options.fields.get(f"{self.spec.name}.{name}", own))

    def choices(self) -> tuple[dict[str, str], dict[str, str]]:
        """The fields and units that differ from what would be found unaided."""
        fields = {
            f"{self.spec.name}.{name}": box.currentText()
            for name, box in self.columns.items()
            if self._found.get(name, [[-1]])[0] != [box.currentIndex() - 1]
        }
        units = {
            f"{self.spec.name}.{name}": box.currentData()
            for name, box in self.units.items()
            if box.currentData()
        }
        return fields, units

    def unmatched(self) -> list[str]:
        if self.layer_box.currentLayer() is None:
            return []
        return [
            tr(f.label)
            for f in self.spec.fields
            if f.required and not self.columns[f.name].currentText()
        ]


class MatchingDialog(QDialog):
    """``binding`` holds the choices once it is accepted."""

    def __init__(self, parent: QWidget, project: QgsProject) -> None:
        super().__init__(parent, windowTitle=tr("Layers and settings"))
        self.binding = Binding.of(project)
        layers = self.binding.layers(project) or guess_layers(project)
        self.tabs = QTabWidget()
        self.pages = {
            spec.name: _TablePage(spec, layers.get(spec.name), self.binding.options)
            for spec in NETWORK_TABLES
        }
        for page in self.pages.values():
            self.tabs.addTab(page, tr(page.spec.label))
        self.tabs.addTab(self._settings_page(), tr("Settings"))
        self.note = paragraph(
            tr(
                "Fields marked * are needed. With no layer of crests "
                "or surveys, empty ones are made for you."
            )
        )
        advice = self.note.text()
        for box in self.tabs.findChildren(QComboBox):
            box.currentIndexChanged.connect(lambda _: self.note.setText(advice))
        self.setLayout(column(self.tabs, self.note, dialog_buttons(self, "data"), margin=8))
        self.resize(900, 520)

    def _settings_page(self) -> QWidget:
        form, limits, options = QFormLayout(), self.binding.thresholds, self.binding.options
        self.numbers = []
        for label, value in (
            (tr("Drift that needs a new rating (%)"), limits.recalibrate),
            (tr("Drift to watch (%)"), limits.watch),
            (tr("Years between surveys"), limits.survey_years),
            (tr("Reach of a station, for surveys with no id (m)"), options.join_distance),
        ):
            self.numbers.append(
                QDoubleSpinBox(minimum=0.1, maximum=100_000, decimals=1, value=value)
            )
            form.addRow(label, self.numbers[-1])
        self.order, self.mark = QComboBox(), QComboBox()
        self.order.addItems(date_order_labels())
        self.order.setCurrentIndex(DATE_ORDER_CHOICES.index(options.date_order))
        self.mark.addItems(decimal_labels())
        self.mark.setCurrentIndex(DECIMAL_CHOICES.index(options.decimal))
        form.addRow(tr("Date order"), self.order)
        form.addRow(tr("Decimal mark"), self.mark)
        return holding(form)

    def accept(self) -> None:
        try:
            self.binding = self._chosen()
        except InputError as error:
            self.note.setText(str(error))
        else:
            super().accept()

    def _chosen(self) -> Binding:
        ids, fields, units = {}, {}, {}
        for name, page in self.pages.items():
            layer = page.layer_box.currentLayer()
            lacking = page.unmatched() or (
                [tr("a layer")] if layer is None and name == STATIONS.name else []
            )
            if lacking:
                self.tabs.setCurrentWidget(page)
                raise InputError(
                    tr("On the tab {}, choose: {}.").format(tr(page.spec.label), ", ".join(lacking))
                )
            if layer is not None:
                ids[name] = layer.id()
                own_fields, own_units = page.choices()
                fields.update(own_fields)
                units.update(own_units)
        recalibrate, watch, years, reach = (number.value() for number in self.numbers)
        options = replace(
            self.binding.options,
            fields=fields,
            units=units,
            date_order=DATE_ORDER_CHOICES[self.order.currentIndex()],
            decimal=DECIMAL_CHOICES[self.mark.currentIndex()],
            join_distance=reach,
        )
        is_agreed = self.binding.may_write_own_files and ids == self.binding.layer_ids
        return Binding(ids, options, Thresholds(recalibrate, watch, years), is_agreed)
