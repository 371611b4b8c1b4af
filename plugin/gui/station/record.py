"""The Record tab: the hydrograph, with its findings, and the means to edit and to print it."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QSize, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QDialog, QWidget

from ....rating_core.model.errors import InputError
from ....rating_core.model.times import minute_text, to_date
from ....rating_core.model.units import DAY, HOUR
from ....rating_core.model.vocabulary import EditAction
from ....rating_core.outputs.figures.hydrograph import Hydrograph, seconds_at
from ....rating_core.readers.network.building import Network
from ....rating_core.readers.network.stage_record import whole_series
from ....rating_core.records.traces import Stop, Traces
from ....rating_core.records.wording import cleaning_sentences
from ....rating_core.verdict.assessment import Assessment
from ...application import tr
from ..plot import Plot
from ..widgets import button, column, holding, menu_button, narrow, row, text_box

_ZOOM = 1.4  # for each click of the wheel
_LEAST_DRAG = 3  # pixels
_LEFT = 1  # matplotlib's number for that button


class RecordView(QWidget):
    """The Record tab, which can be moved to a large window.

    ``wanted`` gives the name of a method of `TimelineCommands`, and what that takes.
    """

    wanted = pyqtSignal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.plot, self.text = Plot(), text_box(2)
        self.graph: Hydrograph | None = None
        self.period: tuple[float, float] | None = None  # that is chosen, in seconds
        self._stop: Stop | None = None
        self._grip: tuple[float, float] | None = None  # the time and pixel at which a drag began
        self._station_id = ""
        self.plot.canvas.setToolTip(
            tr(
                "Drag to choose a period. Turn the wheel to zoom. Drag with the right "
                "button to pan."
            )
        )
        for name, work in (
            ("button_press_event", self._press),
            ("motion_notify_event", self._drag),
            ("button_release_event", self._release),
            ("scroll_event", self._zoom),
        ):
            self.plot.canvas.mpl_connect(name, work)
        self.in_flow = QCheckBox(tr("Flow"), toolTip=tr("Show flows in place of stages"))
        self.in_flow.toggled.connect(lambda: self.graph and self._draw(self.graph.traces))
        self.body = holding(column(self.plot, self.text, self._controls(), grows=self.plot))
        self.setLayout(column(self.body))
        self.large = QDialog(self, finished=self._return_to_panel)
        self.large.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.large.setLayout(column(margin=6))

    def _controls(self) -> Any:
        edits = {
            tr("Exclude this period..."): partial(self._edit, EditAction.EXCLUDE),
            tr("Keep it as logged..."): partial(self._edit, EditAction.KEEP),
            tr("Shift it..."): partial(self._edit, EditAction.SHIFT),
            tr("Add check readings..."): partial(self.wanted.emit, "add", "checks"),
        }
        self.buttons = {
            "back": button("‹", partial(self.go, -1), tr("The finding before")),
            "next": button(tr("Next finding ›"), partial(self.go, 1)),
            "edit": menu_button(tr("Clean"), edits),
            "yearbook": button(tr("Yearbook..."), self._ask_for_yearbook),
            "enlarge": button(tr("Enlarge"), self._enlarge, tr("Show it in a window of its own")),
        }
        narrow(*self.buttons.values())
        self.buttons["back"].setMaximumWidth(30)
        return row(self.in_flow, *self.buttons.values(), None)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)  # A tab that is not in view must not widen the panel.

    def show_station(self, assessment: Assessment, network: Network) -> None:
        """Draw the station's record. At the same station, as after an edit, the view stays."""
        if assessment.station_id != self._station_id:
            self.graph = None
        self._station_id, self.period, self._stop = assessment.station_id, None, None
        self.large.setWindowTitle(tr("{}: stage record").format(self._station_id))
        why = tr("This station has no stage record.\nAdd its logger's file with Add files.")
        try:
            series = whole_series(assessment.entry, network.parsed["readings"])
        except InputError as error:
            series, why = None, str(error)
        if series is None or assessment.history is None:
            self.graph = None
            self.plot.show_text(why if series is None else tr("Correct the station's data first."))
            self.text.clear()
        else:
            traces = Traces.of(assessment.history, series)
            self._draw(traces)
            self.text.setPlainText(" ".join(cleaning_sentences(traces.cleaning)))
        for name in ("back", "next"):
            self.buttons[name].setEnabled(bool(self.graph and self.graph.traces.stops))
        self.buttons["yearbook"].setEnabled(self.graph is not None)

    def _draw(self, traces: Traces) -> None:
        view, self.graph = self.graph and self.graph.view, None
        self.plot.show_text("")  # Its axes are not to be used again.
        graph = self.plot.show_figure(Hydrograph, traces, self.in_flow.isChecked())
        self.plot.tools.push_current()  # The whole record is the toolbar's home.
        if view:
            graph.show(*view)
        graph.mark(self.period)
        self.graph = graph

    def _choose(
        self, period: tuple[float, float] | None, text: str, stop: Stop | None = None
    ) -> None:
        self.period, self._stop = period, stop
        self.text.setPlainText(text)
        if self.graph:
            self.graph.mark(period)
            self.plot.canvas.draw_idle()

    def go(self, sense: int) -> None:
        """Go to the next finding (1) or to the one before (-1), and choose its period."""
        if self.graph is None:
            return
        stops, (start, end) = self.graph.traces.stops, self.graph.view
        if self._stop in stops:
            number = stops.index(self._stop) + sense
        else:  # From the middle of the view, if that is part of the record.
            is_whole = start <= stops[0].start and stops[-1].start <= end
            here = -math.inf if is_whole else (start + end) / 2
            passed = sum(each.start <= here + 1 for each in stops)
            number = passed - 1 if sense < 0 else passed
        number %= len(stops)
        stop = stops[number]
        around = max(stop.end - stop.start, 2 * DAY)
        self.graph.show(stop.start - around, stop.end + around)
        count = tr("{} of {}.").format(number + 1, len(stops))
        self._choose((stop.start, stop.end), f"{count} {stop.text}", stop)

    def _press(self, event: Any) -> None:
        if self.graph and event.xdata is not None and not self.plot.tools.mode:
            self._grip = seconds_at(event.xdata), event.x

    def _drag(self, event: Any) -> None:
        if self.graph is None or self._grip is None or abs(event.x - self._grip[1]) < _LEAST_DRAG:
            return
        (start, end), box = self.graph.view, self.graph.axes.bbox
        time = start + (end - start) * (event.x - box.x0) / box.width
        if event.button == _LEFT:
            first, last = sorted((self._grip[0], min(max(time, start), end)))
            text = tr("From {} to {}. Choose what to do with it under Clean.")
            self._choose((first, last), text.format(minute_text(first), minute_text(last)))
        else:
            self.graph.show(start + self._grip[0] - time, end + self._grip[0] - time)
            self.plot.canvas.draw_idle()

    def _release(self, event: Any) -> None:
        self._grip = None

    def _zoom(self, event: Any) -> None:
        if self.graph is None or event.xdata is None:
            return
        (start, end), held = self.graph.view, seconds_at(event.xdata)
        seconds = self.graph.traces.seconds
        longest = 1.5 * (seconds[-1] - seconds[0]) + DAY
        scale = min(max((end - start) / _ZOOM**event.step, HOUR), longest) / (end - start)
        self.graph.show(held + (start - held) * scale, held + (end - held) * scale)
        self.plot.canvas.draw_idle()

    def _edit(self, action: EditAction) -> None:
        """Ask for an edit, filled in for the chosen period. A step is shifted from then on."""
        texts = {"action": str(action)}
        if self.period:
            start, end = self.period
            texts.update(time_from=minute_text(start), time_to=minute_text(end + 59))
        if action == EditAction.SHIFT and self._stop and self._stop.shift:
            texts.update(time_to="", value=f"{self._stop.shift:.3f}")
        self.wanted.emit("edit_record", texts)

    def _ask_for_yearbook(self) -> None:
        if self.graph:
            first, last = self.graph.traces.seconds[[0, -1]]
            middle = min(max(sum(self.graph.view) / 2, first), last)
            self.wanted.emit("yearbook", [to_date(each) for each in (first, middle, last)])

    def _enlarge(self) -> None:
        self.large.layout().addWidget(self.body)
        self.buttons["enlarge"].hide()
        self.large.resize(self.screen().availableSize() * 0.8)
        self.large.show()

    def _return_to_panel(self, _: int) -> None:
        self.layout().addWidget(self.body)
        self.buttons["enlarge"].show()
