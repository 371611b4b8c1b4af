"""Calibrating, and making a tailwater curve, through Processing."""

import shutil

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer
from support import by_hand
from support.build import DATA
from support.layers import rows_of, run

import rating_core
from rating_core.cli import main

DAY = {"STATION_ID": "Z9A001", "AS_OF": "2026-01-01"}
CURVE = "Station,Flow (l/s),Downstream level (m)\nZ9A001,0,-0.5\nZ9A001,2000,{}\nZ9A001,9000,1.5"


@pytest.fixture
def home(tmp_path):
    gaugings = (
        f"Z9A001,2025-03-{n + 1:02},{n / 10},{0.9 * by_hand.rehbock(4, n / 10, 1)},3"
        for n in range(1, 9)
    )
    return {
        "list": "station_id,longitude,latitude,rated_on,max_stage\nZ9A001,27,-25,2025-01-01,0.8",
        "crests": "station_id,type,width,level\nZ9A001,thin plate,4,100",
        "Z9A001 2025-01-01": "chainage,level\n0,102\n0,99\n4,99\n4,102",
        "gaugings": "\n".join(["station_id,time,stage,discharge,uncertainty_pct", *gaugings]),
    }


def imported(folder, files):
    (folder / "files").mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / "files" / f"{name}.csv").write_text(text)
    path = folder / "network.gpkg"
    run("importfiles", {"FOLDER": str(folder / "files"), "NETWORK": str(path), "OPEN": False})
    names = ("stations", "crests", "sections", "rating_history")
    return {name.upper(): QgsVectorLayer(f"{path}|layername={name}", name, "ogr") for name in names}


def stored(folder):
    return rows_of(f"{folder / 'network.gpkg'}|layername=stations")[0]


def test_a_calibration_is_previewed_turned_on_adopted_and_undone(home, tmp_path):
    layers = imported(tmp_path, home)
    preview = run("calibrate", layers, OUTPUT="TEMPORARY_OUTPUT", **DAY)
    assert "10 % less than its formula" in preview["FOUND"]
    row = next(row for row in rows_of(preview["OUTPUT"]) if row["stage"] == 0.5)
    assert row["discharge"] == pytest.approx(0.9 * by_hand.rehbock(4, 0.5, 1), rel=0.005)
    assert (stored(tmp_path)["reason"], stored(tmp_path)["calibrate"]) == ("gaugings", None)
    run("calibrate", layers, SAVE=True, **DAY)
    assert run("adopt", layers, **DAY)["STATUS"] == "ok"
    (issued,) = rating_core.read_network(tmp_path / "network.gpkg").station("Z9A001").issued
    assert rating_core.reproduce(issued.as_row("G1")).discharge(0.5)[0] == pytest.approx(
        row["discharge"], rel=1e-5
    )
    for _ in range(2):
        run("undo", layers, AS_OF="2026-01-01")
    assert (stored(tmp_path)["reason"], stored(tmp_path)["calibrate"]) == ("gaugings", None)


def test_the_command_line_adopts_a_calibrated_rating_into_the_network_s_geopackage(
    home, tmp_path, capsys
):
    layers = imported(tmp_path, home)
    run("calibrate", layers, SAVE=True, **DAY)
    adopting = ["adopt", str(tmp_path / "network.gpkg"), "--station", "Z9A001"]
    adopting += ["--as-of", "2026-01-01", "--issued-by", "O'Desk; --"]
    assert [main(adopting), main(["reproduce", adopting[1]]), main(adopting)] == [0, 0, 2]
    assert "issued already" in capsys.readouterr().err
    (row,) = rows_of(f"{adopting[1]}|layername=rating_history")
    assert (row["issued_by"], row["method"].endswith("calibrated")) == ("O'Desk; --", True)
    run("assess", imported(tmp_path, home), WRITE_BACK=True, AS_OF="2026-01-01")
    assert stored(tmp_path)["status"] == "ok"


def test_the_command_line_leaves_a_geopackage_of_format_1_as_it_is(tmp_path, capsys):
    path = shutil.copy(DATA / "format_1" / "network.gpkg", tmp_path / "old.gpkg")
    before = path.read_bytes()
    entries = rating_core.read_network(path).entries
    station_id = next(e.station_id for e in entries if e.surveys and not e.station.issued)
    assert main(["adopt", str(path), "--station", station_id, "--despite-pool"]) == 2
    assert ("Issue one in QGIS" in capsys.readouterr().err, path.read_bytes()) == (True, before)


def test_a_curve_is_imported_and_replaced_by_one_from_a_section(home, tmp_path):
    del home["gaugings"]
    layers = imported(tmp_path, {**home, "below": CURVE.format(0.2)})
    assert "starts to drown" in stored(tmp_path)["message"]

    def curve():
        return rating_core.read_network(tmp_path / "network.gpkg").station("Z9A001").tailwater

    imported(tmp_path, {"below": CURVE.format(0.25)})
    assert list(curve().level) == [-0.5, 0.25, 1.5]
    section = tmp_path / "section.txt"
    section.write_text("chainage,level\n0,101\n0,98\n10,98\n10,101")
    with pytest.raises(QgsProcessingException, match="slope and roughness"):
        run("tailwatercurve", layers, SECTION_FILE=str(section), **DAY)
    run(
        "tailwatercurve",
        layers,
        SECTION_FILE=str(section),
        SLOPE=0.01,
        ROUGHNESS=0.03,
        SAVE=True,
        **DAY,
    )
    assert curve().discharge[-1] == pytest.approx(0.1 * 30 * (30 / 16) ** (2 / 3) / 0.03, rel=1e-4)
    assert "drown" not in stored(tmp_path)["message"]
