"""Made-up histories of a silting pool, with the volume that its first rating truly missed.

The truth is by `by_hand`, which shares no code with the product.
"""

import datetime as dt

import numpy as np

import rating_core

from . import by_hand
from .build import box, crest, network

START = dt.date(2005, 1, 1)
_WIDTH, _TOP = 6.0, 1.0


def _stages(dice, days):
    """Give daily stages: a low base, and floods of very unequal size that recede in a week."""
    rises = (dice.rand(days) < 6 / 365) * dice.lognormal(-1.6, 0.7, days)
    return np.minimum(0.08 + np.convolve(rises, 0.7 ** np.arange(25))[:days], _TOP)


def missed_and_truth(seed):
    """Give a record's missed volume, its margin and the true figure [m3].

    Silt comes with the floods, each of which brings more or less than its share. Some pools are
    dug, on a date that may not be recorded, and some records run years past the last survey.
    """
    dice = np.random.RandomState(seed)
    surveys = np.cumsum([0, *dice.randint(2 * 365, 6 * 365, dice.randint(1, 4))])
    days = surveys[-1] + 1 + (dice.randint(365, 8 * 365) if dice.rand() < 0.4 else 0)
    stage, first = _stages(dice, days), dice.uniform(1.0, 1.6)
    load = stage ** dice.uniform(3, 5) * np.repeat(dice.lognormal(0, 0.8, days), 30)[:days]
    silt = np.cumsum(load) / load.sum() * dice.uniform(0.2, 0.6) * first
    events = []
    if dice.rand() < 0.4:
        dug = dice.randint(365, days - 30)
        silt[dug:] -= silt[dug] * dice.uniform(0.7, 1.0)
        if dice.rand() < 0.7:
            events.append({"date": START + dt.timedelta(dug), "kind": "cleared"})
    depth = first - silt
    beds = {
        START + dt.timedelta(day): box(_WIDTH, round(depth[day] + dice.normal(0, 0.01), 3))
        for day in surveys.tolist()
    }
    tables = {"events": events} if events else None
    made = network([crest("thin_plate", _WIDTH)], beds, tables=tables, max_stage=_TOP)
    times = np.datetime64(START) + np.arange(days)
    record = rating_core.correct_record(made, {"time": times.astype(str), "stage": stage})
    rated = -beds[START][1][1]
    missed = by_hand.rehbock(_WIDTH, stage, depth) - by_hand.rehbock(_WIDTH, stage, rated)
    truth = 86400 * (missed.sum() - (missed[0] + missed[-1]) / 2)
    return record.records["S"].missed, record.records["S"].missed_margin, truth
