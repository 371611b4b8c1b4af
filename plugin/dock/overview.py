"""Where the network stands: its stations by status, the water missed and the surveys due."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Callable

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QGridLayout, QPushButton, QWidget

from ...rating_core.outputs.formatting import rough_volume
from ..application.text import tr
from ..session.listing import Listed
from .widgets import button, column, paragraph, row
from .worklist import Group, groups


class Overview(QWidget):
    """``filtered`` gives the key of the group that is pressed, or "" for all."""

    filtered = pyqtSignal(str)

    def __init__(self, export_plan: Callable[[], None]) -> None:
        super().__init__()
        self._groups, self._grid = groups(), QGridLayout(spacing=3)
        self.counts = {key: self._count(key, group) for key, group in self._groups.items()}
        self.water = paragraph()
        tip = tr("A spreadsheet of what to do, with the volumes to dig")
        self.plan = button(tr("Work plan..."), export_plan, tip)
        self.setLayout(column(self._grid, row(self.water, self.plan, grows=self.water)))

    def _count(self, key: str, group: Group) -> QPushButton:
        count = QPushButton(group.icon, "", self, checkable=True)
        count.setStyleSheet("text-align: left; padding: 3px 6px")
        count.clicked.connect(partial(self._press, key))
        return count

    def _press(self, key: str, is_down: bool) -> None:
        self.filtered.emit(key if is_down else "")

    def show_filter(self, wanted: str) -> None:
        for key, count in self.counts.items():
            count.setChecked(key == wanted)

    def show_stations(self, stations: Sequence[Listed]) -> None:
        tally = Counter(
            key for key, group in self._groups.items() for s in stations if group.has(s)
        )
        shown = [key for key in self.counts if tally[key] or (key == "due" and stations)]
        for key, count in self.counts.items():
            self._grid.removeWidget(count)
            count.setVisible(key in shown)
        for place, key in enumerate(shown):
            self.counts[key].setText(f"{self._groups[key].label}: {tally[key]}")
            self._grid.addWidget(self.counts[key], *divmod(place, 2))
        self.water.setText(_water_text(stations))


def _water_text(stations: Sequence[Listed]) -> str:
    yearly = [s.missed_a_year for s in stations if s.missed_a_year is not None]
    recorded = [s.missed_in_record for s in stations if s.missed_in_record is not None]
    if yearly:
        return _missed(tr("Water missed: about {} a year, at the {} with a stage record."), yearly)
    if recorded:
        return _missed(tr("Water missed: about {}, at the {} with a corrected record."), recorded)
    return tr("Water missed: not known. Import a year of stage records to see it.")


def _missed(template: str, volumes: list[float]) -> str:
    """Water that one station adds does not make up for what another misses."""
    stations = tr("{} stations").format(len(volumes)) if volumes[1:] else tr("one station")
    missed, added = (sum(v for v in volumes if sign * v > 0) for sign in (1, -1))
    over = tr(" Over-reported: about {}.").format(rough_volume(added)) if added else ""
    return template.format(rough_volume(missed), stations) + over
