"""A record of many stations gives the same flows, however few of them are kept in memory."""

import numpy as np
from support.build import WORKED

import rating_core
from rating_core.readers import readings
from rating_core.records import conversion as histories


def test_stations_that_are_let_go_give_the_same_record(monkeypatch, tmp_path):
    days = np.datetime64("2016-01-01") + 10 * np.arange(40)
    lines = [f"{name},{day},{0.2 + n / 50}" for n, day in enumerate(days) for name in ("W1", "W2")]
    (tmp_path / "a.csv").write_text("\n".join(["station_id,time,stage", *lines]))
    network, built = rating_core.read_network(WORKED), []
    monkeypatch.setattr(readings, "PART_ROWS", 20)
    monkeypatch.setattr(
        histories,
        "RatingHistory",
        lambda station: built.append(station) or rating_core.RatingHistory(station),
    )

    def corrected():
        built.clear()
        found = rating_core.correct_record(network, tmp_path / "a.csv")
        return [(each.volume, each.missed) for each in found.records.values()], found.notes

    kept = corrected()
    assert len(built) == 2
    monkeypatch.setattr(histories, "_MOST_BYTES", 0)
    assert corrected() == kept
    assert len(built) == 2 * 5
