"""Turn assessments into changes to the stations and the surveys, and tell which need none.

A station needs none if its results are just what assessing it again would write. To tell that,
``inputs_key`` holds the fingerprint of the station's data and the thresholds. After it stands a
checksum of that fingerprint with the day, the release, the warnings and the results themselves.
"""

from __future__ import annotations

import datetime as dt
import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ....rating_core.model.arrays import Array, as_list, sorted_set
from ....rating_core.model.fingerprint import fingerprint
from ....rating_core.model.office import Work
from ....rating_core.model.schema.management import WORKS
from ....rating_core.model.schema.measurements import SECTIONS
from ....rating_core.model.schema.results import (
    AP,
    ID_SEPARATOR,
    INPUTS_KEY,
    LAYER_RESULTS,
    RESULTS_OF,
    SECTION_RESULTS,
    STALE,
    ResultField,
    result_names,
)
from ....rating_core.model.station import Entry
from ....rating_core.outputs.attributes import section_attributes, station_attributes
from ....rating_core.readers.network.building import Network
from ....rating_core.verdict.assessment import Assessment
from ....rating_core.verdict.programme import works_of
from ....rating_core.verdict.status import LOOKS, Thresholds, legend_key
from ....rating_core.verdict.wording import shown_message
from ....rating_core.version import VERSION
from ...application import tr
from ..layers.layer_network import LayerNetwork
from ..layers.source import Rows
from .change import Change
from .inputs import InputWriter

_RESULTS = [result.name for result in LAYER_RESULTS if result is not INPUTS_KEY]
_MOST_NEWS = 12


def _holds_our_areas(sections: Rows, stations: Rows) -> bool:
    """Tell whether the plugin wrote the sections' ap_m2, a name that may well be the user's."""
    ours = result_names(stations.table.headers, LAYER_RESULTS)[AP.name]
    theirs = next((h for h in sections.table.headers if h.lower() == AP.name), None)
    if theirs is None or ours not in stations.table.headers:
        return False
    written = set(sections.table.column(theirs)) - {None, ""}
    return not written or bool(written & set(stations.table.column(ours)))


def derived_columns(rows: Rows) -> set[str]:
    """Name the table's columns that hold results, or would."""
    are_ours = True if rows.spec is SECTIONS else None
    return {
        name
        for results in RESULTS_OF.get(rows.spec, ())
        for name in result_names(rows.table.headers, results, are_ours).values()
    }


def result_change(
    rows: Rows,
    results: Sequence[ResultField],
    values: Iterable[tuple[Iterable[int], dict[str, Any]]],
    are_ours: bool | None = None,
    only: ResultField | None = None,
) -> Change:
    """Make the change that writes results to a table.

    ``values`` pairs rows of the table with the results, by name, that they all take.
    """
    ids = rows.ids_to_write()
    names = result_names(rows.table.headers, results, are_ours)
    if only is not None:
        results, names = [only], {only.name: names[only.name]}
    named = [
        (_taken(ids, group), {name: found.get(key) for key, name in names.items()})
        for group, found in values
    ]
    kinds = {names[result.name]: result.kind for result in results}
    return Change(rows, kinds, list(named), is_derived=True)


def stale_change(stations: Rows, is_stale: Mapping[int, bool]) -> Change:
    """Make the change that sets the stale field of these rows, and no other result."""
    values = [([row], {STALE.name: int(mark)}) for row, mark in is_stale.items()]
    return result_change(stations, LAYER_RESULTS, values, only=STALE)


def _taken(ids: Sequence[int], rows: Iterable[int]) -> Sequence[int]:
    if isinstance(rows, range):
        return ids[rows.start : rows.stop : rows.step]
    return [ids[row] for row in rows]


def _report_link(report: Path, data_file: Path | None, project_home: str) -> str:
    """Give a path to a report that survives moving the folder that holds it and the data."""
    homes = [home for home in (data_file and data_file.parent, project_home) if home]
    for home in homes:
        if report.resolve().is_relative_to(Path(home).resolve()):
            return report.resolve().relative_to(Path(home).resolve()).as_posix()
    if data_file and data_file.resolve().drive == report.resolve().drive:
        return Path(os.path.relpath(report.resolve(), data_file.resolve().parent)).as_posix()
    return report.resolve().as_posix()


def fingerprint_in(inputs_key: Any) -> str:
    """Give the part of an ``inputs_key`` that is the fingerprint of the station's data."""
    return str(inputs_key).partition(":")[0]


def stored_results(
    rows: Rows, results: Sequence[ResultField], are_ours: bool | None = None
) -> dict[str, Sequence[Any]]:
    """Give the column of each result; blank where the table has none."""
    table = rows.table
    return {
        name: table.column(header) if header in table.headers else [None] * len(table)
        for name, header in result_names(table.headers, results, are_ours).items()
    }


class ResultKeys:
    """The maker and checker of the ``inputs_key`` of one run's results."""

    def __init__(self, as_of: dt.date, thresholds: Thresholds) -> None:
        self._run, self._thresholds = (VERSION, as_of), thresholds

    def key(self, entry: Entry, values: Mapping[str, Any], areas: Iterable[Any]) -> str:
        """Give the key of these results. ``areas`` are the pairs of Ap and Pe in its surveys."""
        own, pairs = (
            fingerprint(entry, self._thresholds),
            sorted({tuple(map(_plain, pair)) for pair in areas}),
        )
        facts = (self._run, own, entry.problems, [_plain(values[name]) for name in _RESULTS], pairs)
        return f"{own}:{hashlib.sha256(repr(facts).encode()).hexdigest()[:16]}"

    def unchanged(
        self,
        network: Network,
        rows: Iterable[int],
        stations: Mapping[str, Sequence[Any]],
        sections: Mapping[str, Sequence[Any]],
    ) -> Iterator[tuple[int, dict[str, Any]]]:
        """Give those of the rows that need not be assessed, with their results as stored."""
        columns = [sections[result.name] for result in SECTION_RESULTS if sections]
        for row in rows:
            values = {name: column[row] for name, column in stations.items()}
            # An error is quick to find, and must be told of again.
            if ":" in str(values[INPUTS_KEY.name]) and values["status"] != "error":
                (entry,) = network.passing([row])
                own = as_list(entry.survey_rows)
                areas = set(zip(*(map(column.__getitem__, own) for column in columns)))
                if self.key(entry, values, areas) == values[INPUTS_KEY.name]:
                    yield row, values


def _plain(cell: Any) -> str:
    """Spell a cell in one way, whether it is a value or what a table of text makes of it."""
    try:
        return "" if cell is None else f"{float(cell):.9g}"
    except (TypeError, ValueError):
        return str(cell)


def has_results(layers: LayerNetwork) -> bool:
    """Tell whether the stations have a field for the status."""
    headers = layers.rows["stations"].table.headers
    return result_names(headers, LAYER_RESULTS)["status"] in headers


@dataclass
class Results:
    """What is kept of each assessment, so that its ratings can be let go."""

    layers: LayerNetwork
    project_home: str = ""
    keeps_links: bool = False  # to reports that are not drawn now
    keys: ResultKeys | None = None
    home: Path | None = None  # where the stations will be kept, if not where they are now
    kept: dict[int, dict[str, Any]] = field(default_factory=dict)  # as they are stored, by row
    stations: dict[int, dict[str, Any]] = field(default_factory=dict)  # by row
    sections: list[tuple[Sequence[int], dict[str, Any]]] = field(default_factory=list)
    works: list[tuple[str, Work]] = field(default_factory=list)  # whose state has changed

    def add(self, assessment: Assessment, report: Path | None) -> None:
        """Keep an assessment's results for its station and its surveys."""
        entry = assessment.entry
        values = self.stations[entry.row] = {
            **station_attributes(assessment),
            "message": shown_message(assessment),  # It is the map's tip.
            "report": report,
            "stale": 0,
            "known_as": ID_SEPARATOR.join([*self._former_ids(entry.row), entry.station_id]),
        }
        self.works += [(entry.station_id, w) for w in works_of(entry) if w not in entry.works]
        surveys = _survey_results(assessment)
        self.sections += surveys
        if self.keys is None:
            values["inputs_key"] = fingerprint(entry, assessment.thresholds)
        else:
            areas = [[found.get(each.name) for each in SECTION_RESULTS] for _, found in surveys]
            values["inputs_key"] = self.keys.key(entry, values, areas)

    def _former_ids(self, row: int) -> list[str]:
        return [name for name, own in self.layers.network.former_ids.items() if own == row]

    def _renamings(self) -> Iterator[Change]:
        """Give a renamed station's rows its new id, where they lie in its own GeoPackage."""
        network, home = self.layers.network, self.layers.rows["stations"].source.file
        new_ids = {n: network.ids[r] for n, r in network.former_ids.items() if r in self.stations}
        for name, rows in self.layers.rows.items() if new_ids else ():
            parsed, source = network.parsed[name], rows.source
            is_ours = source.location.is_package_table and source.file == home
            if is_ours and "station_id" in parsed.columns:
                header = rows.table.headers[parsed.columns["station_id"]]
                pairs = zip(rows.ids_to_write(), parsed.texts("station_id"))
                values = [([feature], {header: new_ids[n]}) for feature, n in pairs if n in new_ids]
                if values:
                    yield Change(rows, values=list(values), is_derived=True)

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
        """A sentence that counts the stations under each entry of the legend."""
        every = (*self.stations.values(), *self.kept.values())
        counts = Counter(legend_key(values["status"], values["reason"]) for values in every)
        return "; ".join(f"{tr(v.label)}: {counts[k]}" for k, v in LOOKS.items() if counts[k]) + "."

    @property
    def news(self) -> list[str]:
        """A line for each station whose status is not the stored one, and each work newly done."""
        stored, lines = stored_results(self.layers.rows["stations"], LAYER_RESULTS), []
        for row, values in self.stations.items():
            was = legend_key(stored["status"][row], stored["reason"][row])
            now = legend_key(values["status"], values["reason"])
            if was in LOOKS and was != now:
                labels = (tr(LOOKS[key].label) for key in (was, now))
                lines.append(tr("{}: {} to {}").format(values["station_id"], *labels))
        done = ((name, tr(work.action.label)) for name, work in self.works if work.is_done)
        return [*lines, *(tr("{}: “{}” is done").format(*each) for each in done)]

    @property
    def summary(self) -> str:
        """The first few lines of `news`, and then the `tally`."""
        news = self.news
        more = [tr("and {} more").format(len(news) - _MOST_NEWS)] if news[_MOST_NEWS:] else []
        changed = tr("What changed: {}. ").format("; ".join([*news[:_MOST_NEWS], *more]))
        return changed + self.tally if news else self.tally

    def work_changes(self) -> list[Change]:
        """Make the change that marks works as done, or as planned again; none if there is none."""
        if not self.works:
            return []
        writer = InputWriter.of(self.layers, WORKS)
        for _, work in self.works:
            state = "done" if work.is_done else "planned"
            writer.update(work.row, {"state": state, "done_on": work.done_on})
        return [replace(writer.change, is_derived=True)]

    def station_values(self, data_file: Path | None) -> Iterator[tuple[list[int], dict[str, Any]]]:
        """Give each assessed station's row and results, with its report as a link."""
        for row, values in self.stations.items():
            link = values["report"] and _report_link(values["report"], data_file, self.project_home)
            yield [row], {**values, "report": link}

    def sections_are_ours(self, overwrite: bool) -> bool:
        """Tell whether the sections' results may be written under their usual names."""
        sections, stations = self.layers.rows["sections"], self.layers.rows["stations"]
        is_made_with_them = (sections.source.format_version or 0) >= 2
        return overwrite or is_made_with_them or _holds_our_areas(sections, stations)

    def changes(self, overwrite: bool = False) -> list[Change]:
        """Make the changes that write the results to the stations and the sections."""
        rows = self.layers.rows
        values = self.station_values(self.home or rows["stations"].source.file)
        results = [f for f in LAYER_RESULTS if f.name != "report" or not self.keeps_links]
        changes = [result_change(rows["stations"], results, values, overwrite or None)]
        if "sections" in rows:
            are_ours = self.sections_are_ours(overwrite)
            changes.append(
                result_change(rows["sections"], SECTION_RESULTS, self.sections, are_ours)
            )
        return [*changes, *self._renamings(), *self.work_changes()]


def _survey_results(assessment: Assessment) -> list[tuple[Sequence[int], dict[str, Any]]]:
    """Pair the rows of a station's surveys with their results.

    Rows that have none now are given blanks, so that they keep none from before.
    """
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
    """Give sorted rows as a range, which takes no room, if they have no gap.

    A survey's rows nearly always lie together.
    """
    is_a_run = rows.size and rows[-1] - rows[0] + 1 == rows.size
    return range(rows[0], rows[-1] + 1) if is_a_run else as_list(rows)
