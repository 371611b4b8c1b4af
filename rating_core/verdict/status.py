"""Define the statuses, in order of urgency, and the thresholds between them."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

from ..model.defaults import RECALIBRATE, SURVEY_YEARS, WATCH
from ..model.errors import InputError
from ..model.vocabulary import Reason, Status


@dataclass(frozen=True)
class Look:
    """How a status is shown. The colours are Okabe and Ito's, safe for the colour-blind."""

    label: str
    colour: str
    symbol: str


STATUSES = {
    "error": Look("Cannot be rated", "#777777", "✖"),
    "clear_pool": Look("Clear the pool", "#8e2a72", "▼"),
    "recalibrate": Look("Needs a new rating", "#d55e00", "▲"),
    "survey_due": Look("Survey due", "#0072b2", "■"),
    "watch": Look("Keep watch", "#e69f00", "◆"),
    "ok": Look("Rating holds", "#009e73", "●"),
}
# The reasons that the legend shows apart from their status, with that status.
SHOWN_APART = {
    "gaugings": "recalibrate",
    "check_data": "survey_due",
    "no_baseline": "survey_due",
    "not_set_up": "error",
}
# The legend, in order of urgency.
LOOKS = {
    **{status: STATUSES[status] for status in ("error", "clear_pool", "recalibrate")},
    "gaugings": Look("Gaugings disagree", "#d55e00", "★"),
    "check_data": Look("Check the survey", "#0072b2", "✚"),
    "survey_due": STATUSES["survey_due"],
    "no_baseline": Look("Cannot tell yet", "#56b4e9", "⬟"),
    **{status: STATUSES[status] for status in ("watch", "ok")},
    "not_set_up": Look("Not set up", "#c8c8c8", "○"),
}
# He/Pe from which surveys come closer together, and at which they are closest; and how close.
_SHALLOWING, _SHALLOWEST, _LEAST_SHARE = 1.5, 3.0, 0.2


class Outcome(NamedTuple):
    """A status, with its reason."""

    status: Status
    reason: Reason | None = None


def legend_key(status: str, reason: str | None) -> str:
    """Give the key in `LOOKS` by which a station is shown."""
    return str(reason if reason and SHOWN_APART.get(reason) == status else status)


def urgency(key: str | None, drift_pct: float | None) -> tuple[int, float]:
    """Give a sort key: by the legend, then by the size of the drift. Unknown keys come first."""
    return list(LOOKS).index(key) if key in LOOKS else -1, -abs(drift_pct or 0.0)


@dataclass(frozen=True)
class Thresholds:
    """When a station needs attention.

    Attributes
    ----------
    recalibrate, watch : float
        The rating error [%] that calls for a new rating, and for watching.
    survey_years : float
        Between surveys of a deep pool [years].
    """

    recalibrate: float = RECALIBRATE
    watch: float = WATCH
    survey_years: float = SURVEY_YEARS

    def __post_init__(self) -> None:
        if not 0 < self.watch <= self.recalibrate:
            raise InputError(
                "The watch threshold must be above zero, and at most that for a new rating."
            )
        if not 0 < self.survey_years <= 100:
            raise InputError(
                "The interval between surveys must be above zero and at most 100 years."
            )

    def next_survey_by(self, surveyed: dt.date, he_pe: float = 0.0) -> dt.date:
        """Give the day by which the next survey is due.

        It is sooner for a shallow pool, as WRC 15.4 advises, down to a year. The scale is ours.
        """
        # Without numpy, which QGIS may lack when it opens a project's settings.
        shallowness = min(max((he_pe - _SHALLOWING) / (_SHALLOWEST - _SHALLOWING), 0.0), 1.0)
        share = 1 - (1 - _LEAST_SHARE) * float(shallowness)
        years, part = divmod(max(self.survey_years * share, min(self.survey_years, 1.0)), 1)
        first_of_month = surveyed.replace(year=surveyed.year + int(years), day=1)
        return first_of_month + dt.timedelta(surveyed.day - 1 + round(part * 365))
