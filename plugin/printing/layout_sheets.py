"""The pages of the user's print layout, for a PDF that is written in the background.

QGIS can draw a layout only on the main thread, so each page is one short errand there.
"""

from __future__ import annotations

from functools import partial

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsLayoutExporter,
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsPrintLayout,
    QgsUnitTypes,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QMarginsF
from qgis.PyQt.QtGui import QPainter

from ...rating_core.problems.errors import ErrorKind, InputError
from ..application.text import tr
from ..application.threads import call_for
from .network_layout import worklists_in
from .pages import Sheet, paper


def sheets_of(layout: QgsPrintLayout, *, with_worklist: bool) -> list[Sheet]:
    """Call it on the main thread. Without the worklist, pages that hold its frames are left out."""
    pages, tables = layout.pageCollection(), worklists_in(layout)
    for table in tables if with_worklist else ():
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
