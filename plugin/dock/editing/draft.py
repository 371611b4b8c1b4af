"""A station as it is being typed: checked by the core at each keystroke, and saved as one write."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from typing import Any

from qgis.core import QgsGeometry, QgsPoint

from ....rating_core.files import read_pasted, table_of_rows
from ....rating_core.numerics import as_list
from ....rating_core.problems import InputError
from ....rating_core.schema import CRESTS, EVENTS, SECTIONS, STATIONS
from ....rating_core.stations import Entry, Survey, build_network
from ....rating_core.survey_import import SurveyOptions, place_survey
from ....rating_core.tables import ReadOptions, problem_sentence
from ...application.text import tr
from ...layers.change import Change
from ...layers.inputs import InputWriter, add_survey
from ...layers.network import LayerNetwork
from .typed_rows import TypedRow, own_rows, row_changes


def _place_in_the_weir(crest: TypedRow) -> tuple[str, int]:
    number = crest.texts.get("crest", "")
    return crest.built_on, int(number) if number.isdecimal() else 0


class Draft:
    def __init__(self, layers: LayerNetwork, entry: Entry | None) -> None:
        self.layers, self.entry = layers, entry
        self.station = TypedRow()
        self.surveys: list[Survey] = list(entry.surveys) if entry else []
        self.crests, self._events = (own_rows(layers, spec, entry) for spec in (CRESTS, EVENTS))
        self.crests.sort(key=_place_in_the_weir)
        if entry is not None:
            self.station = TypedRow.of(layers.network.parsed[STATIONS.name], entry.row)

    @property
    def state(self) -> list[Any]:
        """Changes with anything that would be saved."""
        rows = (self.station, *self.crests)
        return [*({n: text for n, text in r.texts.items() if text} for r in rows), *self.surveys]

    def number_crests(self) -> None:
        """The rows of each date are a whole weir."""
        counts: Counter[str] = Counter()
        for crest in self.crests:
            counts[crest.built_on] += 1
            crest.texts["crest"] = str(counts[crest.built_on])

    def rebuild(self, day: dt.date) -> None:
        """Copy the last weir's crests, to be altered from this day on. The old ones stay."""
        last = max((crest.built_on for crest in self.crests), default="")
        if not self.crests or str(day) <= last:
            raise InputError(
                tr("A rebuilt weir needs an earlier one: give a later date, or add crests.")
            )
        self.crests += [
            TypedRow({**crest.texts, "valid_from": str(day)})
            for crest in self.crests
            if crest.built_on == last
        ]

    def checked(self) -> Entry:
        self.number_crests()
        key = {"station_id": self.station.texts.get("station_id") or "?"}
        blank_crest = dict.fromkeys((item.name for item in CRESTS.fields if item.required), "")
        rows = {
            "stations": [{**self.station.texts, **key}],
            "crests": [{**blank_crest, **crest.texts, **key} for crest in self.crests],
            "events": [{"date": "", "kind": "", **event.texts, **key} for event in self._events],
            "sections": [{**key, **point} for survey in self.surveys for point in survey.as_rows()],
        }
        tables = {
            name: table_of_rows(tr("the form"), table) for name, table in rows.items() if table
        }
        return build_network(tables).entries[0]

    def paste_survey(self, text: str, date: dt.date | None) -> None:
        """Add it, in place of any of that date. With no date, the text must give its own."""
        table = read_pasted(tr("The pasted text"), text)
        imported = place_survey(
            table, self.checked(), SurveyOptions(date), ReadOptions(), replacing=True
        )
        kept = [survey for survey in self.surveys if survey.date != imported.survey.date]
        self.surveys = sorted([*kept, imported.survey], key=lambda survey: survey.date)

    def changes(self) -> list[Change]:
        """Raises `InputError` while the station is faulty."""
        entry, station_id = self.checked(), self.station.texts.get("station_id", "")
        if not station_id or (self.entry is None and entry.station_id in self.layers.network.by_id):
            raise InputError(tr("Give the station an id that no other station has."))
        if entry.station is None:
            raise InputError(next(problem_sentence(p) for p in entry.problems if p.is_error))
        stations = InputWriter.of(self.layers, STATIONS)
        self._write_station(stations, entry.station.inputs["stations"][0])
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
