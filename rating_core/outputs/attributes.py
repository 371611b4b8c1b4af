"""Turn an assessment into the values of its station's and its surveys' result fields."""

from __future__ import annotations

import math
from typing import Any

from ..model.arrays import Array
from ..model.flags import POOL_FAILS
from ..model.rounding import to_figures
from ..model.schema.results import STATION_ID, STATION_RESULTS
from ..model.vocabulary import Reason, Status
from ..verdict.assessment import Assessment
from ..verdict.wording import message


def rounded(value: Any, decimals: int) -> float | None:
    """Round to so many decimals, never to a negative zero; None for no value."""
    return (
        round(float(value), decimals) + 0.0 if value is not None and math.isfinite(value) else None
    )


def _significant(value: Any) -> float | None:
    """Round to seven significant figures; None for no value."""
    return to_figures(value, 7) if value is not None and math.isfinite(value) else None


def station_attributes(assessment: Assessment, report: str | None = None) -> dict[str, Any]:
    """Give a station's result fields by name, with None for those that it has no value for."""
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
    missed, reason = assessment.missed_a_year, assessment.reason
    # To plan a dig takes many times as long as a verdict, so it is not done for every station.
    has_dig = reason == Reason.SHALLOW or (station.visits and assessment.status != Status.OK)
    dig = assessment.dig.volume if has_dig else None
    values.update(
        drift_pct=rounded(drift.pct, 3) if drift else None,
        drift_at=rounded(drift.at, 3) if drift else None,
        pool_pct=rounded(assessment.evidence.pool_pct, 3) if drift else None,
        ap_m2=rounded(latest.pool.ap, 5),
        pe_m=rounded(latest.pool.pe, 5),
        silt_pct=rounded(assessment.silt_pct, 2),
        he_pe=rounded(latest.he_pe_at(station.max_stage), 4),
        q_max=_significant(latest.sketch.discharge(station.max_stage)[0]),
        q_m3s=None if station.stage is None else _significant(latest.discharge(station.stage)[0]),
        valid_to=rounded(latest.first_stage_with(POOL_FAILS), 3),
        surveyed=assessment.surveyed,
        used_meth=str(station.method),
        due_by=assessment.next_survey,
        drift_err=rounded(assessment.drift_err, 1),
        miss_yr=None if missed is None else to_figures(missed, 2),
        silt_m3=assessment.silt and to_figures(assessment.silt.volume.amount, 3),
        dig_m3=dig and to_figures(dig, 3),
    )
    return values


def section_attributes(assessment: Assessment) -> list[tuple[Array, float | None, float | None]]:
    """Give each survey's rows in the sections table, its Ap and its Pe."""
    if assessment.history is None:
        return []
    pairs = zip(assessment.station.surveys, assessment.history.pools)
    return [(survey.rows, rounded(pool.ap, 5), rounded(pool.pe, 5)) for survey, pool in pairs]
