"""Move something on a timeline to another day."""

from __future__ import annotations

import datetime as dt
from typing import Any

from qgis.PyQt.QtWidgets import QFormLayout, QLineEdit

from ....rating_core.model.errors import ErrorKind, InputError
from ....rating_core.model.schema.structure import STATIONS
from ....rating_core.outputs.timeline import Moment, moments_of
from ....rating_core.verdict.issuing import redate
from ...application import tr
from ...storage.changes.change import Change
from ...storage.changes.inputs import InputWriter
from ..widgets import column, dialog_buttons, typed_date
from .dated_rows import MomentDialog
from .typed_rows import checked_values


class RedatingDialog(MomentDialog):
    """A window that asks for a moment's new date."""

    def lay_out(self) -> None:
        shown = str(self.moment.date or "")
        self.date = QLineEdit(self.saved[0].texts.get(self.moment.date_field) or shown)
        self.date.setPlaceholderText(tr("year-month-day"))
        self.date.selectAll()
        form = QFormLayout()
        form.addRow(tr(self.spec.by_name[self.moment.date_field].label), self.date)
        self.setLayout(column(form, self.note, None, dialog_buttons(self, "panel"), margin=8))
        self.resize(420, 140)

    def state(self) -> Any:
        return self.date.text().strip()

    def _section_of(self, moment: Moment) -> str:
        """Give the name of a survey's section; "" for any other moment."""
        return self.layers.network.parsed[moment.table].texts("section")[moment.rows[0]] or ""

    def changes(self) -> tuple[str, list[Change]]:
        moment, network, text = self.moment, self.layers.network, self.state()
        if text == self._opened_with:
            return "", []
        value: Any = typed_date(text) if text or moment.date_field != "valid_from" else None
        if moment.date_field == "time":
            value = checked_values(self.spec, [{**self.saved[0].texts, "time": text}])[0]["time"]
        elif moment.table not in ("events", "attachments") and any(
            (other.table, other.date) == (moment.table, value)
            and other != moment
            and self._section_of(other) == self._section_of(moment)
            for other in moments_of(network, self.entry)
        ):
            raise InputError(
                tr("Another has that date, and the two would become one."), ErrorKind.CONFLICT
            )
        writers = [InputWriter.of(self.layers, self.spec)]
        for index in moment.rows:
            writers[0].update(index, {moment.date_field: value})
        # The rating in force must go on resting on the same survey.
        rated_on = network.parsed[STATIONS.name].row(self.entry.row).get("rated_on")
        if moment.table == "sections" and rated_on and rated_on == moment.date:
            writers.append(InputWriter.of(self.layers, STATIONS))
            writers[1].update(self.entry.row, {"rated_on": value})
        return self.entry.station_id, [writer.change for writer in writers]


class IssuedRedatingDialog(RedatingDialog):
    """A window that withdraws an issued rating, and issues its table from another day."""

    def lay_out(self) -> None:
        super().lay_out()
        self.note.setText(
            tr("The same table is issued from the new day. Its old row is kept, as withdrawn.")
        )

    def changes(self) -> tuple[str, list[Change]]:
        station, (row,), day = self.entry.station, self.moment.rows, typed_date(self.state())
        if day == self.moment.date:
            return "", []
        issued = (
            next((each for each in station.issued if each.row == row), None) if station else None
        )
        if station is None or issued is None:
            raise InputError(tr("Correct the station's data first: its card says what is wrong."))
        ended, anew = redate(station, issued, day, dt.date.today())
        writer = InputWriter.of(self.layers, self.spec)
        writer.update(row, ended)
        writer.add(anew)
        return station.station_id, [writer.change]
