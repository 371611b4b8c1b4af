"""Dates and times as people write them."""

import datetime as dt

import numpy as np
import pytest

from rating_core.readers.columns.times import parse_times


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-31 14:05",
        "31/03/2024 2:05 PM",
        "03/31/2024 14:05:00",
        "31.3.2024 14h05",
        "March 31, 2024 14:05",
        "20240331140500",
        "2024-03-31T16:05:00+02:00",
        "31 Mrt 2024 09:05 EST",
    ],
)
def test_spellings_of_one_moment(text):
    assert (
        parse_times([text]).instants[0]
        == dt.datetime(2024, 3, 31, 14, 5, tzinfo=dt.timezone.utc).timestamp()
    )


@pytest.mark.parametrize(
    "text", ["2024", "45382", "2024-02-30", "2024-03-31 25:00", "soon", "01/02/03"]
)
def test_what_is_not_one_date_is_refused(text):
    times = parse_times([text])
    assert np.isnan(times.clock[0])
    assert text in times.faults[0]
