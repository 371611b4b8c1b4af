"""What the buttons of the Timeline, Pool and Record tabs do."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Callable

from qgis.core import Qgis

from ....rating_core.importing.incoming import PHOTOGRAPH_SUFFIXES
from ....rating_core.model.arrays import as_list
from ....rating_core.model.errors import InputError
from ....rating_core.model.schema.tables import SPECS
from ....rating_core.outputs.timeline import Moment, tailwater_title
from ....rating_core.verdict.assessment import Assessment
from ...application import open_file, tr
from ...storage.changes.inputs import InputWriter
from ..editing.dated_rows import (
    EventDialog,
    MomentDialog,
    RecordEditDialog,
    RowsDialog,
    SurveyDialog,
)
from ..editing.redating import IssuedRedatingDialog, RedatingDialog
from ..editing.saving import save_edit
from ..editing.tailwater import TailwaterDialog
from ..job_dialogs import YearbookDialog, open_made

if TYPE_CHECKING:
    from .commands import StationCommands

_DIALOGS = {
    "sections": SurveyDialog,
    "events": EventDialog,
    "record_edits": RecordEditDialog,
    "stations": RedatingDialog,
    "tailwater_ratings": TailwaterDialog,
}


class TimelineCommands:
    """The commands that add, change and remove the moments of a station's timeline."""

    def __init__(self, station: StationCommands) -> None:
        self.station, self.runner = station, station.runner

    def add(self, assessment: Assessment, table: str) -> None:
        """Open the window that adds to a table. With no table, ask for files to import."""
        new = {
            "gaugings": ("time", tr("New gaugings")),
            "checks": ("time", tr("New check readings")),
            "sections": ("survey_date", tr("New survey")),
            "events": ("date", tr("New event")),
        }
        if table in new:
            name, title = new[table]
            self.open(assessment, Moment(table, (), name, None, title))
        elif table == "tailwater_ratings":  # A station has only one.
            rows = tuple(as_list(assessment.entry.rows[table]))
            title = tailwater_title(len(rows)) if rows else tr("Tailwater curve")
            self.open(assessment, Moment(table, rows, "valid_from", None, title))
        elif table == "crests":
            self.station.edit_station(assessment, "crests", rebuilds=True)
        elif table == "rating_history":
            self.station.adopt(assessment)
        else:
            self.station.import_files(assessment)

    def open(self, assessment: Assessment, moment: Moment) -> None:
        """Open a moment to view or correct it. For an issued rating, open its certificate."""
        if moment.table == "crests":
            self.station.edit_station(assessment, "crests")
        elif moment.table == "rating_history":
            self.station.certificate(assessment, moment.date)
        elif moment.table == "attachments":
            self._open_photograph(assessment, moment)
        else:
            self._show(_DIALOGS.get(moment.table, RowsDialog), assessment, moment)

    def _open_photograph(self, assessment: Assessment, moment: Moment) -> None:
        """Open an attachment. Its path is the user's text, so only a picture or a PDF is opened."""
        for file in (a.file for a in assessment.entry.attachments if a.row in moment.rows):
            if file.is_file() and file.suffix.lower() in (*PHOTOGRAPH_SUFFIXES, ".pdf"):
                open_file(file)
            else:
                text = tr("{} is missing, or is no picture. Import the photograph again.")
                self.runner.say(text.format(file), Qgis.MessageLevel.Warning)

    def rate_on(self, assessment: Assessment, section: str) -> None:
        """Rate the weir on the section of this name."""
        self.station.save_fields(assessment, {"gauge_section": section or None})

    def edit_record(self, assessment: Assessment, proposed: Mapping[str, str]) -> None:
        """Open the form for a new edit of the record, filled in so."""
        moment = Moment("record_edits", (), "time_from", None, tr("Edit the record"))
        self._show(partial(RecordEditDialog, proposed=proposed), assessment, moment)

    def yearbook(self, assessment: Assessment, days: Sequence[dt.date]) -> None:
        """Ask for a yearbook, given the record's first day, the day in view and the last."""
        dialog = YearbookDialog(self.station.parent, self.station.places.reports_folder, days)
        if dialog.exec():
            own = {**dialog.values(), "STATION_ID": assessment.station_id}
            if assessment.entry.record:
                own["READINGS"] = None
            self.runner.run("yearbook", own, lambda made: open_made(self.runner, made["FILES"][0]))
        dialog.deleteLater()

    def redate(self, assessment: Assessment, moment: Moment) -> None:
        """Ask for a moment's new date."""
        is_issued = moment.table == "rating_history"
        self._show(IssuedRedatingDialog if is_issued else RedatingDialog, assessment, moment)

    def leave_out(self, assessment: Assessment, moment: Moment) -> None:
        """Leave a gauging or a survey out, or use it again; or withdraw an issued rating."""
        if moment.table == "rating_history":
            self.station.adopt(assessment, withdraws=True)
            return
        is_gauging = moment.table == "gaugings"
        values = {"use": moment.is_left_out} if is_gauging else {"left_out": not moment.is_left_out}
        self._save(assessment, moment, lambda writer, index: writer.update(index, values))

    def remove(self, assessment: Assessment, moment: Moment) -> None:
        """Delete a moment's rows, or clear its date if that is in the station's own row."""

        def take_out(writer: InputWriter, index: int) -> None:
            if moment.table == "stations":
                writer.update(index, {moment.date_field: None})
            else:
                writer.delete([index])

        self._save(assessment, moment, take_out)

    def _show(
        self, kind: Callable[..., MomentDialog], assessment: Assessment, moment: Moment
    ) -> None:
        layers = self.station.layers_to_edit(assessment, moment)
        if layers is not None:
            entry = layers.network.entry(assessment.station_id)
            kind(self.station.parent, self.runner, layers, entry, moment).exec()

    def _save(
        self, assessment: Assessment, moment: Moment, change: Callable[[InputWriter, int], None]
    ) -> None:
        layers = self.station.layers_to_edit(assessment, moment)
        if layers is None:
            return
        try:
            writer = InputWriter.of(layers, SPECS[moment.table])
            for index in moment.rows:
                change(writer, index)
        except InputError as error:
            self.runner.say(str(error), Qgis.MessageLevel.Critical)
        else:
            save_edit(self.runner, layers, assessment.station_id, [writer.change])
