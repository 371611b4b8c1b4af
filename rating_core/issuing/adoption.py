"""Issue the latest rating, with all that is needed to compute it again."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..base.flags import flag_texts
from ..base.problems import InputError, station_error
from ..base.version import VERSION
from ..files.table import table_of_rows
from ..files.writing import csv_text
from ..pool.pool import weir_start
from ..rating.curve import Rating
from ..rating.history import RatingHistory
from ..rating.sampling import table_stages
from ..stations.model import Entry
from ..stations.network import build_network
from ..verdict.assessment import Assessment


@dataclass(frozen=True)
class Adoption:
    """The fields to set on the station, the row for the rating history, and the station after."""

    station_fields: dict[str, Any]
    history_row: dict[str, Any]
    entry: Entry


def adopt(assessment: Assessment, despite_shallow_pool: bool = False) -> Adoption:
    """Rest the rating in force on the latest survey.

    rated_on becomes the survey's date, so that no survey added later can take its place. An
    empty weir_start is fixed too, or the weir would move to centre on the new survey.
    """
    station, latest = assessment.station, assessment.ratings.latest
    survey = station.latest_survey
    if survey is None:
        raise station_error(
            station.station_id, "sections", "", "there is no survey to adopt. Add one."
        )
    if assessment.status == "clear_pool" and not despite_shallow_pool:
        text = (
            "the pool is too shallow for the method. Clear it and survey it again, or adopt anyway."
        )
        raise station_error(station.station_id, "sections", "", text)
    changes: dict[str, Any] = {"rated_on": survey.date}
    if station.weir_start is None:
        changes["weir_start"] = round(weir_start(station), 6)
    rows = {**station.inputs, "stations": [{**station.inputs["stations"][0], **changes}]}
    sections = survey.as_rows()
    row = {
        "station_id": station.station_id,
        "adopted_on": assessment.as_of,
        "survey_date": survey.date,
        "method": station.method_text,
        "version": VERSION,
        "rating": rating_text(latest),
        "inputs": json.dumps({**rows, "sections": sections}, default=str, separators=(",", ":")),
    }
    adopted = replace(station, surveys=assessment.entry.surveys, inputs=rows, **changes)
    return Adoption(changes, row, replace(assessment.entry, station=adopted))


def rating_text(rating: Rating) -> str:
    stages = table_stages(rating.pool.station)
    flows = [float(f"{flow:.6g}") for flow in rating.discharge(stages)]
    rows = zip(stages.tolist(), flows, flag_texts(rating.flags(stages)))
    return csv_text(("stage", "discharge", "flags"), rows)


def reproduce(history_row: Mapping[str, Any]) -> Rating:
    """The rating that a row of the rating history describes, computed afresh from its inputs."""
    try:
        stored = json.loads(history_row["inputs"])
        tables = {name: table_of_rows(name, rows) for name, rows in stored.items()}
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError("rating_history.inputs is damaged, or was cut short.") from error
    return RatingHistory(build_network(tables).station(history_row["station_id"])).latest
