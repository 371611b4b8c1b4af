"""The chosen file as it is written, what each column is read as, and a drawing of it."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

import numpy as np
from osgeo import ogr
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QPalette
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ....rating_core.importing.proposal import (
    FlowsPreview,
    PlacesPreview,
    SectionsPreview,
    StagePreview,
    SurveyPreview,
)
from ....rating_core.importing.state import ImportState
from ....rating_core.model.arrays import Array
from ....rating_core.model.errors import InputError, listed
from ....rating_core.outputs.figures.previews import (
    draw_flows,
    draw_places,
    draw_sections,
    draw_stages,
    draw_surveys,
)
from ....rating_core.readers.columns.matching import Matching
from ....rating_core.readers.files.cells import text_of
from ....rating_core.readers.files.table import Table
from ...application import tr
from ...storage.layers.network_file import opened
from ..plot import Plot
from ..widgets import column, paragraph

_ROWS, _COLUMNS = 30, 60
_NOTE_LINES = 3
_WIDEST = 180  # pixels
_IN_USE = QColor(0, 114, 178, 40)


class Preview(Plot):
    """A drawing of what a table was read as."""

    def show_preview(self, preview: object, state: ImportState) -> None:
        """Draw a proposal's preview, with what ``state`` knows of its station."""
        self.figure.clear()  # Axes that held dates or degrees cannot be used again.
        station_id = getattr(preview, "station_id", "")
        entry = state.entry(station_id) if station_id in state.stations else None
        if isinstance(preview, PlacesPreview) and preview.read:
            places = np.array([*preview.read.values(), *preview.others.values()])
            self.show_figure(draw_places, preview, *_countries(places))
        elif isinstance(preview, SurveyPreview):
            self.show_figure(draw_surveys, preview, entry)
        elif isinstance(preview, SectionsPreview):
            self.show_figure(draw_sections, preview)
        elif isinstance(preview, FlowsPreview):
            self.show_figure(draw_flows, preview, entry)
        elif isinstance(preview, StagePreview) and preview.seconds.size:
            self.show_figure(draw_stages, preview, entry)
        else:
            self.show_text(tr("There is nothing to draw."))


def _countries(places: Array) -> tuple[list[Array], str]:
    """Give the outlines of the countries near some places, and the middle place's country.

    They come from QGIS's own world map.
    """
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    middle = ogr.CreateGeometryFromWkt("POINT ({} {})".format(*np.median(places, axis=0)))
    reach = 1.5 * np.ptp(places, axis=0).max() + 0.1
    rings, name = [], ""
    with suppress(InputError), opened(path) as store:
        layer, name = store.GetLayerByName("countries"), tr("at sea or on a coast")
        layer.SetIgnoredFields(
            [each.GetName() for each in layer.schema if each.GetName().lower() != "name"]
        )
        layer.SetSpatialFilterRect(*(places.min(axis=0) - reach), *(places.max(axis=0) + reach))
        for country in layer:
            shape = country.GetGeometryRef()
            name = country["name"] if shape.Contains(middle) else name
            plain = ogr.ForceToMultiPolygon(shape.Simplify(reach / 800))
            rings += [
                np.array(part.GetGeometryRef(0).GetPoints()) for part in plain if not part.IsEmpty()
            ]
    return rings, name


class FileView(QWidget):
    """A file's notes and first rows, with what each column is read as."""

    def __init__(self) -> None:
        super().__init__()
        self.notes = QPlainTextEdit(
            readOnly=True, toolTip=tr("The file's own notes. They are kept, and change no figure.")
        )
        self.cells = QTableWidget(
            editTriggers=QAbstractItemView.EditTrigger.NoEditTriggers, wordWrap=False
        )
        self.cells.verticalHeader().setDefaultSectionSize(self.fontMetrics().lineSpacing() + 4)
        self.unused = paragraph()
        self.setLayout(column(self.notes, self.cells, self.unused, grows=self.cells))

    def show_table(self, table: Table | None, matching: Matching | None) -> None:
        """Show a table, with the columns in use marked. None clears the view."""
        notes = table.notes if table is not None else []
        self.notes.setPlainText("\n".join(notes))
        self.notes.setFixedHeight(
            min(len(notes), _NOTE_LINES) * self.fontMetrics().lineSpacing() + 14
        )
        self.notes.setVisible(bool(notes))
        unused = matching.unused if matching else []
        self.unused.setText(tr("Not used for the rating: {}").format(listed(unused, 8)))
        self.unused.setVisible(bool(unused))
        self.cells.clear()
        self.cells.setColumnCount(0)
        self.cells.setRowCount(0)
        if table is not None:
            self._fill(table, matching.roles if matching else {})

    def _fill(self, table: Table, roles: dict[int, str]) -> None:
        grid, headers = self.cells, table.headers[:_COLUMNS]
        grid.setColumnCount(len(headers))
        grid.setRowCount(min(len(table), _ROWS))
        grid.setVerticalHeaderLabels([str(number) for number in table.row_numbers[:_ROWS]])
        grid.setHorizontalHeaderLabels(
            [f"{h}\n→ {tr(roles[i])}" if i in roles else f"{h}\n" for i, h in enumerate(headers)]
        )
        faded = self.palette().color(QPalette.ColorGroup.Disabled, QPalette.ColorRole.Text)
        for index, cells in enumerate(table.columns[:_COLUMNS]):
            for place, cell in enumerate(cells[:_ROWS]):
                item = QTableWidgetItem(
                    f"{cell:.12g}" if isinstance(cell, float) else text_of(cell)[:200]
                )
                is_used = index in roles
                item.setData(
                    Qt.ItemDataRole.BackgroundRole if is_used else Qt.ItemDataRole.ForegroundRole,
                    _IN_USE if is_used else faded,
                )
                grid.setItem(place, index, item)
            grid.resizeColumnToContents(index)
            grid.setColumnWidth(index, min(grid.columnWidth(index), _WIDEST))
