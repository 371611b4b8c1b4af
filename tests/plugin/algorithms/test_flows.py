"""weirrating:discharge, weirrating:record and weirrating:rodflows."""

import pytest
from support.layers import (
    LATEST_FLOW,
    NEW,
    RATED_FLOW,
    reread,
    rows_of,
    run,
    scratch,
    worked_layers,
)


def test_discharge_from_a_layer_with_details():
    readings = scratch(
        "readings",
        [
            {"station_id": "W2", "stage": 0.8, "discharge": 1.0, "tailwater": t}
            for t in (0.0, 0.79, 0.9)
        ],
    )
    free, reduced, drowned = rows_of(
        run("discharge", worked_layers(), READINGS=readings, DETAILS=True, OUTPUT=NEW)["OUTPUT"]
    )
    assert (free["discharge"], free["input_discharge"], free["pe_m"]) == pytest.approx(
        (LATEST_FLOW, 1, 0.3304), rel=1e-3
    )
    assert free["share_1"] + free["share_2"] + free["share_3"] == pytest.approx(100, abs=0.01)
    assert reduced["discharge"] < LATEST_FLOW
    assert "submerged" in reduced["flags"]
    assert (drowned["discharge"], "drowned" in drowned["flags"]) == (None, True)


def test_a_logger_s_file_is_converted_and_its_volume_written(tmp_path):
    (tmp_path / "log.csv").write_text("Date;Time;Peil\n2025-06-01;00:00;80\n2025-06-01;01:00;80\n")
    layers = worked_layers()
    given = {
        **layers,
        "READINGS_FILE": str(tmp_path / "log.csv"),
        "STATION_ID": "W2",
        "STAGE_COLUMN": "Peil",
        "UNITS": "readings.stage=cm",
    }
    assert [
        row["discharge"] for row in rows_of(run("discharge", given, OUTPUT=NEW)["OUTPUT"])
    ] == pytest.approx([LATEST_FLOW] * 2, rel=1e-3)
    run("record", given, FOLDER=str(tmp_path / "out"))
    untouched, converted = reread(layers["STATIONS"])
    assert untouched["miss_m3"] is None
    assert (converted["miss_m3"], converted["miss_pct"]) == pytest.approx(
        (3600 * (LATEST_FLOW - RATED_FLOW), 100 * (1 - RATED_FLOW / LATEST_FLOW)), rel=0.01
    )
    assert sorted(path.name for path in (tmp_path / "out").glob("[!.]*")) == [
        "W2.record.html",
        "annual.csv",
        "daily.csv",
        "monthly.csv",
        "series.csv",
    ]


@pytest.mark.parametrize(
    ("unit", "foot", "column"), [(1, 1.0, "flow_cfs"), (0, 0.3048, "discharge")]
)
def test_rod_flows(unit, foot, column):
    readings = scratch(
        "rod",
        [{"reading": 0.5 * foot, "width": 2 * foot, "ends": ends} for ends in ("No", "Yes", "?")],
    )
    rows = rows_of(
        run("rodflows", {"READINGS": readings}, UNIT=unit, CONTRACTED_FIELD="ends", OUTPUT=NEW)[
            "OUTPUT"
        ]
    )
    assert [row[column] / foot**3 for row in rows[:2]] == pytest.approx([2.303, 2.202], abs=0.0005)
    assert [row["flags"] for row in rows] == ["out_of_range", "out_of_range", "missing"]
