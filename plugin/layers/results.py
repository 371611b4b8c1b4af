"""Results as a change to a layer."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ...rating_core.outputs.attributes import AP, RECORD_RESULTS, SECTION_RESULTS, ResultField
from ...rating_core.outputs.field_names import LAYER_RESULTS, STALE, result_names
from ...rating_core.schema.stations import STATIONS
from ...rating_core.schema.surveys import SECTIONS
from .change import Change
from .source import Rows

RESULTS_OF = {STATIONS: (LAYER_RESULTS, RECORD_RESULTS), SECTIONS: (SECTION_RESULTS,)}


def holds_our_areas(sections: Rows, stations: Rows) -> bool:
    """Whether the sections' ap_m2 is ours: a name so natural may well be the user's."""
    ours = result_names(stations.table.headers, LAYER_RESULTS)[AP.name]
    theirs = next((h for h in sections.table.headers if h.lower() == AP.name), None)
    if theirs is None or ours not in stations.table.headers:
        return False
    written = set(sections.table.column(theirs)) - {None, ""}
    return not written or bool(written & set(stations.table.column(ours)))


def derived_columns(rows: Rows) -> set[str]:
    """Those that hold results, or would."""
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
    """``values`` pairs rows of the table with the results, by name, that they all take."""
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
    """Sets the stale field of these rows, and no other result."""
    values = [([row], {STALE.name: int(mark)}) for row, mark in is_stale.items()]
    return result_change(stations, LAYER_RESULTS, values, only=STALE)


def _taken(ids: Sequence[int], rows: Iterable[int]) -> Sequence[int]:
    if isinstance(rows, range):
        return ids[rows.start : rows.stop : rows.step]
    return [ids[row] for row in rows]


def report_link(report: Path, data_file: Path | None, project_home: str) -> str:
    """A path that survives moving the folder that holds both the report and the data."""
    homes = [home for home in (data_file and data_file.parent, project_home) if home]
    for home in homes:
        if report.resolve().is_relative_to(Path(home).resolve()):
            return report.resolve().relative_to(Path(home).resolve()).as_posix()
    if data_file and data_file.resolve().drive == report.resolve().drive:
        return Path(os.path.relpath(report.resolve(), data_file.resolve().parent)).as_posix()
    return report.resolve().as_posix()
