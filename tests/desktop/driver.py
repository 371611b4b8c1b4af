"""Runs inside the QGIS desktop. A scenario is a generator that yields conditions to wait for.

Steps run from a timer, so a scenario goes on while a dialog is open. Wait for what should happen,
or for `Desktop.quiet`: a pause is too long on a fast machine, and too short on a busy one.
"""

import ctypes
import faulthandler
import importlib
import json
import os
import re
import subprocess
import sys
import time
import traceback
from pathlib import Path

import pyplugin_installer
import qgis.utils
from qgis.PyQt.QtCore import QAbstractNativeEventFilter, QObject, QPoint, Qt, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QCursor, QDesktopServices
from qgis.PyQt.QtWidgets import (
    QApplication,
    QComboBox,
    QDialogButtonBox,
    QDockWidget,
    QFileDialog,
    QMessageBox,
    QPushButton,
)

PATIENCE = 60  # s
TICK = 10  # ms
QUIET_TICKS = 3  # in a row, as one event often posts another
LONGEST_DELAY = 500  # ms, of the timers by which QGIS and the plugin put off a redrawing
SAME_PLACE = 20  # px, within which two quick clicks might be taken for a double click
DIRECT = Qt.FindChildOption.FindDirectChildrenOnly


class MouseReleases(QAbstractNativeEventFilter):
    """Counts those that have reached QGIS. The window manager may hold a click for a while."""

    CORE_RELEASE, EXTENSION_EVENT, XINPUT_RELEASE = 5, 35, 5  # X11's numbers

    def __init__(self):
        super().__init__()
        self.count = 0

    def nativeEventFilter(self, _, message):
        event = ctypes.string_at(int(message), 10)
        kind, extension_kind = event[0] & 0x7F, int.from_bytes(event[8:], sys.byteorder)
        if kind == self.EXTENSION_EVENT:
            self.count += extension_kind == self.XINPUT_RELEASE
        else:
            self.count += kind == self.CORE_RELEASE
        return False, 0


def has_keyboard():
    """Whether the window manager has given it to QGIS, and to its dialog if one is open."""
    if QApplication.activePopupWidget():  # It grabs the keys, and may be the active window too.
        return True
    dialog = QApplication.activeModalWidget()
    return dialog.isActiveWindow() if dialog else QApplication.activeWindow() is not None


class Desktop(QObject):
    def __init__(self):
        super().__init__()
        self.iface, self.home = qgis.utils.iface, Path(os.environ["HOME"])
        self.record = {"failures": [], "finished": False}
        self.opened, self.clicks = [], 0
        self._ready, self._deadline = lambda: True, float("inf")
        self._last_click, self._is_double_click_over = QPoint(), lambda: True
        self._releases = MouseReleases()
        QApplication.instance().installNativeEventFilter(self._releases)
        QDesktopServices.setUrlHandler("file", self, "open_url")
        sys.excepthook = lambda *error: self.record["failures"].append(
            "".join(traceback.format_exception(*error))
        )
        qgis.utils.showException = lambda *error, **_: sys.excepthook(*error[:3])
        self._steps = self._run()
        QTimer.singleShot(0, self._tick)

    @pyqtSlot(QUrl)
    def open_url(self, url):
        self.opened.append(Path(url.toLocalFile()))

    def _run(self):
        self.iface.mainWindow().showMaximized()
        self.iface.mainWindow().findChild(QDockWidget, "Browser").hide()
        pyplugin_installer.instance().installFromZipFile(os.environ["PLUGIN_ZIP"])
        self.iface.messageBar().clearWidgets()
        yield self.quiet()
        sys.path.append(os.environ["SCENARIOS"])
        yield from importlib.import_module(os.environ["SCENARIO"]).run(self)
        self.record["finished"] = True

    def _tick(self):
        faulthandler.dump_traceback_later(PATIENCE, exit=True, file=sys.__stderr__)  # if it hangs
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
        return QTimer.singleShot(TICK, self._tick)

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

    def _is_catching_up(self):
        """Whether a window has yet to appear, or a redrawing has been put off."""
        QCursor.pos()  # The X server's answer comes after every event that it has sent.
        windows = [each for each in QApplication.topLevelWidgets() if each.isVisible()]
        owners = [*windows, self.iface.mapCanvas()]
        if "weir_rating" in qgis.utils.plugins:
            owners.append(self.plugin.session)
        return not all(each.windowHandle().isExposed() for each in windows) or any(
            timer.isActive() and timer.isSingleShot() and timer.interval() <= LONGEST_DELAY
            for owner in owners
            # A search of all QGIS's widgets at each tick would take a quarter of the run.
            for timer in owner.findChildren(QTimer, options=DIRECT)
        )

    def quiet(self, *conditions):
        """A condition: QGIS has answered all input, and these hold. A job may still be running."""
        ticks = 0

        def is_quiet():
            nonlocal ticks
            holds = all(condition() for condition in (has_keyboard, *conditions))
            ticks = ticks + 1 if holds and not self._is_catching_up() else 0
            return ticks >= QUIET_TICKS

        return is_quiet

    def settle(self):
        """Until no job runs, the network has been read, and the map is drawn."""
        yield self.quiet(self.is_idle)

    def xdotool(self, *arguments):
        """Real events of the X server. QGIS keeps running while they are sent."""
        releases = self._releases.count + arguments.count("click")
        process = subprocess.Popen(["xdotool", *map(str, arguments)])
        yield lambda: process.poll() is not None
        assert process.returncode == 0
        yield self.quiet(lambda: self._releases.count >= releases)

    def press(self, widget, point=None):
        assert widget.isVisible(), widget
        assert widget.isEnabled(), widget
        point = widget.mapToGlobal(point or widget.rect().center())
        assert QApplication.primaryScreen().geometry().contains(point)
        self.clicks += 1
        if (point - self._last_click).manhattanLength() < SAME_PLACE:
            yield self._is_double_click_over
        yield from self.xdotool("mousemove", point.x(), point.y(), "click", 1)
        self._last_click = point
        self._is_double_click_over = self.pause(QApplication.doubleClickInterval() / 1000)

    def press_item(self, view, index):
        """The wheel brings the item into sight first."""
        port = view.viewport()
        deadline = time.monotonic() + PATIENCE
        while not port.rect().contains(point := view.visualRect(index).center()):
            assert time.monotonic() < deadline, "It cannot be scrolled to."
            middle = port.mapToGlobal(port.rect().center())
            wheel = 4 if point.y() < 0 else 5
            yield from self.xdotool("mousemove", middle.x(), middle.y(), "click", wheel)
        yield from self.press(port, point)

    def drop_down(self, box: QComboBox, start):
        """Two clicks: open it, and choose the entry that starts so."""
        (row,) = (row for row in range(box.count()) if box.itemText(row).startswith(start))
        yield from self.press(box)
        yield self.quiet(box.view().isVisible)
        yield from self.press_item(box.view(), box.model().index(row, 0))

    def type(self, text, *keys):
        yield from self.xdotool("type", "--delay", 2, text)
        for key in keys:
            yield from self.xdotool("key", key)

    def answer(self, words):
        """Press the button of the message box that is about to open. Returns the box's text."""
        yield self.quiet(lambda: isinstance(QApplication.activeModalWidget(), QMessageBox))
        box = QApplication.activeModalWidget()
        text = box.text()
        self.shoot("question")
        yield from self.press(
            next(b for b in box.buttons() if re.search(words, b.text().replace("&", "")))
        )
        return text

    def choose_file(self, path):
        """Type it into the file dialog that is about to open."""
        yield self.quiet(lambda: isinstance(QApplication.activeModalWidget(), QFileDialog))
        yield from self.type(str(path), "Return")
        # A folder's name first leads into it.
        if isinstance(QApplication.activeModalWidget(), QFileDialog):
            yield from self.xdotool("key", "Return")

    def import_window(self):
        """The import window, once it has read what it was given."""

        def window():
            return next(
                (
                    w
                    for w in QApplication.topLevelWidgets()
                    if w.isVisible() and hasattr(w, "planner")
                ),
                None,
            )

        def is_read():
            return window() is not None and window().plan and not window().planner.is_busy

        yield self.quiet(is_read)
        return window()

    def add_file(self, path):
        """By the panel's Import button. Returns the import window."""
        yield from self.press(self.dock.buttons["import"])
        yield from self.choose_file(path)
        return (yield from self.import_window())

    def answer_with(self, window, words):
        """Press one of the answers to the import window's question."""
        yield from self.press_named(window, words)
        return (yield from self.import_window())

    def finish_import(self, window):
        yield from self.press(window.buttons["import"])
        yield from self.settle()

    def pick(self, opener, text):
        """From a button's menu; the dock's go by name."""
        opener = self.dock.buttons.get(opener, opener)
        menu = opener.menu()
        (action,) = (each for each in menu.actions() if each.text().startswith(text))
        yield from self.press(opener)
        yield self.quiet(menu.isVisible)
        yield from self.press(menu, menu.actionGeometry(action).center())

    def press_named(self, parent, words):
        buttons = parent.findChildren(QPushButton)
        yield from self.press(
            next(b for b in buttons if b.text().replace("&", "") == words and b.isVisible())
        )

    def press_tab(self, tabs, words):
        (index,) = (index for index in range(tabs.count()) if tabs.tabText(index) == words)
        yield from self.press(tabs.tabBar(), tabs.tabBar().tabRect(index).center())

    def confirm(self, dialog):
        """Press OK, and wait for what that starts."""
        yield from self.press(
            dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
        )
        yield from self.settle()

    def window(self, kind):
        """One that is not modal, by the name of its class."""

        def found():
            every = QApplication.topLevelWidgets()
            return next((w for w in every if w.isVisible() and type(w).__name__ == kind), None)

        yield self.quiet(lambda: found() is not None)
        return found()

    def dialog(self):
        yield self.quiet(lambda: QApplication.activeModalWidget() is not None)
        return QApplication.activeModalWidget()

    def shoot(self, name, widget=None):
        picture = widget.grab() if widget else QApplication.primaryScreen().grabWindow(0)
        picture.save(str(self.home / f"{name}.png"))

    def choose(self, station_id):
        worklist = self.dock.worklist
        row = [listed.entry.station_id for listed in worklist.stations].index(station_id)
        index, port = worklist.tree.model().index(row, 0), worklist.tree.viewport()
        if worklist.current and not port.rect().contains(worklist.tree.visualRect(index).center()):
            yield from self.press(worklist.back)
        yield from self.press_item(worklist.tree, index)

    def feature(self, station_id, column="station_id"):
        return next(
            f
            for f in self.plugin.session.layers["stations"].getFeatures()
            if f[column] == station_id
        )


if "SCENARIO" in os.environ:
    desktop = Desktop()
