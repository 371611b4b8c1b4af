"""Style a layer of stations: symbols, labels, aliases, map tip and report action."""

from __future__ import annotations

from qgis.core import (
    QgsAction,
    QgsExpression,
    QgsPalLayerSettings,
    QgsProperty,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ...rating_core.model.schema.results import (
    LAYER_RESULTS,
    RECORD_RESULTS,
    SECTION_RESULTS,
    result_names,
)
from ...rating_core.readers.profiles import ReadOptions
from ...rating_core.verdict.status import Thresholds
from ..application import tr
from ..compat import label_placement
from .renderers import (
    Columns,
    graded_renderer,
    severity_renderer,
    shortened,
    status_renderer,
    with_reasons,
)

_LACKS_REASONS = "weir_rating/styled_without_reasons"  # holds the theme


def style_stations(
    layer: QgsVectorLayer,
    options: ReadOptions,
    theme: str = "status",
    thresholds: Thresholds | None = None,
) -> None:
    """Style the stations by one of the `themes`, with their labels, map tip and action."""
    columns = Columns.of(layer, options)
    set_result_aliases(layer)
    _add_report_action(layer, columns)
    layer.setDisplayExpression(f"concat({columns['station_id']}, ' ', {columns['name']})")
    if not layer.isSpatial():
        return
    graded = theme != "status"
    layer.setCustomProperty(_LACKS_REASONS, "" if "reason" in columns.names else theme)
    layer.setRenderer(
        graded_renderer(columns, theme, thresholds or Thresholds())
        if graded
        else status_renderer(columns)
    )
    stale = QgsExpression.quotedString(" " + tr("(stale)"))
    name = f"'\\n' || nullif({shortened(columns['name'], 30)}, '')"
    label = f"concat({columns['station_id']}, if({columns.is_stale}, {stale}, ''), {name})"
    label_layer(layer, label, pale_where=f"{columns['reason']} = 'not_set_up'")
    layer.setMapTipTemplate(_map_tip(columns))
    layer.triggerRepaint()


def show_reasons(layer: QgsVectorLayer, options: ReadOptions) -> None:
    """Bring a legend that was made before the layer had its reason up to date."""
    columns = Columns.of(layer, options)
    if layer.isSpatial() and layer.customProperty(_LACKS_REASONS):
        style_stations(layer, options, layer.customProperty(_LACKS_REASONS))
    elif layer.isSpatial() and (renewed := with_reasons(layer.renderer(), columns)):
        layer.setRenderer(renewed)
        layer.setMapTipTemplate(_map_tip(columns))
        layer.triggerRepaint()


def style_problems(layer: QgsVectorLayer) -> None:
    """Style the check's output: errors and warnings, each with its message as the map tip."""
    layer.setRenderer(severity_renderer())
    layer.setDisplayExpression("concat(station_id, ': ', message)")
    layer.setMapTipTemplate(f"<b>{_as_text('station_id')}</b><br>{_as_text('message')}")
    table = layer.attributeTableConfig()
    table.setColumnWidth(layer.fields().indexFromName("message"), 900)
    layer.setAttributeTableConfig(table)


def set_result_aliases(layer: QgsVectorLayer) -> None:
    """Give each of the layer's result fields its translated alias."""
    fields = layer.fields()
    for results in (LAYER_RESULTS, RECORD_RESULTS, SECTION_RESULTS):
        names = result_names(fields.names(), results)
        for result in results:
            index = fields.indexFromName(names[result.name])
            if index >= 0:
                layer.setFieldAlias(index, tr(result.alias))


def label_layer(
    layer: QgsVectorLayer,
    expression: str,
    colour: str = "#222222",
    along: bool = False,
    pale_where: str = "",
    inside: bool = False,
) -> None:
    """Label a layer, around its points, ``along`` its lines or ``inside`` its areas.

    Labels are small and pale where the expression ``pale_where`` is true.
    """
    halo, text, settings = QgsTextBufferSettings(), QgsTextFormat(), QgsPalLayerSettings()
    halo.setEnabled(True)
    halo.setSize(0.6)
    text.setBuffer(halo)
    text.setSize(7.5 if along else 8.5)
    text.setColor(QColor(colour))
    settings.setFormat(text)
    settings.fieldName, settings.isExpression = expression, True
    settings.placement = label_placement(
        "Line" if along else "Horizontal" if inside else "AroundPoint"
    )
    settings.dist, settings.priority = (1, 2) if along or inside else (2.4, 9)
    # Labels may cross rivers and borders; otherwise some stations would find no room for one.
    settings.obstacleSettings().setIsObstacle(not (along or inside))
    settings.obstacleSettings().setFactor(2)  # The top weight: no label may cover a marker.
    if pale_where:
        properties = settings.dataDefinedProperties()
        for key, pale, usual in (
            (QgsPalLayerSettings.Property.Color, "'#909090'", f"'{colour}'"),
            (QgsPalLayerSettings.Property.Size, 7, text.size()),
            (QgsPalLayerSettings.Property.Priority, 1, settings.priority),
        ):
            rule = f"if({pale_where}, {pale}, {usual})"
            properties.setProperty(key, QgsProperty.fromExpression(rule))
        settings.setDataDefinedProperties(properties)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def _as_text(expression: str) -> str:
    """Put an expression's value into a map tip, escaped so that it cannot become HTML."""
    marks, entities = "array('&', '<', '>')", "array('&amp;', '&lt;', '&gt;')"
    return f"[% replace(coalesce(to_string({expression}), ''), {marks}, {entities}) %]"


def _map_tip(columns: Columns) -> str:
    stale = QgsExpression.quotedString(tr("Out of date: assess it again."))
    return (
        f'<div style="width: 320px"><b>{_as_text(columns["station_id"])} '
        f"{_as_text(columns['name'])}</b><br>"
        f"<b>{_as_text(columns.status_label)}</b><br>{_as_text(columns['message'])}"
        f"<br><i>[% if({columns.is_stale}, {stale}, '') %]</i></div>"
    )


def _add_report_action(layer: QgsVectorLayer, columns: Columns) -> None:
    """Add the action that opens a station's report.

    It opens an address and never runs code, for the path is the user's text.
    """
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
