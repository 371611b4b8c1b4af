"""Tell when a station's data have changed."""

from __future__ import annotations

import hashlib
import json

from .model import Entry


def fingerprint(entry: Entry) -> str:
    """Changes whenever anything that the station's results rest on does."""
    digest = hashlib.sha256(repr([p.text for p in entry.problems if p.is_error]).encode())
    station = entry.station
    if station is not None:
        digest.update(json.dumps(station.inputs, default=str, sort_keys=True).encode())
        for flows in filter(None, (station.gaugings, station.agency_rating)):
            digest.update(
                flows.stage.tobytes() + flows.discharge.tobytes() + flows.seconds.tobytes()
            )
    if entry.record:
        digest.update(entry.record.key.encode())
    for survey in entry.surveys:
        digest.update(
            str(survey.date).encode() + survey.chainage.tobytes() + survey.elevation.tobytes()
        )
    return digest.hexdigest()[:16]
