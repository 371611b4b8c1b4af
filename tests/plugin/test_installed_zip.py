"""The ZIP in a clean profile, run by qgis_process."""

import configparser
import subprocess
import sys
import zipfile

import pytest
from support.installing import build_zip, clean_profile, qgis_process, with_paths
from support.layers import LATEST_AP, drawn_sections, rows_of, saved, worked_layers

import rating_core


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    with zipfile.ZipFile(build_zip(tmp_path_factory.mktemp("zip"))) as built:
        yield built


def test_the_zip_holds_the_plugin_and_no_more(archive):
    names = archive.namelist()
    assert {"weir_rating/LICENSE", "weir_rating/help/index.html"} < set(names)
    assert [name for name in names if "tests/" in name or name.endswith(".pyc")] == []
    metadata = configparser.ConfigParser()
    metadata.read_string(archive.read("weir_rating/metadata.txt").decode())
    assert metadata["general"]["version"] == rating_core.__version__


def test_qgis_process_runs_the_main_job_on_drawn_surveys(archive, tmp_path):
    environment, plugins = clean_profile(tmp_path)
    archive.extractall(plugins)
    layers = saved(
        {**worked_layers(), "SECTIONS": drawn_sections("LineStringZ", "EPSG:2052")},
        tmp_path,
        "gpkg",
    )
    inputs = [f"{name}={layer.source()}" for name, layer in layers.items()]
    assert qgis_process(environment, "plugins", "enable", "weir_rating").returncode == 0
    outputs = [
        f"OUTPUT={tmp_path / 'out.gpkg'}",
        f"REPORTS={tmp_path / 'reports'}",
        "WRITE_BACK=true",
    ]
    finished = qgis_process(
        environment, "run", "weirrating:assess", "--", *inputs, *outputs, "AS_OF=2026-01-01"
    )
    assert finished.returncode == 0, finished.stderr
    for address in (str(tmp_path / "out.gpkg"), layers["STATIONS"].source()):
        row = rows_of(address)[1]
        assert (row["status"], row["ap_m2"]) == ("recalibrate", pytest.approx(LATEST_AP, rel=1e-3))
        assert (tmp_path / row["report"]).exists()
    refused = qgis_process(environment, "run", "weirrating:assess", "--", *inputs, "WATCH=9")
    assert refused.returncode != 0
    assert "watch threshold" in refused.stdout + refused.stderr
    assert "Traceback" not in refused.stdout + refused.stderr


WITHOUT_NUMPY = """
import sys
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback
sys.modules["numpy"] = None
application = QgsApplication([], False)
import weir_rating
plugin = weir_rating.classFactory(None)
plugin.initProcessing()
algorithm, feedback = plugin.provider.algorithm("createnetwork"), QgsProcessingFeedback()
algorithm.run({"OUTPUT": "new.gpkg"}, QgsProcessingContext(), feedback)
print(feedback.textLog(), flush=True)
"""


def test_without_numpy_it_starts_and_says_how_to_install_it(archive, tmp_path):
    archive.extractall(tmp_path)
    command = [sys.executable, "-c", WITHOUT_NUMPY]
    done = subprocess.run(
        command, cwd=tmp_path, env=with_paths(tmp_path), capture_output=True, text=True
    )
    assert "needs the Python packages numpy" in done.stdout, done.stderr
