"""The Pool tab: each section of the latest survey in turn, beside the long profile."""

from __future__ import annotations

from functools import partial

from qgis.PyQt.QtCore import QSize, pyqtSignal
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ....rating_core.outputs.figures.weir import draw_pool
from ....rating_core.verdict.assessment import Assessment
from ....rating_core.verdict.reach import SectionLine, lines_of
from ...application import tr
from ..plot import Plot
from ..widgets import button, column, narrow, paragraph, row, text_box


class PoolView(QWidget):
    """The Pool tab. ``wanted`` gives a method of `TimelineCommands`, and a section's name."""

    wanted = pyqtSignal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.plot, self.text, self.title = Plot(), text_box(2), paragraph()
        self.title.setWordWrap(False)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.lines: list[SectionLine] = []
        self.shown = 0
        self.buttons = {
            "back": button("‹", partial(self.step, -1), tr("The next section downstream")),
            "next": button("›", partial(self.step, 1), tr("The next section upstream")),
            "rate": button(tr("Rate on this one"), self._rate, tr("Rate the weir on this section")),
        }
        narrow(*self.buttons.values())
        back, onward, rate = self.buttons.values()
        for each in (back, onward):
            each.setMaximumWidth(30)
        controls = row(back, onward, self.title, rate, grows=self.title)
        self.setLayout(column(self.plot, self.text, controls, grows=self.plot))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def show_station(self, assessment: Assessment) -> None:
        """Start at the section that rates the weir."""
        self._history, self.lines = assessment.ratings, lines_of(assessment.ratings)
        self.shown = next((i for i, line in enumerate(self.lines) if line.is_at_gauge), 0)
        none = tr("There is no earlier survey to measure the silt from.")
        self.text.setPlainText(assessment.silt.summary if assessment.silt else none)
        self.step(0)

    def step(self, by: int) -> None:
        """Show the section so many places further upstream."""
        if not self.lines:
            return
        self.shown = (self.shown + by) % len(self.lines)
        line = self.lines[self.shown]
        self.plot.show_figure(draw_pool, self._history, line)
        rates = tr(", which rates the weir") if line.is_at_gauge else ""
        self.title.setText(f"{line.section.label or tr('The gauge')}{rates}")
        self.buttons["rate"].setEnabled(not line.is_at_gauge)

    def _rate(self) -> None:
        self.wanted.emit("rate_on", self.lines[self.shown].section.section)
