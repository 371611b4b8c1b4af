"""A change to some stations' data, with their new results in the same write."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Sequence

from ...rating_core.stations.owners import NOBODY, Owners
from ...rating_core.verdict.assessment import assess_each
from ...rating_core.verdict.status import Thresholds
from ..layers.assessed import Results, has_results
from ..layers.change import Change
from ..layers.network import LayerNetwork
from .store import Pulse
from .transaction import foreseen


def with_new_results(
    before: LayerNetwork,
    changes: Sequence[Change],
    stations: Collection[str],
    thresholds: Thresholds,
    pulse: Pulse,
    as_of: dt.date | None = None,
) -> list[Change]:
    """No ``stations`` means all. A network that has never had results is given none."""
    if not changes or not has_results(before):
        return list(changes)
    after = foreseen(before, changes)
    ids = after.network.ids
    rows = set(map(Owners(ids).find, stations)) - {NOBODY} if stations else range(len(ids))
    entries = (after.network.entries[row] for row in sorted(rows))
    results = Results(after, keeps_links=True)
    for assessment in assess_each(entries, as_of, thresholds):
        pulse()
        results.add(assessment, None)
    return [*changes, *results.changes()]
