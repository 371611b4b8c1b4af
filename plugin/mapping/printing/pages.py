"""Print reports and certificates on A4 by Qt's text engine, and check that each PDF is whole."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Callable, NamedTuple

from qgis.PyQt.QtCore import QMarginsF, QRectF, QSizeF, Qt
from qgis.PyQt.QtGui import QFont, QPageLayout, QPageSize, QPainter, QPdfWriter, QTextDocument

from ....rating_core.model.office import Office
from ....rating_core.outputs.reports.certificates import certificate, certified_rating
from ....rating_core.outputs.reports.field_sheet import field_sheet
from ....rating_core.outputs.reports.folder import report_name
from ....rating_core.outputs.reports.station import station_report
from ....rating_core.outputs.writing import cut_short, replacing
from ....rating_core.outputs.written import note_written, place_for
from ....rating_core.records.record import Record
from ....rating_core.verdict.assessment import Assessment
from ...application import tr

_DOTS_PER_INCH = 96  # that the report's widths assume
_FOOTER = 24  # dots


@contextmanager
def _writing_pdf(path: Path) -> Iterator[Path]:
    """Give a draft to print to, which replaces ``path`` only if it is a whole PDF."""
    with replacing(path) as draft:
        yield draft
        content = draft.read_bytes()
        # The end says where the index starts, which is wrong if any byte before it was lost.
        end = re.search(rb"startxref\s+(\d+)\s+%%EOF\s*$", content[-100:])
        if end is None or not content[int(end[1]) :].startswith(b"xref"):
            raise cut_short()


class Sheet(NamedTuple):
    """One page of a PDF. ``draw`` fills the painter's device."""

    paper: QPageLayout
    dots_per_inch: int
    draw: Callable[[QPainter], None]


def paper(size: QSizeF, margins: QMarginsF) -> QPageLayout:
    """Make a page layout from a size and margins in millimetres."""
    sheet = QPageSize(size, QPageSize.Unit.Millimeter)
    return QPageLayout(
        sheet, QPageLayout.Orientation.Portrait, margins, QPageLayout.Unit.Millimeter
    )


def write_station_pdf(
    assessment: Assessment, record: Record | None, folder: Path, office: Office
) -> Path:
    """Write a station's report into the folder, and give its path."""
    page = station_report(assessment, record, paper=True, office=office)
    return write_pdf(page, folder / f"{report_name(assessment)}.pdf", assessment.station_id)


def write_certificate(
    assessment: Assessment, starting: dt.date | None, folder: Path, office: Office
) -> Path:
    """Write the certificate of a station's rating into the folder, and give its path."""
    issued = certified_rating(assessment, starting)
    name = f"{report_name(assessment)}_certificate_{issued.valid_from if issued else 'draft'}"
    page = certificate(assessment, starting, paper=True, office=office)
    return write_pdf(page, folder / f"{name}.pdf", assessment.station_id)


def write_field_pdf(assessments: Iterable[Assessment], folder: Path, office: Office) -> Path:
    """Write the stations' field sheets into the folder as one PDF, and give its path."""
    pages = [_TextPages(field_sheet(each, office), each.station_id) for each in assessments]
    sheets = [sheet for page in pages for sheet in page.sheets]
    return write_pdf("", folder / "field sheets.pdf", tr("Field sheets"), sheets)


def write_pdf(
    page: str,
    path: Path,
    title: str,
    sheets: Sequence[Sheet] = (),
    progress: Callable[[float], None] = lambda percent: None,
) -> Path:
    """Print ``sheets``, and then the HTML ``page`` if it is not empty.

    Returns where it is, which is beside ``path`` if that is the user's own file.
    """
    path, every = place_for(path), [*sheets, *(_TextPages(page, title).sheets if page else ())]
    with _writing_pdf(path) as draft:
        _print(every, draft, title, progress)
    note_written([path])
    return path


def _print(
    sheets: Sequence[Sheet], path: Path, title: str, progress: Callable[[float], None]
) -> None:
    writer, painter = QPdfWriter(str(path)), QPainter()
    writer.setTitle(title)
    writer.setResolution(max(sheet.dots_per_inch for sheet in sheets))
    try:
        for number, sheet in enumerate(sheets):
            progress(100 * number / len(sheets))
            writer.setPageLayout(sheet.paper)
            if not (writer.newPage() if number else painter.begin(writer)):
                raise OSError(tr("Qt could not open the file"))
            sheet.draw(painter)
    finally:
        if painter.isActive():
            painter.end()


class _TextPages:
    """An HTML page, broken into A4 sheets with a footer."""

    def __init__(self, page: str, title: str) -> None:
        self._title, self._paper = title, paper(QSizeF(210, 297), QMarginsF(15, 14, 15, 10))
        # It measures the text, and is never printed on.
        self._ruler = QPdfWriter("")
        self._ruler.setResolution(_DOTS_PER_INCH)
        self._ruler.setPageLayout(self._paper)
        self._document = QTextDocument()
        self._document.setHtml(page)
        self._document.documentLayout().setPaintDevice(self._ruler)
        self._document.setPageSize(QSizeF(self._ruler.width(), self._ruler.height() - _FOOTER))

    @property
    def sheets(self) -> list[Sheet]:
        pages = range(self._document.pageCount())
        return [Sheet(self._paper, _DOTS_PER_INCH, partial(self._draw, page)) for page in pages]

    def _draw(self, page: int, painter: QPainter) -> None:
        document, scale = self._document, painter.device().logicalDpiX() / _DOTS_PER_INCH
        width, height = document.pageSize().width(), document.pageSize().height()
        painter.save()
        painter.scale(scale, scale)
        painter.translate(0, -page * height)
        document.drawContents(painter, QRectF(0, page * height, width, height))
        font = QFont(document.defaultFont().family())
        font.setPixelSize(9)
        painter.setFont(font)
        footer = tr("{}, page {} of {}").format(self._title, page + 1, document.pageCount())
        where = QRectF(0, (page + 1) * height + _FOOTER / 2, width, _FOOTER / 2)
        painter.drawText(where, Qt.AlignmentFlag.AlignRight, footer)
        painter.restore()
