"""An output never replaces an input or an open layer, and only a whole one replaces the old."""

import codecs
import resource
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer
from support.build import WORKED
from support.installing import with_paths
from support.layers import assess, rows_of, run, saved, worked_layers
from support.stores import contents, with_history
from support.untouched import refused
from weir_rating.plugin import application as dependencies
from weir_rating.plugin.mapping.printing.layout import network_layout, sheets_of
from weir_rating.plugin.mapping.printing.pages import write_pdf
from weir_rating.plugin.storage.changes import results as assessed
from weir_rating.plugin.storage.layers import output as output_files

READINGS = "time,stage,=cmd\n2024-01-01 00:00,0.5,é\n2024-01-01 01:00,0.6,x\n"


@contextmanager
def room_for(size):
    """No file may grow past it, as on a full disk."""
    _, most = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, most))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, (most, most))


@pytest.mark.parametrize(("job", "output"), [("discharge", "OUTPUT"), ("record", "FOLDER")])
def test_the_readings_are_not_replaced(job, output, tmp_path):
    file = tmp_path / "daily.csv"
    file.write_text(READINGS, encoding="utf-8")
    place = {output: str(file if job == "discharge" else tmp_path)}
    with refused(tmp_path, "holds the input"):
        run(job, worked_layers(), STATION_ID="W2", READINGS_FILE=str(file), **place)


@pytest.mark.parametrize("name", ["crests.shp", "stations.dbf"])
def test_a_sidecar_of_an_input_is_not_replaced(name, tmp_path):
    layers = saved(worked_layers(), tmp_path, "shp")
    with refused(tmp_path, "holds the input"):
        assess(layers, OUTPUT=str(tmp_path / name))


@pytest.mark.parametrize(
    "address",
    ["ogr:dbname='{}' table=\"Stations\" (geom)", "ogr:dbname='{}' table=\"crests\"", "{}"],
)
def test_a_table_of_the_network_is_not_replaced(address, tmp_path):
    layers = saved(worked_layers(), tmp_path, "gpkg")
    before = contents(layers)
    with pytest.raises(QgsProcessingException, match="input"):
        assess(layers, OUTPUT=address.format(tmp_path / "network.gpkg"))
    assert contents(layers) == before


def test_a_table_of_a_network_on_a_server_is_not_replaced(stored, server):
    layers = stored("postgis")
    before, place = contents(layers), f"postgres://{server[0].replace('127.0.0.1', 'localhost')}"
    with pytest.raises(QgsProcessingException, match="is an input"):
        assess(layers, OUTPUT=f'{place} table="public"."crests" (geom)')
    assert contents(layers) == before


def test_an_output_may_be_a_new_table_beside_the_network_s(tmp_path, project):
    layers = saved(worked_layers(), tmp_path, "gpkg")
    before, address = (
        contents(layers),
        f"ogr:dbname='{tmp_path / 'network.gpkg'}' table=\"found\" (geom)",
    )
    for _ in range(2):
        written = assess(layers, OUTPUT=address)["OUTPUT"]
        assert [row["status"] for row in rows_of(written)] == ["clear_pool", "recalibrate"]
    assert contents(layers) == before
    sys.modules["processing"].runAndLoadResults("weirrating:assess", {**layers, "OUTPUT": address})
    assert [layer.featureCount() for layer in project.mapLayers().values()] == [2]


def test_another_network_and_an_open_layer_are_not_replaced(tmp_path, project):
    other = run("createnetwork", {}, OUTPUT=str(tmp_path / "other.gpkg"), OPEN=False)["OUTPUT"]
    shown = assess(worked_layers(), OUTPUT=str(tmp_path / "shown.shp"))["OUTPUT"]
    project.addMapLayer(QgsVectorLayer(shown, "shown", "ogr"))
    for path, words in ((other, "holds a network"), (shown, "is open in the project")):
        with refused(tmp_path, words):
            assess(worked_layers(), OUTPUT=path)


def test_an_export_does_not_replace_a_workbook_of_the_user_s(tmp_path):
    saved(worked_layers(), tmp_path, "xlsx")
    book = (tmp_path / "network.xlsx").rename(tmp_path / "ratings.xlsx")
    layers = {key: f"{book}|layername={key.lower()}" for key in worked_layers()}
    before = book.read_bytes()
    with refused(tmp_path, "holds the input"):
        run("export", layers, FORMAT=1, FOLDER=str(tmp_path))
    (file,) = run("export", worked_layers(), FORMAT=1, FOLDER=str(tmp_path))["FILES"]
    assert (file.endswith("ratings.weir_rating.xlsx"), book.read_bytes()) == (True, before)
    for _ in range(2):
        run("export", layers, FORMAT=1, FOLDER=str(tmp_path / "out"))


@pytest.mark.parametrize("suffix", ["xlsx", "geojson", "shp", "csv", "gpkg", "ods", "gml"])
def test_a_full_disk_leaves_the_old_output(suffix, tmp_path):
    layers, path = worked_layers(), tmp_path / f"found.{suffix}"
    assess(layers, OUTPUT=None, RATINGS=str(path))
    size = max(file.stat().st_size for file in tmp_path.iterdir())
    for room in (size // 4, size - 40):
        with refused(tmp_path, "disk (is|may be) full"), room_for(room):
            assess(layers, OUTPUT=None, RATINGS=str(path))


def test_a_full_disk_leaves_the_old_pdf(tmp_path, project):
    layers = worked_layers()
    project.addMapLayers(list(layers.values()))
    assess(layers, WRITE_BACK=True)
    layout = network_layout(project, layers["STATIONS"])
    for write in (
        lambda: run("stationpdf", layers, STATION_ID="W2", FOLDER=str(tmp_path)),
        lambda: write_pdf("", tmp_path / "network.pdf", "", sheets_of(layout, with_worklist=True)),
    ):
        write()
        write()
        with refused(tmp_path, "disk is full"), room_for(4000):
            write()
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        ".weir_rating_written",
        "W2.pdf",
        "network.pdf",
    ]


def test_a_new_shapefile_takes_its_old_index_away_and_can_be_read_by_others(tmp_path, monkeypatch):
    modes, drafted = [], output_files._drafted
    monkeypatch.setattr(
        output_files, "_drafted", lambda *a: (modes.append(a[2].stat().st_mode), drafted(*a))[1]
    )
    (tmp_path / "plain").mkdir()
    (tmp_path / "found.qix").touch()
    assess(worked_layers(), OUTPUT=str(tmp_path / "found.shp"))
    assert not (tmp_path / "found.qix").exists()
    assert modes == [(tmp_path / "plain").stat().st_mode]  # Windows gives a file its folder's.


def test_csv_is_marked_for_excel_and_its_headers_stay_text(tmp_path):
    (tmp_path / "in.csv").write_text(READINGS, encoding="utf-8")
    out = tmp_path / "out.csv"
    run(
        "discharge",
        worked_layers(),
        STATION_ID="W2",
        READINGS_FILE=str(tmp_path / "in.csv"),
        OUTPUT=str(out),
    )
    assert out.read_bytes().startswith(codecs.BOM_UTF8 + b"time,stage,'=cmd,")


def test_too_little_memory_is_said_plainly(monkeypatch):
    monkeypatch.setattr(assessed, "station_attributes", lambda assessment: bytes(2**60))
    with pytest.raises(QgsProcessingException, match=r"^There is too little memory"):
        assess(worked_layers())


def test_a_mac_is_told_its_own_python(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    told = dependencies.missing_packages_message("absent_package")
    assert "/python -m pip install --user absent_package" in told


def test_without_pandas_every_job_of_the_plugin_runs(tmp_path):
    script = (
        "import sys; sys.modules['pandas'] = None\n"
        "from headless import running_qgis\n"
        "with running_qgis() as processing:\n"
        "    names = ('stations', 'crests', 'sections')\n"
        "    network = {n.upper(): f'{sys.argv[1]}/{n}.csv' for n in names}\n"
        "    out = {'REPORTS': '.', 'FOLDER': '.', 'READINGS_FILE': 'in.csv', 'STATION_ID': 'W2'}\n"
        "    for job in ('assess', 'record', 'stationpdf', 'export'):\n"
        "        processing.run(f'weirrating:{job}', {**network, **out, 'WRITE_BACK': False})\n"
        "    import weir_rating.plugin.gui.dock\n"
    )
    (tmp_path / "in.csv").write_text(READINGS, encoding="utf-8")
    environment = with_paths(WORKED.parents[2] / "scripts")
    subprocess.run(
        [sys.executable, "-c", script, WORKED], cwd=tmp_path, env=environment, check=True
    )
    assert {"W2.html", "W2.record.html", "W2.pdf", "ratings.csv"} < {
        p.name for p in tmp_path.iterdir()
    }


@pytest.mark.parametrize("name", ["in/crests.csv", "new.gpkg"])
def test_an_import_s_list_replaces_neither_its_files_nor_its_network(name, tmp_path):
    folder, network = shutil.copytree(WORKED, tmp_path / "in"), tmp_path / "new.gpkg"
    with refused(tmp_path, "holds the input"):
        run(
            "importfiles", {}, FOLDER=str(folder), NETWORK=str(network), OUTPUT=str(tmp_path / name)
        )


def test_a_tall_rating_s_certificate_is_still_one_page(tmp_path):
    layers = worked_layers()
    stations = layers["STATIONS"]
    top = stations.fields().indexOf("max_stage")
    for stage in (2.65, 12.0):
        stations.dataProvider().changeAttributeValues(
            {f.id(): {top: stage} for f in stations.getFeatures()}
        )
        (file,) = run("certificate", layers, STATION_IDS="W2", FOLDER=str(tmp_path))["FILES"]
        assert subprocess.check_output(["pdftotext", file, "-"], text=True).count("\f") == 1


def test_a_signed_certificate_is_kept_and_the_new_one_steps_aside(tmp_path):
    layers = with_history()
    run("adopt", layers, STATION_ID="W2", VALID_FROM="2026-06-01")

    def printed():
        return Path(run("certificate", layers, STATION_IDS="W2", FOLDER=str(tmp_path))["FILES"][0])

    file = printed()
    assert printed() == file == tmp_path / "W2_certificate_2026-06-01.pdf"
    signed = file.read_bytes() + b"% A signature is added at the end."
    file.write_bytes(signed)
    assert (printed() != file, file.read_bytes()) == (True, signed)
