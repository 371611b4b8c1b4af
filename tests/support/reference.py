"""A slow, plain solver of a whole weir, from help/methods.md. It shares no code with the product.

It walks along Q in small steps to find each root, and halves from there. None is no value.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from . import reference_crests as formulae
from .reference_crests import DROWNS_ON_TOTAL_HEADS, IN_TOTAL_HEAD, KC, KT, G, halving

STEPS = 400


def head(flow, area):
    return (flow / area) ** 2 / 2 / G if flow else 0.0


def first_root(excess, start, stop):
    """From ``start`` to ``stop``, where ``excess`` falls through zero as its argument rises."""
    sense = 1 if stop > start else -1
    points = [start + (stop - start) * step / STEPS for step in range(STEPS + 1)]
    was_past = excess(start) <= 0
    for before, point in zip(points, points[1:]):
        is_past = excess(point) <= 0
        if is_past != was_past and is_past == (sense > 0):
            return halving(lambda x: excess(x) <= 0, *sorted((before, point)))
        was_past = is_past
    return None


@dataclass
class Weir:
    """It starts at chainage 0, its lowest crest is at level 0, and that crest's bay is gauged."""

    crests: list
    bed: list
    walls: bool = False
    method: str = "standard"
    drowned_method: str = "wessels"
    tailwater_bed: float = None

    def wet(self, level, left=-math.inf, right=math.inf):
        """The area below a level, and the width at it."""
        area = width = 0.0
        for (x0, z0), (x1, z1) in zip(self.bed, self.bed[1:]):
            a, b = max(x0, left), min(x1, right)
            if b > a:
                shallow, deep = sorted(
                    level - z0 - (z1 - z0) * (x - x0) / (x1 - x0) for x in (a, b)
                )
                if deep > 0:
                    run = (b - a) * (1 if shallow >= 0 else deep / (deep - shallow))
                    area, width = area + run * (deep + max(shallow, 0)) / 2, width + run
        return area, width

    @cached_property
    def edges(self):
        return [sum(c["width"] for c in self.crests[:i]) for i in range(len(self.crests) + 1)]

    @cached_property
    def depths(self):
        spans = zip(self.crests, self.edges, self.edges[1:])
        return [self.wet(c["level"], a, b)[0] / c["width"] for c, a, b in spans]

    @cached_property
    def channel(self):
        return max(self.wet(0)[1], self.edges[-1])

    @cached_property
    def gauged(self):
        return [crest["level"] for crest in self.crests].index(0)

    @cached_property
    def step(self):
        return min((crest["level"] for crest in self.crests if crest["level"]), default=None)

    @property
    def has_bays(self):
        is_flume = self.crests[self.gauged]["type"] == "sluicing_flume"
        return is_flume or (self.walls and len(self.crests) > 1)

    def formula(self, i):
        crest = self.crests[i]
        if crest["type"] != "thin_plate" or crest.get("formula"):
            return crest.get("formula") or crest["type"]
        lone = "kindsvater_carter" if crest["width"] < 0.9 * self.channel else "rehbock"
        return "imft" if len(self.crests) > 1 else lone

    def crest_flow(self, i, stage, energy):
        crest = self.crests[i]
        B = self.channel if len(self.crests) == 1 else crest["width"]
        heads = stage - crest["level"], energy - crest["level"]
        return formulae.modular(self.formula(i), crest, *heads, self.depths[i], B)

    def law(self, stage, counted_at):
        """Each crest's flow at a velocity head, without walls."""
        crests = self.crests
        if self.method != "wrc":
            return lambda v: [self.crest_flow(i, stage, stage + v) for i in range(len(crests))]
        strips = zip(crests, [-math.inf, *self.edges[1:-1]], [*self.edges[1:-1], math.inf])
        over = [(c, self.wet(c["level"], a, b)[0]) for c, a, b in strips if c["level"] < counted_at]
        width = sum(crest["width"] for crest, _ in over)
        pe = max(sum(area for _, area in over) / width, 1e-30)
        he = max(sum(crest["width"] * (stage - crest["level"]) for crest, _ in over) / width, 0)

        def flows(v):
            ratio, found = (he + v) / pe, []
            for crest in crests:
                H, k = max(stage + v - crest["level"], 0), (0.607 + 0.042 * min(ratio, 2)) * KT
                if crest["type"] == "crump":
                    k = min(1.09 + 0.083 * ratio, 1.163) * KC
                if crest["type"] == "sharp_crested":
                    k *= max(1, 0.906 * (H + 0.001) ** -0.084)
                found.append(k * crest["width"] * H**1.5)
            return found

        return flows

    def solve(self, stage, counted_at=None, factor=None):
        """The velocity head and the flow of the gauged approach; ``factor`` drowns it."""
        i = self.gauged
        if self.crests[i]["type"] == "sluicing_flume":
            return formulae.flume_energy(self.crests[i], stage) - stage, self.crest_flow(
                i, stage, stage
            )
        area, width = self.wet(stage, *(self.edges[i : i + 2] if self.has_bays else ()))
        members = [i] if self.has_bays else range(len(self.crests))
        law = self.law(stage, counted_at or stage)

        def excess(flow, factor):
            v = head(flow, area)
            flows = [self.crest_flow(i, stage, stage + v)] if self.has_bays else law(v)
            return (
                sum(q * (factor(j, v, flow) if factor else 1) for j, q in zip(members, flows))
                - flow
            )

        critical = area * math.sqrt(G * max(area / width, stage)) if area else 0
        flow = first_root(lambda q: excess(q, None), 0, critical) if area else None
        if factor and area:
            flow = first_root(lambda q: excess(q, factor), 1.00001 * flow if flow else critical, 0)
        return None if flow is None else (head(flow, area), flow)

    def parts(self, stage, v, counted_at=None):
        """For each crest: its undrowned flow, its water level and its energy level."""
        if not self.has_bays:
            ratio = (stage + v) / (self.step or math.inf)
            share = 0.0172 if ratio <= 1 else max(0.0304 - 0.0132 * ratio, 0) * (ratio <= 2.3)
            loss = share * (stage + v) * (self.method == "wessels")
            return [(q, stage, stage + v) for q in self.law(stage, counted_at or stage)(v - loss)]
        return [
            (self.crest_flow(i, stage, stage + v), stage, stage + v)
            if i == self.gauged
            else self.carried(i, stage, stage + v + self.gain(stage + v) * v * (crest["level"] > 0))
            for i, crest in enumerate(self.crests)
        ]

    def gain(self, H):
        if self.method != "wessels":
            return 0
        low, high = (
            sum(c["width"] for c in self.crests if c["level"] == z) for z in (0, self.step)
        )
        ratio = H / self.step
        if 1 <= ratio <= 1.75 and self.step >= 0.8 * self.depths[self.gauged] and high >= 2.8 * low:
            return 3.156 - 1.6465 * ratio
        return 0.9153 - 0.3661 * ratio if ratio <= 2.5 else 0

    def carried(self, i, stage, energy):
        stage = energy if self.crests[self.gauged]["type"] == "sluicing_flume" else stage
        H = energy - self.crests[i]["level"]
        if self.formula(i) in IN_TOTAL_HEAD or H <= 0:
            return self.crest_flow(i, energy, energy), stage, energy

        def excess(v):
            area = self.wet(energy - v, *self.edges[i : i + 2])[0]
            return head(self.crest_flow(i, energy - v, energy), max(area, 1e-30)) - v

        level = energy - first_root(excess, 0, H)
        return self.crest_flow(i, level, energy), level, energy

    def free(self, stage, counted_at=None):
        solved = self.solve(stage, counted_at)
        return solved and self.parts(stage, solved[0], counted_at)

    def last_ratio(self, i):
        kind = self.crests[i]["type"]
        return formulae.LAST_RATIOS.get(kind, formulae.LAST_RATIOS[self.drowned_method])

    def gauged_ratio(self, i, level, tailwater):
        crest = self.crests[i]["level"]
        return max(tailwater - crest, 0) / max(level - crest, 1e-30)

    def plate_factor(self, i, stage, tailwater, part):
        flow, level, _ = part
        h = level - self.crests[i]["level"]
        s = min(self.gauged_ratio(i, level, tailwater), self.last_ratio(i))
        if self.crests[i]["type"] not in ("thin_plate", "sharp_crested") or not s or not flow:
            return 1
        if self.drowned_method == "villemonte":
            return (1 - s**1.5) ** 0.385
        if self.drowned_method == "hrw":
            return formulae.hrw_factor(s, h / max(self.depths[i], 1e-30))
        lowered = self.free(stage - h * (1 - formulae.equivalent_share(s)), stage)
        return min(lowered[i][0] / flow, 1) if lowered else math.nan

    def tail_head(self, flow, tailwater):
        beds = [(c["level"] - P) * c["width"] for c, P in zip(self.crests, self.depths)]
        bed = (
            min(sum(beds) / self.edges[-1], 0) if self.tailwater_bed is None else self.tailwater_bed
        )
        width = self.crests[self.gauged]["width"] if self.has_bays else self.edges[-1]
        depth = tailwater - bed
        return min(head(flow, width * depth), depth / 2) if depth > 0 else 0

    def discharge(self, stage, tailwater=None):
        free = self.free(stage)
        if tailwater is None:
            return free and sum(part[0] for part in free)
        indices = range(len(self.crests))
        on_totals = [i for i in indices if self.crests[i]["type"] in DROWNS_ON_TOTAL_HEADS]
        if tailwater >= stage or (not free and len(on_totals) < len(indices)):
            return None
        fixed = {
            i: self.plate_factor(i, stage, tailwater, free[i])
            for i in indices
            if i not in on_totals
        }

        def ratio(i, energy, flow):
            H2 = tailwater + self.tail_head(flow, tailwater) - self.crests[i]["level"]
            return max(H2, 0) / max(energy - self.crests[i]["level"], 1e-30)

        def factor(i, v, flow):
            if i in fixed:
                return fixed[i]
            s = min(ratio(i, stage + v, flow), self.last_ratio(i))
            return formulae.total_head_factor(
                self.crests[i], s, stage + v - self.crests[i]["level"]
            )

        is_coupled = self.gauged in on_totals if self.has_bays else bool(on_totals)
        solved = self.solve(stage, factor=factor if is_coupled else None)
        if solved is None:
            return None
        v, approach = solved
        approach *= 1 if is_coupled else fixed[self.gauged]
        total = 0
        for i, (flow, level, energy) in enumerate(self.parts(stage, v)):
            s = self.gauged_ratio(i, level, tailwater) if i in fixed else ratio(i, energy, approach)
            if s > self.last_ratio(i):
                return None
            # The same, but for a root that lies on the step at a modular limit.
            is_solved = is_coupled and self.has_bays and i == self.gauged
            total += approach if is_solved else flow * factor(i, energy - stage, approach)
        if is_coupled and not self.has_bays and self.method != "wessels":
            return approach  # Likewise.
        return total


def by_tailwater_curve(weir, stage, flows, levels):
    """The flow at which the weir passes what the river carries; None past the last ratio."""

    def passed(flow):
        return weir.discharge(stage, formulae.between(flow, *zip(flows, levels)))

    low, high = 0.0, weir.discharge(stage)
    for _ in range(22):
        middle = (low + high) / 2
        low, high = (middle, high) if (passed(middle) or 0) > middle else (low, middle)
    return high if passed(high) else None


def over_the_banks(ground, bank, stage):
    """By a thousand strips of each piece of the ground beside the weir."""
    flow = 0.0
    for (x0, z0), (x1, z1) in zip(ground, ground[1:]):
        levels = (max(z0 + (z1 - z0) * (step + 0.5) / 1000, bank) for step in range(1000))
        flow += sum(1.55 * (x1 - x0) / 1000 * max(stage - level, 0) ** 1.5 for level in levels)
    return flow
