"""Rows that are handled as a group end as they would one by one."""

import random

import pytest
from weir_rating.plugin.storage.layers.source import Rows
from weir_rating.plugin.storage.stores.edits import NewValues
from weir_rating.rating_core.readers.files.table import Table


def random_groups(dice, may_overlap):
    cuts = sorted(dice.sample(range(1, 25), 6))
    runs = [range(start, stop + may_overlap) for start, stop in zip(cuts, cuts[1:])]
    return [
        (dice.choice([run, list(run)[::2]]), {dice.choice("ab"): dice.choice([1.0, 2.0, None])})
        for run in dice.sample(runs, 4)
    ]


@pytest.mark.parametrize("seed", range(60))
def test_every_change_is_kept_and_nothing_is_added(seed):
    dice = random.Random(seed)
    groups, expected = random_groups(dice, seed % 2), {}
    for ids, cells in groups:
        for feature in ids:
            expected[feature] = {**expected.get(feature, {}), **cells}
    ids = dice.choice([range(3, 22), [n for n in range(3, 22) if n % 7]])
    stored = {"a": [1.0 + (n > 12) for n in ids], "b": [None] * len(ids)}
    values = NewValues()
    values.add(groups)
    assert len(values) == len(expected)
    values.drop_unchanged(Rows(None, None, Table("t", [*stored], [*stored.values()], ids), ids))
    kept = {feature: cells for own, cells in values.groups for feature in own}
    assert kept == values.by_id
    assert all(expected[feature] == cells for feature, cells in kept.items())
    for feature in expected.keys() - kept.keys():
        assert all(stored[n][ids.index(feature)] == v for n, v in expected[feature].items())


@pytest.mark.parametrize("ids", [range(1, 7), [1, 2, 3, 4, 5, 9]])
def test_a_survey_that_holds_its_values_is_not_written_again(ids):
    values = NewValues()
    values.add([(ids[:3], {"a": 1.0}), (ids[3:], {"a": 2.0})])
    values.drop_unchanged(Rows(None, None, Table("t", ["a"], [[1.0] * 6], ids), ids))
    assert list(values.by_id) == list(ids[3:])
