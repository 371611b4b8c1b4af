"""Work that both the algorithms and the panel need: to import, to reassess, and to draw reports."""

from __future__ import annotations

import datetime as dt
import shutil
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from qgis.core import QgsProcessingUtils, QgsProject, QgsVectorLayer

from ..rating_core.importing.incoming import Incoming
from ..rating_core.importing.plan import ImportPlan, plan_import
from ..rating_core.importing.proposal import Answers
from ..rating_core.importing.reading import Setting
from ..rating_core.importing.state import ImportState
from ..rating_core.model.errors import InputError
from ..rating_core.model.office import Office
from ..rating_core.model.schema.tables import NETWORK_TABLES
from ..rating_core.model.station import Entry
from ..rating_core.model.station_ids import NOBODY, StationIds
from ..rating_core.outputs.writing import replacing
from ..rating_core.readers.profiles import ReadOptions
from ..rating_core.verdict.assessment import assess_each
from ..rating_core.verdict.status import Thresholds
from .application import tr
from .progress import Progress
from .storage.changes.change import Change
from .storage.changes.inputs import changes_for
from .storage.changes.results import Results, has_results
from .storage.layers.coordinate_systems import regional_system
from .storage.layers.geopackage import copy_network_file, create_network_file
from .storage.layers.layer_network import LayerNetwork, layers_in, read_layer_network, whole_sources
from .storage.layers.network_file import is_network_file, read_settings, write_settings
from .storage.settings import Binding, reports_beside
from .storage.stores.store import CheckCancelled
from .storage.stores.transaction import after_writing, commit
from .threads import call_for

if TYPE_CHECKING:
    from ..rating_core.outputs.reports.folder import ReportFolder
    from ..rating_core.records.record import Record

_MOST_REPORTS_AT_ONCE = 200
_MOST_READINGS_AT_ONCE = 100_000


def reports_are_quick(entries: Sequence[Entry]) -> bool:
    """Tell whether the panel should draw every report now, and not each one as it is opened."""
    readings = sum(entry.record.readings for entry in entries if entry.record)
    return len(entries) <= _MOST_REPORTS_AT_ONCE and readings <= _MOST_READINGS_AT_ONCE


def report_folder(
    folder: Path | None, office: Office, records: Mapping[str, Record] | None = None
) -> ReportFolder | None:
    """Give the writer of reports into a folder; None if there is no folder."""
    if folder is None:
        return None
    # Imported here to keep matplotlib and Jinja2 optional.
    from ..rating_core.outputs.reports.folder import ReportFolder

    return ReportFolder(folder, records or {}, office)


@dataclass(frozen=True)
class Request:
    """What to import, and what the user has said about it."""

    tables: Sequence[Incoming]
    setting: Setting
    answers: Answers = field(default_factory=Answers)

    def plan(self, layers: LayerNetwork | None, progress: Progress) -> ImportPlan:
        """Plan the import into a network, or with None into a new one. Nothing is written."""
        setting = replace(
            self.setting,
            state=ImportState(layers.network if layers else None),
            has_folder=layers is None or layers.network.home is not None,
            usual_systems=list(self.setting.usual_systems),
            check_cancelled=progress.check_cancelled,
        )
        return plan_import(self.tables, self.answers, setting)


class Saved(NamedTuple):
    """The outcome of an import. ``step`` is its step in the journal."""

    plan: ImportPlan
    summary: str = ""  # what changed, and the count of each status
    step: str = ""
    news: Sequence[str] = ()


def usual_systems(project: QgsProject | None, network: Path | None) -> list[str]:
    """List the coordinate systems of the network's earlier imports, and then the project's.

    Call it on the main thread.
    """
    kept = read_settings(network).get("systems", []) if network and is_network_file(network) else []
    own = regional_system(project.crs()) if project is not None else []
    return list(dict.fromkeys([*(system for system in kept if isinstance(system, str)), *own]))


def save(
    request: Request,
    layers: Mapping[str, QgsVectorLayer],
    binding: Binding,
    progress: Progress,
    home: Path | None = None,
) -> Saved:
    """Import and assess, as one write. With a ``home``, the layers' file is then copied there.

    The import is planned afresh, so that it fits the network as that is now.
    """
    before = _read(layers, binding.options, progress)
    plan, file = request.plan(before, progress), before.rows["stations"].source.file
    progress.progress(30)
    if not plan.state.stations:
        return Saved(plan)
    changes = changes_for(plan.state, before)
    after = after_writing(before, changes, home.parent if home else None)
    _copy_files(plan.state.files_to_copy, after.network.home or Path())
    entries = list(progress.cancellable(after.network.entries))
    folder = reports_beside(home or file) if file and reports_are_quick(entries) else None
    results, reports, kept = Results(after, home=home), report_folder(folder, binding.office), []
    for done, assessment in enumerate(assess_each(entries, None, binding.thresholds)):
        progress.progress(40 + 30 * done / len(entries))
        results.add(assessment, reports.file_of(assessment) if reports else None)
        if reports:
            kept.append(assessment)
    step = commit(before, [*changes, *results.changes()], tr("import"), progress.check_cancelled)
    if home and file:
        copy_network_file(file, home)
        file = home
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
    return Saved(plan, results.summary, step, results.news)


def _copy_files(files: Mapping[str, Path], home: Path) -> None:
    """Copy photographs to their paths in the network's folder, unless they are there already."""
    for name, source in files.items():
        if not (home / name).exists():
            with replacing(home / name) as draft:
                shutil.copyfile(source, draft)


def save_as_new(request: Request, path: Path, thresholds: Thresholds, progress: Progress) -> Saved:
    """Import into a new network, which appears at ``path`` only once it is whole."""
    scratch = Path(QgsProcessingUtils.generateTempFilename("network.gpkg"))  # QGIS removes it.
    create_network_file(scratch)
    layers = layers_in(scratch, NETWORK_TABLES)
    return save(request, layers, Binding(thresholds=thresholds), progress, path)


def _read(
    layers: Mapping[str, QgsVectorLayer], options: ReadOptions, progress: Progress
) -> LayerNetwork:
    sources = call_for(layers["stations"], lambda: whole_sources(layers))
    return read_layer_network(sources, options, progress.check_cancelled)


def with_new_results(
    before: LayerNetwork,
    changes: Sequence[Change],
    stations: Collection[str],
    thresholds: Thresholds,
    check_cancelled: CheckCancelled,
    as_of: dt.date | None = None,
) -> list[Change]:
    """Give ``changes`` together with the new results of the stations that they alter.

    No ``stations`` means all. A network that has never had results is given none.
    """
    if not changes or not has_results(before):
        return list(changes)
    after = after_writing(before, changes)
    ids = after.network.ids
    rows = set(map(StationIds(ids).find, stations)) - {NOBODY} if stations else range(len(ids))
    entries = (after.network.entries[row] for row in sorted(rows))
    results = Results(after, keeps_links=True)
    for assessment in assess_each(entries, as_of, thresholds):
        check_cancelled()
        results.add(assessment, None)
    return [*changes, *results.changes()]
