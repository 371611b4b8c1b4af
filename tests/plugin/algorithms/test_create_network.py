"""weirrating:createnetwork and weirrating:example."""

import sqlite3
from contextlib import closing

import pytest
from qgis.core import QgsProcessingException
from support.layers import (
    assess,
    rows_of,
    run,
)
from weir_rating.plugin.storage.settings import Binding

import rating_core


@pytest.fixture
def new_network(tmp_path, project):
    run("createnetwork", {"OUTPUT": str(tmp_path / "new.gpkg")})
    return {name.upper(): layer for name, layer in Binding.of(project).layers(project).items()}


def test_a_new_network_has_tables_relations_and_a_version(new_network, project, tmp_path):
    assert len(new_network) == 16
    assert [relation.isValid() for relation in project.relationManager().relations().values()] == [
        True
    ] * 15
    with pytest.raises(QgsProcessingException, match="exists already"):
        run("createnetwork", {"OUTPUT": str(tmp_path / "new.gpkg")})
    project.clear()
    with closing(sqlite3.connect(tmp_path / "new.gpkg")) as database:
        assert database.execute("SELECT version FROM weir_rating_format").fetchall() == [(3,)]
        database.executescript("UPDATE weir_rating_format SET version = 4")
    with pytest.raises(QgsProcessingException, match="Update Weir Rating"):
        assess(
            {
                name: f"{tmp_path / 'new.gpkg'}|layername={name.lower()}"
                for name in ("STATIONS", "CRESTS")
            }
        )


def test_the_example_reads_without_qgis_too(tmp_path):
    path = run("example", {"FOLDER": str(tmp_path), "OPEN": False})["OUTPUT"]
    stored = [row["status"] for row in rows_of(f"{path}|layername=stations")]
    assert [
        assessment.status for assessment in rating_core.assess(rating_core.read_network(path))
    ] == stored
    assert "The flow record" in (tmp_path / "example_reports" / "EX03.html").read_text(
        encoding="utf-8"
    )
