"""Made-up sites whose true flows are known, to count the verdict's misses and false alarms.

The truth is computed by `by_hand`, which shares no code with the product.
"""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np

import rating_core
from support import by_hand

TODAY = dt.date(2026, 12, 1)
NOISE = 0.03  # m, of every level surveyed
_KINDS = (("thin_plate", 1), ("crump", 1), ("thin_plate", 2), ("thin_plate", 3), ("crump", 2))


def day(age):
    return TODAY - dt.timedelta(round(365.25 * age))


@dataclass(frozen=True)
class Site:
    """A bowl between walls. Its depth below the lowest crest falls by ``silting`` each year."""

    kind: str
    crests: tuple  # (width, level)
    depth: float
    silting: float
    bowl: float
    points: int
    top: float

    @classmethod
    def drawn(cls, dice):
        kind, count = _KINDS[dice.randint(len(_KINDS))]
        levels = dice.permutation(np.arange(count) * dice.choice([0.25, 0.35]))
        crests = tuple((round(dice.uniform(3, 12), 1), round(z, 2)) for z in levels.tolist())
        silting = dice.choice([0, 1], p=[0.35, 0.65]) * dice.uniform(0.005, 0.06)
        top = round(max(levels) + dice.uniform(0.5, 1.0), 1)
        return cls(
            kind,
            crests,
            dice.uniform(0.5, 1.8),
            silting,
            dice.uniform(0, 0.4),
            dice.randint(6, 25),
            top,
        )

    @property
    def width(self):
        return sum(width for width, _ in self.crests)

    @property
    def stages(self):
        return np.arange(1, round(10 * self.top) + 1) / 10

    def bed(self, x, age):
        return -(self.depth + self.silting * age) * (1 - self.bowl * (2 * x / self.width - 1) ** 2)

    def flow(self, stage, age):
        edges = np.cumsum([0, *(width for width, _ in self.crests)])
        beds = [self.bed(np.linspace(a, b, 101), age).mean() for a, b in zip(edges, edges[1:])]
        if len(beds) == 1:
            formula = by_hand.lone_crump if self.kind == "crump" else by_hand.rehbock
            return formula(self.width, stage, -beds[0])
        below = [b * (z - bed) for (b, z), bed in zip(self.crests, beds)]
        area = sum(b * (stage - bed) for (b, _), bed in zip(self.crests, beds))
        if self.kind == "crump":
            return by_hand.wessels(self.crests, area, stage)
        (low, width, bed), (step, *_) = sorted((z, b, y) for (b, z), y in zip(self.crests, beds))[
            :2
        ]
        if stage <= step:
            return by_hand.contracted_notch(width, stage - low, low - bed, self.width)
        return by_hand.wrc(self.crests, below, area, stage)

    def flows(self, age):
        return np.array([self.flow(stage, age) for stage in self.stages])

    def survey(self, age, dice, noise=NOISE):
        x = np.linspace(0, self.width, self.points)
        z = np.concatenate([[4], self.bed(x, age), [4]]) + dice.normal(0, noise, x.size + 2)
        x = np.concatenate([[0], x, x[-1:]])
        return [
            {"survey_date": day(age), "chainage": a, "elevation": b} for a, b in zip(x, z.round(3))
        ]

    def table(self, flows):
        return [{"stage": h, "discharge": float(f"{q:.3g}")} for h, q in zip(self.stages, flows)]

    def gaugings(self, count, dice, scatter, factor=1.0, stated=None):
        ages, stages = dice.uniform(0, 8, count), dice.uniform(0.15, self.top, count).round(3)
        return [
            {
                "time": day(age),
                "stage": h,
                "discharge": self.flow(h, age) * factor * np.exp(dice.normal(0, scatter)),
                "uncertainty_pct": stated,
            }
            for age, h in zip(ages, stages)
        ]

    def assessed(self, sections, gaugings=(), table=(), as_built=None):
        crests = [{"type": self.kind, "width": b, "level": z} for b, z in self.crests]
        for crest in crests if as_built else ():
            crest["pool_depth"] = crest["level"] + as_built
        station = {"weir_start": 0, "max_stage": self.top}
        tables = ([station], crests, sections, gaugings, table)
        rows = ([{"station_id": "S", **row} for row in rows] or None for rows in tables)
        return rating_core.assess(rating_core.make_network(*rows), TODAY)[0]


@dataclass(frozen=True)
class Trial:
    """``out`` is the true error of the rating in force today [%]; None where there is none."""

    status: str
    reason: str
    out: float
    is_knowable: bool


def varied_trial(seed):
    """One to five surveys, with or without an agency's table, an as-built depth and gaugings."""
    dice = np.random.RandomState(seed)
    site = Site.drawn(dice)
    ages = dice.uniform(0.1, 3) + np.cumsum([0, *dice.uniform(1, 5, dice.randint(5))])[::-1]
    sections = [row for age in ages for row in site.survey(age, dice)]
    made, source = ages[0] + dice.uniform(0, 15), dice.choice(["table", "as_built", "surveys"])
    table, as_built, in_force = (), None, site.flows(ages[0]) if ages.size > 1 else None
    if source == "table":
        is_wrong = dice.rand() < 0.3
        error = (
            dice.choice([-1, 1]) * dice.uniform(0.03, 0.25) if is_wrong else dice.normal(0, 0.005)
        )
        in_force = site.flows(made) * (1 + error)
        table = site.table(in_force)
    elif source == "as_built":
        as_built = site.depth + site.silting * made
        in_force = replace(site, bowl=0).flows(made)
    # A leak or a worn crest, which only gaugings can show.
    hidden = dice.choice([-1, 1]) * dice.uniform(0.03, 0.2) if dice.rand() < 0.2 else 0.0
    count, scatter = dice.choice([0, dice.randint(3, 30)]), dice.uniform(0.02, 0.05)
    found = site.assessed(
        sections, site.gaugings(count, dice, scatter, 1 + hidden), table, as_built
    )
    if in_force is None:
        return Trial(found.status, found.reason, None, False)

    def out(flows):
        return 100 * np.abs(in_force / flows - 1).max()

    today = out(site.flows(0) * (1 + hidden))
    errors = np.log(site.flows(0) * (1 + hidden) / in_force)
    gaugings_show = count > 0 and abs(errors.mean()) >= max(0.06, 5 * 0.05 / np.sqrt(count))
    is_knowable = today >= 6 and (out(site.flows(ages[-1])) >= 6 or gaugings_show)
    return Trial(found.status, found.reason, today, is_knowable)


def gauging_alarm(seed):
    """Whether gaugings raise an alarm at a sound station: any status but green."""
    dice = np.random.RandomState(seed)
    site = replace(Site.drawn(dice), silting=0, depth=dice.uniform(1.2, 2.5))
    scatter = dice.uniform(0.01, 0.075)
    stated = 200 * scatter if dice.rand() < 0.5 else None
    gaugings = site.gaugings(dice.randint(3, 60), dice, scatter, stated=stated)
    sections = [row for age in (10, 0.5) for row in site.survey(age, dice, noise=0)]
    return site.assessed(sections, gaugings).status != "ok"


def resurvey_flips(seed, **shape):
    """Whether the noise in a second survey of an unchanged shallow pool changes the verdict."""
    dice = np.random.RandomState(seed)
    site = replace(Site.drawn(dice), silting=0, depth=dice.uniform(0.1, 0.6), **shape)
    first = site.survey(3, dice)
    again = [{**row, "survey_date": day(0.5)} for row in first]
    exact, noisy = (site.assessed(first + second) for second in (again, site.survey(0.5, dice)))
    return (exact.status, exact.reason) != (noisy.status, noisy.reason)
