"""Plan an import in the background, again at each change of a choice."""

from __future__ import annotations

from qgis.core import QgsProcessingFeedback
from qgis.PyQt.QtCore import QObject, QThread, pyqtSignal

from ....rating_core.importing.plan import Plan
from ...layers.network import LayerNetwork
from ...tasks.importing import Request
from ...tasks.progress import Cancelled, Progress


class _Planning(QThread):
    def __init__(self, request: Request, layers: LayerNetwork | None) -> None:
        super().__init__()
        self.request, self.layers = request, layers
        self.progress = Progress(QgsProcessingFeedback())
        self.plan: Plan | None = None
        self.problem = ""

    def run(self) -> None:
        try:
            self.plan = self.request.plan(self.layers, self.progress)
        except Cancelled:
            return
        except Exception as error:  # An exception must not escape into Qt's thread.
            self.problem = str(error)


class Planner(QObject):
    """One plan at a time. A newer request stops the running one, and then takes its turn."""

    planned = pyqtSignal(object)
    failed = pyqtSignal(str)

    def __init__(self, parent: QObject, layers: LayerNetwork | None) -> None:
        super().__init__(parent)
        self._layers = layers
        self._running: _Planning | None = None
        self._waiting: Request | None = None

    @property
    def is_busy(self) -> bool:
        return self._running is not None

    def plan(self, request: Request) -> None:
        if self._running is not None:
            self._waiting = request
            self._running.progress.feedback.cancel()
            return
        self._running = _Planning(request, self._layers)
        self._running.finished.connect(self._finish)
        self._running.start()

    def stop(self) -> None:
        running, self._running, self._waiting = self._running, None, None
        if running is not None:
            running.progress.feedback.cancel()
            running.wait()

    def _finish(self) -> None:
        done, waiting = self._running, self._waiting
        self.stop()
        if waiting is not None:
            self.plan(waiting)
        elif done is not None and done.plan is not None:
            self.planned.emit(done.plan)
        elif done is not None:
            self.failed.emit(done.problem)
