"""weirrating:importsurvey and weirrating:samplesection."""

import numpy as np
import pytest
from osgeo import gdal, osr
from support import by_hand
from support.build import days_ago
from support.layers import (
    LATEST_AP,
    Log,
    assess,
    drawn_sections,
    on_the_ground,
    reread,
    rows_of,
    run,
    scratch,
    worked_layers,
    worked_rows,
    write_back,
)


@pytest.mark.parametrize("form", ["LineStringZ", "PointZ"])
def test_a_gnss_survey_joins_drawn_sections_on_their_axis(tmp_path, form):
    layers = {**worked_layers(), "SECTIONS": drawn_sections(form, "EPSG:3857")}
    latest = [row for row in worked_rows("sections") if row["station_id"] == "W1"][-1:-13:-1]
    shots = [
        (*on_the_ground(27.9, -25.8, row["chainage"], 0.2, "EPSG:2052")[::-1], row["elevation"])
        for row in latest
    ]
    (tmp_path / "s.csv").write_text(
        "X,Y,Z\n" + "\n".join(",".join(map(str, shot)) for shot in shots)
    )
    log = Log()
    run(
        "importsurvey",
        layers,
        log,
        STATION_ID="W1",
        FILE=str(tmp_path / "s.csv"),
        SURVEY_DATE="2025-12-01",
        CRS="EPSG:2052",
    )
    row = rows_of(assess(layers)["OUTPUT"])[0]
    assert (row["surveyed"].month(), row["ap_m2"]) == (12, pytest.approx(LATEST_AP, rel=1e-3))
    assert "axes were exchanged" in log


def test_a_section_sampled_from_a_raster(tmp_path):
    raster = gdal.GetDriverByName("GTiff").Create(
        str(tmp_path / "bed.tif"), 300, 20, 1, gdal.GDT_Float32
    )
    x0, y0 = on_the_ground(27.9, -25.8, 0, 0, "EPSG:32735")
    raster.SetGeoTransform((x0 - 2, 0.1, 0, y0 + 1, 0, -0.1))
    raster.SetProjection(osr.GetUserInputAsWKT("EPSG:32735"))
    bed = [(0, 102), (4, 99), (22, 99.6), (26, 102)]
    levels = np.interp(np.arange(300) * 0.1 - 1.95, *zip(*bed))
    raster.GetRasterBand(1).WriteRaster(
        0, 0, 300, 20, np.tile(levels, 20).astype("float32").tobytes()
    )
    del raster
    line = scratch(
        "line",
        [{"n": 1, "wkt": f"LINESTRING ({x0} {y0}, {x0 + 26} {y0})"}],
        "LineString",
        "EPSG:32735",
    )
    layers = worked_layers()
    run(
        "samplesection",
        layers,
        STATION_ID="W1",
        RASTER=str(tmp_path / "bed.tif"),
        LINE=line,
        SURVEY_DATE="2025-12-01",
    )
    strips = ((100.3, -99, 10), (100, 10, 13), (100.6, 13, 99))
    expected = sum(by_hand.area_below(bed, *strip) for strip in strips)
    assert rows_of(assess(layers)["OUTPUT"])[0]["ap_m2"] == pytest.approx(expected, rel=0.005)


def clean_pool():
    """A plate 4 m wide, over a pool that has stayed 1 m deep."""
    bed = [(0.0, 102.0), (0.0, 99.0), (4.0, 99.0), (4.0, 102.0)]
    rows = [
        {"station_id": "A", "survey_date": days_ago(days), "chainage": x, "elevation": z}
        for days in (400, 100)
        for x, z in bed
    ]
    crest = {"station_id": "A", "type": "thin_plate", "width": 4.0, "level": 100.0}
    return {
        "STATIONS": scratch("stations", [{"station_id": "A", "wkt": "POINT (27 -25)"}], "Point"),
        "CRESTS": scratch("crests", [crest]),
        "SECTIONS": scratch("sections", rows),
    }


def import_silt(layers, folder, log=None):
    (folder / "s.csv").write_text("chainage,level\n0,102\n0,99.4\n4,99.4\n4,102\n")
    survey = {"STATION_ID": "A", "FILE": str(folder / "s.csv"), "SURVEY_DATE": days_ago(1)}
    run("importsurvey", layers, log, **survey)
    return reread(layers["STATIONS"])[0]


@pytest.mark.parametrize("store", ["gpkg", "shp", "memory"])
def test_a_green_is_marked_as_stale_by_a_new_survey(stored, tmp_path, store):
    layers = stored(store, clean_pool())
    write_back(layers, AS_OF=None)
    row = reread(layers["STATIONS"])[0]
    assert (row["status"], row["stale"]) == ("ok", 0)
    assert import_silt(layers, tmp_path)["stale"] == 1
    run("undo", layers)
    row = reread(layers["STATIONS"])[0]
    assert (row["status"], row["stale"]) == ("ok", 0)


def test_a_survey_is_saved_though_its_station_cannot_be_marked(tmp_path):
    layers, log = clean_pool(), Log()
    write_back(layers, AS_OF=None)
    layers["STATIONS"].setReadOnly(True)
    assert import_silt(layers, tmp_path, log)["stale"] == 0
    assert (layers["SECTIONS"].featureCount(), "now out of date" in log) == (12, True)


def test_a_network_that_was_never_assessed_is_given_no_results(tmp_path):
    assert import_silt(clean_pool(), tmp_path) == {"station_id": "A"}
