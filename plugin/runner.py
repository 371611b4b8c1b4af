"""Run an algorithm, or other work, in the background, and say how it went."""

from __future__ import annotations

import html
import traceback
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsTask,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QMessageBox, QPushButton

from ..rating_core.model.errors import InputError
from .application import TITLE, error_text, open_file, refusing_plainly, tr
from .session import Session

if TYPE_CHECKING:
    from .listing import Listing

JobFunction = Callable[[QgsProcessingFeedback], dict[str, Any]]

_SUCCESS_SECONDS = 10
_MOST_BAR_CHARACTERS = 40  # that fit beside the dock on a small screen
# The bar's own style would give a button white text on pale grey.
_BUTTON = """QPushButton { color: #1a1a1a; background-color: #ffffff; border: 1px solid #6f6f6f;
border-radius: 3px; padding: 2px 10px } QPushButton:hover { background-color: #e8eef4 }"""


class _Job(QgsTask):
    """A background task for work that is not a Processing algorithm."""

    executed = pyqtSignal(bool, dict)

    def __init__(self, title: str, work: JobFunction, feedback: QgsProcessingFeedback) -> None:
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


class _Feedback(QgsProcessingFeedback):
    """A feedback that keeps a job's messages, to be shown when it ends."""

    def __init__(self) -> None:
        super().__init__()
        self.infos: list[str] = []
        self.warnings: list[str] = []
        self.errors: list[str] = []

    def pushInfo(self, text: str) -> None:
        self.infos.append(text)

    def pushWarning(self, text: str) -> None:
        self.warnings.append(text)

    def reportError(self, text: str, fatalError: bool = False) -> None:
        super().reportError(text, fatalError)
        # A fault of ours comes as a traceback, which the log keeps whole.
        self.errors.append(text.strip().splitlines()[-1] if "Traceback" in text else text)


class Runner(QObject):
    """The runner of the plugin's jobs, one at a time.

    ``progress`` is in per cent, and -1 when there is no job.
    """

    progress = pyqtSignal(float)
    news = pyqtSignal(str)  # what an import or an assessment has changed, a line for each

    def __init__(self, session: Session, message_bar: Any) -> None:
        super().__init__()
        self.session, self._bar = session, message_bar
        self._task: QgsTask | None = None
        self._message: Any = None
        self._otherwise: Callable[[str], None] | None = None
        session.project.cleared.connect(self.cancel)

    @property
    def is_busy(self) -> bool:
        return self._task is not None

    def run(
        self,
        name: str,
        parameters: dict[str, Any],
        then: Callable[[dict[str, Any]], None] | None = None,
        warns: bool = True,
    ) -> None:
        """Run an algorithm on the project's network, and pass its results to ``then``.

        ``warns`` is false where the dock shows the warnings in its own way.
        """
        if not self.is_free():
            return
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"weirrating:{name}")
        known = self.session.binding.parameters(self.session.project)
        own = {key: value for key, value in known.items() if algorithm.parameterDefinition(key)}
        self._context, self._feedback = QgsProcessingContext(), _Feedback()
        self._context.setProject(self.session.project)
        self.session.pause()
        task = QgsProcessingAlgRunnerTask(
            algorithm, {**own, **parameters}, self._context, self._feedback
        )
        self._launch(task, then, warns)

    def start(
        self,
        title: str,
        work: JobFunction,
        then: Callable[[dict[str, Any]], None] | None = None,
        otherwise: Callable[[str], None] | None = None,
    ) -> None:
        """Run work that is not an algorithm, and pass its results to ``then``.

        If it fails or is cancelled, ``otherwise`` is given the reason.
        """
        if self.is_free():
            self._feedback = _Feedback()
            self.session.pause()
            self._launch(_Job(title, work, self._feedback), then, warns=True)
            self._otherwise = otherwise

    @property
    def told(self) -> tuple[list[str], list[str]]:
        """What the last job said, and what it warned of."""
        return self._feedback.infos, self._feedback.warnings

    def is_free(self) -> bool:
        """Tell whether a job can start. If one is running, the user is asked to wait."""
        if self.is_busy:
            text = tr("Wait for the job that is running, or cancel it.")
            self.say(text, Qgis.MessageLevel.Warning)
        return not self.is_busy

    def _launch(
        self, task: QgsTask, then: Callable[[dict[str, Any]], None] | None, warns: bool
    ) -> None:
        self._task, self._then, self._warns, self._otherwise = task, then, warns, None
        task.executed.connect(self._finish)
        task.progressChanged.connect(self.progress)
        self.progress.emit(0)
        QgsApplication.taskManager().addTask(task)

    def take_layer(self, output: str) -> Any:
        """Take over a scratch layer that the last job made."""
        return self._context.takeResultLayer(output)

    def cancel(self) -> None:
        """Cancel the running job, if there is one."""
        if self._task is not None and not sip.isdeleted(self._task):
            self._task.cancel()

    def close(self) -> None:
        """Cancel any job, and wait for it to end.

        The job may need this thread in order to end, so events are kept running.
        """
        self.session.project.cleared.disconnect(self.cancel)
        self.cancel()
        while self._task is not None and not sip.isdeleted(self._task):
            QgsApplication.processEvents()
        self._clear_message()

    def _finish(self, succeeded: bool, results: dict[str, Any]) -> None:
        """Say how the job went, and call its ``then`` or its ``otherwise``."""
        self._task, feedback = None, self._feedback
        self.session.resume()
        self.progress.emit(-1)
        if self._otherwise and (feedback.errors or not succeeded or not results):
            self._otherwise([*feedback.errors, tr("Cancelled.")][0])
        elif feedback.errors:
            self.say(feedback.errors[0], Qgis.MessageLevel.Critical)
        elif not succeeded or not results:
            self.say(tr("Cancelled."), Qgis.MessageLevel.Info)
        else:
            warnings = feedback.warnings if self._warns else []
            level = Qgis.MessageLevel.Warning if warnings else Qgis.MessageLevel.Success
            text = "\n\n".join([*warnings, *feedback.infos][:10]) or tr("Done.")
            self.say(text, level, step=results.get("STEP", ""))
            if "CHANGED" in results or "STEP" in results:  # Any other write outdates the news.
                self.news.emit(results.get("CHANGED", ""))
            if self._then:
                self._then(results)

    def undo(self, step: str = "") -> None:
        """Undo a step of the journal: by default, the user's own last."""
        self.run("undo", {"STEP": step}, warns=False)

    def attempt(self, work: Callable[[], Any]) -> bool:
        """Do short work at once on this thread, and tell whether it succeeded.

        A refusal goes to the message bar.
        """
        self.session.pause()
        try:
            with refusing_plainly():
                work()
        except InputError as error:
            self.say(error_text(error), Qgis.MessageLevel.Critical)
            return False
        finally:
            self.session.resume()
        return True

    def read_if_free(self) -> Listing | None:
        """Give the network as it is now; None, with a message, if it is busy or cannot be read."""
        is_read = self.is_free() and self.attempt(self.session.read_now)
        return self.session.listing if is_read else None

    def say(
        self,
        text: str,
        level: Any = Qgis.MessageLevel.Success,
        step: str = "",
        file: Path | None = None,
    ) -> None:
        """Show a message in the message bar, in place of the plugin's last.

        It has buttons to undo a ``step`` of the journal and to open a ``file``, if these are given.
        """
        self._clear_message()
        self._message = self._bar.createMessage(TITLE, html.escape(text, quote=False))
        for title, is_offered, work in (
            (tr("Open"), file, lambda: open_file(file or "")),
            (tr("Read"), len(text) > _MOST_BAR_CHARACTERS, lambda: self._show_whole(text)),
            (tr("Undo"), step, lambda: self.undo(step)),
        ):
            if is_offered:
                self._message.layout().addWidget(
                    QPushButton(title, clicked=work, styleSheet=_BUTTON)
                )
        is_passing = level in (Qgis.MessageLevel.Success, Qgis.MessageLevel.Info)
        self._bar.pushWidget(self._message, level, _SUCCESS_SECONDS if is_passing else 0)

    def _show_whole(self, text: str) -> None:
        box = QMessageBox(
            self._bar, windowTitle=TITLE, text=text, textFormat=Qt.TextFormat.PlainText
        )
        box.exec()
        box.deleteLater()

    def _clear_message(self) -> None:
        if self._message is not None and not sip.isdeleted(self._message):
            self._bar.popWidget(self._message)
        self._message = None
