"""weirrating:adopt, weirrating:export and weirrating:stationpdf."""

import datetime as dt
import subprocess
import zipfile

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer
from support.layers import (
    LATEST_FLOW,
    Log,
    assess,
    reread,
    rows_of,
    run,
    saved,
    scratch,
    worked_layers,
    worked_rows,
)

import rating_core
from rating_core.rating.stored import rating_text


def test_adopting_is_one_step_that_can_be_reproduced_and_undone(tmp_path, project):
    layers = {
        **worked_layers(),
        "RATING_HISTORY": scratch(
            "history", [dict.fromkeys(("station_id", "adopted_on", "rating", "inputs"), "")]
        ),
    }
    layers = saved(layers, tmp_path, "gpkg")
    project.addMapLayers(list(layers.values()))
    with pytest.raises(QgsProcessingException, match="too shallow"):
        run("adopt", layers, STATION_ID="W1", AS_OF="2026-01-01")
    assert run("adopt", layers, STATION_ID="W2", AS_OF="2026-01-01")["STATUS"] == "ok"
    row, issued = reread(layers["STATIONS"])[1], reread(layers["RATING_HISTORY"])[-1]
    assert (row["status"], row["rated_on"].toPyDate()) == ("ok", dt.date(2025, 6, 1))
    assert (issued["method"], issued["version"], issued["adopted_on"]) == (
        "wrc",
        rating_core.__version__,
        "2026-01-01",
    )
    assert rating_text(rating_core.reproduce(issued)) == issued["rating"]
    assert rows_of(assess(layers)["OUTPUT"])[1]["inputs_key"] == row["inputs_key"]
    run("undo", layers, AS_OF="2026-01-01")
    row, history = reread(layers["STATIONS"])[1], reread(layers["RATING_HISTORY"])
    assert (row["rated_on"], row["status"], len(history)) == (None, "recalibrate", 1)


def test_exports_and_a_formula_that_stays_text_in_xlsx(tmp_path):
    rows = {
        name: [
            {**row, "station_id": row["station_id"].replace("W2", "=1+1")}
            for row in worked_rows(name)
        ]
        for name in ("stations", "crests", "sections")
    }
    layers = {name.upper(): scratch(name, table) for name, table in rows.items()}
    files = [
        file
        for form in range(6)
        for file in run("export", layers, FORMAT=form, FOLDER=str(tmp_path))["FILES"]
    ]
    assert len(files) == len(list(tmp_path.glob("[!.]*"))) == 7
    assert rows_of(str(tmp_path / "ratings.xlsx"))[121 + 80]["discharge (m3/s)"] == pytest.approx(
        LATEST_FLOW, rel=1e-3
    )
    with zipfile.ZipFile(tmp_path / "ratings.xlsx") as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")
        assert b"=1+1" in book.read("xl/sharedStrings.xml")


def test_a_pdf_for_each_station(tmp_path):
    files = run("stationpdf", worked_layers(name="<b>x"), FOLDER=str(tmp_path))["FILES"]
    assert len(files) == 2
    assert "W1 <b>x" in subprocess.check_output(["pdftotext", files[0], "-"], text=True)


def test_an_empty_table_of_readings_has_no_unit_to_assume(tmp_path):
    layers, log = worked_layers(), Log()
    readings = QgsVectorLayer("None?field=station_id:string&field=stage:double", "r", "memory")
    run("stationpdf", layers, log, READINGS=readings, FOLDER=str(tmp_path))
    assert ("Wrote 2 reports" in log, "states no unit" in log) == (True, False)
