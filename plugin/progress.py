"""Report a background job's progress, and stop the job when it is cancelled."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from qgis.core import QgsProcessingFeedback

from ..rating_core.model.labels import on_screen
from .application import tr

Part = TypeVar("Part")
_MOST_WARNINGS = 50


class Cancelled(Exception):
    """The user has stopped the run."""


class Progress:
    """A job's progress bar, messages and cancel button, over a Processing feedback."""

    def __init__(self, feedback: Any) -> None:
        self.feedback = feedback or QgsProcessingFeedback()

    def progress(self, percent: float) -> None:
        """Move the progress bar, and raise `Cancelled` if the user has stopped the run."""
        self.feedback.setProgress(percent)
        self.check_cancelled()

    def check_cancelled(self) -> None:
        """Raise `Cancelled` if the user has stopped the run."""
        if self.feedback.isCanceled():
            raise Cancelled

    def cancellable(self, parts: Iterable[Part]) -> Iterator[Part]:
        """Yield the parts of a long job, with a chance to cancel before each."""
        for part in parts:
            self.check_cancelled()
            yield part

    def tell(self, lines: Iterable[object]) -> None:
        """Report each line as information."""
        for line in lines:
            self.feedback.pushInfo(on_screen(line))

    def warn(self, lines: Iterable[object]) -> None:
        """Report each line as a warning. A long list is cut short."""
        texts = [on_screen(line) for line in lines]
        for text in texts[:_MOST_WARNINGS]:
            self.feedback.pushWarning(text)
        if texts[_MOST_WARNINGS:]:
            self.feedback.pushWarning(tr("Check the network to see the other warnings."))
