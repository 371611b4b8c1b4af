"""The results that are written to stations and sections, and the field that each goes in.

Each name fits a shapefile's ten characters.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .measurements import SECTIONS
from .structure import STATIONS


@dataclass(frozen=True)
class ResultField:
    """One result: its field's name, its alias on screen, its type and its meaning."""

    name: str
    alias: str
    kind: type = float
    meaning: str = ""


STATION_ID = ResultField("station_id", "Station", str)
AP = ResultField("ap_m2", "Pool area Ap (m²)", float, "With every crest overtopped")
PE = ResultField("pe_m", "Pool depth Pe (m)", float, "Ap over the weir's width")
FLAGS = ResultField("flags", "Flags", str)
DISCHARGE = ResultField("discharge", "Discharge (m³/s)")
UNCERTAINTY = ResultField("uncertainty_pct", "Uncertainty at 95 % (%)")
STAGE = ResultField("stage", "Stage (m)")
STATION_RESULTS = (
    ResultField("status", "Status", str, "The first status that applies"),
    ResultField("message", "What to do", str, "The verdict, and what qualifies it"),
    ResultField(
        "drift_pct", "Rating error (%)", float, "Negative: the rating in force reports too little"
    ),
    ResultField(
        "drift_at", "Stage of the error (m)", float, "Where the rating error is largest in size"
    ),
    AP,
    PE,
    ResultField(
        "silt_pct", "Pool lost to silt (%)", float, "Share of the rated Ap; negative is scour"
    ),
    ResultField("he_pe", "He/Pe at the top", float, "At `max_stage`"),
    ResultField("q_max", "Discharge at the top (m³/s)", float, "At `max_stage`"),
    ResultField("q_m3s", "Discharge now (m³/s)", float, "At the station's `stage`, if it has one"),
    ResultField(
        "valid_to", "Valid to stage (m)", float, "Where a pool limit is first passed, if one is"
    ),
    ResultField("surveyed", "Last surveyed", dt.date, "Date of the latest survey"),
    ResultField("used_meth", "Method used", str, "`wrc`, `standard` or `wessels`"),
    ResultField("report", "Report", str, "Path of the report, relative to the data or the project"),
    # New fields go last, for programs that read stations.csv by position.
    ResultField("reason", "Reason", str, "Why the station has that status"),
    ResultField(
        "pool_pct", "Error due to the pool (%)", float, "The part that the pool's change explains"
    ),
    ResultField(
        "due_by",
        "Next survey due by",
        dt.date,
        "The usual date, or sooner if the pool's forecast asks it",
    ),
    ResultField(
        "miss_yr", "Water missed in a year (m³)", float, "On today's pool; negative if it is added"
    ),
    ResultField("drift_err", "Margin of the error (%)", float, "At 95 %, in points of error"),
    ResultField("silt_m3", "Silt (m³)", float, "Since the rated survey; negative for scour"),
    ResultField(
        "dig_m3",
        "Volume to dig (m³)",
        float,
        "Of a pool that must be cleared; or to keep the rating, if it has several sections",
    ),
)
SECTION_RESULTS = (AP, PE)
RECORD_RESULTS = (
    ResultField("vol_m3", "Corrected volume (m³)", float, "Of the last record corrected"),
    ResultField(
        "miss_m3", "Volume missed (m³)", float, "By the rating in force; negative if it added"
    ),
    ResultField("miss_pct", "Volume missed (%)", float, "As a share of the corrected volume"),
    ResultField("vol_margin", "Margin of the volume (m³)", float, "At 95 %"),
    ResultField("mis_margin", "Margin of the volume missed (m³)", float, "At 95 %"),
)
# What the dock needs to tell whether a station's results still follow from its data.
INPUTS_KEY = ResultField(
    "inputs_key", "Key of the inputs", str, "Changes when the station's data do, or its results"
)
STALE = ResultField("stale", "Edited since assessed", int, "1 while the results are out of date")
KNOWN_AS = ResultField(
    "known_as", "Known as", str, "Each id that it has had, by which its rows follow a renaming"
)
ID_SEPARATOR = " | "
LAYER_RESULTS = (*STATION_RESULTS, INPUTS_KEY, STALE, KNOWN_AS)
# No user has all those of one set of results by chance, so they mark a layer that we wrote to.
_SIGNATURE = ("drift_pct", "drift_at", "used_meth", "vol_m3", "miss_m3", "miss_pct")
# A layer that format 1 wrote to has that signature, and may have a `reason` of the user's own.
_SINCE_FORMAT_2 = {
    "reason": "pool_pct",
    "pool_pct": "pool_pct",
    "vol_margin": "mis_margin",
    "due_by": "miss_yr",
    "miss_yr": "miss_yr",
    "silt_m3": "known_as",
    "dig_m3": "known_as",
}
RESULTS_OF = {STATIONS: (LAYER_RESULTS, RECORD_RESULTS), SECTIONS: (SECTION_RESULTS,)}


def _spare_name(name: str) -> str:
    """Give the field name to use where the user has a field of the result's own name."""
    return f"wr_{name.replace('_', '')}"[:10]


def result_names(
    existing: Iterable[str], results: Sequence[ResultField], are_ours: bool | None = None
) -> dict[str, str]:
    """Give each result's field: its own name, or wr_ and its name where the user has taken that.

    ``are_ours`` says whether the ``existing`` fields of those names are the plugin's. By default
    that is judged from which of them are present.
    """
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
