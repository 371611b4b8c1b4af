"""Ask for just the parameters of an algorithm that the dock cannot fill in itself."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Callable

from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingParameterFile, QgsProject
from qgis.gui import QgsGui, QgsProcessingGui
from qgis.PyQt.QtWidgets import QDialog, QFormLayout, QPlainTextEdit, QWidget

from ..base.text import tr
from ..session.runner import Runner
from .widgets import column, dialog_buttons, paragraph

_ASKED = {
    "record": "READINGS_FILE STAGE_COLUMN STAGE_OFFSET UNITS DATE_ORDER WATER_YEAR STEPPED",
    "export": "FORMAT IN_FORCE",
}
_EXAMPLES = {"UNITS": "readings.stage=cm"}


class JobDialog(QDialog):
    """Kept between uses, so that a refused file can be mended without typing it all again."""

    def __init__(self, parent: QWidget, algorithm_id: str, names: Sequence[str]) -> None:
        super().__init__(parent)
        self.algorithm = QgsApplication.processingRegistry().createAlgorithmById(
            f"weirrating:{algorithm_id}"
        )
        self.needs_file = True
        self._context = QgsProcessingContext()
        self._context.setProject(QgsProject.instance())
        self.wrappers, form = {}, QFormLayout()
        for name in names:
            definition = self.algorithm.parameterDefinition(name)
            wrapper = QgsGui.processingGuiRegistry().createParameterWidgetWrapper(
                definition, QgsProcessingGui.WidgetType.Standard
            )
            widget, label = wrapper.createWrappedWidget(self._context), wrapper.createWrappedLabel()
            widget.setToolTip(definition.help())
            if isinstance(widget, QPlainTextEdit):
                # The project's own matches are added to whatever is typed here.
                widget.clear()
                widget.setPlaceholderText(_EXAMPLES[name])
                widget.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 12)
            if label is None:
                form.addRow("", widget)
            else:
                label.setText(definition.description())
                label.setToolTip(definition.help())
                form.addRow(label, widget)
            self.wrappers[name] = wrapper
        self.note = paragraph(self.algorithm.shortHelpString())
        self.setLayout(
            column(self.note, form, None, dialog_buttons(self, self.algorithm.page), margin=10)
        )
        self.setMinimumWidth(520)

    def set_value(self, name: str, value: Any) -> None:
        self.wrappers[name].setParameterValue(value, self._context)

    def values(self) -> dict[str, Any]:
        return {name: wrapper.parameterValue() for name, wrapper in self.wrappers.items()}

    def accept(self) -> None:
        for name, value in self.values().items() if self.needs_file else ():
            if (
                isinstance(self.algorithm.parameterDefinition(name), QgsProcessingParameterFile)
                and not value
            ):
                self.note.setText(tr("Choose the file first."))
                return
        super().accept()


class Prompter:
    """Asks for a job's parameters, and runs it."""

    def __init__(self, runner: Runner, parent: QWidget) -> None:
        self.runner, self.session, self.parent = runner, runner.session, parent
        self.dialogs: dict[str, JobDialog] = {}

    def ask_and_run(
        self,
        name: str,
        station_id: str,
        fixed: dict[str, Any],
        then: Callable[[dict[str, Any]], None] | None = None,
        needs_file: bool = True,
    ) -> None:
        if name not in self.dialogs:
            self.dialogs[name] = JobDialog(self.parent, name, _ASKED[name].split())
        dialog = self.dialogs[name]
        dialog.setWindowTitle(": ".join(filter(None, (dialog.algorithm.displayName(), station_id))))
        dialog.needs_file = needs_file
        kept = tr("With no file, the record that the network keeps for this station is converted.")
        dialog.note.setText(f"{dialog.algorithm.shortHelpString()} {kept * (not needs_file)}")
        if not dialog.exec():
            return
        values, known = dialog.values(), self.session.binding.parameters(self.session.project)
        for key in values.keys() & {"UNITS"}:
            values[key] = f"{known[key]}\n{values[key] or ''}"
        if not values.get("DATE_ORDER"):
            values.pop("DATE_ORDER", None)

        def succeeded(results: dict[str, Any]) -> None:
            # The next file must not inherit this one's date, offset or unit.
            self.dialogs.pop(name).deleteLater()
            if then:
                then(results)

        self.runner.run(name, {**values, **fixed, "STATION_ID": station_id}, succeeded)
