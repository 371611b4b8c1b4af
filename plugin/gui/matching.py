"""Choose the user's own layers as the network, with their fields matched automatically."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from qgis.core import QgsMapLayerProxyModel, QgsProject, QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QTabWidget,
    QWidget,
)

from ...rating_core.importing.kinds import guess_kind
from ...rating_core.importing.reading import HEAD_ROWS
from ...rating_core.model.errors import ErrorKind, InputError, Question
from ...rating_core.model.office import Office
from ...rating_core.model.open_unit import LENGTHS
from ...rating_core.model.schema.fields import TableSpec
from ...rating_core.model.schema.measurements import SECTIONS
from ...rating_core.model.schema.structure import CRESTS, STATIONS
from ...rating_core.model.schema.tables import NETWORK_TABLES
from ...rating_core.readers.columns.matching import suggest_columns
from ...rating_core.readers.columns.parsing import parse_table
from ...rating_core.readers.columns.quality import quality_of
from ...rating_core.readers.files.table import Table
from ...rating_core.readers.headers import candidate_columns
from ...rating_core.readers.profiles import Profile, ReadOptions
from ...rating_core.readers.tables import named_for
from ...rating_core.verdict.status import Thresholds
from ..application import date_order_labels, decimal_labels, tr
from ..listing import Listing
from ..mapping.backgrounds import is_background
from ..storage.layers.incoming import incoming_layer
from ..storage.layers.source import head_of
from ..storage.settings import DATE_ORDER_CHOICES, DECIMAL_CHOICES, Binding
from .profile_form import ProfileForm
from .programme import RatesForm, own_figures
from .widgets import (
    button,
    column,
    dialog_buttons,
    explained,
    holding,
    paragraph,
    row,
    scrolling,
    warning_line,
)


def guess_layers(project: QgsProject) -> dict[str, QgsVectorLayer]:
    """Guess which of the project's layers holds each table.

    It goes by the layer's name or, for the three main tables, by the fields that it has.
    """
    free = [layer for layer in project.mapLayers().values() if isinstance(layer, QgsVectorLayer)]
    free = [layer for layer in free if not is_background(layer)]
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
    found = set(candidate_columns(head_of(layer, spec).headers, spec))
    if not {item.name for item in spec.fields if item.required} <= found:
        return False
    # A station list may have a date and an altitude, but it has no chainage.
    return spec is not SECTIONS or "chainage" in found or _holds_surveys(layer)


def _holds_surveys(layer: QgsVectorLayer) -> bool:
    try:
        head = next(incoming_layer(layer).stream(Profile(), HEAD_ROWS))
    except InputError:
        return False
    return guess_kind(head, ()) == "sections"


class _TablePage(QWidget):
    """One table's layer, and the form of its columns. ``profile`` is what the user has set."""

    edited = pyqtSignal()

    def __init__(self, spec: TableSpec, layer: QgsVectorLayer | None, options: ReadOptions) -> None:
        super().__init__()
        self.spec, self.form = spec, ProfileForm(Profile())
        self.layer_box = QgsMapLayerComboBox(allowEmptyLayer=True)
        self.layer_box.setFilters(QgsMapLayerProxyModel.Filter.VectorLayer)
        self.layer_box.setLayer(layer)
        self._area = scrolling(QWidget())
        self.setLayout(
            column(paragraph(explained(spec.meaning)), self.layer_box, self._area, margin=6)
        )
        # The order of dates and the decimal mark are the whole network's.
        self._read(
            replace(options, date_order="", decimal="", encoding="").profile_for(None, spec.name)
        )
        self.layer_box.layerChanged.connect(lambda: self._read(Profile()))

    def _read(self, profile: Profile) -> None:
        layer = self.layer_box.currentLayer()
        self.profile = profile
        self._head = None if layer is None else head_of(layer, self.spec, HEAD_ROWS)
        self._choose({})

    def _choose(self, changes: Mapping[str, Any]) -> None:
        self.profile, bar = self.profile.changed(**changes), self._area.verticalScrollBar()
        self.form, scrolled = ProfileForm(self.profile), bar.value()
        self.form.chosen.connect(self._choose)
        if self._head is not None:
            matching = suggest_columns(self._head, self.spec, self.profile)
            self._add_question(self._head)
            self.form.add_columns(matching, sorted(self.spec.fields, key=lambda f: not f.required))
            self.form.add_codes(quality_of(self._head, matching.quality, self.profile).codes)
        self._area.takeWidget().deleteLater()  # Not at once: it may be sending this signal.
        self._area.setWidget(self.form)
        QTimer.singleShot(0, partial(bar.setValue, scrolled))
        self.edited.emit()

    def _add_question(self, head: Table) -> None:
        """Show what the table's first rows leave open, with the answers to it."""
        try:
            parse_table(head, self.spec, ReadOptions(profile=self.profile), ("elevation",))
        except Question as question:
            text = warning_line()
            text.setText(question.text)
            text.show()
            answers = (
                button(words.replace("&", "&&"), partial(self._choose, changes))
                for words, changes in question.answers.items()
            )
            self.form.rows.addRow(text)
            self.form.rows.addRow(holding(row(*answers, None)))
        except InputError:  # The assessment names it, with the stations that it stops.
            return

    def unmatched(self) -> list[str]:
        """List the labels of the required fields that have no column."""
        if self._head is None:
            return []
        found = suggest_columns(self._head, self.spec, self.profile).columns
        return [tr(f.label) for f in self.spec.fields if f.required and f.name not in found]


class MatchingDialog(QDialog):
    """The "Layers and settings" dialog. ``binding`` holds the choices once it is accepted."""

    def __init__(
        self, parent: QWidget, project: QgsProject, listing: Listing | None = None
    ) -> None:
        super().__init__(parent, windowTitle=tr("Layers and settings"))
        self.binding = Binding.of(project)
        layers = self.binding.layers(project) or guess_layers(project)
        self.tabs = QTabWidget()
        self.pages = {
            spec.name: _TablePage(spec, layers.get(spec.name), self.binding.options)
            for spec in NETWORK_TABLES
        }
        columns = list(own_figures(listing.layers.network)) if listing else []
        self.rates = RatesForm(self.binding.office, columns)
        self.tabs.addTab(self._settings_page(), tr("Settings"))
        for page in self.pages.values():
            self.tabs.addTab(page, tr(page.spec.label))
        if not self.binding.layers(project):
            self.tabs.setCurrentWidget(self.pages[STATIONS.name])
        advice = tr("With no layer of crests or surveys, empty ones are made for you.")
        self.note = paragraph(advice)
        for page in self.pages.values():
            page.edited.connect(partial(self.note.setText, advice))
        self.setLayout(column(self.tabs, self.note, dialog_buttons(self, "importing"), margin=8))
        self.resize(900, 520)

    def _settings_page(self) -> QWidget:
        form, limits, options = QFormLayout(), self.binding.thresholds, self.binding.options
        self.numbers = []
        for label, value in (
            (tr("Rating error that needs a new rating (%)"), limits.recalibrate),
            (tr("Rating error to watch (%)"), limits.watch),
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
        self.organisation = QLineEdit(self.binding.office.organisation)
        form.addRow(tr("Organisation, to head the reports"), self.organisation)
        return holding(column(form, self.rates, None, margin=9))

    def accept(self) -> None:
        try:
            self.binding = self._chosen()
        except InputError as error:
            self.note.setText(str(error))
        else:
            super().accept()

    def _chosen(self) -> Binding:
        """Give the choices as a binding. Raises `InputError` if a needed one is lacking."""
        ids, fields, units, profiles = {}, {}, {}, []
        for name, page in self.pages.items():
            layer = page.layer_box.currentLayer()
            lacking = page.unmatched() or (
                [tr("a layer")] if layer is None and name == STATIONS.name else []
            )
            if lacking:
                self.tabs.setCurrentWidget(page)
                raise InputError(
                    tr("On the tab {}, choose: {}.").format(
                        tr(page.spec.label), ", ".join(lacking)
                    ),
                    ErrorKind.MISSING,
                )
            if layer is not None:
                ids[name] = layer.id()
                own = page.profile
                columns = {n: h for n, h in own.columns.items() if n in page.spec.by_name}
                fields.update({f"{name}.{field}": header for field, header in columns.items()})
                units.update(
                    {f"{name}.{f}".removesuffix(f".{LENGTHS}"): u for f, u in own.units.items()}
                )
                rest = replace(
                    own,
                    holds="",
                    columns={n: h for n, h in own.columns.items() if n not in columns},
                    units={},
                )
                if rest.settings:
                    profiles.append(replace(rest, holds=name))
        recalibrate, watch, years, reach = (number.value() for number in self.numbers)
        options = replace(
            self.binding.options,
            fields=fields,
            units=units,
            date_order=DATE_ORDER_CHOICES[self.order.currentIndex()],
            decimal=DECIMAL_CHOICES[self.mark.currentIndex()],
            join_distance=reach,
            profile=profiles,
        )
        is_agreed = self.binding.may_write_own_files and ids == self.binding.layer_ids
        office = self.rates.applied_to(Office(self.organisation.text().strip()))
        thresholds = Thresholds(recalibrate, watch, years)
        return Binding(ids, options, thresholds, is_agreed, office, self.binding.listed_columns)
