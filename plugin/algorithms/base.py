"""What every algorithm shares, and the parameters that those of one kind have in common."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import (
    QgsProcessingException,
    QgsProcessingOutputMultipleLayers,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProject,
)
from qgis.PyQt.QtGui import QIcon

from ...rating_core.model.errors import InputError
from ..application import (
    error_text,
    help_url,
    icon,
    missing_packages_message,
    read_entry,
    refusing_plainly,
    tr,
)
from ..threads import call_for, is_main_thread
from .parameters import WithParameters


class Algorithm(WithParameters):
    """The base of the plugin's algorithms.

    A subclass declares its parameters, and `work.WORK` has what it does. ``page`` is its page of
    the manual.
    """

    identifier = ""
    section = ""
    page = "algorithms"
    title = ""
    summary = ""

    def name(self) -> str:
        return self.identifier

    def displayName(self) -> str:
        return self.title

    def shortHelpString(self) -> str:
        return self.summary

    def groupId(self) -> str:
        return self.section

    def group(self) -> str:
        groups = {
            "data": tr("Network data"),
            "assess": tr("Assessment"),
            "flows": tr("Flows"),
            "issue": tr("Issuing ratings"),
        }
        return groups[self.section]

    def icon(self) -> QIcon:
        return icon()

    def helpUrl(self) -> str:
        return help_url(self.page).toString()

    def createInstance(self) -> Algorithm:
        return type(self)()

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """Take the inputs, on the main thread.

        A refusal waits for the run: raised here, QGIS would hide it behind words of its own.
        """
        self.refusal = missing_packages_message()
        if not self.refusal:
            # The core loads here, at first use, to keep QGIS's start light.
            from .work import WORK
            from .work.call import Call

            self.work = WORK[self.identifier]
            try:
                self.call = Call(self, parameters, context, feedback)
            except InputError as error:
                self.refusal = error_text(error)
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: Any, feedback: Any
    ) -> dict[str, Any]:
        if not self.refusal:
            try:
                with refusing_plainly():
                    return self.call.run(self.work, context, feedback)
            except InputError as error:
                self.refusal = error_text(error)
            del self.call
        # PyQGIS never frees what is raised here, so it must not lead back to open sources.
        raise QgsProcessingException(self.refusal)

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        call = self.__dict__.pop("call", None)  # Its sources hold files open.
        while call and call.afterwards:
            # In a model, QGIS 3.22 calls this on the worker's thread.
            step = partial(call.afterwards.pop(0), context)
            call_for(context.project() or context.temporaryLayerStore(), step)
        return {}

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.declare()
        if is_main_thread() and read_entry(QgsProject.instance()):
            self._default_to_network(QgsProject.instance())

    def _default_to_network(self, project: QgsProject) -> None:
        """Make the project's network the default of the parameters.

        This holds in a dialog only; scripts and models must name their layers.
        """
        # Imported here to keep QGIS's start light.
        from ..storage.settings import Binding

        known = Binding.of(project).parameters(project)
        if "STATIONS" not in known:
            return
        for parameter in self.parameterDefinitions():
            if parameter.name() in known and parameter.name() != "READINGS":
                parameter.setGuiDefaultValueOverride(known[parameter.name()])

    def declare(self) -> None:
        """Add the algorithm's parameters and outputs."""
        raise NotImplementedError


class NetworkMaker(Algorithm):
    """An algorithm that makes a network's file, and can open it in the project."""

    section, page = "data", "importing"

    def add_open(self) -> None:
        """Add the switch that opens the network in the project."""
        help_text = tr("It becomes the project's network, with its forms and styles.")
        self.add_switch("OPEN", tr("Open it in the project"), help_text, default=True)


class SurveyImporter(Algorithm):
    """An algorithm that adds one survey to a station."""

    section, page = "data", "importing"

    def add_survey_options(
        self, date_help: str, unit_help: str, *, needs_date: bool = False
    ) -> None:
        """Add the survey's date, unit, offset and other options, and the outputs."""
        self.add_date("SURVEY_DATE", tr("Survey date"), date_help, optional=not needs_date)
        units = [tr("As the headers say, else metres"), tr("Feet"), tr("US survey feet")]
        self.add_choice("UNIT", tr("Unit"), unit_help, units)
        offset = tr("It is added to every level. For tape and rod, give the instrument's level.")
        self.add_number("LEVEL_OFFSET", tr("Level offset (m)"), offset)
        bank = tr(
            "The banks are named looking downstream. Earlier coordinates settle this for you."
        )
        self.add_switch("FROM_RIGHT", tr("It began on the right bank"), bank)
        self.add_replace()
        self.addOutput(QgsProcessingOutputNumber("POINTS", tr("Points imported")))
        self.add_step_output()


class ReadingsConverter(Algorithm):
    """An algorithm that turns stage readings into discharges."""

    section, page = "flows", "records"

    def add_readings(self) -> None:
        """Add the network, the readings, and the options for converting them."""
        self.add_network()
        self.add_table(
            "READINGS",
            tr("Readings in a layer"),
            tr("Each row gives a stage, and may give its station, time and tailwater."),
            optional=True,
        )
        forms = tr("The file may be any table, or an agency's or a logger's export.")
        self.add_file("READINGS_FILE", tr("Readings in a file"), forms)
        self.add_text(
            "STATION_ID", tr("Station"), tr("Readings that name no station belong to this one.")
        )
        self.add_text(
            "STAGE_COLUMN", tr("Column of stages"), tr("Name the column if it is not recognised.")
        )
        self.add_number(
            "STAGE_OFFSET",
            tr("Stage offset (m)"),
            tr("It is added to each stage, as a logger's depth needs."),
            default=0,
        )
        self.add_switch(
            "STEPPED",
            tr("Hold each survey until the next"),
            tr("If this is off, the pool is interpolated between surveys."),
        )
        self.add_switch(
            "EXACT",
            tr("Exact formula"),
            tr("The formula is used as published, with its steps unbridged."),
            advanced=True,
        )
        self.add_switch(
            "DETAILS",
            tr("Add Ap, Pe, He and each crest's share"),
            tr("It also adds Cv. The shares are in per cent."),
        )


class RatingIssuer(Algorithm):
    """An algorithm that issues, withdraws, prints or exports ratings."""

    section, page = "issue", "issuing"

    def add_stations_and_folder(self, help_text: str) -> None:
        """Add the choice of stations, the folder to write to, and the output of files."""
        several = tr("Give their ids, one on a line.")
        self.add_text("STATION_IDS", tr("Only these stations"), several, advanced=True, lines=True)
        self.add_folder(help_text)
        self.addOutput(QgsProcessingOutputMultipleLayers("FILES", tr("Files written")))

    def add_note_and_results(self) -> None:
        """Add the note, the folder of reports, and the outputs of status and step."""
        self.add_text("NOTE", tr("Note"), tr("Say why you are doing this."))
        self.add_reports(tr("The station's report is renewed in this folder."))
        self.addOutput(QgsProcessingOutputString("STATUS", tr("New status")))
        self.add_step_output()
