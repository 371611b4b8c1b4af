"""Which field of a table each result goes in, without touching one that is the user's own."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .attributes import STATION_RESULTS, ResultField

# What the dock needs to tell whether a station's results still follow from its data.
INPUTS_KEY = ResultField(
    "inputs_key", "Key of the inputs", str, "Changes when the station's data do, or its results"
)
STALE = ResultField("stale", "Edited since assessed", int, "1 while the results are out of date")
LAYER_RESULTS = (*STATION_RESULTS, INPUTS_KEY, STALE)
# No user has all of a kind of these by chance, so they mark a layer that the plugin has written to.
_SIGNATURE = ("drift_pct", "drift_at", "used_meth", "vol_m3", "miss_m3", "miss_pct")
# A layer that format 1 wrote to has that signature, and may have a `reason` of the user's own.
_SINCE_FORMAT_2 = {
    "reason": "pool_pct",
    "pool_pct": "pool_pct",
    "vol_margin": "mis_margin",
    "due_by": "miss_yr",
    "miss_yr": "miss_yr",
}


def _spare_name(name: str) -> str:
    return f"wr_{name.replace('_', '')}"[:10]


def result_names(
    existing: Iterable[str], results: Sequence[ResultField], are_ours: bool | None = None
) -> dict[str, str]:
    """Each result's field: its own name, or wr_ and its name where the user has taken that."""
    present = {name.lower(): name for name in existing}
    marks = [f.name for f in results if f.name in _SIGNATURE] or [f.name for f in results]

    def is_ours(name: str) -> bool:
        if are_ours is not None:
            return are_ours
        needed = [*marks, _SINCE_FORMAT_2.get(name, marks[0])]
        return all(mark in present or _spare_name(mark) in present for mark in needed)

    names = {}
    for result in results:
        name, spare = result.name, _spare_name(result.name)
        is_taken = name in present and not is_ours(name)
        chosen = spare if spare in present or is_taken else name
        names[name] = present.get(chosen, chosen)
    return names
