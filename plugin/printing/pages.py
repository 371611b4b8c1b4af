"""Reports and certificates on A4, printed by Qt's own text engine."""

from __future__ import annotations

import datetime as dt
from pathlib import Path

from qgis.PyQt.QtCore import QMarginsF, QRectF, QSizeF, Qt
from qgis.PyQt.QtGui import QFont, QPageLayout, QPageSize, QPainter, QPdfWriter, QTextDocument

from ...rating_core.flow_record import Record
from ...rating_core.reports import certificate, report_name, station_report
from ...rating_core.verdict import Assessment
from ..application.text import tr
from .pdf_files import place_for_pdf, writing_pdf

_DOTS_PER_INCH = 96  # that the report's widths assume
_FOOTER = 24  # dots


def write_station_pdf(assessment: Assessment, record: Record | None, folder: Path) -> Path:
    page = station_report(assessment, record, paper=True)
    return write_pdf(page, folder / f"{report_name(assessment)}.pdf", assessment.station_id)


def write_certificate(assessment: Assessment, starting: dt.date | None, folder: Path) -> Path:
    name = "_".join(map(str, filter(None, (report_name(assessment), "certificate", starting))))
    page = certificate(assessment, starting, paper=True)
    return write_pdf(page, folder / f"{name}.pdf", assessment.station_id)


def write_pdf(page: str, path: Path, title: str) -> Path:
    """Returns where it is, which is beside ``path`` if that is the user's own file."""
    document, path = QTextDocument(), place_for_pdf(path)
    document.setHtml(page)
    with writing_pdf(path) as draft:
        _print(document, draft, title)
    return path


def _print(document: QTextDocument, path: Path, title: str) -> None:
    writer = QPdfWriter(str(path))
    writer.setTitle(title)
    writer.setResolution(_DOTS_PER_INCH)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(15, 14, 15, 10), QPageLayout.Unit.Millimeter)
    width, height = writer.width(), writer.height() - _FOOTER
    document.documentLayout().setPaintDevice(writer)
    document.setPageSize(QSizeF(width, height))
    painter = QPainter()
    if not painter.begin(writer):
        raise OSError(tr("Qt could not open the file"))
    pages = document.pageCount()
    for page in range(pages):
        if page:
            writer.newPage()
        painter.save()
        painter.translate(0, -page * height)
        document.drawContents(painter, QRectF(0, page * height, width, height))
        painter.restore()
        painter.setFont(QFont(document.defaultFont().family(), 7))
        footer = tr("{}, page {} of {}").format(title, page + 1, pages)
        painter.drawText(
            QRectF(0, height + _FOOTER / 2, width, _FOOTER / 2), Qt.AlignmentFlag.AlignRight, footer
        )
    painter.end()
