"""Numbers as people write them."""

import numpy as np
import pytest

from rating_core.readers.columns.cells import parse_numbers, plain_chainages


@pytest.mark.parametrize(
    ("cells", "mark", "expected"),
    [
        (["1 234,5", "−0,25", "1,234"], ",", [1234.5, -0.25, 1.234]),
        (["1,234.5", "1,234", "1.234"], ".", [1234.5, 1234, 1.234]),
        (["1.234,5", "1.234"], ",", [1234.5, 1234]),
        (["1,234", "2.5"], ".", [np.nan, 2.5]),
        (["inf", "1e999", "<0.1", "1.2.3"], ".", [np.nan] * 4),
    ],
)
def test_numbers(cells, mark, expected):
    values, faults = parse_numbers(cells, mark)
    np.testing.assert_equal(values, expected)
    assert len(faults) == np.isnan(expected).sum()


def test_full_width_figures():
    values, faults = parse_numbers(["０．３００", "－１．５", "0.25"], ".")
    assert (list(values), faults) == ([0.3, -1.5, 0.25], {})


def test_an_engineer_s_chainages():
    cells = plain_chainages(["0+000", "0+012.5", "K1+003", "1+25", "7.5"])
    assert list(parse_numbers(cells, ".")[0]) == [0, 12.5, 1003, 125, 7.5]
