"""Turn results into rows, for files and layers alike."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ..model.arrays import Array, as_list
from ..model.flags import flag_texts
from ..model.rounding import known_decimals, to_figures
from ..model.schema.fields import key_of
from ..model.schema.results import DISCHARGE, FLAGS, STAGE, STATION_ID, UNCERTAINTY, ResultField
from ..model.vocabulary import Reason
from ..rating.curve import Rating
from ..rating.discharges import Discharges
from ..rating.drift import percents_from
from ..rating.sampling import table_stages
from ..records.conversion import STAGE_USED
from ..verdict.assessment import Assessment
from ..verdict.digging import Dig
from ..verdict.explanation import calibration_findings
from ..verdict.forecast import Forecast
from ..verdict.gaugings import GaugingCheck
from ..verdict.programme import works_of
from ..verdict.status import LOOKS, urgency
from ..verdict.wording import TASKS, agency_text, shown_message, task_of
from .attributes import rounded

Row = Sequence[Any]

_SUMMARY = ResultField("message", "Finding", str)
RATING_FIELDS = (
    *(STATION_ID, STAGE, DISCHARGE, FLAGS, UNCERTAINTY),
    ResultField("q_in_force", "Discharge by the rating in force (m³/s)"),
)
HISTORY_FIELDS = (
    STATION_ID,
    ResultField("survey_date", "Survey", dt.date),
    STAGE,
    DISCHARGE,
    FLAGS,
)
PROBLEM_FIELDS = (
    STATION_ID,
    *(ResultField(name, name.title(), str) for name in ("severity", "table", "field", "message")),
)
RESIDUAL_FIELDS = (
    *(STATION_ID, ResultField("time", "Time", str), STAGE),
    ResultField("measured", "Measured (m³/s)"),
    ResultField("rated", "Rated (m³/s)"),
    ResultField("residual_pct", "Residual (%)"),
    FLAGS,
)
FORECAST_FIELDS = (
    STATION_ID,
    ResultField("rate_m2_yr", "Silting (m² a year)"),
    ResultField("reach_on", "Error reaches the threshold", dt.date),
    ResultField("earliest", "Earliest (90 %)", dt.date),
    ResultField("latest", "Latest (90 %)", dt.date),
    ResultField("survey_by", "Survey again by", dt.date),
    _SUMMARY,
)
BIAS_FIELDS = (
    STATION_ID,
    ResultField("gaugings", "Gaugings", int),
    ResultField("bias_pct", "Bias (%)"),
    ResultField("margin_pct", "Its 95 % interval (± %)"),
    ResultField("trend_pct", "Trend (% a year)"),
    ResultField("trend_p", "Chance of such a trend"),
    ResultField("agency_pct", "Error of the agency's table (%)"),
    _SUMMARY,
)
TAILWATER_FIELDS = (STATION_ID, DISCHARGE, ResultField("tailwater", "Tailwater (m)"))
DIG_FIELDS = (
    STATION_ID,
    ResultField("dig_level", "Dig to level (m)"),
    ResultField("dig_m2", "Area to dig (m²)"),
    ResultField("dig_m3", "Volume to dig (m³)"),
    ResultField("drift_then", "Rating error after digging (%)"),
    _SUMMARY,
)
CALIBRATION_FIELDS = (
    *(STATION_ID, STAGE, DISCHARGE, UNCERTAINTY),
    ResultField("formula", "By the formula alone (m³/s)"),
    ResultField("change_pct", "Change (%)"),
)
_WORK_PLAN_COLUMNS = {
    "Station": str,
    "Name": str,
    "Status": str,
    "Next step": str,
    "Rating error (%)": float,
    "Water missed in a year (m3)": float,
    "Last surveyed": dt.date,
    "Next survey due by": dt.date,
    "Volume to dig (m3)": float,
    "Give or take (m3)": float,
    "Dig down to level (m)": float,
    "About the digging": str,
    "Why": str,
    "Priority": str,
    "Work planned": str,
    "Its cost": float,
}
WORK_PLAN_FIELDS = tuple(ResultField(name, "", kind) for name, kind in _WORK_PLAN_COLUMNS.items())


def cells(values: Array, digits: int = 7) -> list[float | None]:
    """Round values to so many significant figures, with None for NaN."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(digits - 1 - np.floor(np.log10(np.abs(values))), 0, 15)
        found = as_list(np.round(values * scale) / scale)
    for row in as_list(np.flatnonzero(~np.isfinite(values))):
        found[row] = None
    return found


def rating_rows(assessment: Assessment, rating: Rating | None = None) -> Iterator[Row]:
    """Give a rating's rows of `RATING_FIELDS` at 1 cm steps; by default the latest survey's."""
    if assessment.history is None:
        return iter(())
    rating, stages = rating or assessment.history.latest, table_stages(assessment.station)
    basis = assessment.history.basis
    return zip(
        [assessment.station_id] * stages.size,
        stages.tolist(),
        cells(rating.discharge(stages)),
        flag_texts(rating.flags(stages)),
        cells(rating.uncertainty(stages), 3),
        cells(basis.rating.discharge(stages) if basis else stages * np.nan),
    )


def history_rows(assessment: Assessment) -> Iterator[Row]:
    """Yield rows of `HISTORY_FIELDS`: one rating for each survey."""
    for index, date in enumerate(assessment.ratings.dates):
        for row in rating_rows(assessment, assessment.ratings.of_survey(index)):
            yield (row[0], date, *row[1:4])


def residual_rows(station_id: str, check: GaugingCheck) -> Iterator[Row]:
    """Give a row of `RESIDUAL_FIELDS` for each gauging."""
    measured = check.measured
    times = [None if np.isnan(s) else str(np.datetime64(int(s), "s")) for s in measured.seconds]
    numbers = map(cells, (measured.stage, measured.discharge, check.rated, check.residuals))
    return zip([station_id] * len(times), times, *numbers, flag_texts(check.flags))


def bias_row(assessment: Assessment) -> Row:
    """Give a station's row of `BIAS_FIELDS`."""
    check, agency = assessment.gaugings, assessment.agency_drift
    trend = check.trend if check else None
    figures = (
        *((check.bias, check.margin) if check else (None, None)),
        *((trend.slope, trend.p_value) if trend else (None, None)),
        agency.pct if agency else None,
    )
    findings = (check.summary if check else "", agency_text(agency) if agency else "")
    numbers = (rounded(figure, 4) for figure in figures)
    return (
        assessment.station_id,
        check.count if check else 0,
        *numbers,
        " ".join(findings).strip(),
    )


def forecast_row(station_id: str, outlook: Forecast) -> Row:
    """Give a station's row of `FORECAST_FIELDS`."""
    dates = (outlook.date, outlook.earliest, outlook.latest, outlook.next_survey)
    return (station_id, rounded(outlook.rate, 4), *dates, outlook.summary)


def dig_row(station_id: str, dig: Dig) -> Row:
    """Give a station's row of `DIG_FIELDS`."""
    amounts = (dig.level, dig.area, dig.volume, dig.drift_after)
    return (station_id, *(rounded(amount, 3) for amount in amounts), dig.summary)


def beside_results(headers: Sequence[str], results: Sequence[ResultField]) -> list[str]:
    """Give the user's headers, renamed where a result or an earlier header has the same name."""
    taken, names = {key_of(field.name) for field in results}, []
    for header in headers:
        name = header
        while key_of(name) in taken:
            name = f"input_{name}"
        taken.add(key_of(name))
        names.append(name)
    return names


def calibration_rows(assessment: Assessment) -> Iterator[Sequence[Any]]:
    """Give rows of `CALIBRATION_FIELDS`: the calibrated rating beside the formula alone."""
    history = assessment.ratings
    stages = table_stages(history.station, history.stages.top)
    formula = history.uncalibrated.discharge(stages)
    flow = history.latest.discharge(stages)
    margin, change = history.latest.uncertainty(stages), percents_from(flow, formula)
    columns = (stages, flow, margin.round(2), formula, change.round(2))
    return ((assessment.station_id, *row) for row in zip(*map(cells, columns)))


def calibration_text(assessment: Assessment) -> str:
    """Join the findings of a station's calibration into one text."""
    return " ".join(map(str, calibration_findings(assessment.ratings)))


def work_plan_rows(assessments: Iterable[Assessment]) -> list[list[Any]]:
    """Give a row of `WORK_PLAN_FIELDS` for each station, the most urgent first."""
    keyed = [
        (urgency(each.legend_key, each.drift.pct if each.drift else None), _work_plan_row(each))
        for each in assessments
    ]
    return [row for _, row in sorted(keyed, key=lambda pair: pair[0])]


def _work_plan_row(assessment: Assessment) -> list[Any]:
    lead = [assessment.station_id, assessment.entry.name]
    lead += [LOOKS[assessment.legend_key].label, TASKS[task_of(assessment)]]
    figures: list[Any] = [None] * 8
    if assessment.history:
        drift, missed = assessment.drift, assessment.missed_a_year
        figures = [rounded(drift and drift.pct, 1), missed and to_figures(missed, 2)]
        figures += [assessment.surveyed, assessment.next_survey, *_digging(assessment)]
    planned = [work for work in works_of(assessment.entry) if not work.is_done]
    costs = [work.cost for work in planned if work.cost is not None]
    names = "; ".join(f"{work.action.label} ({work.year})" for work in planned)
    programme = [assessment.entry.priority or None, names or None, sum(costs) if costs else None]
    return [*lead, *figures, shown_message(assessment), *programme]


def _digging(assessment: Assessment) -> list[Any]:
    """Give the volume, margin, level and summary of a dig, or blanks if none is called for.

    One is called for if the pool must be cleared, or if clearing it would spare a new rating.
    """
    if assessment.reason not in (Reason.SHALLOW, Reason.POOL):
        return [None] * 4
    dig = assessment.dig
    if not dig.volume:
        return [None, None, None, dig.summary]
    margin = dig.volume * (dig.margin or 0)
    decimals = known_decimals(dig.volume, margin)  # as in its summary
    sizes = (rounded(size, decimals) for size in (dig.volume, margin))
    return [*sizes, rounded(dig.level, 2), dig.summary]


def discharge_fields(details: Sequence[str]) -> list[ResultField]:
    """List the result fields of a corrected record, with these ``details`` last."""
    return [DISCHARGE, UNCERTAINTY, FLAGS, *(ResultField(name, name) for name in details)]


def discharge_columns(result: Discharges, details: Sequence[str]) -> list[Sequence[Any]]:
    """Give a column of cells for each of `discharge_fields`."""
    blank = np.full(result.flags.size, np.nan)
    extra = [cells(result.details.get(n, blank), 7 if n == STAGE_USED else 6) for n in details]
    return [cells(result.discharge), cells(result.uncertainty, 3), flag_texts(result.flags), *extra]
