"""Choose a year's work within a budget, and keep it in the table of works."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from qgis.PyQt.QtCore import QLocale, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHeaderView,
    QLabel,
    QLineEdit,
    QSpinBox,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from ...rating_core.model.arrays import as_list
from ...rating_core.model.errors import counted, listed
from ...rating_core.model.office import Office, Work
from ...rating_core.model.rounding import fixed
from ...rating_core.model.schema.management import WORKS
from ...rating_core.readers.columns.cells import figures_in
from ...rating_core.readers.network.building import Network
from ...rating_core.verdict.programme import (
    RANKING,
    Need,
    cost_of,
    first_day_to_count,
    priority_of,
    ranked,
    shortlist,
    works_of,
)
from ..application import tr
from ..runner import Runner
from ..storage.changes.change import Change
from ..storage.changes.inputs import InputWriter
from ..storage.layers.layer_network import LayerNetwork
from .editing.saving import SavingDialog
from .widgets import button, column, dialog_buttons, paragraph, row

_COST = 4  # the column
_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


def _money_box(value: float | None, decimals: int = 0) -> QDoubleSpinBox:
    """Make a box for an amount of money, in which zero stands for none."""
    box = QDoubleSpinBox(decimals=decimals, maximum=1e12, value=value or 0)
    box.setSpecialValueText(tr("Not given"))
    box.setGroupSeparatorShown(True)
    return box


def own_figures(network: Network) -> dict[str, list[float | None]]:
    """Give each of the user's own columns of the stations that holds numbers, by header."""
    columns = {name: as_list(figures_in(cells)) for name, cells in network.own_columns.items()}
    return {
        name: [figure if figure >= 0 else None for figure in figures]
        for name, figures in columns.items()
        if any(figure >= 0 for figure in figures)
    }


class RatesForm(QWidget):
    """A form for the currency and the unit rates. ``columns`` could give the cost of a clearing."""

    edited = pyqtSignal()

    def __init__(self, office: Office, columns: Sequence[str]) -> None:
        super().__init__()
        self.currency = QLineEdit(office.currency, maxLength=8, textChanged=self.edited)
        self.column = QComboBox()
        self.column.addItem(tr("None: use the rate"), "")
        for name in dict.fromkeys(filter(None, [*columns, office.cost_column])):
            self.column.addItem(name, name)
        self.column.setCurrentIndex(self.column.findData(office.cost_column))
        self.column.currentIndexChanged.connect(self.edited)
        left, right, self.rates = QFormLayout(), QFormLayout(), {}
        right.addRow(tr("Currency"), self.currency)
        for name, label, form in (
            ("survey_rate", tr("Cost of a survey"), left),
            ("issue_rate", tr("Cost of a new rating"), left),
            ("gauge_rate", tr("Cost of gauging a station"), left),
            ("clear_rate", tr("Cost of digging 1 m³"), right),
        ):
            self.rates[name] = _money_box(getattr(office, name), 2)
            self.rates[name].valueChanged.connect(self.edited)
            form.addRow(label, self.rates[name])
        right.addRow(tr("Your column of clearing costs"), self.column)
        self.setLayout(row(left, right))
        self.layout().setSpacing(24)
        for form in (left, right):
            form.setSpacing(6)

    def applied_to(self, office: Office) -> Office:
        """Give the office with what is typed here."""
        rates: dict[str, Any] = {name: box.value() or None for name, box in self.rates.items()}
        currency, cost_column = self.currency.text().strip(), self.column.currentData()
        return replace(office, currency=currency, cost_column=cost_column, **rates)


@dataclass
class _Line:
    """A row of the window: a need, any work that is stored for it, and any cost that was typed."""

    need: Need
    work: Work | None
    item: QTreeWidgetItem
    cost: float | None = None
    is_typed: bool = False

    @property
    def is_done(self) -> bool:
        return self.work is not None and self.work.is_done

    @property
    def is_ticked(self) -> bool:
        return bool(self.item.checkState(0) == _CHECKED)


class ProgrammeDialog(SavingDialog):
    """The window of one year's programme.

    ``needs`` are those of each year that can be chosen. Accepted, it has ``office`` to keep.
    """

    def __init__(
        self,
        parent: QWidget,
        runner: Runner,
        layers: LayerNetwork,
        needs: Mapping[int, Sequence[Need]],
    ) -> None:
        super().__init__(parent, tr("Choose the work"), runner, layers)
        self._needs, self._figures = needs, own_figures(layers.network)
        self.lines: list[_Line] = []
        self.rates = RatesForm(runner.session.binding.office, list(self._figures))
        self.year = QSpinBox(minimum=min(needs), maximum=max(needs))
        self.budget, self.total = _money_box(None), paragraph()
        self.total.setStyleSheet("font-weight: bold")
        self.tree = QTreeWidget(rootIsDecorated=False, uniformRowHeights=True)
        self.tree.setHeaderLabels(
            [tr("Station"), tr("Priority"), tr("Work"), tr("Error removed"), tr("Cost"), ""]
        )
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.tree.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.tree.itemDoubleClicked.connect(lambda item, _: self.tree.editItem(item, _COST))
        self.tree.itemChanged.connect(self._item_changed)
        self.rates.edited.connect(self._price)
        self.budget.valueChanged.connect(self._sum_up)
        self.year.valueChanged.connect(self._list)
        choose = button(tr("Make a shortlist"), self._shortlist, tr("Tick what the budget allows"))
        top = row(QLabel(tr("Year")), self.year, QLabel(tr("Budget")), self.budget, choose, None)
        how = paragraph(
            f"{tr(RANKING)} {tr('Tick to change the list; double-click to type a cost.')}"
        )
        parts = (self.rates, top, how, self.tree, self.total, self.note)
        self.setLayout(
            column(*parts, dialog_buttons(self, "programme"), grows=self.tree, margin=10)
        )
        self.layout().setSpacing(8)
        self.resize(860, 620)
        self._list()

    @property
    def office(self) -> Office:
        return self.rates.applied_to(self.runner.session.binding.office)

    def _list(self, *_: Any) -> None:
        """List the year's needs, with its stored works and any left from past years."""
        year, needs = self.year.value(), self._needs[self.year.value()]
        stored = [
            (entry, work)
            for entry in self.layers.chosen
            for work in works_of(entry)
            if work.year == year or (work.year < self.year.minimum() and not work.is_done)
        ]
        unmatched = {(need.entry.row, need.action): need for need in needs}
        works: dict[Need, Work | None] = {}
        for entry, work in stored:
            need = None if work.is_done else unmatched.pop((entry.row, work.action), None)
            works[need or Need(entry, work.action, "")] = work
        works.update(dict.fromkeys(unmatched.values()))
        before = {(ln.need.entry.row, ln.need.action): ln for ln in self.lines if not ln.work}
        self.lines = [self._line(need, works[need]) for need in ranked(works)]
        for line in self.lines:  # What was ticked or typed for another year is not lost.
            old = before.get((line.need.entry.row, line.need.action))
            if old and not line.work:
                line.item.setCheckState(0, old.item.checkState(0))
                line.cost, line.is_typed = old.cost, old.is_typed
        self.tree.clear()
        self.tree.addTopLevelItems([line.item for line in self.lines])
        odd = {need.entry.priority for need in works if not priority_of(need.entry.priority)} - {""}
        text = tr("A priority is 1, 2, 3, A, B or C. These count as 2: {}.")
        self.note.setText(text.format(listed(sorted(odd))) if odd else "")
        self._price()

    def _line(self, need: Need, work: Work | None) -> _Line:
        entry, what = need.entry, tr(need.action.label)
        what += f", {need.volume:,.0f} m³" if need.volume else ""
        remark = tr("Instead of a new rating") if need.is_instead else ""
        if work and work.is_done:
            remark = tr("Done {}").format(work.done_on or "")
        removes = "" if need.removes is None else f"{fixed(need.removes, 1)} %"
        station = f"{entry.station_id}  {entry.name[:30]}"
        item = QTreeWidgetItem([station, entry.priority, what, removes, "", remark])
        item.setCheckState(0, _CHECKED if work else _UNCHECKED)
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        item.setDisabled(work is not None and work.is_done)
        for place in (_COST - 1, _COST):
            item.setTextAlignment(
                place, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            )
        cost = work.cost if work else None
        return _Line(need, work, item, cost, is_typed=cost is not None)

    def _price(self) -> None:
        """Give each work that has no cost of its own the cost that the rates make."""
        office = self.office
        figures = self._figures.get(office.cost_column)
        self.tree.blockSignals(True)
        for line in self.lines:
            if not line.is_typed and not line.is_done:
                own = figures[line.need.entry.row] if figures else None
                line.cost = cost_of(line.need, office, own)
            line.item.setText(
                _COST, "" if line.cost is None else QLocale().toString(round(line.cost))
            )
        self.tree.blockSignals(False)
        self._sum_up()

    def _item_changed(self, item: QTreeWidgetItem, place: int) -> None:
        if place != _COST:
            self._sum_up()
            return
        line, text = self.lines[self.tree.indexOfTopLevelItem(item)], item.text(_COST).strip()
        cost, is_number = QLocale().toDouble(text)
        if not text or (is_number and 0 <= cost < 1e12):
            line.cost, line.is_typed = (cost, True) if text else (None, False)
        else:
            self.note.setText(tr("“{}” is no cost. Type a number alone.").format(text))
        self._price()

    def _shortlist(self) -> None:
        """Tick the work that fits in what the work already done has left of the budget."""
        if not self.budget.value():
            self.note.setText(tr("Give a budget first."))
            return
        spent = sum(line.cost or 0 for line in self.lines if line.is_done)
        lines = [line for line in self.lines if not line.is_done]
        costs = [None if line.need.is_instead else line.cost for line in lines]
        for line, fits in zip(lines, shortlist(costs, self.budget.value() - spent)):
            line.item.setCheckState(0, _CHECKED if fits else _UNCHECKED)
        unpriced = sum(line.cost is None and not line.need.is_instead for line in lines)
        text = tr("Left out, for want of a cost: {}. Give the rates above, or type a cost.")
        self.note.setText(text.format(counted(unpriced, "job")) if unpriced else "")

    def _sum_up(self, *_: Any) -> None:
        costs, money = [line.cost for line in self.lines if line.is_ticked], self.office.money
        total, budget = sum(filter(None, costs)), self.budget.value()
        text = tr("Chosen: {}, for {}.").format(counted(len(costs), "job"), money(total))
        if None in costs:
            text += tr(" With no cost: {}.").format(costs.count(None))
        if budget:
            left = tr(" That leaves {}.") if total <= budget else tr(" That is over budget by {}.")
            text += left.format(money(abs(budget - total)))
        self.total.setText(text)

    def state(self) -> Any:
        return self.office, [(line.need, line.cost) for line in self.lines if line.is_ticked]

    def changes(self) -> tuple[str, list[Change]]:
        writer, year = InputWriter.of(self.layers, WORKS), self.year.value()
        for line in (line for line in self.lines if not line.is_done):
            entry, action, work = line.need.entry, line.need.action, line.work
            if work and not line.is_ticked:
                writer.delete([work.row])
            elif work and (work.cost, work.year) != (line.cost, year):
                writer.update(work.row, {"cost": line.cost, "year": year})
            elif line.is_ticked and not work:
                start = first_day_to_count(entry, action, dt.date.today())
                own = {"station_id": entry.station_id, "year": year, "action": str(action)}
                writer.add({**own, "cost": line.cost, "state": "planned", "counts_from": start})
        return "", [] if writer.change.is_empty else [writer.change]
