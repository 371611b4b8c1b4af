"""How a background job reports, and hears that it is to stop."""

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
    def __init__(self, feedback: Any) -> None:
        self.feedback = feedback or QgsProcessingFeedback()

    def progress(self, percent: float) -> None:
        self.feedback.setProgress(percent)
        self.check_cancelled()

    def check_cancelled(self) -> None:
        if self.feedback.isCanceled():
            raise Cancelled

    def cancellable(self, parts: Iterable[Part]) -> Iterator[Part]:
        """The parts of a long record, with a chance to cancel before each."""
        for part in parts:
            self.check_cancelled()
            yield part

    def tell(self, lines: Iterable[object]) -> None:
        for line in lines:
            self.feedback.pushInfo(on_screen(line))

    def warn(self, lines: Iterable[object]) -> None:
        texts = [on_screen(line) for line in lines]
        for text in texts[:_MOST_WARNINGS]:
            self.feedback.pushWarning(text)
        if texts[_MOST_WARNINGS:]:
            self.feedback.pushWarning(tr("Check the network to see the other warnings."))
