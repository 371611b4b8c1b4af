"""The fields written to stations and sections. Each name fits a shapefile's ten characters."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass
from typing import Any

from ..numerics.arrays import Array
from ..quantities.digits import to_figures
from ..quantities.flags import POOL_FAILS
from ..verdict.assessment import Assessment
from ..verdict.wording import message


@dataclass(frozen=True)
class ResultField:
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
        "drift_pct", "Drift (%)", float, "Negative: the rating in force reports too little"
    ),
    ResultField("drift_at", "Stage of the drift (m)", float, "Where drift is largest in size"),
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
        "pool_pct", "Drift due to the pool (%)", float, "The part that the pool's change explains"
    ),
    ResultField(
        "due_by",
        "Next survey due by",
        dt.date,
        "The usual date, or sooner if one is needed this year",
    ),
    ResultField(
        "miss_yr", "Water missed in a year (m³)", float, "On today's pool; negative if it is added"
    ),
)
SECTION_RESULTS = (AP, PE)
RECORD_RESULTS = (
    ResultField("vol_m3", "Corrected volume (m³)", float, "Of the last record converted"),
    ResultField(
        "miss_m3", "Volume missed (m³)", float, "By the rating in force; negative if it added"
    ),
    ResultField("miss_pct", "Volume missed (%)", float, "As a share of the corrected volume"),
    ResultField("vol_margin", "Margin of the volume (m³)", float, "At 95 %"),
    ResultField("mis_margin", "Margin of the volume missed (m³)", float, "At 95 %"),
)


def rounded(value: Any, decimals: int) -> float | None:
    """None for no value, and no negative zero."""
    return (
        round(float(value), decimals) + 0.0 if value is not None and math.isfinite(value) else None
    )


def significant(value: Any) -> float | None:
    return to_figures(value, 7) if value is not None and math.isfinite(value) else None


def station_attributes(assessment: Assessment, report: str | None = None) -> dict[str, Any]:
    values: dict[str, Any] = dict.fromkeys(field.name for field in (STATION_ID, *STATION_RESULTS))
    values.update(
        station_id=assessment.station_id,
        status=str(assessment.status),
        reason=assessment.reason and str(assessment.reason),
        message=message(assessment),
        report=report,
    )
    if assessment.history is None:
        return values
    station, latest, drift = assessment.station, assessment.history.latest, assessment.drift
    missed = assessment.missed_a_year
    values.update(
        drift_pct=rounded(drift.pct, 3) if drift else None,
        drift_at=rounded(drift.at, 3) if drift else None,
        pool_pct=rounded(assessment.evidence.pool_pct, 3) if drift else None,
        ap_m2=rounded(latest.pool.ap, 5),
        pe_m=rounded(latest.pool.pe, 5),
        silt_pct=rounded(assessment.silt_pct, 2),
        he_pe=rounded(latest.he_pe_at(station.max_stage), 4),
        q_max=significant(latest.sketch.discharge(station.max_stage)[0]),
        q_m3s=None if station.stage is None else significant(latest.discharge(station.stage)[0]),
        valid_to=rounded(latest.first_stage_with(POOL_FAILS), 3),
        surveyed=assessment.surveyed,
        used_meth=str(station.method),
        due_by=assessment.due_by,
        miss_yr=None if missed is None else to_figures(missed, 2),
    )
    return values


def section_attributes(assessment: Assessment) -> list[tuple[Array, float | None, float | None]]:
    """For each survey: its rows in the sections table, Ap and Pe."""
    if assessment.history is None:
        return []
    pairs = zip(assessment.station.surveys, assessment.history.pools)
    return [(survey.rows, rounded(pool.ap, 5), rounded(pool.pe, 5)) for survey, pool in pairs]
