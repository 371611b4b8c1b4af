"""The weir over its surveys, with a water level to drag."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.patches import Polygon
from qgis.PyQt.QtWidgets import QDoubleSpinBox, QLabel, QSizePolicy, QWidget

from ....rating_core.hydraulics.levels import Levels
from ....rating_core.model.flags import MEANINGS, flag_labels
from ....rating_core.model.rounding import fixed, flow_text
from ....rating_core.outputs.figures.theme import WATER, panels
from ....rating_core.outputs.figures.weir import draw_weir
from ....rating_core.rating.curve import Rating
from ....rating_core.rating.discharges import rate_readings
from ....rating_core.verdict.assessment import Assessment
from ...application import tr
from ..plot import Plot
from ..widgets import column, paragraph, row


class WaterView(QWidget):
    """The Weir tab, which gives the discharge at the water level shown."""

    def __init__(self) -> None:
        super().__init__()
        self.plot, self.readout = Plot(), paragraph()
        self.readout.setWordWrap(False)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.stage = QDoubleSpinBox(
            decimals=3, singleStep=0.01, suffix=" m", valueChanged=self._move_water
        )
        self.plot.canvas.setToolTip(tr("Drag up and down to move the water level."))
        self._rating: Rating | None = None
        self._backdrop: Any = None
        self.plot.canvas.mpl_connect("draw_event", self._keep_backdrop)
        for name in ("button_press_event", "motion_notify_event"):
            self.plot.canvas.mpl_connect(name, self._drag)
        controls = row(QLabel(tr("Stage")), self.stage, self.readout, grows=self.readout, margin=2)
        self.setLayout(column(self.plot, controls, grows=self.plot))
        self.plot.show_figure(panels)  # The first axes are slow to build; no click should wait.

    def show_station(self, assessment: Assessment) -> None:
        """Draw the weir, with the water at the station's stage or else halfway up its range."""
        station, self._rating, self._backdrop = assessment.station, None, None
        self._axes = self.plot.show_figure(draw_weir, assessment.ratings)
        self._water = Polygon(np.zeros((1, 2)), color=WATER, alpha=0.35, linewidth=0, animated=True)
        self._axes.add_artist(self._water)
        self._line = self._axes.axhline(station.gauge_zero, color=WATER, linewidth=2, animated=True)
        self.stage.setRange(station.levels[0], station.max_stage)
        usual = (station.levels[0] + station.max_stage) / 2
        self.stage.setValue(usual if station.stage is None else station.stage)
        self._rating = assessment.ratings.latest
        self._move_water(self.stage.value())
        self.layout().activate()  # The readout may have grown; later, the picture is drawn twice.

    def _drag(self, event: Any) -> None:
        if (
            self._rating
            and event.button == 1
            and event.ydata is not None
            and not self.plot.tools.mode
        ):
            self.stage.setValue(event.ydata - self._rating.pool.station.gauge_zero)

    def _move_water(self, stage: float) -> None:
        if self._rating is None:
            return
        pool = self._rating.pool
        level = stage + pool.station.gauge_zero
        self._line.set_ydata([level, level])
        if pool.bed:
            wet = pool.bed.merged(pool.bed.flat(stage), np.minimum)
            outline = np.column_stack([[*wet.x, wet.x[-1], wet.x[0]], [*wet.z, stage, stage]])
            self._water.set_xy(outline + np.array([0, pool.station.gauge_zero]))
        self._describe(self._rating, stage)
        if self._backdrop is not None:
            self.plot.canvas.restore_region(self._backdrop)
            self._draw_water()
            self.plot.canvas.blit(self._axes.bbox)

    def _describe(self, rating: Rating, stage: float) -> None:
        found = rate_readings(rating, Levels(np.array([stage])), details=True)
        margin, flags = found.uncertainty[0], int(found.flags[0])
        ap, pe, he_pe = (fixed(found.details[name][0]) for name in ("ap_m2", "pe_m", "he_pe"))
        flow = f"Q {flow_text(found.discharge[0])} m³/s" + (
            f" ± {margin:.1f} %" if margin == margin else ""
        )
        warning = f"  ⚠ {tr(flag_labels(flags)[0])}" if flags else ""
        self.readout.setText(f"{flow}{warning}\nAp {ap} m²   Pe {pe} m   He/Pe {he_pe}")
        self.readout.setToolTip(
            "\n".join(tr(text) for flag, text in MEANINGS.items() if flags & flag)
        )

    def _keep_backdrop(self, event: Any) -> None:
        """Keep a picture of all but the water, so that dragging has only the water to draw."""
        if self._rating is not None and not event.canvas.is_saving():
            self._backdrop = self.plot.canvas.copy_from_bbox(self._axes.bbox)
            self._draw_water()

    def _draw_water(self) -> None:
        self._axes.draw_artist(self._water)
        self._axes.draw_artist(self._line)
