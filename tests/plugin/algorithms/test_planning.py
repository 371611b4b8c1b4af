"""weirrating:gaugings, forecast, dig and ratinghistory."""

import pytest
from support.layers import (
    LATEST_FLOW,
    NEW,
    RATED_FLOW,
    rows_of,
    run,
    worked_layers,
)


def test_gaugings_and_an_agency_s_table_from_files(tmp_path):
    (tmp_path / "g.csv").write_text(
        "datetime,stage,q\n"
        + "".join(
            f"2025-06-01 0{i}:00,0.8,{LATEST_FLOW * f}\n" for i, f in enumerate((1.09, 1.11, 1.1))
        )
    )
    (tmp_path / "t.csv").write_text(f"stage,flow\n0,0\n0.8,{RATED_FLOW}\n")
    files = {"GAUGINGS_FILE": str(tmp_path / "g.csv"), "RATING_FILE": str(tmp_path / "t.csv")}
    results = run("gaugings", worked_layers(), STATION_ID="W2", OUTPUT=NEW, RESIDUALS=NEW, **files)
    (row,) = rows_of(results["OUTPUT"])
    assert (row["bias_pct"], row["agency_pct"]) == pytest.approx(
        (10, 100 * (RATED_FLOW / LATEST_FLOW - 1)), abs=0.02
    )
    assert [r["residual_pct"] for r in rows_of(results["RESIDUALS"])] == pytest.approx(
        [9, 11, 10], abs=0.02
    )


def test_forecast_dig_and_history():
    layers = worked_layers()
    assert (
        "too shallow already"
        in rows_of(run("forecast", layers, OUTPUT=NEW)["OUTPUT"])[0]["message"]
    )
    dug = run("dig", layers, STATION_ID="W2", POOL_LENGTH=10, OUTPUT=NEW, RATINGS=NEW)
    (row,) = rows_of(dug["OUTPUT"])
    assert (row["dig_m3"], row["drift_then"]) == pytest.approx((10 * row["dig_m2"], -2), abs=0.02)
    assert rows_of(dug["RATINGS"])[80]["discharge"] > LATEST_FLOW
    rows = rows_of(run("ratinghistory", layers, STATION_ID="W2", OUTPUT=NEW)["OUTPUT"])
    assert [row["discharge"] for row in rows if row["stage"] == 0.8] == pytest.approx(
        [RATED_FLOW, LATEST_FLOW], rel=1e-3
    )
