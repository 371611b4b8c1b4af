"""The other methods that the sources allow at a station, to show how much the choice matters."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from ..discharge.flow import Flow, exact_flow
from ..discharge.levels import Levels
from ..numerics.arrays import Array
from ..pool.pool import Pool
from ..stations.model import METHOD_LABELS, Station
from ..stations.structure import method_refusal
from ..vocabulary import Method, PoolRule

_USUAL_FORMULAE = {"imft", "dwaf", "rehbock", "sharp_crested"}


def side_by_side(pool: Pool, stages: Array) -> dict[str, Flow]:
    """The exact flow by each method, the station's own first."""
    variants = {_label(variant): variant for variant in (pool.station, *_variants(pool.station))}
    return {
        label: exact_flow(pool.by_method(variant), Levels(stages))
        for label, variant in variants.items()
    }


def equally_supported(station: Station) -> dict[str, Station]:
    """The station by each other method that was tested on its kind of weir, by a manager's name."""
    others = {}
    for variant in _variants(station, _USUAL_FORMULAE):
        formulae = {crest.formula for crest in variant.crests if crest.type.formulas[1:]}
        if formulae <= _USUAL_FORMULAE and _label(variant) != _label(station):
            name = METHOD_LABELS[variant.method]
            if variant.method == Method.STANDARD and formulae:
                name = f"the {' and '.join(sorted(formulae)).upper()} formula"
            elif variant.method == Method.STANDARD:
                name = "each crest's own formula"
            elif variant.method == Method.WRC and variant.pool_rule == PoolRule.FULL_WIDTH:
                name = f"{name}, with the pool taken over the whole width"
            others[name] = variant
    return others


def with_dwaf(station: Station) -> Station | None:
    """With every plate rated by the formula for silted pools; None if that changes nothing."""
    crests = tuple(
        replace(c, formula="dwaf") if "dwaf" in c.type.formulas else c for c in station.crests
    )
    variant = replace(station, method=Method.STANDARD, crests=crests)
    uses_it = any(crest.formula == "dwaf" for crest in crests)
    return variant if uses_it and _label(variant) != _label(station) else None


def _label(station: Station) -> str:
    return f"wrc ({station.pool_rule})" if station.method == Method.WRC else station.method_text


def _variants(station: Station, only: Collection[str] = ()) -> list[Station]:
    """``only`` names the formulae to try; by default all."""
    methods = [method for method in METHOD_LABELS if not method_refusal(station, method)]
    variants = [replace(station, method=m) for m in methods if m != Method.WRC]
    if Method.WRC in methods and len(station.levels) > 1:
        variants += [replace(station, method=Method.WRC, pool_rule=rule) for rule in PoolRule]
    with_choice = next((crest.type for crest in station.crests if crest.type.formulas[1:]), None)
    formulae = with_choice.formulas if with_choice else ()
    for formula in (each for each in formulae if not only or each in only):
        crests = tuple(
            replace(c, formula=formula) if c.type is with_choice else c for c in station.crests
        )
        variants.append(replace(station, method=Method.STANDARD, crests=crests))
    return variants
