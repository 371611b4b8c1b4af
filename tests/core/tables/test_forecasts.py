"""A forecast is no part of the record that it is sent with."""

import numpy as np
import pytest

from rating_core import InputError, ReadOptions
from rating_core.stage_series.readings import PART_ROWS, stream_readings


def read(folder, header, marks, title="", minutes=None):
    times = np.datetime64("2025-03-19T00:00") + np.array(minutes or range(len(marks)))
    rows = "".join(f"{time},0.5,{mark}\n" for time, mark in zip(times, marks))
    (folder / "r.csv").write_text(f"{title}\nTime,Stage (m),{header}\n{rows}")
    return list(stream_readings(folder / "r.csv", ReadOptions()))


@pytest.mark.parametrize(
    ("title", "header", "marks"),
    [
        ("", "type", ["observed", "forecast"]),
        ("", "Source", ["Logger", "Simulated"]),
        ("", "Art", ["Messung", "Vorhersage"]),
        ("", "Kind", ["", "Predicted level"]),
        ("", "is_forecast", ["False", "True"]),
        ("", "Forecast", ["0", "1"]),
        ("O = observed, F = forecast", "Flag", ["O", "F"]),
    ],
)
def test_its_rows_are_passed_over_and_told(tmp_path, title, header, marks):
    (part,) = read(tmp_path, header, marks, title)
    assert (list(part.is_other), list(part.stage > 0)) == ([False, True], [True, False])
    assert "forecast" in part.cautions[0]


@pytest.mark.parametrize(
    ("header", "marks"),
    [("Remarks", ["", "rain forecast"]), ("Flag", ["O", "F"]), ("Forecast", ["0.9", "1"])],
)
def test_what_is_no_such_mark(tmp_path, header, marks):
    (part,) = read(tmp_path, header, marks)
    assert (list(part.stage), part.cautions) == ([0.5, 0.5], [])


def test_at_the_times_of_the_readings_it_is_no_rival_series(tmp_path):
    (part,) = read(tmp_path, "Series", ["forecast", "observed"] * 3, minutes=[0, 0, 1, 1, 2, 2])
    assert list(part.stage > 0) == [False, True] * 3


def test_a_forecast_alone_is_rated_and_called_so(tmp_path):
    (part,) = read(tmp_path, "type", ["forecast"] * 2)
    assert list(part.stage) == [0.5, 0.5]
    assert "not measured" in part.cautions[0]


def test_the_last_part_of_a_long_record_may_be_all_forecast(tmp_path):
    parts = read(tmp_path, "type", ["observed"] * (PART_ROWS - 9) + ["forecast"] * 999)
    assert sum((part.stage > 0).sum() for part in parts) == PART_ROWS - 9


def test_a_title_that_starts_a_forecast_is_refused_with_its_line(tmp_path):
    table = "Time,Stage (m)\n2025-03-{0} 01:00,0.5\n2025-03-{0} 02:00,0.5\n"
    text = f"Observed Data\n{table.format(19)}\nForecast Data (issued 3 am)\n{table.format(20)}"
    (tmp_path / "r.csv").write_text(text)
    with pytest.raises(InputError, match="A forecast seems to start at line 6"):
        list(stream_readings(tmp_path / "r.csv", ReadOptions()))
