"""A station as it is being typed: checked by the core at each keystroke, and saved as one write."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsPoint

from ...rating_core.base.problems import InputError
from ...rating_core.base.units import as_list
from ...rating_core.files.delimited import read_pasted
from ...rating_core.files.table import table_of_rows
from ...rating_core.stations.model import Entry, Survey
from ...rating_core.stations.network import build_network
from ...rating_core.stations.owners import Owners
from ...rating_core.survey_import.options import SurveyOptions
from ...rating_core.survey_import.placing import place_survey
from ...rating_core.tables.headers import knows_headers
from ...rating_core.tables.labels import problem_sentence
from ...rating_core.tables.options import ReadOptions
from ...rating_core.tables.parsing import Parsed, parse_table
from ...rating_core.tables.schema import CRESTS, SECTIONS, STATIONS, SURVEY_FILE
from ...rating_core.tables.words import clean_text
from ..base.text import tr
from ..layers.inputs import InputWriter, add_survey
from ..layers.network import LayerNetwork
from ..layers.writer import Change


@dataclass
class TypedRow:
    """``row`` is its place in the layer's table; None for a new one."""

    texts: dict[str, str] = field(default_factory=dict)
    row: int | None = None
    saved: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, parsed: Parsed, row: int) -> TypedRow:
        """In metres; a cell that could not be read is shown as it stands, to be mended."""
        texts = {name: _as_text(value) for name, value in parsed.row(row).items()}
        for fault in parsed.faults:
            if fault.row == row and fault.field:
                texts[fault.field] = clean_text(
                    parsed.table.columns[parsed.columns[fault.field]][row]
                )
        return cls(texts, row, dict(texts))

    @property
    def built_on(self) -> str:
        return self.texts.get("valid_from", "").strip()

    def changed(self, checked: dict[str, Any]) -> dict[str, Any]:
        names = [name for name, text in self.texts.items() if text != self.saved.get(name, "")]
        return {name: checked.get(name) for name in names}


def _as_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


class Draft:
    def __init__(self, layers: LayerNetwork, entry: Entry | None) -> None:
        self.layers, self.entry = layers, entry
        self.station, self.crests = TypedRow(), []
        self.surveys: list[Survey] = list(entry.surveys) if entry else []
        if entry is not None:
            network = layers.network
            stations, crests = (
                parse_table(network.tables[s.name], s, network.options) for s in (STATIONS, CRESTS)
            )
            owners = Owners(stations.texts("station_id")).of_rows(crests)
            rows = sorted(
                as_list(np.flatnonzero(owners == entry.row)),
                key=lambda r: (
                    crests.row(r).get("valid_from", dt.date.min),
                    crests.row(r).get("crest", 0),
                ),
            )
            self.station, self.crests = (
                TypedRow.of(stations, entry.row),
                [TypedRow.of(crests, r) for r in rows],
            )
        self._saved_crests = [crest.row for crest in self.crests]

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
            "sections": [{**key, **point} for survey in self.surveys for point in survey.as_rows()],
        }
        tables = {
            name: table_of_rows(tr("the form"), table) for name, table in rows.items() if table
        }
        return build_network(tables).entries[0]

    def paste_survey(self, text: str, date: dt.date | None) -> None:
        """Add it, in place of any of that date. With no date, the text must give its own."""
        table = read_pasted(tr("The pasted text"), text, knows_headers(SURVEY_FILE, ReadOptions()))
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
        options, inputs = self.layers.network.options, entry.station.inputs
        stations, crests = (
            InputWriter(self.layers.rows[spec.name], spec, options) for spec in (STATIONS, CRESTS)
        )
        self._write_station(stations, inputs["stations"][0])
        typed = [{**crest.texts, "station_id": entry.station_id} for crest in self.crests]
        parsed = parse_table(table_of_rows(tr("the form"), typed), CRESTS, ReadOptions())
        for crest, checked in zip(self.crests, map(parsed.row, range(len(typed)))):
            if crest.row is None:
                crests.add({**crest.changed(checked), "station_id": entry.station_id})
            else:
                crests.update(crest.row, crest.changed(checked))
        crests.delete(set(self._saved_crests) - {crest.row for crest in self.crests})
        changes = [stations.change, crests.change, *self._survey_changes(self.entry or entry)]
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
        sections = InputWriter(self.layers.rows["sections"], SECTIONS, self.layers.network.options)
        for survey in set(saved) - set(self.surveys):
            sections.delete(survey.rows.tolist())
        for survey in (survey for survey in self.surveys if survey not in saved):
            add_survey(sections, entry.station_id, survey)
        return [sections.change]
