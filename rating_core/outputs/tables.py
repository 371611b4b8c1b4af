"""Results as rows, for files and layers alike."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..numerics.arrays import Array, as_list
from ..planning.earthworks import Dig
from ..planning.forecast import Forecast
from ..quantities.flags import flag_texts
from ..rating.curve import Rating
from ..rating.sampling import table_stages
from ..schema.fields import key_of
from ..verdict.assessment import Assessment
from ..verdict.gaugings import GaugingCheck
from ..verdict.wording import agency_text
from .attributes import DISCHARGE, FLAGS, STAGE, STATION_ID, UNCERTAINTY, ResultField, rounded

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
    ResultField("reach_on", "Drift reaches the threshold", dt.date),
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
    ResultField("agency_pct", "Drift of the agency's table (%)"),
    _SUMMARY,
)
TAILWATER_FIELDS = (STATION_ID, DISCHARGE, ResultField("tailwater", "Tailwater (m)"))
DIG_FIELDS = (
    STATION_ID,
    ResultField("dig_level", "Dig to level (m)"),
    ResultField("dig_m2", "Area to dig (m²)"),
    ResultField("dig_m3", "Volume to dig (m³)"),
    ResultField("drift_then", "Drift after digging (%)"),
    _SUMMARY,
)


def cells(values: Array, digits: int = 7) -> list[float | None]:
    """To so many significant figures, with None for NaN."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(digits - 1 - np.floor(np.log10(np.abs(values))), 0, 15)
        found = as_list(np.round(values * scale) / scale)
    for row in as_list(np.flatnonzero(~np.isfinite(values))):
        found[row] = None
    return found


def rating_rows(assessment: Assessment, rating: Rating | None = None) -> Iterator[Row]:
    """At 1 cm steps; by default on the latest survey."""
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
    """One rating for each survey."""
    for index, date in enumerate(assessment.ratings.dates):
        for row in rating_rows(assessment, assessment.ratings.of_survey(index)):
            yield (row[0], date, *row[1:4])


def residual_rows(station_id: str, check: GaugingCheck) -> Iterator[Row]:
    measured = check.measured
    times = [None if np.isnan(s) else str(np.datetime64(int(s), "s")) for s in measured.seconds]
    numbers = map(cells, (measured.stage, measured.discharge, check.rated, check.residuals))
    return zip([station_id] * len(times), times, *numbers, flag_texts(check.flags))


def bias_row(assessment: Assessment) -> Row:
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
    dates = (outlook.date, outlook.earliest, outlook.latest, outlook.next_survey)
    return (station_id, rounded(outlook.rate, 4), *dates, outlook.summary)


def dig_row(station_id: str, dig: Dig) -> Row:
    amounts = (dig.level, dig.area, dig.volume, dig.drift_after)
    return (station_id, *(rounded(amount, 3) for amount in amounts), dig.summary)


def beside_results(headers: Sequence[str], results: Sequence[ResultField]) -> list[str]:
    """The user's headers, renamed where a result or an earlier header has the same name."""
    taken, names = {key_of(field.name) for field in results}, []
    for header in headers:
        name = header
        while key_of(name) in taken:
            name = f"input_{name}"
        taken.add(key_of(name))
        names.append(name)
    return names
