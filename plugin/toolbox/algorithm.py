"""What every algorithm shares: its place in the toolbox, and the way into its work."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingException,
    QgsProject,
)
from qgis.PyQt.QtGui import QIcon

from ...rating_core.problems.errors import InputError
from ..application.dependencies import missing_packages_message
from ..application.refusals import error_text, refusing_plainly
from ..application.resources import help_url, icon
from ..application.text import tr
from ..application.threads import is_main_thread
from ..settings.project_entry import read_entry
from .parameters import WithParameters


class Algorithm(WithParameters):
    """A subclass declares its parameters, and `work.WORK` has what it does.

    ``page`` is its page of the manual.
    """

    identifier = ""
    section = ""
    page = "algorithms"

    def name(self) -> str:
        return self.identifier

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
        """A refusal waits for the run: raised here, QGIS would hide it behind words of its own."""
        self.refusal = missing_packages_message()
        if not self.refusal:
            # The core loads here, at first use.
            from ..algorithms.work import WORK
            from .call import Call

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
            call.afterwards.pop(0)(context)
        return {}

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.declare()
        if is_main_thread() and read_entry(QgsProject.instance()):
            self._open_on_the_network(QgsProject.instance())

    def _open_on_the_network(self, project: QgsProject) -> None:
        """For a dialog only; scripts and models must name their layers."""
        from ..settings.binding import Binding

        known = Binding.of(project).parameters(project)
        for parameter in self.parameterDefinitions() if "STATIONS" in known else ():
            if parameter.name() in known and parameter.name() != "READINGS":
                parameter.setGuiDefaultValueOverride(known[parameter.name()])

    def declare(self) -> None:
        raise NotImplementedError
