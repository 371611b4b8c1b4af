"""Assessments, as the changes that they make to the stations and the surveys."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...rating_core.base.units import as_list
from ...rating_core.outputs.attributes import (
    SECTION_RESULTS,
    section_attributes,
    station_attributes,
)
from ...rating_core.outputs.result_names import LAYER_RESULTS, result_names
from ...rating_core.stations.fingerprint import fingerprint
from ...rating_core.verdict.assessment import Assessment
from ...rating_core.verdict.status import LOOKS, legend_key
from ...rating_core.verdict.wording import shown_message
from ..base.text import tr
from .change import Change
from .network import LayerNetwork
from .results import holds_our_areas, report_link, result_change


def has_results(layers: LayerNetwork) -> bool:
    headers = layers.rows["stations"].table.headers
    return result_names(headers, LAYER_RESULTS)["status"] in headers


@dataclass
class Results:
    """What is kept of each assessment, so that its ratings can be let go."""

    layers: LayerNetwork
    project_home: str = ""
    keeps_links: bool = False  # to reports that are not drawn now
    stations: dict[int, dict[str, Any]] = field(default_factory=dict)  # by row
    sections: list[tuple[list[int], dict[str, Any]]] = field(default_factory=list)

    def add(self, assessment: Assessment, report: Path | None) -> None:
        entry, values = assessment.entry, station_attributes(assessment)
        self.stations[entry.row] = {
            **values,
            "message": shown_message(assessment),  # It is the map's tip.
            "report": report,
            "inputs_key": fingerprint(entry),
            "stale": 0,
        }
        # Surveys with no result now must not keep one from before.
        self.sections.append((as_list(entry.survey_rows), {}))
        for rows, ap, pe in section_attributes(assessment):
            self.sections.append((as_list(rows), {"ap_m2": ap, "pe_m": pe}))

    @property
    def tally(self) -> str:
        counts = Counter(legend_key(v["status"], v["reason"]) for v in self.stations.values())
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
