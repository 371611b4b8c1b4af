"""A station as it is being typed: checked by the core at each keystroke, and saved as one write."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from typing import Any

from qgis.core import QgsGeometry, QgsPoint

from ....rating_core.importing.surveys.placing import ImportedSurvey, place_survey
from ....rating_core.importing.surveys.shots import SurveyOptions
from ....rating_core.model.arrays import as_list
from ....rating_core.model.errors import ErrorKind, InputError, ProblemLog
from ....rating_core.model.labels import problem_sentence
from ....rating_core.model.schema.measurements import SECTIONS
from ....rating_core.model.schema.structure import CRESTS, EVENTS, STATIONS
from ....rating_core.model.station import Entry
from ....rating_core.model.station_input import CrestInput, StationInput, make_station, site_of
from ....rating_core.model.survey import Survey
from ....rating_core.readers.formats import read_pasted
from ....rating_core.readers.network.history import lacks_of_event
from ....rating_core.readers.profiles import ReadOptions
from ...application import tr
from ...storage.changes.change import Change
from ...storage.changes.inputs import InputWriter, add_survey
from ...storage.layers.layer_network import LayerNetwork
from .typed_rows import TypedRow, checked_values, own_rows, row_changes, typed_values


def _crest_order(crest: TypedRow) -> tuple[str, int]:
    number = crest.texts.get("crest", "")
    return crest.built_on, int(number) if number.isdecimal() else 0


class StationDraft:
    """A station's row, crests and surveys, not yet saved. ``entry`` is None for a new one."""

    def __init__(self, layers: LayerNetwork, entry: Entry | None) -> None:
        self.layers, self.entry = layers, entry
        self.station = TypedRow()
        self.surveys: list[Survey] = list(entry.surveys) if entry else []
        self.crests, self._events = (own_rows(layers, spec, entry) for spec in (CRESTS, EVENTS))
        self.crests.sort(key=_crest_order)
        if entry is not None:
            self.station = TypedRow.of(layers.network.parsed[STATIONS.name], entry.row)

    @property
    def state(self) -> list[Any]:
        """A value that changes whenever anything that would be saved does."""
        rows = (self.station, *self.crests)
        return [*({n: text for n, text in r.texts.items() if text} for r in rows), *self.surveys]

    def number_crests(self) -> None:
        """Number the crests from 1 within each date, for the rows of a date are a whole weir."""
        counts: Counter[str] = Counter()
        for crest in self.crests:
            counts[crest.built_on] += 1
            crest.texts["crest"] = str(counts[crest.built_on])

    def rebuild(self, day: dt.date) -> None:
        """Copy the last weir's crests, to be altered from this day on. The old ones stay."""
        last = max((crest.built_on for crest in self.crests), default="")
        if not self.crests or str(day) <= last:
            raise InputError(
                tr("A rebuilt weir needs an earlier one: give a later date, or add crests."),
                ErrorKind.CONFLICT,
            )
        self.crests += [
            TypedRow({**crest.texts, "valid_from": str(day)})
            for crest in self.crests
            if crest.built_on == last
        ]

    def checked(self) -> Entry:
        """Make the station from what is typed, or say what keeps it from being one."""
        self.number_crests()
        log = ProblemLog(self.station.texts.get("station_id", "").strip() or "?")
        key = {"station_id": log.station_id}
        (values,) = typed_values(STATIONS, [{**self.station.texts, **key}], log)
        given = StationInput.of(values)
        crests = typed_values(CRESTS, [{**crest.texts, **key} for crest in self.crests], log)
        events = typed_values(EVENTS, [event.texts for event in self._events], log)
        moves = (e for e in events if e.get("kind") == "gauge_zero" and not lacks_of_event(e))
        zeros, surveys = {move["date"]: move["value"] for move in moves}, tuple(self.surveys)
        site = site_of(values, self.entry.place if self.entry else None, log)
        station = make_station(given, list(map(CrestInput.of, crests)), surveys, log, zeros, site)
        return Entry(
            0, log.station_id, given.name, station, tuple(log.problems), surveys, site=site
        )

    def paste_survey(self, text: str, date: dt.date | None) -> ImportedSurvey:
        """Add a pasted survey, in place of any of that date and line.

        With no ``date``, the text must give its own.
        """
        table = read_pasted(tr("The pasted text"), text)
        entry = self.checked()
        imported = place_survey(table, entry, SurveyOptions(date), ReadOptions(), replacing=True)
        kept = [survey for survey in self.surveys if survey not in imported.replaced(entry)]
        self.surveys = sorted([*kept, *imported.sections], key=lambda survey: survey.date)
        return imported

    def changes(self) -> list[Change]:
        """Give the changes that save the draft. Raises `InputError` if the station is faulty."""
        entry, station_id = self.checked(), self.station.texts.get("station_id", "")
        if not station_id or (self.entry is None and entry.station_id in self.layers.network.by_id):
            raise InputError(
                tr("Give the station an id that no other station has."), ErrorKind.CONFLICT
            )
        if entry.station is None:
            raise InputError(next(problem_sentence(p) for p in entry.problems if p.is_error))
        stations = InputWriter.of(self.layers, STATIONS)
        self._write_station(stations, checked_values(STATIONS, [self.station.texts])[0])
        saved = as_list(self.entry.rows[CRESTS.name]) if self.entry else []
        others = row_changes(
            self.layers, CRESTS, self.crests, saved, {"station_id": entry.station_id}
        )
        changes = [stations.change, *others, *self._survey_changes(self.entry or entry)]
        return [change for change in changes if not change.is_empty]

    def _write_station(self, stations: InputWriter, checked: dict[str, Any]) -> None:
        values = self.station.changed(checked)
        if self.station.row is not None:
            stations.update(self.station.row, values)
        elif stations.rows.source.is_spatial:
            place = values.pop("longitude", None), values.pop("latitude", None)
            stations.add(
                values, None if None in place else stations.fitted(QgsGeometry(QgsPoint(*place)))
            )
        else:
            stations.add(values)

    def _survey_changes(self, entry: Entry) -> list[Change]:
        saved = self.entry.surveys if self.entry else ()
        if list(saved) == self.surveys:
            return []
        sections = InputWriter.of(self.layers, SECTIONS)
        for survey in set(saved) - set(self.surveys):
            sections.delete(survey.rows.tolist())
        for survey in (survey for survey in self.surveys if survey not in saved):
            add_survey(sections, entry.station_id, survey)
        return [sections.change]
