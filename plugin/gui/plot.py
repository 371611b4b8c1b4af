"""A matplotlib figure in the colours of QGIS's theme, with tools to zoom and save."""

from __future__ import annotations

from typing import Any, Callable

from matplotlib.figure import Figure
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtGui import QPalette
from qgis.PyQt.QtWidgets import QApplication, QWidget

from ...rating_core.outputs.figures.theme import Theme, fit_margins, notice
from ..compat import matplotlib_qt
from .widgets import row

_BACKEND = matplotlib_qt()
_DOTS_PER_INCH = 96
# QGIS's icons, because matplotlib's black ones vanish in a dark theme.
_ICONS = {"Home": "ZoomFullExtent", "Pan": "Pan", "Zoom": "ZoomIn", "Save": "FileSave"}


class _Tools(_BACKEND.NavigationToolbar2QT):  # type: ignore[name-defined]
    """Matplotlib's toolbar, with only the tools in `_ICONS`."""

    toolitems = tuple(item for item in _BACKEND.NavigationToolbar2QT.toolitems if item[0] in _ICONS)


class Plot(QWidget):
    """A figure with its toolbar."""

    def __init__(self) -> None:
        super().__init__()
        self.figure = Figure(dpi=_DOTS_PER_INCH)
        self.canvas = _BACKEND.FigureCanvasQTAgg(self.figure)
        self.canvas.setMinimumSize(260, 110)
        self.canvas.mpl_connect("resize_event", lambda event: fit_margins(self.figure))
        self.tools = _Tools(self.canvas, self, coordinates=False)
        self.tools.setOrientation(Qt.Orientation.Vertical)
        self.tools.setIconSize(QSize(16, 16))
        for action in self.tools.actions():
            action.setIcon(QgsApplication.getThemeIcon(f"/mAction{_ICONS.get(action.text())}.svg"))
        self.setLayout(row(self.canvas, self.tools, grows=self.canvas))

    def sizeHint(self) -> QSize:
        return QSize(440, 240)

    @property
    def theme(self) -> Theme:
        """The colours of paper and ink that suit QGIS's palette."""
        palette = QApplication.palette()
        paper = palette.color(QPalette.ColorRole.Base)
        return Theme(paper.name(), "#eeeeee" if paper.lightness() < 128 else "#222222")

    def show_figure(self, draw: Callable[..., Any], *arguments: Any) -> Any:
        """Draw with ``draw(figure, theme, *arguments)``, and give what that returns."""
        drawn = draw(self.figure, self.theme, *arguments)
        self.tools.update()  # Forgets the last figure's zoom.
        self.canvas.draw_idle()
        return drawn

    def show_text(self, text: str) -> None:
        """Show a notice in place of a figure."""
        self.show_figure(notice, text)
