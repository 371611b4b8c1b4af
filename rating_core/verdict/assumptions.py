"""What a station's rating takes for granted, in sentences for its report."""

from __future__ import annotations

from ..crests import drowning_of, formula_of
from ..rating.history import RatingHistory
from ..vocabulary import Method, PoolRule

_METHODS = {
    "wrc": "One coefficient for the whole weir, from He/Pe (Rossouw, Rooseboom and Wessels, WRC "
    "Report 442/1/95). It was tested on two crest levels only, and on thin plates only with both "
    "flowing. Past its range the coefficient is held, which is our choice.",
    "standard": "Each crest is rated by its own formula, with its own head and pool depth.",
    "wessels": "Each crest is rated as a Crump, with Wessels' correction for the losses of a "
    "compound weir (Wessels and Rooseboom 2009). With more than two levels we use the first step.",
}


def assumptions(history: RatingHistory) -> list[str]:
    station, pool = history.station, history.latest.pool
    notes = [_METHODS[station.method]]
    if station.has_bays:
        gauged = station.crests[station.gauged].number
        notes.append(f"The energy level is found at crest {gauged}, and carried to the others.")
    elif len(station.crests) > 1:
        notes.append("Without dividing walls, the approach velocity is that of the whole section.")
    formulas = {crest.formula: crest for crest in station.crests}
    for name, crest in formulas.items() if station.method != Method.WRC else ():
        notes.append(
            f"Formula {name}: {formula_of(crest).source}. {formula_of(crest).caveat}".strip()
        )
        if not crest.type.depends_on_pool:
            notes.append(
                f"The {name} formula does not depend on the pool, so silt does not move it."
            )
        if formula_of(crest).coefficient_uncertainty is None:
            notes.append(
                f"No source gives the uncertainty of {name}, so a cautious one of ours is used."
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
