"""Runs inside the QGIS desktop. A scenario is a generator that yields conditions to wait for.

Steps run from a timer, so a scenario goes on while a dialog is open.
"""

import importlib
import json
import os
import sys
import time
import traceback
from pathlib import Path

import pyplugin_installer
import qgis.utils
from qgis.PyQt.QtCore import QObject, Qt, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

PATIENCE = 120  # s


class Desktop(QObject):
    def __init__(self):
        super().__init__()
        self.iface, self.home = qgis.utils.iface, Path(os.environ["HOME"])
        self.record = {"failures": [], "finished": False}
        self.opened = []
        self.longest_freeze, self._last_tick = 0.0, time.monotonic()
        self._ready, self._deadline = lambda: True, float("inf")
        QDesktopServices.setUrlHandler("file", self, "open_url")
        sys.excepthook = lambda *error: self.record["failures"].append(
            "".join(traceback.format_exception(*error))
        )
        qgis.utils.showException = lambda *error, **_: sys.excepthook(*error[:3])
        self._steps = self._run()
        QTimer.singleShot(500, self._tick)

    @pyqtSlot(QUrl)
    def open_url(self, url):
        self.opened.append(Path(url.toLocalFile()))

    def _run(self):
        self.iface.mainWindow().setGeometry(0, 0, 1366, 728)
        pyplugin_installer.instance().installFromZipFile(os.environ["PLUGIN_ZIP"])
        self.iface.messageBar().clearWidgets()
        sys.path.append(os.environ["SCENARIOS"])
        yield from importlib.import_module(os.environ["SCENARIO"]).run(self)
        self.record["finished"] = True

    def _tick(self):
        self.longest_freeze = max(self.longest_freeze, time.monotonic() - self._last_tick)
        try:
            if self._ready():
                self._ready, self._deadline = next(self._steps), time.monotonic() + PATIENCE
            elif time.monotonic() > self._deadline or self.record["failures"]:
                self._steps.throw(
                    TimeoutError(f"Still waiting. The message bar says: {self.message}")
                )
        except StopIteration:
            return self._leave()
        except Exception:
            self.record["failures"].append(traceback.format_exc())
            self.shoot("failure")
            return self._leave()
        self._last_tick = time.monotonic()
        return QTimer.singleShot(20, self._tick)

    def _leave(self):
        (self.home / "record.json").write_text(json.dumps(self.record, default=str))
        os._exit(0)

    @property
    def plugin(self):
        return qgis.utils.plugins["weir_rating"]

    @property
    def dock(self):
        return self.plugin.dock

    @property
    def message(self):
        item = self.iface.messageBar().currentItem()
        return item.text() if item else ""

    def is_idle(self):
        busy = self.plugin.runner.is_busy or self.iface.mapCanvas().isDrawing()
        return not busy and self.plugin.session.is_current

    def pause(self, seconds=0.5):
        end = time.monotonic() + seconds
        return lambda: time.monotonic() > end

    def settle(self):
        for _ in range(2):
            yield self.pause(0.4)
            yield self.is_idle

    def click(self, widget):
        QTimer.singleShot(0, lambda: QTest.mouseClick(widget, Qt.MouseButton.LeftButton))

    def pick(self, menu, text):
        (action,) = (
            a for a in self.dock.buttons[menu].menu().actions() if a.text().startswith(text)
        )
        QTimer.singleShot(0, action.trigger)

    def dialog(self):
        yield lambda: QApplication.activeModalWidget() is not None
        yield self.pause()
        return QApplication.activeModalWidget()

    def shoot(self, name, widget=None):
        (widget or self.iface.mainWindow()).grab().save(str(self.home / f"{name}.png"))

    def choose(self, station_id):
        tree, stations = self.dock.worklist.tree, self.dock.worklist.stations
        item = tree.topLevelItem([listed.entry.station_id for listed in stations].index(station_id))
        tree.scrollToItem(item)
        QTest.mouseClick(
            tree.viewport(), Qt.MouseButton.LeftButton, pos=tree.visualItemRect(item).center()
        )

    def feature(self, station_id, column="station_id"):
        return next(
            f
            for f in self.plugin.session.layers["stations"].getFeatures()
            if f[column] == station_id
        )


if "SCENARIO" in os.environ:
    desktop = Desktop()
