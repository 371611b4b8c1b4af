"""What a calibration found, in a hydrographer's words."""

from __future__ import annotations

from collections.abc import Iterator

from ..rating.calibrating import FEWEST, Calibration
from ..rating.history import RatingHistory
from ..vocabulary import Severity
from .findings import Finding, finding

_LEAST_FACTOR = 1.5  # %, under which it is not worth telling


def calibration_findings(history: RatingHistory) -> Iterator[Finding]:
    """None unless the station is to be calibrated."""
    found, station_id = history.calibration, history.station.station_id
    if found is None:
        return
    if found.fit is None:
        figures = {"fewest": FEWEST, "count": len(found.gaugings)}
        yield finding("calibration_too_few", Severity.CAUTION, station_id, **figures)
        return
    aside = int((found.weights == 0).sum())
    yield finding(
        "calibrated" if found.correction else "calibration_refused",
        Severity.CAUTION,
        station_id,
        count=len(found.gaugings) - aside,
        since=f" since the shift of {found.since}" * found.follows_shift,
        aside=f", with {aside} more set aside" * bool(aside),
        what="; and ".join(_clauses(found)) or "they agree with the weir's formula",
        shift=found.shift,
        factor_pct=float(found.factors[0][0]),
    )
    if found.correction:
        yield finding(
            "gauge_next", Severity.CAUTION, station_id, stage=found.stage_to_gauge(history.stages)
        )


def _clauses(found: Calibration) -> Iterator[str]:
    (overall, low, high, _), (overall_sd, _, _, tilt_sd) = found.factors
    if found.finds_shift:
        senses = ("high", "low") if found.shift > 0 else ("low", "high")
        yield "the gauge zero seems {:g} cm {}, so that the gauge reads {}".format(
            round(200 * abs(found.shift)) / 2, *senses
        )
    if abs(high - low) >= max(2 * tilt_sd, 2 * _LEAST_FACTOR):
        stages = found.gaugings.stage[found.weights > 0]
        yield (
            f"the weir passes {_amount(low)} than its formula at stage {stages.min():.2f} m, "
            f"and {_amount(high)} at {stages.max():.2f} m"
        )
    elif abs(overall) >= max(2 * overall_sd, _LEAST_FACTOR):
        yield f"the weir passes {_amount(overall)} than its formula"
    elif found.is_believable and abs(overall) >= 2 * _LEAST_FACTOR:
        yield f"the weir may pass {_amount(overall)} than its formula, but that is not yet sure"
    elif not found.is_believable and found.fit:
        yield f"they scatter by {found.fit.posterior.scatter:.0f} % more than they should"


def _amount(percent: float) -> str:
    return f"{abs(percent):,.0f} % {'more' if percent > 0 else 'less'}"
