"""Prepare a rating for export: its table, its date, its basis and its cautions."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array
from ...model.defaults import MAX_HEAD
from ...model.errors import ErrorKind, InputError, station_error
from ...model.flags import POOL_FAILS
from ...model.vocabulary import RatingSource
from ...rating.curve import Rating
from ...rating.in_force import InForce, next_change
from ...rating.sampling import table_stages
from ...rating.stored import StoredRating
from ...verdict.assessment import Assessment


@dataclass(frozen=True, eq=False)
class ExportTable:
    """A rating as a table, ready for export.

    ``stages`` run from the crest, in steps of a centimetre, for as long as each has a discharge.
    """

    station_id: str
    name: str
    rating: Rating
    date: dt.date
    stages: Array
    flows: Array
    basis: str
    cautions: tuple[str, ...]
    ends: dt.date | None = None  # the first day no longer in force, if that is set


def _prepare(assessment: Assessment, in_force: bool = False) -> ExportTable:
    """Prepare the latest rating, or that in force. Raise `StationError` if there is none."""
    history, station = assessment.ratings, assessment.station
    basis = history.basis if in_force else None
    if in_force and basis is None:
        text = (
            "the rating in force is not known. Export the latest rating instead, issue it, or "
            "import the agency's."
        )
        raise station_error(station.station_id, "", "", text, ErrorKind.MISSING)
    rating = basis.rating if basis else history.latest
    if isinstance(rating, StoredRating):
        stages = _stored_stages(rating)
    else:
        own = rating.pool.station
        stages = np.union1d(np.maximum(table_stages(own), own.levels[0]), [own.max_stage])
    # Other programs would draw a line across a stretch with no value, so the table stops there.
    count = int(np.logical_and.accumulate(np.isfinite(rating.discharge(stages))).sum())
    if isinstance(rating, StoredRating) and (
        count < 3 or (rating.discharge(stages[1:count]) <= 0).any()
    ):
        text = "the table in force has too few flows, or gaps among them. Check its rows."
        raise station_error(station.station_id, "agency_ratings", "", text, ErrorKind.MISSING)
    if count < 3:
        text = (
            "the weir gives no control at low stages, "
            "so there is no table to export. Clear the pool."
        )
        raise station_error(station.station_id, "sections", "", text, ErrorKind.SHALLOW_POOL)
    cautions = []
    valid_to = rating.first_stage_with(POOL_FAILS)
    if valid_to is not None:
        cautions.append(f"From stage {valid_to:.2f} m the pool is too shallow for the method.")
    if count < stages.size:
        cautions.append(f"The table stops at stage {stages[count - 1]:.2f} m, where control ends.")
    date, source = _provenance(assessment, basis)
    stages = stages[:count]
    return ExportTable(
        station.station_id,
        station.name,
        rating,
        date,
        stages,
        rating.discharge(stages),
        source,
        tuple(cautions),
        next_change(assessment.entry.station or station, assessment.as_of) if basis else None,
    )


def _stored_stages(rating: StoredRating) -> Array:
    """Give a stored rating's stages from no flow up: its own rows, and each centimetre.

    The centimetres are added because other programs draw straight lines between rows.
    """
    zero, rows = rating.nodes.stage[0], rating.rows.stage
    first = max(zero, rows[-1] - MAX_HEAD)
    steps = np.arange(np.ceil(first * 100), rows[-1] * 100) / 100
    is_new = np.abs(steps[:, None] - np.append(rows, zero)).min(axis=1, initial=1.0) > 1e-6
    return np.union1d(np.append(zero, rows[rows > zero]), steps[is_new])


def _provenance(assessment: Assessment, basis: InForce | None) -> tuple[dt.date, str]:
    """Give a rating's date, and a sentence that says what it rests on."""
    date = (basis.date if basis else assessment.surveyed) or assessment.as_of
    station = (basis.rating if basis else assessment.ratings.latest).pool.station
    method = f"Method {station.method_text}{', calibrated' if station.correction else ''}"
    if basis and basis.source == RatingSource.AGENCY:
        return date, f"The agency's rating{f', from {date}' if basis.date else ''}."
    if basis and basis.source == RatingSource.ISSUED:
        return date, f"{method}, as issued from {date}."
    is_surveyed = basis.source == RatingSource.SURVEY if basis else assessment.surveyed
    return date, f"{method}, {f'survey of {date}' if is_surveyed else 'no survey'}."


def prepare_exports(
    assessments: Iterable[Assessment], in_force: bool
) -> tuple[Sequence[ExportTable], list[str]]:
    """Prepare each rating that can be exported, and say why each of the others cannot."""
    ratings, errors = [], []
    for assessment in assessments:
        try:
            ratings.append(_prepare(assessment, in_force))
        except InputError as error:
            errors.append(str(error))
    return ratings, errors
