"""The histories of a record's stations, of which only so many are kept at once."""

from __future__ import annotations

from ..rating.history import RatingHistory
from ..stations.model import StationList

_MOST_BYTES = 160 * 2**20


class Histories:
    """When it is full, the one just used is let go.

    A file in order of time comes round to every station in turn, so to let go of the oldest would
    lose each one just before it is wanted.
    """

    def __init__(self, network: StationList) -> None:
        self._network = network
        self._kept: dict[str, tuple[RatingHistory, int]] = {}
        self._bytes = 0

    def take(self, station_id: str) -> RatingHistory:
        history, size = self._kept.pop(station_id, (None, 0))
        self._bytes -= size
        return history or RatingHistory(self._network.station(station_id))

    def give_back(self, history: RatingHistory) -> None:
        size = history.footprint
        if self._bytes + size <= _MOST_BYTES:
            self._kept[history.station.station_id] = history, size
            self._bytes += size
