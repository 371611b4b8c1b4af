"""Assess stations before they are chosen, so that choosing one need not wait."""

from __future__ import annotations

import copy
import datetime as dt
from collections.abc import Hashable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from ...rating_core.stations import Entry, fingerprint
from ...rating_core.verdict import Assessment, Thresholds, assess_each
from .listing import Listed

_MOST_KEPT = 60  # stations, of about a megabyte each


class Foresight:
    """Its thread touches nothing of QGIS. What it finds is kept for as long as it is true."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._found: dict[Hashable, Future[Assessment]] = {}

    @property
    def is_busy(self) -> bool:
        return not all(future.done() for future in self._found.values())

    def prepare(self, stations: Sequence[Listed], thresholds: Thresholds) -> None:
        """The slow ones first; and otherwise in order, as they are likely to be chosen."""
        before, self._found = self._found, {}
        for entry in [listed.entry for listed in sorted(stations, key=_is_quick)[:_MOST_KEPT]]:
            key = _key(entry, thresholds)
            known = before.pop(key, None)
            self._found[key] = known or self._thread.submit(_shown, entry, thresholds)
        for future in before.values():
            future.cancel()

    def assessment(self, entry: Entry, thresholds: Thresholds) -> Assessment:
        key = _key(entry, thresholds)
        if key not in self._found:
            return _shown(entry, thresholds)
        if self._found[key].cancel():  # Its turn had not come.
            self._found[key] = Future()
            self._found[key].set_result(_shown(entry, thresholds))
        # The network may have been read again since, and commands need the entry of that reading.
        found = copy.copy(self._found[key].result())
        vars(found)["entry"] = entry
        return found

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)
        self._found = {}


def _is_quick(listed: Listed) -> bool:
    """Digging, a forecast, gaugings and floods each take many ratings."""
    station = listed.entry.station
    if station is None:
        return True
    is_silting = listed.status == "clear_pool" or listed.reason in ("forecast", "pool")
    return not (is_silting or station.gaugings or station.tailwater or station.bank)


def _key(entry: Entry, thresholds: Thresholds) -> Hashable:
    rows = tuple(survey.rows.tobytes() for survey in entry.surveys)
    return (entry.station_id, fingerprint(entry), entry.problems, rows, thresholds, dt.date.today())


def _shown(entry: Entry, thresholds: Thresholds) -> Assessment:
    """With all that the list, the card and the first picture ask of it."""
    (assessment,) = assess_each([entry], None, thresholds)
    if assessment.history is not None:
        with suppress(Exception):  # It will be met again, and told of, where it is asked for.
            _ = assessment.due_by, assessment.ratings.latest.uncertainty(0.0)
    return assessment
