"""The plugin: its provider, expression functions, menu and dock."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import Qgis, QgsApplication, QgsExpression, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction

from ..rating_core.readers.files.workbook_library import SheetCells, read_workbooks_with
from .algorithms.provider import Provider
from .application import TITLE, icon, missing_packages_message, open_help, tr
from .expressions import register_functions
from .runner import Runner
from .session import Session
from .threads import keep_workers_alive

if TYPE_CHECKING:
    from .gui.dock import Dock

_DOCK_WIDTH = 480
_MENU = f"&{TITLE}"


def _read_with_gdal(path: Path) -> list[SheetCells]:
    from .storage.layers.workbooks import read_with_gdal  # QGIS's start need not load it.

    return read_with_gdal(path)


class WeirRatingPlugin:
    """The object that QGIS loads and unloads.

    Under qgis_process ``iface`` is None, and only `initProcessing` is called.
    """

    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.dock: Dock | None = None
        self.actions: dict[str, QAction] = {}

    def initProcessing(self) -> None:
        if self.provider is None:
            keep_workers_alive()
            read_workbooks_with(_read_with_gdal)
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            self.session = Session(QgsProject.instance())
            self._functions = register_functions(self.session)

    def initGui(self) -> None:
        self.initProcessing()
        self.runner = Runner(self.session, self.iface.messageBar())
        entries: tuple[tuple[str, str, Callable[[], Any]], ...] = (
            ("dock", tr("Show the panel"), self.show_dock),
            ("import", tr("Import files..."), lambda: self._command("import_files")),
            ("example", tr("Open the example network"), lambda: self._command("open_example")),
            ("new", tr("New network..."), lambda: self._command("new_network")),
            ("open", tr("Open a network..."), lambda: self._command("open_network")),
            ("layers", tr("Layers and settings..."), lambda: self._command("match_layers")),
            ("undo", "", self.runner.undo),
            ("changes", tr("History of changes..."), lambda: self._command("show_changes")),
            ("manual", tr("Manual"), open_help),
        )
        for name, title, work in entries:
            self.actions[name] = self._action(title, work)
            self.iface.addPluginToMenu(_MENU, self.actions[name])
        self.actions["dock"].setIcon(icon())
        self.actions["dock"].setToolTip(TITLE)
        self.iface.addToolBarIcon(self.actions["dock"])
        self.help_action = self._action(TITLE, open_help)
        self.help_action.setIcon(icon())
        self.iface.pluginHelpMenu().addAction(self.help_action)
        self.session.changed.connect(self._name_undo)
        self._name_undo()

    def _action(self, title: str, work: Callable[[], Any]) -> QAction:
        action = QAction(title, self.iface.mainWindow())
        action.triggered.connect(lambda: work())
        return action

    def _name_undo(self) -> None:
        """Name the step that Undo would take back, and enable the journal's menu entries."""
        listing = self.session.listing
        step = listing.own_last_step if listing else None
        title = tr("Undo the {}").format(step.title.replace("&", "&&")) if step else tr("Undo")
        self.actions["undo"].setText(title)
        self.actions["undo"].setEnabled(step is not None)
        self.actions["changes"].setEnabled(listing is not None)

    def show_dock(self) -> Dock | None:
        """Show the panel, making it at first use. Give None if a package is missing."""
        missing = missing_packages_message("matplotlib")
        if missing:
            self.runner.say(missing, Qgis.MessageLevel.Critical)
            return None
        if self.dock is None:
            # Imported here to keep QGIS's start light, and matplotlib optional.
            from .gui.dock import Dock

            self.dock = Dock(self.iface, self.session, self.runner)
            self.iface.addTabifiedDockWidget(
                Qt.DockWidgetArea.RightDockWidgetArea, self.dock, raiseTab=True
            )
            self.iface.mainWindow().resizeDocks(
                [self.dock], [_DOCK_WIDTH], Qt.Orientation.Horizontal
            )
        self.dock.setUserVisible(True)
        return self.dock

    def _command(self, name: str) -> None:
        """Show the panel, and run the method of `NetworkCommands` that has this name."""
        dock = self.show_dock()
        if dock is not None:
            getattr(dock.commands, name)()

    def unload(self) -> None:
        if self.actions:
            self._unload_gui()
        if self.provider is not None:
            for function in self._functions:
                QgsExpression.unregisterFunction(function.name())
            self.session.close()
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None

    def _unload_gui(self) -> None:
        self.runner.close()
        self.session.changed.disconnect(self._name_undo)
        if self.dock is not None:
            self.dock.disconnect_all()
            self.iface.removeDockWidget(self.dock)
            self.dock.deleteLater()
            self.dock = None
        self.iface.removeToolBarIcon(self.actions["dock"])
        self.iface.pluginHelpMenu().removeAction(self.help_action)
        for action in self.actions.values():
            self.iface.removePluginMenu(_MENU, action)
        for action in (*self.actions.values(), self.help_action):
            action.deleteLater()
        self.actions = {}
