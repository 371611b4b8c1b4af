"""The report of one station."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..discharge.levels import Levels
from ..discharge.river import river_flow
from ..discharge.uncertainty import uncertainty
from ..figures.curves import draw_curves, draw_residuals
from ..figures.timeline import draw_hydrograph, draw_pool_history
from ..figures.weir import draw_weir
from ..flow_record.correction import corrected_record
from ..flow_record.record import Record
from ..numerics.arrays import Array
from ..outputs.attributes import station_attributes
from ..planning.earthworks import silted_by
from ..problems.errors import InputError
from ..quantities.flags import LABELS, MEANINGS, Flag
from ..rating.curve import Rating
from ..rating.sampling import Samples, table_stages
from ..stations.model import Station
from ..verdict.alternatives import side_by_side
from ..verdict.assessment import Assessment
from ..verdict.assumptions import assumptions
from ..verdict.brief import TASKS, task_of
from ..verdict.compliance import check_compliance
from ..verdict.explaining import rating_name
from ..verdict.wording import agency_text, cautions, notes, verdict
from ..vocabulary import RatingSource
from .rating_table import marks_in, printed_table
from .ratings_used import ratings_used
from .rendering import INDEX, render

FURTHER_SILT = (0.1, 0.25)  # shares of the latest Pe


def station_report(
    assessment: Assessment,
    record: Record | None = None,
    paper: bool = False,
    key: str = "",
    index: str = INDEX,
) -> str:
    caveats = cautions(assessment)
    common = {
        "assessment": assessment,
        "verdict": verdict(assessment),
        "cautions": caveats,
        "index": index,
    }
    if assessment.history is None:
        return render("station_error.html", paper, key, **common)
    if record is None and assessment.entry.record:
        try:
            record = corrected_record(assessment.entry)
        except InputError as error:
            caveats.append(f"The stage record was left out. {error}")
    history, station = assessment.history, assessment.station
    stages = sample_stages(station)
    steps = table_stages(station)
    rows = Samples(steps, history.latest.discharge(steps), history.latest.flags(steps))
    has_pool = station.depends_on_pool and history.latest.pool.pe > 0
    depths = {
        max(round(share * history.latest.pool.pe, 2), 0.01) for share in FURTHER_SILT if has_pool
    }
    return render(
        "station.html",
        paper,
        key,
        **common,
        station=station,
        history=history,
        values=station_attributes(assessment),
        outlook=assessment.outlook,
        dig=assessment.dig,
        further=[silted_by(history, depth) for depth in sorted(depths) if history.basis],
        agency=_superseded_table(assessment),
        in_force=rating_name(history.basis),
        ratings_used=ratings_used(history),
        task=TASKS[task_of(assessment)],
        table=printed_table(rows),
        marks=marks_in(rows.flags),
        stages=stages,
        flows=history.latest.discharge(stages),
        uncertainty=_band_rows(history.latest, stages),
        drowning=_drowning(history.latest),
        methods=_methods(history.latest, stages),
        compliance=check_compliance(history.latest),
        assumptions=[*assumptions(history), *notes(assessment)],
        draw={
            "weir": draw_weir,
            "curves": draw_curves,
            "pool": draw_pool_history,
            "residuals": draw_residuals,
        },
        **_record_context(record),
    )


def _band_rows(rating: Rating, stages: Array) -> dict[str, Array]:
    flow = river_flow(rating.pool, Levels(stages))
    rows = {name.capitalize(): term for name, term in flow.terms.items() if (term >= 0.05).any()}
    rows["Together"] = flow.margins[0]
    if rating.pool.station.correction:
        rows["Once calibrated"] = rating.uncertainty(stages)
    return {**rows, "By ISO 14139 alone": uncertainty(flow.weir)}


def _drowning(rating: Rating) -> str:
    """Empty with no tailwater curve."""
    if rating.pool.station.tailwater is None:
        return ""
    stage = rating.first_stage_with(Flag.SUBMERGED)
    return "Not within the rating" if stage is None else f"From stage {stage:.2f} m"


def _superseded_table(assessment: Assessment) -> str:
    """A table that is in force is told of in the verdict."""
    basis, drift = assessment.ratings.basis, assessment.agency_drift
    return agency_text(drift) if drift and basis and basis.source != RatingSource.AGENCY else ""


def record_report(record: Record, name: str = "") -> str:
    return render("record.html", name=name, **_record_context(record))


def _record_context(record: Record | None) -> dict[str, Any]:
    counts = record.flag_counts.items() if record else ()
    flags = [(LABELS[flag], count, MEANINGS[flag]) for flag, count in counts]
    return {"record": record, "record_flags": flags, "draw_hydrograph": draw_hydrograph}


def sample_stages(station: Station) -> Array:
    heads = (station.max_stage - station.levels[0]) * np.array([0.1, 0.25, 0.5, 0.75, 1.0])
    return np.unique(np.minimum(np.round(station.levels[0] + heads, 2), station.max_stage))


def _methods(rating: Rating, stages: Array) -> list[tuple[str, list[tuple[float, float, bool]]]]:
    """For each method and stage: Q, its difference from the method used, and if out of range."""
    flows = side_by_side(rating.pool, stages)
    own = next(iter(flows.values())).discharge
    with np.errstate(all="ignore"):
        return [
            (
                name,
                list(
                    zip(f.discharge, 100 * (f.discharge / own - 1), f.flags & Flag.OUT_OF_RANGE > 0)
                ),
            )
            for name, f in flows.items()
        ]
