"""Tell when a station's data have changed."""

from __future__ import annotations

import hashlib
import json
from dataclasses import fields

from .station import Entry, Station

# Raised when the same data would get another verdict, so that stored results show as stale.
RULES = 11
# The fields of a station that are not plain values, which `_particulars` leaves out of its list.
_COMPOSITE = {
    *("crests", "surveys", "gaugings", "agency_ratings", "issued", "weirs"),
    *("summarise_record", "dug_levels", "warnings", "tailwater", "correction"),
    *("checks", "record_edits", "visits", "site"),
}


def fingerprint(entry: Entry, thresholds: object = None) -> str:
    """Give a key that changes with anything that the station's results rest on."""
    errors = [problem.text for problem in entry.problems if problem.is_error]
    digest = hashlib.sha256(repr([RULES, thresholds, *errors]).encode())
    arrays = [array for survey in entry.surveys for array in (survey.chainage, survey.elevation)]
    facts: list[object] = [
        [survey.date for survey in entry.surveys],
        entry.record and entry.record.key,
    ]
    station = entry.station
    if station is not None:
        facts += [[_particulars(station.on(weir.since)) for weir in station.weirs]]
        facts += [[(each.valid_from, each.withdrawn_on, each.rating) for each in station.issued]]
        facts += [[rating.valid_from for rating in station.agency_ratings]]
        facts += [sorted({problem.kind or "" for problem in station.warnings})]
        for flows in filter(None, (station.gaugings, *(r.table for r in station.agency_ratings))):
            arrays += [flows.stage, flows.discharge, flows.seconds]
            if flows.uncertainty is not None:
                arrays.append(flows.uncertainty)
        if station.tailwater:
            arrays += [station.tailwater.discharge, station.tailwater.level]
        facts += [[(s.identity, s in station.surveys) for visit in station.visits for s in visit]]
        facts += [sorted(station.dug_levels.items())]
        facts += [[(edit.action, edit.shift) for edit in station.record_edits]]
        arrays += [edit.times.instants for edit in station.record_edits]
        if station.checks:
            arrays += [station.checks.times.instants, station.checks.stage]
        # A packed record is stood for by its key, and is not unpacked for this.
        plain = station.record_summary if len(entry.rows.get("readings", ())) else None
        if plain:
            arrays += [plain.stage, plain.hours, plain.days, plain.peaks]
    digest.update(json.dumps(facts, default=str, sort_keys=True).encode())
    for array in arrays:
        digest.update(array.tobytes())
    return digest.hexdigest()[:16]


def _particulars(station: Station) -> list[object]:
    """List a station's crests and its plain fields, ready for JSON."""
    crests = [{**vars(crest), "type": crest.type.name} for crest in station.crests]
    return [
        crests,
        *(getattr(station, f.name) for f in fields(Station) if f.name not in _COMPOSITE),
    ]
