"""weirrating:importfiles, and the saving of what the import window shows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsProject, QgsVectorLayer

from ...rating_core.importing.holdings import Holdings
from ...rating_core.importing.incoming import Incoming
from ...rating_core.importing.kinds import KINDS
from ...rating_core.importing.plan import Plan, plan_import
from ...rating_core.importing.proposal import Choices, Proposal
from ...rating_core.importing.reading import Setting
from ...rating_core.outputs.attributes import ResultField
from ...rating_core.problems.errors import InputError
from ...rating_core.schema.network import NETWORK_TABLES
from ...rating_core.tables.options import ReadOptions
from ...rating_core.verdict.status import Thresholds
from ...rating_core.verdict.whole_network import assess_each
from ..application.text import tr
from ..application.threads import call_for
from ..layers.assessed import Results
from ..layers.coordinate_systems import GdalSystems, regional_system, system_name
from ..layers.geopackage import create_network_file, upgrade_network_file
from ..layers.imported import changes_for
from ..layers.incoming import incoming_files
from ..layers.network import LayerNetwork, layers_in, read_layer_network
from ..layers.network_file import is_network_file, read_settings, write_settings
from ..layers.sink import plain_output
from ..layers.whole_tables import whole_sources
from ..settings.binding import DATE_ORDER_CHOICES, Binding, reports_beside
from ..stores.transaction import commit, foreseen
from ..styles.project import bring_up_to_date, network_file_of, open_network, refresh_forms
from ..styles.view import zoom_to_network
from .assess import report_folder, reports_are_quick
from .call import Call
from .progress import Progress

_LOG_FIELDS = tuple(
    ResultField(name, name.title(), str) for name in ("file", "holds", "outcome", "message")
)


@dataclass(frozen=True)
class Request:
    """What to import, and what the user has said about it."""

    tables: Sequence[Incoming]
    setting: Setting
    choices: Mapping[Incoming, Choices] = field(default_factory=dict)

    def plan(self, layers: LayerNetwork | None, progress: Progress) -> Plan:
        setting = replace(
            self.setting,
            holdings=Holdings(layers.network if layers else None),
            usual_systems=list(self.setting.usual_systems),
            pulse=progress.pulse,
        )
        return plan_import(self.tables, self.choices, setting)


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
    after = foreseen(before, changes, progress.pulse)
    entries = after.network.entries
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
    return read_layer_network(sources, options, lambda done: progress.pulse())


def import_files(call: Call) -> dict[str, Any]:
    path, folder, project = call.path("NETWORK"), call.path("FOLDER"), call.context.project()
    path = path if path.suffix.lower() == ".gpkg" else path.with_name(f"{path.name}.gpkg")
    if not folder.is_dir():
        raise InputError(
            tr("{} is not a folder. Choose the one that holds your files.").format(folder)
        )
    if path.exists() and not is_network_file(path):
        text = tr(
            "{} is not a network that Weir Rating made, and was left alone. Choose a new name."
        )
        raise InputError(text.format(path))
    log = call.output_file("OUTPUT")
    is_imported = log and log.exists() and log.resolve().is_relative_to(folder.resolve())
    if log and (is_imported or log.resolve() == path.resolve()):
        raise InputError(tr("{} holds the input. Choose another file for the list.").format(log))
    request, is_new = _request(call, folder, path), not path.exists()
    if is_new:
        # No file is left behind by a folder that gives nothing.
        plan = request.plan(None, call)
        if not plan.holdings.stations:
            _log(call, plan.proposals)
            raise InputError(tr("{} holds no list of stations that could be read.").format(folder))
        create_network_file(path)
    live = call_for(project, lambda: _live_layers(project, path)) if project is not None else {}
    upgrade_network_file(path)
    binding = Binding.stored_as(read_settings(path))
    layers = live or layers_in(path, NETWORK_TABLES)
    plan, tally, step = save(request, layers, binding.options, binding.thresholds, call)
    rows = _log(call, plan.proposals)
    call.tell([tally])
    if live or call.switch("OPEN"):
        call.afterwards.append(lambda context: _show(context.project(), path, bool(live)))
    return {
        **call.write("OUTPUT", plain_output(_LOG_FIELDS, rows)),
        "NETWORK": str(path),
        "STEP": step,
        "IMPORTED": sum(bool(proposal.done) for proposal in plan.proposals),
        "LEFT_OUT": sum(not proposal.done for proposal in plan.proposals),
    }


def _request(call: Call, folder: Path, network: Path) -> Request:
    project, crs = call.context.project(), call.crs("CRS")
    if project is None:
        systems = usual_systems(None, network)
    else:
        systems = call_for(project, lambda: usual_systems(project, network))
    setting = Setting(
        GdalSystems(),
        usual_systems=systems,
        given_system=system_name(crs) if crs.isValid() else "",
        replaces_surveys=call.switch("REPLACE"),
    )
    tables = incoming_files([folder], network)
    said = Choices(date_order=DATE_ORDER_CHOICES[call.choice("DATE_ORDER")])
    return Request(tables, setting, dict.fromkeys(tables, said))


def _live_layers(project: QgsProject, path: Path) -> dict[str, QgsVectorLayer]:
    """The project's own layers, if this file is its network."""
    file = network_file_of(project)
    if file is None or not file.samefile(path):
        return {}
    bring_up_to_date(project)
    return Binding.of(project).layers(project)


def _show(project: QgsProject | None, path: Path, is_open: bool) -> None:
    if project is not None:
        if is_open:
            refresh_forms(project)
        else:
            open_network(project, path)
        zoom_to_network(project)


def _log(call: Call, proposals: Sequence[Proposal]) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for proposal in proposals:
        kind, lines = proposal.chosen.kind or "", " ".join(proposal.lines)
        holds = tr(KINDS[kind][0]) if kind in KINDS else ""
        is_whole = not (proposal.left_out or proposal.questions)
        outcome = ("imported" if is_whole else "partly") if proposal.done else "left_out"
        lead = {"partly": tr("Partly imported. "), "left_out": tr("Not imported. ")}.get(
            outcome, ""
        )
        mend = tr(" The import window of the panel takes your answer.") * bool(proposal.questions)
        line = f"{proposal.incoming.label}{f' ({holds})' * bool(holds)}: {lead}{lines}{mend}"
        is_fine = proposal.outcome in ("ready", "skipped")
        (call.feedback.pushInfo if is_fine else call.feedback.pushWarning)(line)
        rows.append((proposal.incoming.label, holds, outcome, lines))
    return rows
