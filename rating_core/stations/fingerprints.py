"""Tell when a station's data have changed."""

from __future__ import annotations

import hashlib
import json

from .model import Entry

# Raised when the same data would get another verdict, so that stored results show as stale.
RULES = 9


def fingerprint(entry: Entry) -> str:
    """Changes whenever anything that the station's results rest on does."""
    digest = hashlib.sha256(repr([RULES, *(p.text for p in entry.problems if p.is_error)]).encode())
    arrays = [array for survey in entry.surveys for array in (survey.chainage, survey.elevation)]
    facts: list[object] = [
        [survey.date for survey in entry.surveys],
        entry.record and entry.record.key,
    ]
    station = entry.station
    if station is not None:
        facts += [[(weir.since, weir.inputs) for weir in station.weirs], station.clearings]
        facts += [
            [(each.valid_from, each.withdrawn_on, each.values["rating"]) for each in station.issued]
        ]
        facts += [[rating.valid_from for rating in station.agency_ratings]]
        facts += [sorted({problem.kind for problem in station.warnings})]
        for flows in filter(None, (station.gaugings, *(r.table for r in station.agency_ratings))):
            arrays += [flows.stage, flows.discharge, flows.seconds]
            arrays += [] if flows.uncertainty is None else [flows.uncertainty]
        arrays += (
            [station.tailwater.discharge, station.tailwater.level] if station.tailwater else []
        )
        arrays += [station.durations.stage, station.durations.hours] if station.durations else []
    digest.update(json.dumps(facts, default=str, sort_keys=True).encode())
    for array in arrays:
        digest.update(array.tobytes())
    return digest.hexdigest()[:16]
