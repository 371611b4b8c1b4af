"""Render the report of one station, and that of its stage record."""

from __future__ import annotations

import datetime as dt
from typing import Any

import numpy as np

from ...hydraulics.crests import drowning_of, formula_of
from ...hydraulics.floods import river_flow
from ...hydraulics.iso_uncertainty import uncertainty
from ...hydraulics.levels import Levels
from ...model.arrays import Array
from ...model.errors import InputError
from ...model.flags import LABELS, MEANINGS, Flag
from ...model.history import FROM_THE_START, AgencyRating, IssuedRating
from ...model.office import Attachment, Office
from ...model.station import Entry, Station, formula_name
from ...model.times import to_date
from ...model.vocabulary import Method, PoolRule, RatingSource
from ...rating.curve import Rating
from ...rating.history import RatingHistory
from ...rating.sampling import Samples, table_stages
from ...readers.files.photographs import thumbnail
from ...records.record import Record, corrected_record
from ...verdict.assessment import Assessment
from ...verdict.compliance import check_compliance
from ...verdict.digging import silted_by
from ...verdict.explanation import rating_name
from ...verdict.issuing import recomputed
from ...verdict.other_methods import side_by_side
from ...verdict.programme import works_of
from ...verdict.reach import lines_of
from ...verdict.wording import TASKS, agency_text, cautions, lead_of, notes, task_of, verdict
from ..attributes import station_attributes
from ..figures.curves import draw_curves, draw_residuals
from ..figures.records import draw_hydrograph
from ..figures.timeline import draw_pool_history
from ..figures.weir import draw_pool, draw_weir
from .headlines import error_headline, water_headline
from .rendering import INDEX, Picture, data_url, marks_in, printed_table, render

_FURTHER_SILT = (0.1, 0.25)  # shares of the latest Pe
_MOST_GAUGINGS, _MOST_PHOTOGRAPHS = 12, 4
_PHOTOGRAPH_SIZE = 310  # dots
_METHODS = {
    "wrc": "One coefficient for the whole weir, from He/Pe (Rossouw, Rooseboom and Wessels, WRC "
    "Report 442/1/95). It was tested on two crest levels only, and on thin plates only with both "
    "flowing. Past its range the coefficient is held, which is our choice.",
    "standard": "Each crest is rated by its own formula, with its own head and pool depth.",
    "wessels": "Each crest is rated as a Crump, with Wessels' correction for the losses of a "
    "compound weir (Wessels and Rooseboom 2009). With more than two levels we use the first step.",
}


def _ratings_used(history: RatingHistory) -> list[tuple[str, str, str, str]]:
    """List each stored rating's start, what it is, its state on the day assessed, and its note."""
    station, basis = history.station, history.basis
    stored: list[AgencyRating | IssuedRating] = [*station.agency_ratings, *station.issued]
    rows = []
    for rating in sorted(stored, key=lambda each: each.valid_from):
        state = "in force" if basis and basis.stored is rating else "superseded"
        state = "yet to start" if rating.valid_from > history.day else state
        start = "the start" if rating.valid_from == FROM_THE_START else str(rating.valid_from)
        if isinstance(rating, AgencyRating):
            rows.append((start, "The agency's", state, ""))
            continue
        by = f" by {rating.issued_by}" if rating.issued_by else ""
        survey = rating.survey_date
        what = f"Issued{by}, on the survey of {survey}" if survey else f"Issued{by}"
        state = f"withdrawn {rating.withdrawn_on}" if rating.withdrawn_on else state
        rows.append((start, what, state, f"{rating.note or ''} {_recomputed_note(rating)}".strip()))
    return rows


def _recomputed_note(rating: IssuedRating) -> str:
    try:
        return recomputed(rating.inputs, rating.rating).note
    except InputError:
        return "It is damaged, and cannot be read."


def _assumptions(history: RatingHistory) -> list[str]:
    """List in sentences the method and the assumptions that the latest rating rests on."""
    station, pool = history.station, history.latest.pool
    notes = [_METHODS[station.method]]
    if station.has_bays:
        gauged = station.crests[station.gauged].number
        notes.append(f"The energy level is found at crest {gauged}, and carried to the others.")
    elif len(station.crests) > 1:
        notes.append("Without dividing walls, the approach velocity is that of the whole section.")
    formulas = {crest.formula: crest for crest in station.crests}
    if station.method != Method.WRC:
        for name, crest in formulas.items():
            formula = formula_of(crest)
            notes.append(f"{formula_name(name)}: {formula.source}. {formula.caveat}".strip())
            if not crest.type.depends_on_pool:
                notes.append(
                    f"The {formula_name(name)} formula does not depend on the pool, so silt "
                    "does not move it."
                )
            if formula_of(crest).coefficient_uncertainty is None:
                notes.append(
                    f"No source gives the uncertainty of {formula_name(name)}, so ours is used."
                )
    if station.method == Method.WRC:
        counted = (
            "overtopped crests" if station.pool_rule == PoolRule.OVERTOPPED else "weir's full width"
        )
        notes.append(f"Ap and Pe are taken over the {counted}.")
    if not pool.is_surveyed:
        basis = "a level bed at its as-built depth" if pool.bed else "still water"
        notes.append(f"There is no survey, so the pool is taken as {basis}.")
    elif station.weir_start is None:
        notes.append(
            f"Its position is not given, so the weir was centred on the rated survey, from "
            f"chainage {pool.edges[0]:.2f} m. Check its place in the drawing."
        )
    if station.surveys and len(station.crests) > 1:
        notes.append(
            "Chainage and crest numbers run from the left bank, "
            "looking downstream. Check that the drawing shows it so."
        )
    drownings = dict.fromkeys(drowning_of(station, crest).source for crest in station.crests)
    lead = (
        "The rating drowns by its tailwater curve."
        if station.tailwater
        else "The rating is for free flow."
    )
    notes.append(f"{lead} Drowned readings: {'; '.join(drownings)}.")
    if station.tailwater_bed is None and any(
        drowning_of(station, c).on_total_heads for c in station.crests
    ):
        notes.append(
            "The bed downstream is not given, so the deepest known pool's stands in for it."
        )
    return notes


def station_report(
    assessment: Assessment,
    record: Record | None = None,
    paper: bool = False,
    key: str = "",
    index: str = INDEX,
    office: Office | None = None,
) -> str:
    """Render a station's report, or a page of its errors if it cannot be rated.

    ``key`` identifies the inputs that it is drawn from, and ``index`` is the network's page.
    """
    lead = lead_of(assessment)
    common = {
        "assessment": assessment,
        "verdict": verdict(assessment),
        "office": office or Office(),
        "index": index,
    }
    if assessment.history is None:
        return render("station_error.html", paper, key, **common)
    if record is None and assessment.entry.record:
        try:
            record = corrected_record(assessment.entry)
        except InputError as error:
            lead.append(f"The stage record was left out. {error}")
    history, station = assessment.history, assessment.station
    stages = _sample_stages(station)
    steps = table_stages(station)
    rows = Samples(steps, history.latest.discharge(steps), history.latest.flags(steps))
    has_pool = station.depends_on_pool and history.latest.pool.pe > 0
    depths = {
        max(round(share * history.latest.pool.pe, 2), 0.01) for share in _FURTHER_SILT if has_pool
    }
    return render(
        "station.html",
        paper,
        key,
        **common,
        lead=lead,
        cautions=cautions(assessment),
        headlines=[error_headline(assessment), water_headline(assessment, record)],
        works=[
            w for w in works_of(assessment.entry) if not w.is_done or w.year >= history.day.year
        ],
        gaugings=_latest_gaugings(assessment),
        photographs=_photographs(assessment.entry),
        station=station,
        history=history,
        values=station_attributes(assessment),
        outlook=assessment.outlook,
        dig=assessment.dig,
        lines=lines_of(history) if station.visits else [],
        further=[
            silted_by(history, depth, assessment.thresholds.watch)
            for depth in sorted(depths)
            if history.basis
        ],
        agency=_superseded_table(assessment),
        in_force=rating_name(history.basis),
        ratings_used=_ratings_used(history),
        task=TASKS[task_of(assessment)],
        table=printed_table(rows),
        marks=marks_in(rows.flags),
        stages=stages,
        flows=history.latest.discharge(stages),
        uncertainty=_band_rows(history.latest, stages),
        drowning=_drowning(history.latest),
        methods=_methods(history.latest, stages),
        compliance=check_compliance(history.latest),
        assumptions=[*_assumptions(history), *notes(assessment)],
        draw={
            "weir": draw_weir,
            "sections": draw_pool,
            "curves": draw_curves,
            "pool": draw_pool_history,
            "residuals": draw_residuals,
        },
        **_record_context(record),
    )


def _latest_gaugings(assessment: Assessment) -> list[tuple[dt.date | None, float, float, float]]:
    """List the day, the stage, and the measured and rated flows of the last few gaugings."""
    if assessment.gaugings is None:
        return []
    measured, rated = assessment.gaugings.measured, assessment.gaugings.rated
    rows = np.argsort(np.nan_to_num(measured.seconds, nan=-np.inf))[::-1][:_MOST_GAUGINGS]
    days = [to_date(second) if np.isfinite(second) else None for second in measured.seconds[rows]]
    return list(zip(days, measured.stage[rows], measured.discharge[rows], rated[rows]))


def _photographs(entry: Entry) -> list[tuple[Attachment, Picture | None]]:
    """Give the station's latest few attachments, each with a small picture if it makes one."""

    def picture(attachment: Attachment) -> Picture | None:
        small = thumbnail(attachment.file, 2 * _PHOTOGRAPH_SIZE)
        return small and Picture(data_url(small[0], "jpeg"), small[1] // 2, small[2] // 2)

    latest = sorted(entry.attachments, key=lambda each: each.date or dt.date.min, reverse=True)
    return [(each, picture(each)) for each in latest[:_MOST_PHOTOGRAPHS]]


def _band_rows(rating: Rating, stages: Array) -> dict[str, Array]:
    flow = river_flow(rating.pool, Levels(stages))
    rows = {name.capitalize(): term for name, term in flow.terms.items() if (term >= 0.05).any()}
    rows["Together"] = flow.margins[0]
    if rating.pool.station.correction:
        rows["Once calibrated"] = rating.uncertainty(stages)
    return {**rows, "By ISO 14139 alone": uncertainty(flow.weir)}


def _drowning(rating: Rating) -> str:
    """Say from what stage the weir drowns; "" if it has no tailwater curve."""
    if rating.pool.station.tailwater is None:
        return ""
    stage = rating.first_stage_with(Flag.SUBMERGED)
    return "Not within the rating" if stage is None else f"From stage {stage:.2f} m"


def _superseded_table(assessment: Assessment) -> str:
    """Describe the drift of an agency's table that is not in force.

    The verdict covers one that is in force.
    """
    basis, drift = assessment.ratings.basis, assessment.agency_drift
    return agency_text(drift) if drift and basis and basis.source != RatingSource.AGENCY else ""


def record_report(record: Record, name: str = "") -> str:
    """Render the report of a corrected stage record."""
    return render("record.html", name=name, **_record_context(record))


def _record_context(record: Record | None) -> dict[str, Any]:
    counts = record.flag_counts.items() if record else ()
    flags = [(LABELS[flag], count, MEANINGS[flag]) for flag, count in counts]
    return {"record": record, "record_flags": flags, "draw_hydrograph": draw_hydrograph}


def _sample_stages(station: Station) -> Array:
    """Choose up to five stages between the lowest crest and the top of the rating."""
    heads = (station.max_stage - station.levels[0]) * np.array([0.1, 0.25, 0.5, 0.75, 1.0])
    return np.unique(np.minimum(np.round(station.levels[0] + heads, 2), station.max_stage))


def _methods(rating: Rating, stages: Array) -> list[tuple[str, list[tuple[float, float, bool]]]]:
    """Give Q by each method at each stage, its % off the method used, and whether out of range."""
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
