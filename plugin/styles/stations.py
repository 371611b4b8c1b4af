"""The stations on the map: by status, drift, silt or the age of the survey."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import (
    QgsAction,
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsFeatureRenderer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ...rating_core.assessment.status import STATUSES, Thresholds
from ...rating_core.base.problems import InputError
from ...rating_core.outputs.attributes import RECORD_RESULTS, SECTION_RESULTS
from ...rating_core.tables.headers import candidate_columns, chosen_columns
from ...rating_core.tables.options import ReadOptions
from ...rating_core.tables.schema import STATIONS
from ..base.compat import label_placement
from ..base.text import tr
from ..layers.results import LAYER_RESULTS, result_names

# Shape, turn and size [mm], so that no status is told by its colour alone.
_MARKERS = {
    "error": ("cross_fill", 45, 4.6),
    "clear_pool": ("triangle", 180, 5.0),
    "recalibrate": ("triangle", 0, 5.0),
    "survey_due": ("square", 0, 3.4),
    "watch": ("diamond", 0, 4.6),
    "ok": ("circle", 0, 3.2),
}
_UNKNOWN = "#bbbbbb"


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
        try:
            matches = candidate_columns(headers, STATIONS, chosen_columns(STATIONS, options))
        except InputError:
            matches = {}
        names.update(
            {key: headers[matches[key][0][0]] for key in ("station_id", "name") if key in matches}
        )
        return cls(names)

    def __getitem__(self, key: str) -> str:
        return QgsExpression.quotedColumnRef(self.names[key]) if key in self.names else "NULL"

    @property
    def status_label(self) -> str:
        cases = (
            f"WHEN {self['status']} = '{status}' THEN {QgsExpression.quotedString(tr(look.label))}"
            for status, look in STATUSES.items()
        )
        return f"CASE {' '.join(cases)} ELSE {QgsExpression.quotedString(tr('Not assessed'))} END"


def themes() -> dict[str, str]:
    return {
        "status": tr("By status"),
        "drift": tr("By drift"),
        "silt": tr("By silt"),
        "age": tr("By age of survey"),
    }


def style_stations(
    layer: QgsVectorLayer,
    options: ReadOptions,
    theme: str = "status",
    thresholds: Thresholds | None = None,
) -> None:
    columns = Columns.of(layer, options)
    set_result_aliases(layer)
    _add_report_action(layer, columns)
    layer.setDisplayExpression(f"concat({columns['station_id']}, ' ', {columns['name']})")
    if not layer.isSpatial():
        return
    graded = theme != "status"
    layer.setRenderer(
        _graded(columns, theme, thresholds or Thresholds()) if graded else _by_status(columns)
    )
    stale = QgsExpression.quotedString(" " + tr("(stale)"))
    label_layer(layer, f"concat({columns['station_id']}, if({columns['stale']} = 1, {stale}, ''))")
    layer.setMapTipTemplate(_map_tip(columns))
    layer.triggerRepaint()


def style_problems(layer: QgsVectorLayer) -> None:
    """The check's output: errors and warnings, each with its message as the map tip."""
    plain, kinds = (
        Columns({}),
        (("error", "error", tr("Error")), ("warning", "watch", tr("Warning"))),
    )
    categories = [
        QgsRendererCategory(severity, _marker(plain, STATUSES[like].colour, *_MARKERS[like]), label)
        for severity, like, label in kinds
    ]
    layer.setRenderer(QgsCategorizedSymbolRenderer("severity", categories))
    layer.setDisplayExpression("concat(station_id, ': ', message)")
    layer.setMapTipTemplate(f"<b>{_as_text('station_id')}</b><br>{_as_text('message')}")
    label_layer(layer, "station_id")


def set_result_aliases(layer: QgsVectorLayer) -> None:
    fields = layer.fields()
    for results in (LAYER_RESULTS, RECORD_RESULTS, SECTION_RESULTS):
        names = result_names(fields.names(), results)
        for result in results:
            index = fields.indexFromName(names[result.name])
            if index >= 0:
                layer.setFieldAlias(index, tr(result.alias))


def _marker(
    columns: Columns, colour: str, shape: str = "circle", turn: float = 0, size: float = 3
) -> QgsMarkerSymbol:
    settings = {"name": shape, "color": colour, "size": size, "angle": turn, "outline_width": 0.25}
    settings["outline_color"] = "#222222"
    marker = QgsMarkerSymbol.createSimple({key: str(value) for key, value in settings.items()})
    fading = QgsProperty.fromExpression(f"if({columns['stale']} = 1, 35, 100)")
    marker.setDataDefinedProperty(QgsSymbol.Property.PropertyOpacity, fading)
    return marker


def _by_status(columns: Columns) -> QgsFeatureRenderer:
    categories = [
        QgsRendererCategory(
            status, _marker(columns, look.colour, *_MARKERS[status]), tr(look.label)
        )
        for status, look in STATUSES.items()
    ]
    categories.append(
        QgsRendererCategory("", _marker(columns, _UNKNOWN, size=2.4), tr("Not assessed"))
    )
    return QgsCategorizedSymbolRenderer(columns.names.get("status", "''"), categories)


def _graded(columns: Columns, theme: str, limits: Thresholds) -> QgsFeatureRenderer:
    """Bands from the worst down, each drawn like the status that it resembles."""
    watch, act, years = limits.watch, limits.recalibrate, limits.survey_years
    value, bands = {
        "drift": (
            f"to_real({columns['drift_pct']})",
            [
                (f"<= -{act}", "recalibrate", tr("Reads low by {:g} % or more").format(act)),
                (f">= {act}", "clear_pool", tr("Reads high by {:g} % or more").format(act)),
                (f"^ 2 >= {watch**2}", "watch", tr("Out by {:g} to {:g} %").format(watch, act)),
                ("IS NOT NULL", "ok", tr("Within {:g} %").format(watch)),
            ],
        ),
        "silt": (
            f"to_real({columns['silt_pct']})",
            [
                (">= 50", "clear_pool", tr("Half the pool or more lost")),
                (">= 25", "recalibrate", tr("25 to 50 % lost")),
                (">= 10", "watch", tr("10 to 25 % lost")),
                ("> -10", "ok", tr("Under 10 % change")),
                ("IS NOT NULL", "survey_due", tr("Scoured")),
            ],
        ),
        "age": (
            f"year(age(now(), to_datetime({columns['surveyed']})))",
            [
                (f"> {2 * years}", "recalibrate", tr("Over {:g} years").format(2 * years)),
                (f"> {years}", "survey_due", tr("Over {:g} years").format(years)),
                (f"> {years - 1}", "watch", tr("Due within a year")),
                ("IS NOT NULL", "ok", tr("Recent")),
            ],
        ),
    }[theme]
    band = (
        f"CASE {' '.join(f'WHEN {value} {test} THEN {i}' for i, (test, _, _) in enumerate(bands))} "
        "END"
    )
    root = QgsRuleBasedRenderer.Rule(None)
    for number, (_, status, label) in enumerate(bands):
        marker = _marker(columns, STATUSES[status].colour, *_MARKERS[status])
        root.appendChild(QgsRuleBasedRenderer.Rule(marker, 0, 0, f"{band} = {number}", label))
    unknown = _marker(columns, _UNKNOWN, size=2.4)
    root.appendChild(QgsRuleBasedRenderer.Rule(unknown, 0, 0, "ELSE", tr("Not known")))
    return QgsRuleBasedRenderer(root)


def label_layer(
    layer: QgsVectorLayer, expression: str, colour: str = "#222222", along: bool = False
) -> None:
    halo, text, settings = QgsTextBufferSettings(), QgsTextFormat(), QgsPalLayerSettings()
    halo.setEnabled(True)
    halo.setSize(0.6)
    text.setBuffer(halo)
    text.setSize(7.5 if along else 8.5)
    text.setColor(QColor(colour))
    settings.setFormat(text)
    settings.fieldName, settings.isExpression = expression, True
    settings.placement = label_placement("Line" if along else "AroundPoint")
    settings.dist, settings.priority = (1, 2) if along else (2.4, 9)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def _as_text(expression: str) -> str:
    """A value in a map tip, where it must not become HTML."""
    marks, entities = "array('&', '<', '>')", "array('&amp;', '&lt;', '&gt;')"
    return f"[% replace(coalesce(to_string({expression}), ''), {marks}, {entities}) %]"


def _map_tip(columns: Columns) -> str:
    stale = QgsExpression.quotedString(tr("Edited since: assess it again."))
    return (
        f'<div style="width: 320px"><b>{_as_text(columns["station_id"])} '
        f"{_as_text(columns['name'])}</b><br>"
        f"<b>{_as_text(columns.status_label)}</b><br>{_as_text(columns['message'])}"
        f"<br><i>[% if({columns['stale']} = 1, {stale}, '') %]</i></div>"
    )


def _add_report_action(layer: QgsVectorLayer, columns: Columns) -> None:
    """An address to open, and never code: the path is the user's text."""
    title, link = tr("Open the report"), columns["report"]
    homes = (
        f"array(file_path(layer_property(@layer, 'path')) || '/' || {link}, "
        f"@project_home || '/' || {link}, {link})"
    )
    found = f"array_first(array_filter({homes}, @element LIKE '%.html' AND file_exists(@element)))"
    for action in layer.actions().actions():
        if action.name() == title:
            layer.actions().removeAction(action.id())
    action = QgsAction(
        QgsAction.ActionType.OpenUrl,
        title,
        f"[% {found} %]",
        "",
        False,
        title,
        {"Feature", "Canvas"},
    )
    layer.actions().addAction(action)
    layer.actions().setDefaultAction("Canvas", action.id())
