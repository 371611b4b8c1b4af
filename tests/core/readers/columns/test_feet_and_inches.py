"""Neither the feet nor the inches of a length are lost."""

import pytest
from support.errors import refused

from rating_core import ReadOptions
from rating_core.model.schema.structure import CRESTS
from rating_core.readers.columns.parsing import parse_table
from rating_core.readers.readings import stream_readings
from rating_core.readers.tables import read_table


def stages(folder, header, *cells, **options):
    rows = "".join(f"2025-03-19 0{hour}:00,{cell}\n" for hour, cell in enumerate(cells))
    (folder / "r.csv").write_text(f"Time,{header}\n{rows}", encoding="utf-8")
    (part,) = stream_readings(folder / "r.csv", ReadOptions(**options))
    return list(part.stage)


@pytest.mark.parametrize(
    ("cell", "inches"),
    [
        ("1' 7\"", 19),
        ("1'-7 1/2\"", 19.5),
        ("1′7″", 19),
        ("1 ft 7.25 in", 19.25),
        ("2'", 24),
        ("1.5'", 18),
        ("-0' 3\"", -3),
    ],
)
def test_they_are_read_from_one_cell(tmp_path, cell, inches):
    assert stages(tmp_path, "Stage", cell) == pytest.approx([inches * 0.0254])


def test_a_bare_figure_among_them_is_in_its_header_s_unit(tmp_path):
    assert stages(tmp_path, "Stage (ft)", "2", "1' 6\"") == pytest.approx([0.6096, 0.4572])


@pytest.mark.parametrize("header", ["Stage (ft),(in)", "Stage ft,Stage in", "Stage,Inches"])
def test_in_two_columns_they_are_refused(tmp_path, header):
    with refused("conflict", "whole feet"):
        stages(tmp_path, header, "1,7", "2,0.5")


def test_so_they_are_in_a_table_of_crests(tmp_path):
    path = tmp_path / "crests.csv"
    path.write_text("station_id,type,width ft,width in,level ft\nS,crump,12,6,100\n")
    with refused("conflict", "'width ft'", "whole feet"):
        parse_table(read_table(path, CRESTS, ReadOptions()), CRESTS, ReadOptions())


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Stage (ft),Rain (in)", "1,0.2", 0.3048),
        ("Stage (ft),Inches", "2,24", 0.6096),
        ("Stage (mm)", "1'234", 1.234),
        ("Stage,Step", "0.5,15'", 0.5),
    ],
)
def test_what_only_looks_like_them_is_read_as_it_is(tmp_path, header, cells, expected):
    assert stages(tmp_path, header, cells) == pytest.approx([expected])


def test_a_bare_figure_among_them_is_asked_about(tmp_path):
    path = tmp_path / "crests.csv"
    path.write_text("station_id,type,width (m),level\nS,crump,4,3\nS,crump,4,2'\n")
    with refused("question", "crests=ft", "crests=m"):
        parse_table(read_table(path, CRESTS, ReadOptions()), CRESTS, ReadOptions())
