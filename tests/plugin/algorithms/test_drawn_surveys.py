"""A survey in any file that QGIS opens. The files are made up, and written by GDAL."""

import datetime as dt

import numpy as np
import pytest
from osgeo import ogr, osr
from qgis.core import QgsProcessingException, QgsVectorLayer
from support.layers import run

import rating_core

BED = [(0, 102), (1, 99), (3, 98.5), (5, 99), (6, 102)]
# On the central meridian of UTM zone 35 south, where the grid's scale is 0.9996.
EAST, NORTH, LATITUDE, METRES_A_DEGREE = 500_000, 7_235_052.25, -25.0, 100_950.1


def drawing(path, driver, as_line):
    is_grid = driver == "DXF"
    places = [
        (EAST + 0.9996 * x, NORTH, z) if is_grid else (27 + x / METRES_A_DEGREE, LATITUDE, z)
        for x, z in BED
    ]
    store = ogr.GetDriverByName(driver).CreateDataSource(str(path))
    degrees = osr.SpatialReference()
    degrees.ImportFromEPSG(4326)
    degrees.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    layer = store.CreateLayer("pool", None if is_grid else degrees)
    shots = [" ".join(map(str, place)) for place in places]
    for text in (
        [f"LINESTRING Z ({','.join(shots)})"] if as_line else [f"POINT Z ({s})" for s in shots]
    ):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(text))
        layer.CreateFeature(feature)
    return {"CRS": "EPSG:32735"} if is_grid else {}


@pytest.fixture
def network(tmp_path):
    (tmp_path / "files").mkdir()
    (tmp_path / "files" / "list.csv").write_text("station_id,longitude,latitude\nZ9A001,27,-25\n")
    (tmp_path / "files" / "crests.csv").write_text(
        "station_id,type,width,level\nZ9A001,crump,4,100\n"
    )
    path = tmp_path / "network.gpkg"
    run("importfiles", {"FOLDER": str(tmp_path / "files"), "NETWORK": str(path), "OPEN": False})
    return path


def assert_holds_the_bed(network):
    (survey,) = rating_core.read_network(network).entry("Z9A001").surveys
    assert survey.date == dt.date(2025, 3, 14)
    assert np.column_stack([survey.chainage, survey.elevation]) == pytest.approx(
        np.array(BED), abs=0.002
    )


@pytest.mark.parametrize("as_line", [True, False])
@pytest.mark.parametrize("driver", ["DXF", "KML", "GeoJSON"])
def test_a_drawing_is_imported_once_it_is_given_a_date(network, tmp_path, driver, as_line):
    path = tmp_path / f"pool.{driver.lower()}"
    given = {"FILE": str(path), "STATION_ID": "Z9A001", **drawing(path, driver, as_line)}
    for name in ("stations", "crests", "sections"):
        given[name.upper()] = QgsVectorLayer(f"{network}|layername={name}", name, "ogr")
    with pytest.raises(QgsProcessingException, match="date"):
        run("importsurvey", given)
    run("importsurvey", {**given, "SURVEY_DATE": "2025-03-14"})
    assert_holds_the_bed(network)


@pytest.mark.parametrize("as_line", [True, False])
@pytest.mark.parametrize("driver", ["KML", "GeoJSON"])
def test_a_folder_s_drawing_is_dated_by_its_name(network, tmp_path, driver, as_line):
    (tmp_path / "more").mkdir()
    drawing(tmp_path / "more" / f"Z9A001 2025-03-14.{driver.lower()}", driver, as_line)
    run("importfiles", {"FOLDER": str(tmp_path / "more"), "NETWORK": str(network), "OPEN": False})
    assert_holds_the_bed(network)


@pytest.mark.parametrize(("code", "size"), [(2, 0.3048), (21, 1200 / 3937), (6, 1), (1, 1)])
@pytest.mark.parametrize("is_by_folder", [False, True])
def test_a_drawing_is_read_in_its_own_unit(network, tmp_path, code, size, is_by_folder):
    points = "".join(f"0\nPOINT\n8\nBED\n10\n{x / size}\n20\n5\n30\n{z / size}\n" for x, z in BED)
    path = tmp_path / "files" / "Z9A001 2025-03-19.dxf"
    path.write_text(
        f"0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n 70\n  {code}\n0\nENDSEC\n"
        f"0\nSECTION\n2\nENTITIES\n{points}0\nENDSEC\n0\nEOF\n"
    )
    if is_by_folder:
        run("importfiles", {"FOLDER": str(path.parent), "NETWORK": str(network), "OPEN": False})
    else:
        names = ("stations", "crests", "sections")
        layers = {n.upper(): QgsVectorLayer(f"{network}|layername={n}", n, "ogr") for n in names}
        run("importsurvey", layers, FILE=str(path), STATION_ID="Z9A001", SURVEY_DATE="2025-03-19")
    (survey,) = rating_core.read_network(network).entry("Z9A001").surveys
    assert np.column_stack([survey.chainage, survey.elevation]) == pytest.approx(np.array(BED))
