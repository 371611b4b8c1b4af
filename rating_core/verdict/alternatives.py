"""The other methods that the sources allow at a station, to show how much the choice matters."""

from __future__ import annotations

from dataclasses import replace

from ..base.units import Array
from ..discharge.flow import Flow, exact_flow
from ..discharge.levels import Levels
from ..pool.pool import Pool
from ..stations.model import METHOD_LABELS, Station
from ..stations.structure import method_refusal


def side_by_side(pool: Pool, stages: Array) -> dict[str, Flow]:
    """The exact flow by each method, the station's own first."""
    variants = {_label(variant): variant for variant in (pool.station, *_variants(pool.station))}
    return {
        label: exact_flow(replace(pool, station=variant), Levels(stages))
        for label, variant in variants.items()
    }


def _label(station: Station) -> str:
    return f"wrc ({station.pool_rule})" if station.method == "wrc" else station.method_text


def _variants(station: Station) -> list[Station]:
    methods = [method for method in METHOD_LABELS if not method_refusal(station, method)]
    variants = [replace(station, method=m) for m in methods if m != "wrc"]
    if "wrc" in methods and len(station.levels) > 1:
        rules = ("overtopped", "full_width")
        variants += [replace(station, method="wrc", pool_rule=rule) for rule in rules]
    with_choice = next((crest.type for crest in station.crests if crest.type.formulas[1:]), None)
    for formula in with_choice.formulas if with_choice else ():
        crests = tuple(
            replace(c, formula=formula) if c.type is with_choice else c for c in station.crests
        )
        variants.append(replace(station, method="standard", crests=crests))
    return variants
