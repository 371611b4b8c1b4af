"""Assess stations before they are chosen, so that choosing one need not wait."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from ...rating_core.model.station import Entry
from ...rating_core.model.vocabulary import Reason, Status
from ...rating_core.verdict.assessment import Assessment, assess_each
from ...rating_core.verdict.status import Thresholds
from ..listing import Listed

_MOST_KEPT = 60  # stations, of about a megabyte each


class Prefetcher:
    """The panel's assessments, for one reading of the network. Its thread touches no QGIS."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._found: dict[tuple[Entry, Thresholds], Future[Assessment]] = {}

    @property
    def is_busy(self) -> bool:
        return not all(future.done() for future in self._found.values())

    def prefetch(self, stations: Sequence[Listed], thresholds: Thresholds) -> None:
        """Start on the slow stations, and then on the others as they are listed."""
        before, self._found = self._found, {}
        for listed in sorted(stations, key=_is_quick)[:_MOST_KEPT]:
            key = listed.entry, thresholds
            self._found[key] = (
                before.pop(key) if key in before else self._thread.submit(_assess, *key)
            )
        for future in before.values():
            future.cancel()

    def assessment(self, entry: Entry, thresholds: Thresholds) -> Assessment:
        """Give a station's assessment, which is made here if its turn has not come."""
        key = entry, thresholds
        if key in self._found and self._found[key].cancel():
            del self._found[key]
        return self._found[key].result() if key in self._found else _assess(*key)

    def close(self) -> None:
        """Drop the assessments, and cancel those that have not started."""
        self._thread.shutdown(wait=False, cancel_futures=True)
        self._found = {}


def _is_quick(listed: Listed) -> bool:
    """Tell whether a station needs no slow work: digging, a forecast, gaugings or floods."""
    station = listed.entry.station
    if station is None:
        return True
    is_silting = listed.status == Status.CLEAR_POOL or listed.reason in (
        Reason.FORECAST,
        Reason.POOL,
    )
    return not (is_silting or station.gaugings or station.tailwater or station.bank)


def _assess(entry: Entry, thresholds: Thresholds) -> Assessment:
    """Assess a station, with all that the list, the card and the first picture ask of it."""
    (assessment,) = assess_each([entry], None, thresholds)
    if assessment.history is not None:
        latest = assessment.history.latest
        _ = assessment.next_survey, latest.uncertainty(latest.nodes.stage)
    return assessment
