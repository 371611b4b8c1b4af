"""Background work that is no algorithm, but reports and ends as one does."""

from __future__ import annotations

import traceback
from typing import Any, Callable

from qgis.core import QgsProcessingFeedback, QgsTask
from qgis.PyQt.QtCore import pyqtSignal

from ...rating_core.problems.errors import InputError
from ..application.refusals import error_text, refusing_plainly

Work = Callable[[QgsProcessingFeedback], dict[str, Any]]


class Job(QgsTask):
    executed = pyqtSignal(bool, dict)

    def __init__(self, title: str, work: Work, feedback: QgsProcessingFeedback) -> None:
        super().__init__(title, QgsTask.Flag.CanCancel)
        self._work, self._feedback = [work], feedback
        self._results: dict[str, Any] = {}
        feedback.progressChanged.connect(self.setProgress)

    def run(self) -> bool:
        try:
            with refusing_plainly():
                self._results = self._work.pop()(self._feedback)  # Popped, to free its layers.
        except InputError as error:
            self._feedback.reportError(error_text(error))
        except Exception:  # An exception must not escape into Qt's thread.
            if not self._feedback.isCanceled():
                self._feedback.reportError(traceback.format_exc())
        return True

    def cancel(self) -> None:
        self._feedback.cancel()
        super().cancel()

    def finished(self, succeeded: bool) -> None:
        self.executed.emit(succeeded, self._results)
