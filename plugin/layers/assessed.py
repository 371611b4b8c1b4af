"""Assessments, as the changes that they make to the stations and the surveys."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...rating_core.numerics.arrays import Array, as_list, sorted_set
from ...rating_core.outputs.attributes import (
    SECTION_RESULTS,
    section_attributes,
    station_attributes,
)
from ...rating_core.outputs.field_names import LAYER_RESULTS, result_names
from ...rating_core.stations.fingerprints import fingerprint
from ...rating_core.verdict.assessment import Assessment
from ...rating_core.verdict.status import LOOKS, legend_key
from ...rating_core.verdict.wording import shown_message
from ..application.text import tr
from .change import Change
from .network import LayerNetwork
from .results import holds_our_areas, report_link, result_change
from .unchanged import ResultKeys, stored_results


def has_results(layers: LayerNetwork) -> bool:
    headers = layers.rows["stations"].table.headers
    return result_names(headers, LAYER_RESULTS)["status"] in headers


@dataclass
class Results:
    """What is kept of each assessment, so that its ratings can be let go."""

    layers: LayerNetwork
    project_home: str = ""
    keeps_links: bool = False  # to reports that are not drawn now
    keys: ResultKeys | None = None
    kept: dict[int, dict[str, Any]] = field(default_factory=dict)  # as they are stored, by row
    stations: dict[int, dict[str, Any]] = field(default_factory=dict)  # by row
    sections: list[tuple[Sequence[int], dict[str, Any]]] = field(default_factory=list)

    def add(self, assessment: Assessment, report: Path | None) -> None:
        entry = assessment.entry
        values = self.stations[entry.row] = {
            **station_attributes(assessment),
            "message": shown_message(assessment),  # It is the map's tip.
            "report": report,
            "stale": 0,
        }
        surveys = _survey_results(assessment)
        self.sections += surveys
        if self.keys is None:
            values["inputs_key"] = fingerprint(entry)
        else:
            areas = [[found.get(each.name) for each in SECTION_RESULTS] for _, found in surveys]
            values["inputs_key"] = self.keys.key(entry, values, areas)

    def keep_unchanged(self, rows: Iterable[int], overwrite: bool) -> None:
        """Note those of these stations whose stored results still hold, and need not be added."""
        read = self.layers.rows
        if self.keys is None:
            return
        stations, sections = stored_results(read["stations"], LAYER_RESULTS, overwrite or None), {}
        if "sections" in read:
            are_ours = self.sections_are_ours(overwrite)
            sections = stored_results(read["sections"], SECTION_RESULTS, are_ours)
        self.kept.update(self.keys.unchanged(self.layers.network, rows, stations, sections))

    @property
    def tally(self) -> str:
        every = (*self.stations.values(), *self.kept.values())
        counts = Counter(legend_key(values["status"], values["reason"]) for values in every)
        return "; ".join(f"{tr(v.label)}: {counts[k]}" for k, v in LOOKS.items() if counts[k]) + "."

    def station_values(self, data_file: Path | None) -> Iterator[tuple[list[int], dict[str, Any]]]:
        for row, values in self.stations.items():
            link = values["report"] and report_link(values["report"], data_file, self.project_home)
            yield [row], {**values, "report": link}

    def sections_are_ours(self, overwrite: bool) -> bool:
        sections, stations = self.layers.rows["sections"], self.layers.rows["stations"]
        is_made_with_them = (sections.source.format_version or 0) >= 2
        return overwrite or is_made_with_them or holds_our_areas(sections, stations)

    def changes(self, overwrite: bool = False) -> list[Change]:
        rows = self.layers.rows
        values = self.station_values(rows["stations"].source.file)
        results = [f for f in LAYER_RESULTS if f.name != "report" or not self.keeps_links]
        changes = [result_change(rows["stations"], results, values, overwrite or None)]
        if "sections" in rows:
            are_ours = self.sections_are_ours(overwrite)
            changes.append(
                result_change(rows["sections"], SECTION_RESULTS, self.sections, are_ours)
            )
        return changes


def _survey_results(assessment: Assessment) -> list[tuple[Sequence[int], dict[str, Any]]]:
    """Rows that have no result now must not keep one from before."""
    # A line's row stands for each of its points.
    found: list[tuple[Sequence[int], dict[str, Any]]] = [
        (_compact(sorted_set(rows)), {"ap_m2": ap, "pe_m": pe})
        for rows, ap, pe in section_attributes(assessment)
    ]
    every = assessment.entry.survey_rows
    if sum(len(rows) for rows, _ in found) == every.size:
        return found
    return [*found, (sorted(set(as_list(every)).difference(*(rows for rows, _ in found))), {})]


def _compact(rows: Array) -> Sequence[int]:
    """A survey's rows nearly always lie together, and a range of them takes no room."""
    is_a_run = rows.size and rows[-1] - rows[0] + 1 == rows.size
    return range(rows[0], rows[-1] + 1) if is_a_run else as_list(rows)
