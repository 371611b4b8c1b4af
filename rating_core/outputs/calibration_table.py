"""A calibration's preview: the rating by its formula against the calibrated one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ..rating.drift import percents_from
from ..rating.sampling import table_stages
from ..verdict.assessment import Assessment
from ..verdict.calibration_findings import calibration_findings
from .attributes import DISCHARGE, STAGE, STATION_ID, UNCERTAINTY, ResultField
from .tables import cells

CALIBRATION_FIELDS = (
    *(STATION_ID, STAGE, DISCHARGE, UNCERTAINTY),
    ResultField("formula", "By the formula alone (m³/s)"),
    ResultField("change_pct", "Change (%)"),
)


def calibration_rows(assessment: Assessment) -> Iterator[Sequence[Any]]:
    history = assessment.ratings
    stages = table_stages(history.station, history.stages.top)
    formula = history.uncalibrated.discharge(stages)
    flow = history.latest.discharge(stages)
    margin, change = history.latest.uncertainty(stages), percents_from(flow, formula)
    columns = (stages, flow, margin.round(2), formula, change.round(2))
    return ((assessment.station_id, *row) for row in zip(*map(cells, columns)))


def calibration_text(assessment: Assessment) -> str:
    return " ".join(map(str, calibration_findings(assessment.ratings)))
