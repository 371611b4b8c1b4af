"""A rating as it is handed on."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from ...base.flags import POOL_FAILS
from ...base.problems import station_error
from ...base.units import Array
from ...rating.curve import Rating
from ...rating.sampling import table_stages
from ...verdict.assessment import Assessment


@dataclass(frozen=True, eq=False)
class Issued:
    """``stages`` run from the crest, in centimetres, for as long as each has a discharge."""

    station_id: str
    name: str
    rating: Rating
    date: dt.date
    stages: Array
    flows: Array
    basis: str
    cautions: tuple[str, ...]


def issue(assessment: Assessment, in_force: bool = False) -> Issued:
    """The latest rating, or that in force. Raises `StationError` if there is none to hand on."""
    history, station = assessment.ratings, assessment.station
    index = history.rated_index if in_force else len(history.pools) - 1
    rating = history.of_survey(index)
    # Other programs would draw a line across a stretch with no value, so the table stops there.
    stages = np.union1d(np.maximum(table_stages(station), station.levels[0]), [station.max_stage])
    count = int(np.logical_and.accumulate(np.isfinite(rating.discharge(stages))).sum())
    if count < 3:
        text = (
            "the weir gives no control at low stages, "
            "so there is no table to export. Clear the pool."
        )
        raise station_error(station.station_id, "sections", "", text)
    cautions = []
    valid_to = rating.first_stage_with(POOL_FAILS)
    if valid_to is not None:
        cautions.append(f"From stage {valid_to:.2f} m the pool is too shallow for the method.")
    if count < stages.size:
        cautions.append(f"The table stops at stage {stages[count - 1]:.2f} m, where control ends.")
    date = history.dates[index] if history.dates else assessment.as_of
    basis = (
        f"Method {station.method_text}, {f'survey of {date}' if history.dates else 'no survey'}."
    )
    stages = stages[:count]
    return Issued(
        station.station_id,
        station.name,
        rating,
        date,
        stages,
        rating.discharge(stages),
        basis,
        tuple(cautions),
    )
