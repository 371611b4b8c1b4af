"""weirrating:importfiles."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterCrs,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProject,
    QgsVectorLayer,
)

from ...rating_core.problems import InputError, Question
from ..application.text import tr
from ..application.threads import call_for
from ..toolbox.families import NetworkMaker

if TYPE_CHECKING:
    from ...rating_core.importing import Proposal
    from ...rating_core.outputs import ResultField
    from ..tasks.importing import Request
    from ..toolbox.call import Call


_LOG_COLUMNS = ("file", "holds", "outcome", "message")


class ImportFiles(NetworkMaker):
    identifier = "importfiles"
    page = "importing"

    def displayName(self) -> str:
        return tr("Import a folder of files")

    def shortHelpString(self) -> str:
        return tr(
            "Copies station lists, crests, surveys, gaugings, agency ratings and stage records "
            "into a network, and assesses it. Your files are left as they are. It says what it did "
            "with each, and leaves out any that the import window would ask about."
        )

    def declare(self) -> None:
        folder = QgsProcessingParameterFile(
            "FOLDER", tr("Folder"), QgsProcessingParameterFile.Behavior.Folder
        )
        self.add(folder, tr("It is searched with its subfolders."))
        network = QgsProcessingParameterFileDestination(
            "NETWORK", tr("Network file"), "GeoPackage (*.gpkg)"
        )
        network.setMetadata({"widget_wrapper": {"dontconfirmoverwrite": True}})
        self.add(network, tr("Created if it is absent, and otherwise added to."))
        crs = QgsProcessingParameterCrs("CRS", tr("Coordinate system"), optional=True)
        self.add(crs, tr("Of eastings and northings, in files that name none."))
        self.add_date_order()
        self.add_profile()
        self.add_switch(
            "REPLACE", tr("Replace a survey of the same date"), tr("Otherwise it is refused.")
        )
        self.add_open()
        self.add_output(
            "OUTPUT",
            tr("Import log"),
            tr("What was done with each file."),
            optional=True,
            by_default=False,
        )
        self.addOutput(QgsProcessingOutputNumber("IMPORTED", tr("Tables imported")))
        self.addOutput(QgsProcessingOutputNumber("LEFT_OUT", tr("Tables left out")))
        self.add_step_output()

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.schema import NETWORK_TABLES
        from ..layers.geopackage import create_network_file, upgrade_network_file
        from ..layers.network import layers_in
        from ..layers.network_file import is_network_file, read_settings
        from ..layers.sink import plain_output
        from ..settings.binding import Binding
        from ..tasks.importing import save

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
            raise InputError(
                tr("{} holds the input. Choose another file for the list.").format(log)
            )
        request, is_new = _request(call, folder, path), not path.exists()
        if is_new:
            # No file is left behind by a folder that gives nothing.
            plan = request.plan(None, call)
            if not plan.holdings.stations:
                _log(call, plan.proposals)
                raise InputError(
                    tr("{} holds no list of stations that could be read.").format(folder)
                )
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
            **call.write("OUTPUT", plain_output(_log_fields(), rows)),
            "NETWORK": str(path),
            "STEP": step,
            "IMPORTED": sum(bool(proposal.done) for proposal in plan.proposals),
            "LEFT_OUT": sum(not proposal.done for proposal in plan.proposals),
        }


def _log_fields() -> list[ResultField]:
    from ...rating_core.outputs import ResultField

    return [ResultField(name, name.title(), str) for name in _LOG_COLUMNS]


def _request(call: Call, folder: Path, network: Path) -> Request:
    from ...rating_core.importing import Setting
    from ...rating_core.tables import ReadOptions
    from ..layers.coordinate_systems import GdalSystems, system_name
    from ..layers.incoming import incoming_files
    from ..settings.binding import DATE_ORDER_CHOICES
    from ..tasks.importing import Request, usual_systems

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
        options=ReadOptions(
            date_order=DATE_ORDER_CHOICES[call.choice("DATE_ORDER")], profile=call.text("PROFILE")
        ),
    )
    return Request(incoming_files([folder], network), setting)


def _live_layers(project: QgsProject, path: Path) -> dict[str, QgsVectorLayer]:
    """The project's own layers, if this file is its network."""
    from ..settings.binding import Binding
    from ..styles.project import bring_up_to_date, network_file_of

    file = network_file_of(project)
    if file is None or not file.samefile(path):
        return {}
    bring_up_to_date(project)
    return Binding.of(project).layers(project)


def _show(project: QgsProject | None, path: Path, is_open: bool) -> None:
    from ..styles.project import open_network, refresh_forms
    from ..styles.view import zoom_to_network

    if project is not None:
        if is_open:
            refresh_forms(project)
        else:
            open_network(project, path)
        zoom_to_network(project)


def _as_profile(proposal: Proposal, question: Question) -> str:
    """Say how a script gives each answer. Those for one file alone need the window."""
    from ...rating_core.tables import SETTINGS

    profiles = [
        f'"{words}" is {json.dumps({"headers": proposal.layout, **changes}, ensure_ascii=False)}'
        for words, changes in question.answers.items()
        if changes.keys() <= SETTINGS.keys()
    ]
    window = tr("The import window of the panel takes your answer.")
    return tr("{} So does PROFILE: {}.").format(window, "; ".join(profiles)) if profiles else window


def _log(call: Call, proposals: Sequence[Proposal]) -> list[tuple[str, ...]]:
    from ...rating_core.importing import KINDS

    rows: list[tuple[str, ...]] = []
    for proposal in proposals:
        kind, lines = proposal.kind or "", " ".join(proposal.lines)
        holds = tr(KINDS[kind][0]) if kind in KINDS else ""
        is_whole = not (proposal.left_out or proposal.questions)
        outcome = ("imported" if is_whole else "partly") if proposal.done else "left_out"
        lead = {"partly": tr("Partly imported. "), "left_out": tr("Not imported. ")}.get(
            outcome, ""
        )
        mend = "".join(f" {_as_profile(proposal, question)}" for question in proposal.questions[:1])
        line = f"{proposal.incoming.label}{f' ({holds})' * bool(holds)}: {lead}{lines}{mend}"
        is_fine = proposal.outcome in ("ready", "skipped")
        (call.feedback.pushInfo if is_fine else call.feedback.pushWarning)(line)
        rows.append((proposal.incoming.label, holds, outcome, lines + mend))
    return rows
