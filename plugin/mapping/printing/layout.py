"""Make the network's print layout: the map with its legend and scale, then the worklist.

Its pages can go into a PDF that is written in the background. QGIS can draw a layout only on the
main thread, so each page is drawn in one short call there.
"""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsConditionalStyle,
    QgsCoordinateTransform,
    QgsCsException,
    QgsExpression,
    QgsFeatureRequest,
    QgsLayoutExporter,
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemAttributeTable,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemScaleBar,
    QgsLayoutMultiFrame,
    QgsLayoutTable,
    QgsLayoutTableColumn,
    QgsPrintLayout,
    QgsProject,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QMarginsF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QPainter

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.verdict.status import LOOKS
from ...application import TITLE, tr
from ...compat import set_label_font, stop_following_project
from ...storage.settings import Binding
from ...threads import call_for
from ..project import stations_extent
from ..renderers import Columns, shortened
from .pages import Sheet, paper

# Millimetres on a landscape A4 page.
_MAP = QRectF(12, 24, 208, 174)
_LEGEND = QRectF(223, 24, 64, 90)
_SCALE = QRectF(225, 178, 60, 16)
_WORKLIST = QRectF(12, 14, 273, 184)
_PAGE_PITCH = 220  # a page's height and the gap below it
_STATIONS = "weir_rating/stations"
MOST_LISTED = 50


def own_layout(project: QgsProject, stations: QgsVectorLayer) -> QgsPrintLayout | None:
    """Find the network's layout; None if the project has none, or it is of another network."""
    layout = project.layoutManager().layoutByName(TITLE)
    if layout is None or any(each.vectorLayer() is not stations for each in _worklists_in(layout)):
        return None
    return layout if layout.customProperty(_STATIONS, stations.id()) == stations.id() else None


def _worklists_in(layout: QgsPrintLayout) -> list[QgsLayoutItemAttributeTable]:
    return [each for each in layout.multiFrames() if isinstance(each, QgsLayoutItemAttributeTable)]


def suits_a_layout_table(stations: QgsVectorLayer) -> bool:
    """Tell whether the stations are few enough to list in a layout's table.

    QGIS measures every row of a table to draw each of its pages: minutes, for a country.
    """
    return bool(stations.featureCount() <= MOST_LISTED)


def fill_the_map(layout: QgsPrintLayout, stations: QgsVectorLayer) -> None:
    """Make the layout's map show the stations, or leave its page out if none has a place.

    The stations may have been moved or hidden since the layout was made.
    """
    project, item = layout.project(), layout.referenceMap()
    if item is None:
        return
    is_placed = stations.isSpatial() and any(f.hasGeometry() for f in stations.getFeatures())
    layout.pageCollection().page(item.page()).setExcludeFromExports(not is_placed)
    if not is_placed:
        return
    transform = QgsCoordinateTransform(item.crs(), stations.crs(), project)
    try:
        seen = QgsFeatureRequest(transform.transformBoundingBox(item.extent())).setLimit(1)
        is_empty = not list(stations.getFeatures(seen))
    except QgsCsException:
        is_empty = True
    if is_empty:
        item.setCrs(project.crs() if project.crs().isValid() else stations.crs())
        item.zoomToExtent(stations_extent(project, stations))
    node = project.layerTreeRoot().findLayer(stations)
    if node is not None:
        node.setItemVisibilityCheckedParentRecursive(True)


def network_layout(project: QgsProject, stations: QgsVectorLayer) -> QgsPrintLayout:
    """Give the project's layout, with the user's edits. It is made on first use."""
    layout = own_layout(project, stations)
    if layout is None:
        other = project.layoutManager().layoutByName(TITLE)
        if other is not None:
            other.setName(project.layoutManager().generateUniqueTitle())
        layout = QgsPrintLayout(project)
        layout.initializeDefaults()
        layout.setName(TITLE)
        layout.setCustomProperty(_STATIONS, stations.id())
        _add_map_page(layout, stations)
        if suits_a_layout_table(stations):
            _add_worklist(layout, stations, Columns.of(stations, Binding.of(project).options))
        project.layoutManager().addLayout(layout)
    return layout


def _placed(item: Any, layout: QgsPrintLayout, where: QRectF) -> Any:
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(where)
    return item


def _text_format(size: float, bold: bool = False) -> QgsTextFormat:
    font, text = QFont(), QgsTextFormat()
    font.setBold(bold)
    text.setFont(font)
    text.setSize(size)
    return text


def _add_map_page(layout: QgsPrintLayout, stations: QgsVectorLayer) -> None:
    project = layout.project()
    title = _placed(QgsLayoutItemLabel(layout), layout, QRectF(12, 10, 273, 12))
    title.setText(
        tr("Gauging weirs and their ratings") + ", [% format_date(now(), 'yyyy-MM-dd') %]"
    )
    set_label_font(title, _text_format(16, bold=True))

    map_item = _placed(QgsLayoutItemMap(layout), layout, _MAP)
    map_item.setCrs(project.crs() if project.crs().isValid() else stations.crs())
    map_item.zoomToExtent(stations_extent(project, stations))
    map_item.setFrameEnabled(True)
    layout.setReferenceMap(map_item)

    legend = _placed(QgsLayoutItemLegend(layout), layout, _LEGEND)
    legend.setLinkedMap(map_item)
    stop_following_project(legend)
    legend.model().rootGroup().removeAllChildren()
    legend.model().rootGroup().addLayer(stations)

    scale = _placed(QgsLayoutItemScaleBar(layout), layout, _SCALE)
    scale.setLinkedMap(map_item)
    scale.applyDefaultSize(scale.guessUnits())
    scale.setNumberOfSegmentsLeft(0)
    scale.setTextFormat(_text_format(9))


def _add_worklist(layout: QgsPrintLayout, stations: QgsVectorLayer, columns: Columns) -> None:
    page = QgsLayoutItemPage(layout)
    page.setPageSize("A4", QgsLayoutItemPage.Orientation.Landscape)
    layout.pageCollection().addPage(page)
    table = QgsLayoutItemAttributeTable.create(layout)
    layout.addMultiFrame(table)
    table.setVectorLayer(stations)
    table.setMaximumNumberOfFeatures(100_000)
    mark = QgsExpression.quotedString(f" ({tr('stale')})")
    stale = f"if({columns.is_stale}, {mark}, '')"
    table.setColumns(
        [
            # A layout's table stops at a row that is taller than its page.
            _column(tr("Station"), shortened(columns["station_id"], 40), 20),
            _column(tr("Name"), shortened(columns["name"], 120), 42),
            _column(tr("Status"), f"{columns.status_label} || {stale}", 34),
            _column(tr("Error (%)"), f"format_number({columns['drift_pct']}, 1)", 15),
            _column(tr("Surveyed"), f"to_string({columns['surveyed']})", 18),
            _column(tr("What to do"), shortened(columns["message"], 2500), 130),
        ]
    )
    table.refreshAttributes()  # QGIS 3.22 crashes if it measures the old rows by the new columns.
    keys = (columns.urgency, f"-abs(coalesce({columns['drift_pct']}, 0))")
    table.setSortColumns([_column("", key, 0) for key in keys])
    table.setHeaderTextFormat(_text_format(8, bold=True))
    table.setContentTextFormat(_text_format(7.5))
    table.setHeaderMode(QgsLayoutTable.HeaderMode.AllFrames)
    table.setWrapBehavior(QgsLayoutTable.WrapBehavior.WrapText)
    _tint_rows(stations, columns)
    table.setUseConditionalStyling(True)
    table.setGridStrokeWidth(0.1)
    table.setGridColor(QColor("#999999"))
    frame = QgsLayoutFrame(layout, table)
    frame.attemptSetSceneRect(_WORKLIST.translated(0, _PAGE_PITCH))
    table.addFrame(frame)
    table.setResizeMode(QgsLayoutMultiFrame.ResizeMode.RepeatUntilFinished)


def _tint_rows(stations: QgsVectorLayer, columns: Columns) -> None:
    """Tint the worklist's rows by status.

    A layout's table takes its colours from the layer's row styles, so these are added there, after
    any of the user's own.
    """
    styles = [each for each in stations.conditionalStyles().rowStyles() if each.name() != TITLE]
    for key, look in LOOKS.items():
        style = QgsConditionalStyle(f"{columns.legend_key} = '{key}'")
        style.setName(TITLE)
        shades = QColor(look.colour).getRgb()[:3]
        style.setBackgroundColor(QColor(*(255 - (255 - shade) // 4 for shade in shades)))
        style.setTextColor(QColor("#000000"))
        styles.append(style)
    stations.conditionalStyles().setRowStyles(styles)


def _column(heading: str, expression: str, width: float) -> QgsLayoutTableColumn:
    column = QgsLayoutTableColumn(heading)
    column.setAttribute(expression)
    column.setWidth(width)
    column.setSortOrder(Qt.SortOrder.AscendingOrder)
    column.setVAlignment(Qt.AlignmentFlag.AlignTop)
    return column


def sheets_of(layout: QgsPrintLayout, *, with_worklist: bool) -> list[Sheet]:
    """Give the layout's pages as sheets to print. Call it on the main thread.

    Without the worklist, pages that hold its frames are left out.
    """
    pages, tables = layout.pageCollection(), _worklists_in(layout)
    if with_worklist:
        for table in tables:
            table.refresh()
    maps = {item.page() for item in layout.items() if isinstance(item, QgsLayoutItemMap)}
    listing = {frame.page() for table in tables for frame in table.frames()} - maps
    for item in layout.items():
        if isinstance(item, QgsLayoutItem) and not isinstance(item, QgsLayoutFrame):
            item.refresh()
    return [
        _sheet(layout, number, page)
        for number, page in enumerate(pages.pages())
        if pages.shouldExportPage(number) and (with_worklist or number not in listing)
    ]


def _sheet(layout: QgsPrintLayout, number: int, page: QgsLayoutItemPage) -> Sheet:
    context = layout.renderContext()
    size = context.measurementConverter().convert(
        page.pageSize(), QgsUnitTypes.LayoutUnit.LayoutMillimeters
    )
    return Sheet(
        paper(size.toQSizeF(), QMarginsF()),
        round(context.dpi()),
        lambda painter: call_for(
            QgsApplication.instance(), partial(_draw, layout, number, painter)
        ),
    )


def _draw(layout: QgsPrintLayout, number: int, painter: QPainter) -> None:
    if sip.isdeleted(layout):
        raise InputError(
            tr("The layout was removed while it was being printed."), ErrorKind.CHANGED_MEANWHILE
        )
    context = layout.renderContext()
    before = context.textRenderFormat()
    context.setTextRenderFormat(Qgis.TextRenderFormat.AlwaysText)  # so that it can be searched
    try:
        QgsLayoutExporter(layout).renderPage(painter, number)
    finally:
        context.setTextRenderFormat(before)
