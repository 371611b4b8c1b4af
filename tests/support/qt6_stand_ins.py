"""Stand-ins for QGIS and GDAL over the real PyQt6, for no QGIS 4 can be had to test with.

This is the one place where QGIS is mocked. It shows that our use of Qt suits Qt 6, and no more.
"""

import importlib
import sys
from types import ModuleType
from unittest.mock import MagicMock

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import QComboBox, QDockWidget, QLineEdit, QWidget


class Lenient:
    """Answers to any of QGIS's own methods."""

    def __getattr__(self, name):
        if name.startswith("_") or name == name.lower():
            raise AttributeError(name)
        return MagicMock()


class FilterLineEdit(QLineEdit):
    def __init__(self, showSearchIcon=False, **properties):
        super().__init__(**properties)


class FileWidget(Lenient, QLineEdit):
    StorageMode = MagicMock()

    def filePath(self):
        return self.text()

    def setFilePath(self, path):
        self.setText(path)


class LayerBox(Lenient, QComboBox):
    layerChanged = pyqtSignal(object)

    def __init__(self, allowEmptyLayer=False):
        super().__init__()

    def currentLayer(self):
        return None


class Base(Lenient, QObject):
    """For the classes of QGIS that the plugin extends."""

    Flag = cancel = MagicMock()

    def __init__(self, *_):
        super().__init__()

    def isCanceled(self):
        return False


class Dock(Lenient, QDockWidget):
    pass


class Module(ModuleType):
    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        setattr(self, name, MagicMock(name=name))
        return getattr(self, name)


def install():
    for name in ("qgis", "qgis.PyQt", "qgis.core", "qgis.gui", "qgis.utils", "osgeo"):
        sys.modules[name] = Module(name)
    for name in ("QtCore", "QtGui", "QtWidgets", "sip"):
        module = sys.modules[f"qgis.PyQt.{name}"] = importlib.import_module(f"PyQt6.{name}")
        setattr(sys.modules["qgis.PyQt"], name, module)
    core, gui = sys.modules["qgis.core"], sys.modules["qgis.gui"]
    core.Qgis.QGIS_VERSION_INT = 40000
    core.QgsApplication.getThemeIcon = lambda name: QIcon()
    core.QgsSettings().value.return_value = []
    core.QgsTask = core.QgsProcessingFeedback = gui.QgsMapTool = Base
    gui.QgsDockWidget, gui.QgsFilterLineEdit = Dock, FilterLineEdit
    gui.QgsFileWidget, gui.QgsMapLayerComboBox = FileWidget, LayerBox
    gui.QgsCollapsibleGroupBox = type("Box", (Lenient, QWidget), {})
