"""Plan an import, and save it with its results as one write."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsProject, QgsVectorLayer

from ...rating_core.importing.answers import Answers
from ...rating_core.importing.holdings import Holdings
from ...rating_core.importing.incoming import Incoming
from ...rating_core.importing.plan import Plan, plan_import
from ...rating_core.importing.reading import Setting
from ...rating_core.problems.errors import InputError
from ...rating_core.tables.options import ReadOptions
from ...rating_core.verdict.assessment import assess_each
from ...rating_core.verdict.status import Thresholds
from ..application.text import tr
from ..application.threads import call_for
from ..layers.assessed import Results
from ..layers.coordinate_systems import regional_system
from ..layers.imported import changes_for
from ..layers.network import LayerNetwork, read_layer_network
from ..layers.network_file import is_network_file, read_settings, write_settings
from ..layers.whole_tables import whole_sources
from ..settings.binding import reports_beside
from ..stores.transaction import commit, foreseen
from .progress import Progress
from .reporting import report_folder, reports_are_quick


@dataclass(frozen=True)
class Request:
    """What to import, and what the user has said about it."""

    tables: Sequence[Incoming]
    setting: Setting
    answers: Answers = field(default_factory=Answers)

    def plan(self, layers: LayerNetwork | None, progress: Progress) -> Plan:
        setting = replace(
            self.setting,
            holdings=Holdings(layers.network if layers else None),
            usual_systems=list(self.setting.usual_systems),
            pulse=progress.pulse,
        )
        return plan_import(self.tables, self.answers, setting)


class Saved(NamedTuple):
    plan: Plan
    tally: str = ""  # the count of each status
    step: str = ""


def usual_systems(project: QgsProject | None, network: Path | None) -> list[str]:
    """On the main thread: those of the network's earlier imports, then the project's."""
    kept = read_settings(network).get("systems", []) if network and is_network_file(network) else []
    own = regional_system(project.crs()) if project is not None else []
    return list(dict.fromkeys([*(system for system in kept if isinstance(system, str)), *own]))


def save(
    request: Request,
    layers: Mapping[str, QgsVectorLayer],
    options: ReadOptions,
    thresholds: Thresholds,
    progress: Progress,
) -> Saved:
    """Import and assess, as one write.

    It is planned afresh, so that it fits the network as that is now.
    """
    before = _read(layers, options, progress)
    plan, file = request.plan(before, progress), before.rows["stations"].source.file
    progress.progress(30)
    if not plan.holdings.stations:
        return Saved(plan)
    changes = changes_for(plan.holdings, before)
    after = foreseen(before, changes)
    entries = list(progress.pulsing(after.network.entries))
    folder = reports_beside(file) if file and reports_are_quick(entries) else None
    results, reports, kept = Results(after), report_folder(folder), []
    for done, assessment in enumerate(assess_each(entries, None, thresholds)):
        progress.progress(40 + 30 * done / len(entries))
        results.add(assessment, reports.file_of(assessment) if reports else None)
        kept += [assessment] if reports else []
    step = commit(before, [*changes, *results.changes()], tr("import"), progress.pulse)
    # The data are in. What follows can be made again, so its failure is only a warning.
    try:
        if file and is_network_file(file) and plan.systems != request.setting.usual_systems:
            write_settings(file, {"systems": plan.systems})
        if reports:
            for done, assessment in enumerate(kept):
                progress.feedback.setProgress(70 + 30 * done / len(kept))
                reports.add(assessment)
            reports.write_index(assessment.as_of, after.network.problems)
    except InputError as error:
        progress.warn([error])
    return Saved(plan, results.tally, step)


def _read(
    layers: Mapping[str, QgsVectorLayer], options: ReadOptions, progress: Progress
) -> LayerNetwork:
    sources = call_for(layers["stations"], lambda: whole_sources(layers))
    return read_layer_network(sources, options, progress.pulse)
