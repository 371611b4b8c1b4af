"""weirrating:discharge, weirrating:record and weirrating:rodflows."""

import subprocess
from pathlib import Path

import pytest
from qgis.core import QgsProcessingException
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
        "W2.yearbook.html",
        "annual.csv",
        "daily.csv",
        "duration.csv",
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


def test_the_example_s_dirty_record_gives_a_yearbook_in_each_form(tmp_path):
    run("example", {"FOLDER": str(tmp_path), "OPEN": False})
    given = {
        n.upper(): f"{tmp_path / 'example.gpkg'}|layername={n}"
        for n in ("stations", "crests", "sections")
    }
    given.update(STATION_ID="EX02", FOLDER=str(tmp_path))
    pdf, page, book = (run("yearbook", given, FORMAT=form)["FILES"][0] for form in range(3))
    years = rows_of(f"{book}|layername=Years")
    assert subprocess.check_output(["pdftotext", pdf, "-"], text=True).count("\f") == len(years)
    assert years[1]["runoff_mm"] == pytest.approx(years[1]["volume_m3"] / 210e3, rel=1e-4)
    days = rows_of(f"{book}|layername={years[1]['water_year'].replace('/', '-')}")
    assert max(v for k, v in days[34].items() if "m3/s" in k) == years[1]["peak_m3s"]
    text = Path(page).read_text(encoding="utf-8")
    assert all(
        w in text for w in ("3 spikes", "1 drop-out", "1 stuck", "takes out 1 step", "+0.12")
    )
    with pytest.raises(QgsProcessingException, match="no water year that starts in 1990"):
        run("yearbook", given, YEAR=1990)
