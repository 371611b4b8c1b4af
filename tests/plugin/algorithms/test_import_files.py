"""weirrating:importfiles on made-up folders: what it writes, and what only GDAL can read.

What the importer guesses, asks and leaves out is tested in tests/core/importing.
"""

import csv
import datetime as dt
import json
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from qgis.core import QgsProcessingException, QgsProject, QgsVectorLayer
from support import by_hand, manager
from support.build import WORKED
from support.importing import (
    BED,
    DATED,
    GAUGINGS,
    LIST,
    SURVEY,
    USUAL,
    assert_are_the_usgs_gaugings,
    usgs_downloads,
    write_files,
)
from support.layers import (
    LATEST_AP,
    Log,
    drawn_sections,
    on_the_ground,
    rows_of,
    run,
    saved,
    worked_layers,
)
from support.workbooks import write_workbook
from weir_rating.plugin.gui.matching import guess_layers
from weir_rating.plugin.mapping.project import open_network
from weir_rating.plugin.storage.layers import source
from weir_rating.plugin.storage.settings import Binding

import rating_core


class Home:
    def __init__(self, folder):
        self.folder, self.network = folder / "files", folder / "network.gpkg"
        self.folder.mkdir()

    def load(self, files=None, usual=True, **more):
        write_files(self.folder, {**(USUAL if usual else {}), **(files or {})})
        parameters = {"FOLDER": str(self.folder), "NETWORK": str(self.network), "OPEN": False}
        self.log = Log()
        result = run("importfiles", parameters, self.log, OUTPUT="TEMPORARY_OUTPUT", **more)
        self.said = {row["file"]: row for row in rows_of(result["OUTPUT"])}
        return self

    def rows(self, table):
        return rows_of(f"{self.network}|layername={table}")

    @property
    def stations(self):
        return {row["station_id"]: row for row in self.rows("stations")}

    @property
    def places(self):
        layer = QgsVectorLayer(f"{self.network}|layername=stations", "", "ogr")
        placed = (feature for feature in layer.getFeatures() if feature.hasGeometry())
        return {f["station_id"]: tuple(f.geometry().asPoint()) for f in placed}

    def surveys(self, station_id="Z9A001"):
        return rating_core.read_network(self.network).entry(station_id).surveys

    def contents(self):
        with closing(sqlite3.connect(self.network)) as database:
            names = [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
            return {name: database.execute(f"SELECT * FROM {name}").fetchall() for name in names}


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path)


def test_a_manager_s_folder_is_imported_once_and_left_as_it_was(home):
    before = manager.checksums(manager.write_folder(home.folder))
    home.load(usual=False)
    found = {
        s: row["reason"] if row["status"] == "error" else row["status"]
        for s, row in home.stations.items()
    }
    assert found == manager.EXPECTED
    drift = 100 * (by_hand.rehbock(4, 1, 1.0) / by_hand.rehbock(4, 1, 0.6) - 1)
    for station_id in ("MADE03", "MADE06", "MADE09"):
        assert home.stations[station_id]["drift_pct"] == pytest.approx(drift, abs=0.01)
    for number in range(1, 41):
        assert home.places[f"MADE{number:02d}"] == pytest.approx(manager.place_of(number), abs=1e-5)
    assert home.stations["MADE07"]["Opened"].toPyDate() == dt.date(1967, 3, 1)
    left_out = {name for name, row in home.said.items() if row["outcome"] != "imported"}
    assert left_out == {
        "Site photo.jpg",
        *(f"Surveys/{name}" for name in manager.TOTAL_STATION_FILES),
    }
    assert "orangery_file_2004.csv (Pool survey): Not imported. Which station" in home.log
    first = home.contents()
    assert home.load(usual=False).contents() == first
    assert manager.checksums(home.folder) == before


def test_a_changed_list_updates_and_a_blank_erases_nothing(home):
    home.load(
        {
            "list.csv": LIST.replace("latitude", "latitude,max_stage,Area").replace(
                "-25.1", "-25.1,1.5,12"
            )
        }
    )
    changed = "station_id,name,longitude,latitude,Area\n"
    changed += "z9a001,New Mill,27.15,-25.1,about 13\nZ9A005,,27.2,-25.4,\n"
    agreed = '{"answers": {"new columns": "add"}}'
    station = home.load({"list.csv": changed}, PROFILE=agreed).stations["Z9A001"]
    assert (station["name"], station["max_stage"], len(home.stations)) == ("New Mill", 1.5, 5)
    assert (station["Area"], station["Area (text)"]) == (12, "about 13")
    assert home.places["Z9A001"] == pytest.approx((27.15, -25.1))


def test_own_columns_are_never_taken_for_fields_or_results(home):
    text = 'Code,Lat,Lon,Method,STATUS,fid,"x""; drop",Ref\n007,-25,27,radar,open,9,=1+1,0012\n'
    station = home.load({"sites.csv": text + "008,-25.1,27,float,shut,9,b,13\n"}, False).stations[
        "007"
    ]
    assert (station["method"], station["input_Method"]) == (None, "radar")
    assert (station["status"], station["input_STATUS"], station["Ref"]) == ("error", "open", "0012")
    assert station["x'; drop"] == "=1+1"


def eastings(crs, headers, is_exchanged=False):
    points = [on_the_ground(27 + n / 10, -25 - n / 10, 0, 0, crs) for n in (1, 2, 3)]
    rows = (
        f"Z9A00{n},{','.join(map(str, p[:: -1 if is_exchanged else 1]))}"
        for n, p in enumerate(points, 1)
    )
    return "\n".join([f"Station,{headers}", *rows])


@pytest.mark.parametrize(
    ("name", "crs", "headers", "is_exchanged", "given"),
    [
        ("list.csv", "EPSG:32735", "Easting (UTM 35S),Northing", False, None),
        ("gauges EPSG 32735.csv", "EPSG:32735", "X,Y", True, None),
        ("sites Lo27.csv", "EPSG:2052", "Y,X", False, None),
        ("list.csv", "EPSG:32735", "E,N", False, "EPSG:32735"),
        ("list.csv", "EPSG:4326", "X,Y", False, None),
    ],
)
def test_eastings_become_points(home, name, crs, headers, is_exchanged, given):
    home.load({name: eastings(crs, headers, is_exchanged)}, usual=False, CRS=given)
    assert home.places["Z9A002"] == pytest.approx((27.2, -25.2), abs=1e-6)


def test_a_line_that_is_wholly_a_coordinate_system_places_the_stations(home):
    text = "Coordinate system: UTM 35S\n" + eastings("EPSG:32735", "E,N")
    home.load({"list.csv": text}, usual=False)
    assert home.places["Z9A002"] == pytest.approx((27.2, -25.2), abs=1e-6)


def test_a_coordinate_system_in_a_sentence_is_offered_and_never_taken(home):
    files = {"list.csv": "Converted from UTM 36S\n" + eastings("EPSG:32735", "E,N")}
    home.load(files, usual=False)
    assert "Which coordinate system" in home.said["list.csv"]["message"]
    assert "UTM zone 36S" in home.said["list.csv"]["message"]
    home.load(files, usual=False, CRS="EPSG:32735")
    assert home.places["Z9A002"] == pytest.approx((27.2, -25.2), abs=1e-6)


def test_a_corrected_survey_replaces_only_on_request(home):
    home.load({"Z9A001_2024-03-05.csv": SURVEY})
    mended = {"Z9A001_2024-03-05.csv": SURVEY.replace("98.8", "98.7")}
    assert home.load(mended).surveys()[0].elevation.min() == 98.8
    assert [s.elevation.min() for s in home.load(mended, REPLACE=True).surveys()] == [98.7]


def test_a_gnss_survey_finds_its_system_and_a_repeat_finds_its_station(home):
    def shots(points):
        places = ((*on_the_ground(27.1, -25.1, x, 3, "EPSG:32735"), z) for x, z in points)
        return "pt,E,N,Z\n" + "".join(f"{n},{x},{y},{z}\n" for n, (x, y, z) in enumerate(places))

    home.load({"Z9A001 2020-01-01.csv": shots(BED), "job 2024-01-01.csv": shots(BED[::-1])})
    for survey in home.surveys():
        np.testing.assert_allclose(
            np.column_stack([survey.chainage, survey.elevation]), BED, atol=2e-3
        )
    assert len(home.surveys()) == 2


@pytest.mark.parametrize(("suffix", "form"), [("shp", "LineStringZ"), ("gpkg", "PointZ")])
def test_gis_files_are_imported_and_left_as_they_were(home, suffix, form):
    saved(
        {**worked_layers(), "SECTIONS": drawn_sections(form, "EPSG:32735", False)},
        home.folder,
        suffix,
    )
    before = manager.checksums(home.folder)
    stations = home.load(usual=False).stations
    assert [row["ap_m2"] for row in stations.values()] == pytest.approx([LATEST_AP] * 2, rel=1e-3)
    assert manager.checksums(home.folder) == before


def test_the_worked_network_gives_the_same_results_as_when_read_in_place(home):
    home.folder = WORKED
    direct, copied = (
        rating_core.station_table(rating_core.assess(rating_core.read_network(path)))
        for path in (WORKED, home.load(usual=False).network)
    )
    pd.testing.assert_frame_equal(direct, copied)


def test_a_sheet_that_gdal_finds_hidden_is_passed_over(home):
    rows = [["Site", "Lat", "Long", "Owner"], ["A1", -25, 27, "us"]]
    sheets = {"All": rows, "Old": [rows[0], ["A2", -25.1, 27, "them"]]}
    write_workbook(home.folder / "weirs.xlsx", sheets, hidden=["Old"])
    (station,) = home.load(usual=False).stations.values()
    assert (station["reason"], station["Owner"]) == ("not_set_up", "us")
    assert "hidden" in home.said["weirs.xlsx, sheet Old"]["message"]


def test_a_corrected_gauging_takes_the_place_of_the_stored_one(home):
    home.load({"Z9A001.csv": GAUGINGS}).load({"Z9A001.csv": GAUGINGS.replace("1900", "1950")})
    assert [row["discharge"] for row in home.rows("gaugings")] == [0.68, 0.95, 1.95]


def as_geojson(text):
    """As the USGS's API answers by default: a point for each row, its values as text, and lists."""
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [27.1, -25.1]},
            "properties": {name: cell for name, cell in row.items() if name not in "xy"},
        }
        for row in csv.DictReader(text.splitlines())
    ]
    for feature, qualifiers in zip(features, (["ICE", "ESTIMATED"], None, ["EQUIP"])):
        feature["properties"]["qualifier"] = qualifiers
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.mark.parametrize("is_time_apart", [False, True])
def test_the_usgs_api_s_geojson_is_told_on_sight(home, is_time_apart):
    home.load(usgs_downloads("json", as_geojson, is_time_apart))
    gaugings = home.rows("gaugings")
    assert_are_the_usgs_gaugings(gaugings)
    assert "1 row with no stage" in home.said["items.json"]["message"]
    assert "30 readings" in home.said["items (1).json"]["message"]
    assert {row["station_id"] for row in gaugings + home.rows("stage_records")} == {"00000007"}
    assert len(home.stations) == 4


def logged(first, last, stage):
    times = np.arange(first, last, np.timedelta64(12, "m"), dtype="datetime64[m]")
    return "time,level\n" + "".join(f"{time},{stage}\n" for time in times)


def test_a_stage_record_is_kept_joined_and_used_later(home, tmp_path):
    files = {
        "Z9A002_2020-01-01.csv": "0,102\n0,99\n4,99\n4,102\n",
        "Z9A002 logger 1.csv": logged("2023-12-30", "2024-01-02", 0.5),
        "Z9A002 logger 2.csv": logged("2024-01-01", "2024-01-04", 0.5),
    }
    kept = home.load(files).contents()
    assert [(row["year"], row["readings"]) for row in home.rows("stage_records")] == [
        (2023, 240),
        (2024, 360),
    ]
    assert home.load().contents() == kept
    for path in home.folder.iterdir():
        path.unlink()
    layers = {
        name.upper(): f"{home.network}|layername={name}"
        for name in ("stations", "crests", "sections")
    }
    run("record", layers, FOLDER=str(tmp_path / "out"))
    volume = by_hand.lone_crump(4, 0.5, 1) * 599 * 720
    assert home.stations["Z9A002"]["vol_m3"] == pytest.approx(volume, rel=1e-4)
    assessments = rating_core.assess(rating_core.read_network(home.network))
    index = rating_core.write_reports(assessments, tmp_path / "reports")
    assert "The flow record" in index.with_name("Z9A002.html").read_text(encoding="utf-8")


def test_opening_and_assessing_unpack_no_reading(home, project, loaded_plugin, monkeypatch):
    home.load({"Z9A002 logger.csv": logged("2023-01-01", "2023-02-01", 0.5)})
    converted, to_python = [], source.to_python
    monkeypatch.setattr(source, "to_python", lambda v: converted.append(v) or to_python(v))
    open_network(project, home.network)
    assert loaded_plugin.session.read_now().layers.network.entry("Z9A002").record.readings == 3720
    parameters = Binding.of(project).parameters(project)
    run("assess", {key: parameters[key] for key in ("STATIONS", "CRESTS")}, WRITE_BACK=True)
    assert 3720 in converted
    assert home.rows("stage_records")[0]["series"] not in converted


def test_an_import_into_the_open_network_shows_at_once_and_is_undone_as_one(home, project):
    before = home.load(OPEN=True).contents()
    changed = {"list.csv": LIST.replace("27.1", "27.11") + "Z9A005,,27.3,-25.1\n"}
    home.load({**changed, "Z9A001_2024-03-05.csv": SURVEY})
    layers = Binding.of(project).layers(project)
    assert (layers["stations"].featureCount(), len(project.mapLayers())) == (5, len(layers) + 1)
    run("undo", Binding.of(project).parameters(project))
    journal = {"weir_rating_journal": None}
    assert {**home.contents(), **journal} == {**before, **journal}


def test_a_network_inside_the_folder_is_not_imported_into_itself(home):
    home.network = home.folder / "network.gpkg"
    assert set(home.load().load().said) == {"list.csv", "crests.csv"}


def test_no_other_file_is_replaced_and_none_is_left_by_a_folder_with_nothing(home):
    with pytest.raises(QgsProcessingException, match="no list of stations"):
        home.load({"notes.txt": "Ring the farmer first."}, usual=False)
    assert not home.network.exists()
    saved(worked_layers(), home.network.parent, "gpkg")
    before = home.network.read_bytes()
    with pytest.raises(QgsProcessingException, match="left alone"):
        home.load()
    assert home.network.read_bytes() == before


def test_a_station_list_with_a_date_and_an_altitude_is_not_taken_for_the_surveys(tmp_path):
    text = (
        "Station,Lat,Long,Elevation,Date\nA1,-25,27,1200,1990-01-01\nA2,-25.3,27,1100,1991-01-01\n"
    )
    (tmp_path / "master.csv").write_text(text)
    QgsProject.instance().addMapLayer(QgsVectorLayer(str(tmp_path / "master.csv"), "master", "ogr"))
    assert list(guess_layers(QgsProject.instance())) == ["stations"]


def test_dated_ratings_crests_and_events_are_stored_once(home):
    before = home.load(DATED).contents()
    network = rating_core.read_network(home.network)
    station = network.station("Z9A001")
    assert [rating.valid_from.year for rating in station.agency_ratings] == [2001, 2015]
    assert [weir.crests[0].level for weir in station.weirs] == [0, 0.1]
    assert station.clearings == (dt.date(2019, 5, 1),)
    assert home.load().contents() == before
