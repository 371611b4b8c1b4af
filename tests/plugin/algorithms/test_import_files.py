"""weirrating:importfiles, on made-up folders as people keep them."""

import csv
import datetime as dt
import json
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from qgis.core import QgsProcessingException, QgsProject, QgsVectorLayer
from support import by_hand, look_alikes, manager
from support.build import WORKED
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
from rating_core.records.packing import unpacked

LIST = "station_id,name,longitude,latitude\n" + "".join(
    f"Z9A00{n},{name} (made up),{27 + n / 10},{-25 - n / 10}\n"
    for n, name in enumerate(("Mill", "Reed Drift", "Otter", "Heron"), start=1)
)
CRESTS = "station_id,type,width,level\nZ9A001,thin plate,4,100\nZ9A002,crump,4,100\n"
BED = [(0, 102), (0.5, 99), (2, 98.8), (3, 99.1), (4.5, 99), (5, 102)]
SURVEY = "chainage,level\n" + "".join(f"{x},{z}\n" for x, z in BED)


class Home:
    def __init__(self, folder):
        self.folder, self.network = folder / "files", folder / "network.gpkg"
        self.folder.mkdir()

    def load(self, files=None, usual=True, **more):
        for name, text in {
            **({"list.csv": LIST, "crests.csv": CRESTS} if usual else {}),
            **(files or {}),
        }.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(text, encoding="utf-8")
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
    station = home.load({"list.csv": changed}).stations["Z9A001"]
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


def test_eastings_in_no_known_system_get_no_position(home):
    home.load({"list.csv": eastings("EPSG:32735", "Easting,Northing")}, usual=False)
    assert (len(home.stations), home.places) == (3, {})
    assert "Which coordinate system" in home.log


def test_a_station_far_from_the_rest_is_named_and_never_moves_a_known_one(home):
    slip = {"list.csv": LIST.replace("-25.2", "25.2")}
    assert "Z9A002 lies 5,6" in home.load(slip).log
    assert home.load().load(slip).places["Z9A002"] == pytest.approx((27.2, -25.2))


@pytest.mark.parametrize(
    ("name", "title", "date"),
    [
        ("Z9A001_2024-03-05.csv", "", "2024-03-05"),
        ("z9-a001 25.03.2024 final.csv", "", "2024-03-25"),
        ("Z9A001/20240305.csv", "", "2024-03-05"),
        ("Surveys 2024-03-05/Z9A001.csv", "", "2024-03-05"),
        ("Mill (made up) 5 March 2024.csv", "", "2024-03-05"),
        ("xs.csv", "Station Z9A001 surveyed 2024/03/05\n\n", "2024-03-05"),
        ("Z9A001 05-03-2024.csv", "Date: 5 Mar 2024\n", "2024-03-05"),
        ("Z9A001 05-03-2024.csv", "", None),
        ("Z9A001 2024.csv", "", None),
        ("Backup 2024-03-05/Z9A001.csv", "", None),
        ("Z9A001.csv", "Printed 2024-03-05\n", None),
        ("Z9A001_2024-03-05.csv", "Date: 2021-01-01\n", None),
        ("Z9A001_2099-03-05.csv", "", None),
        ("Z9A009_2024-03-05.csv", "", None),
    ],
)
def test_a_survey_s_station_and_date_are_read_or_else_it_waits(home, name, title, date):
    home.load({name: title + SURVEY})
    assert [str(survey.date) for survey in home.surveys()] == [date] * bool(date)
    assert home.said[name]["outcome"] == ("imported" if date else "left_out")


def test_a_name_and_rows_that_disagree_are_not_settled_in_silence(home):
    rows = "station_id,date,chainage,level\n" + "".join(
        f"Z9A002,2024-03-05,{x},{z}\n" for x, z in BED
    )
    home.load({"Z9A001.csv": rows})
    assert home.rows("sections") == []
    assert "says Z9A001, but it would go to Z9A002" in home.log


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


def test_part_of_a_weir_is_never_imported_and_other_stations_go_on(home):
    home.load({"crests.csv": CRESTS + "Z9A001,thin plate,wide,100.3\nZ9A077,crump,1,1\n"})
    assert [row["station_id"] for row in home.rows("crests")] == ["Z9A002"]
    assert all(words in home.log for words in ("the crests of Z9A001", "'wide'", "Z9A077"))


def test_one_sheet_may_hold_the_stations_with_their_crests(home):
    rows = [["Site", "Lat", "Long", "Type", "Width", "Crest level", "Pool depth", "Owner"]]
    rows += [["A1", -25, 27, "Crump", 4, 100, 1, "us"], [None, None, None, "Crump", 6, 100.3, 1]]
    rows += [["A2", -25.1, 27, None, None, None, None, "them"]]
    write_workbook(home.folder / "weirs.xlsx", {"All": rows, "Old": rows[:2]}, hidden=["Old"])
    home.load(usual=False)
    assert [(row["station_id"], row["width"]) for row in home.rows("crests")] == [
        ("A1", 4),
        ("A1", 6),
    ]
    assert (home.stations["A2"]["reason"], home.stations["A2"]["Owner"]) == ("not_set_up", "them")
    assert "hidden" in home.said["weirs.xlsx, sheet Old"]["message"]


def test_gaugings_and_ratings_are_told_apart_corrected_and_never_doubled(home):
    gaugings = (
        "Date,Gauge height (cm),Q (l/s)\n2024-01-05,20,680\n2024-01-05,25,950\n2024-06-01,40,1900\n"
    )
    rating = "stage,discharge\n0.1,0.24\n0.2,0.67\n0.4,1.9\n0.8,5.6\n"
    home.load({"Z9A001 a.csv": gaugings, "Z9A001 b.csv": rating, "Z9A001 copy.csv": gaugings})
    mended = gaugings.replace("1900", "1950")
    home.load({"Z9A001 a.csv": mended, "Z9A001 copy.csv": mended})
    assert [(row["stage"], row["discharge"]) for row in home.rows("gaugings")] == [
        (0.2, 0.68),
        (0.25, 0.95),
        (0.4, 1.95),
    ]
    assert [row["discharge"] for row in home.rows("agency_ratings")] == [0.24, 0.67, 1.9, 5.6]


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
@pytest.mark.parametrize(("suffix", "form"), [("csv", str), ("json", as_geojson)])
def test_the_usgs_api_s_downloads_are_told_on_sight(home, suffix, form, is_time_apart):
    times = pd.date_range("2024-01-01", periods=30, freq="h")
    head, *rows = (
        look_alikes.usgs_api(times, [0.3] * 30).replace("USGS-S", "USGS-00000007").split("\n")
    )
    placed = "\n".join([f"x,y,{head}", *(f"27.1,-25.1,{row}" for row in rows if row)])
    visits = look_alikes.usgs_field_measurements("USGS-00000007", is_time_apart)
    files = {"list.csv": LIST, "crests.csv": CRESTS}
    files = {name: text.replace("Z9A001", "00000007") for name, text in files.items()}
    home.load({**files, f"items.{suffix}": form(visits), f"items (1).{suffix}": form(placed)})
    gaugings = home.rows("gaugings")
    np.testing.assert_allclose(
        sorted((row["stage"] / 0.3048, row["discharge"] / 0.3048**3) for row in gaugings),
        look_alikes.GAUGED_IN_VISITS,
        1e-6,
    )
    assert "1 row with no stage" in home.said[f"items.{suffix}"]["message"]
    assert "30 readings" in home.said[f"items (1).{suffix}"]["message"]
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
    assert (layers["stations"].featureCount(), len(project.mapLayers())) == (5, len(layers))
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


def in_force(home, stage):
    (assessment, *_) = rating_core.assess(rating_core.read_network(home.network))
    return assessment.ratings.in_force.discharge(stage)[0]


def test_ratings_crests_and_events_keep_their_dates(tmp_path):
    ratings = "valid from,stage,flow\n2001-01-01,0.1,0.2\n,0.5,2\n2015-03-01,0.1,0.3\n,0.5,3\n"
    files = {
        "Z9A001_2020-01-01.csv": SURVEY,
        "Z9A001.csv": ratings,
        "rebuilt.csv": "station_id,type,width,level,valid_from\n"
        "Z9A001,thin plate,4,100.1,2018-01-01\n",
        "work done.csv": "Station,Date,Event,Level,Remarks\nZ9A001,2019-05-01,Dredged,,by hand\n"
        "Z9A001,2019-06-01,Gauge zero moved,,\n",
    }
    home = Home(tmp_path).load(files)
    station = rating_core.read_network(home.network).station("Z9A001")
    assert [rating.valid_from.year for rating in station.agency_ratings] == [2001, 2015]
    assert [weir.crests[0].level for weir in station.weirs] == [0, 0.1]
    assert (station.clearings, in_force(home, 0.5)) == ((dt.date(2019, 5, 1),), 3)
    assert "has no new level" in home.said["work done.csv"]["message"]
    before = home.contents()
    assert home.load(files).contents() == before


@pytest.mark.parametrize(
    "header",
    ["Station,c,offset,b", "station_id,c,e,b", "Site,K,e,n", "Station,Coefficient,h0,Exponent"],
)
def test_equations_are_known_though_their_columns_could_be_a_survey_s(tmp_path, header):
    home = Home(tmp_path).load({"old.csv": f"{header}\nZ9A001,7.3,0.02,1.5\n"})
    assert home.said["old.csv"]["holds"] == "Agency rating, as equations"


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("Site,E,N,K\nZ9A008,500100,7100200,1\nZ9A009,508100,7109200,2\n", "Station list"),
        ("Offset,Level,C,B\n" + "".join(f"{x},{z},1,2\n" for x, z in BED), "Pool survey"),
    ],
)
def test_columns_of_one_letter_do_not_make_equations(tmp_path, text, holds):
    assert Home(tmp_path).load({"old.csv": text}).said["old.csv"]["holds"] == holds


def test_readings_that_change_are_not_said_to_be_there_already(tmp_path):
    record = "time,stage (m)\n2025-01-01 00:00,0.3\n2025-01-01 01:00,{}\n"
    home = Home(tmp_path).load({"Z9A001 log.csv": record.format(0.4)})
    message = home.load({"Z9A001 log.csv": record.format(0.5)}).said["Z9A001 log.csv"]["message"]
    assert ("changes the stage of 1" in message, "there already" in message) == (True, False)


def test_the_sign_of_an_equation_s_offset_is_asked(tmp_path):
    files = {
        "Z9A001_2020-01-01.csv": SURVEY,
        "Z9A001 equations.csv": "From,To,C,a,b\n0,2,7,0.02,1.5\n",
    }
    home = Home(tmp_path).load(files)
    assert "taken from the stage, or added" in home.said["Z9A001 equations.csv"]["message"]
    assert home.rows("rating_segments") == []
    home.load({"Z9A001 equations.csv": "stage_to (ft),c,zero (ft),b\n5,13,0,1.5\n"})
    assert in_force(home, 0.6096) == pytest.approx(13 * 2**1.5 * 0.3048**3, rel=1e-4)


def test_notes_under_a_survey_raise_a_question_of_its_unit_and_give_a_guess_of_its_date(home):
    feet = "".join(f"K0+{x / 0.3048:07.3f},{z / 0.3048:.3f}\n" for x, z in BED)
    home.load({"Z9A001.csv": f"Sta,Level\n{feet}\nAll in feet\nSurveyed on 19 March 2025\n"})
    assert (home.surveys(), "the file says 'All in feet'" in home.log) == ((), True)
    home.load(PROFILE='{"headers": ["Sta", "Level"], "units": {"lengths": "ft"}}')
    assert "is a guess" in home.log
    (survey,) = home.surveys()
    assert survey.date == dt.date(2025, 3, 19)
    assert list(survey.elevation) == pytest.approx([z for _, z in BED], abs=1e-3)
    assert np.ptp(survey.chainage) == pytest.approx(5, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SURVEY.replace("level", "level (ft)"), "states no unit"),
        (
            f"{SURVEY}Surveyed 2025-04-19\n{SURVEY.replace(',99', ',98')}",
            "several",
        ),
        ("Chainage,Level 2019,Level 2025\n0,102,102\n2,99,99.5\n", "Say what it holds"),
    ],
)
def test_a_survey_that_cannot_be_read_for_certain_is_not_imported(home, text, cause):
    home.load({"Z9A001 2025-03-19.csv": text})
    assert cause in " ".join(map(str, home.said["Z9A001 2025-03-19.csv"].values()))
    assert not home.surveys()


@pytest.mark.parametrize(
    ("headers", "row", "is_asked"),
    [
        ("x,y,z (ft)", "{x},7,{z}", True),
        ("Easting,Northing,Elevation", "{x},7,{z} ft", True),
        ("Easting,Northing,Elevation,Units", "{x},7,{z},ft", False),
        ("Easting,Northing,Elevation,Elevation unit", "{x},7,{z},ft", True),
        ("x (ft),y (ft),z (ft)", "{x},7,{z}", False),
        ("Easting,Northing,Elevation", "{x} ft,7 ft,{z} ft", False),
    ],
)
def test_a_site_grid_beside_levels_in_feet_is_not_taken_as_metres(home, headers, row, is_asked):
    rows = (row.format(x=f"{x / 0.3048:.3f}", z=f"{z / 0.3048:.3f}") for x, z in BED)
    home.load({"Z9A001 2025-03-19.csv": "\n".join([headers, *rows])})
    assert ("What unit is it in?" in home.said["Z9A001 2025-03-19.csv"]["message"]) == is_asked
    widths = [np.ptp(survey.chainage) for survey in home.surveys()]
    assert widths == pytest.approx([] if is_asked else [5], abs=1e-3)


@pytest.mark.parametrize(
    ("headers", "row", "is_assumed"),
    [("x,y,z (m)", "{x},7,{z}", True), ("x,y,z,Units", "{x},7,{z},m", False)],
)
def test_metres_are_said_to_be_assumed_for_a_site_grid(home, headers, row, is_assumed):
    rows = (row.format(x=x, z=z) for x, z in BED)
    home.load({"Z9A001 2025-03-19.csv": "\n".join([headers, *rows])})
    message = home.said["Z9A001 2025-03-19.csv"]["message"]
    assert ("'x' states no unit, so metres were assumed" in message) == is_assumed
    assert np.ptp(home.surveys()[0].chainage) == pytest.approx(5)


def year_of(year, stage, *titles):
    days = [[f"{year}-03-0{day} 12:00", stage] for day in (1, 2, 3)]
    return [*([title] for title in titles), ["Time", "Stage"], *days]


def kept_stages(home):
    rows = home.rows("stage_records")
    return {row["year"]: list(unpacked(row["series"], "")["stage"]) for row in rows}


def test_one_answer_gives_the_unit_of_every_sheet_that_another_s_title_leaves_open(home):
    sheets = {"Old": year_of(2024, 2, "Levels in feet"), "New": year_of(2025, 2)}
    write_workbook(home.folder / "Z9A002.xlsx", sheets)
    files = {"crests.csv": CRESTS.replace("100", "0")}
    assert not kept_stages(home.load(files))
    assert "the file says 'Levels in feet'" in home.said["Z9A002.xlsx, sheet New"]["message"]
    home.load(files, PROFILE='{"headers": ["Time", "Stage"], "units": {"stage": "ft"}}')
    assert kept_stages(home) == {year: pytest.approx([0.6096] * 3) for year in (2024, 2025)}


def test_a_logger_s_raw_pressures_are_left_out_as_such(home):
    raw = look_alikes.diver_mon([dt.datetime(2025, 3, 1)], [10.8]).replace("WATER HEAD", "PRESSURE")
    home.load({"Z9A002.mon": raw})
    assert "'pressure (cm)' is a pressure." in home.said["Z9A002.mon"]["message"]


@pytest.mark.parametrize("flow", ["", ",3"])
def test_a_record_that_repeats_its_station_s_position_is_no_survey(home, flow):
    rows = "".join(f"27.2,-25.2,Z9A002,2025-03-01T0{h}:00:00Z,0.5{flow}\n" for h in range(4))
    head = "x,y,STATION_NUMBER,DATETIME,LEVEL" + ",DISCHARGE" * bool(flow)
    home.load({"crests.csv": CRESTS.replace("100", "0"), "download.csv": f"{head}\n{rows}"})
    assert kept_stages(home) == {2025: pytest.approx([0.5] * 4)}


def test_soundings_are_a_survey_and_headers_in_another_language_are_found(home):
    depths = "".join(f"{x},{102 - z}\n" for x, z in BED)
    foreign = "Station Number,Z9A002\nDatum,19.03.2025\nAbstand [m],Tiefe [m]\n"
    home.load({"Z9A001.csv": f"Distance (m),Depth (m)\n{depths}", "Z9A002.csv": foreign + depths})
    assert "Depths go under Rod" in str(home.said["Z9A001.csv"])
    assert "Abstand [m]" in str(home.said["Z9A002.csv"])


def test_readings_that_disagree_at_one_time_are_asked_about_and_copies_are_not(home):
    rows = "".join(f"2025-03-01 0{h}:00,{z}\n" for z in (0.5, 0.7) for h in range(4))
    copied = rows.replace("0.7", "0.5")
    files = {"Z9A002.csv": f"Time,Stage\n{rows}", "Z9A001.csv": f"Time,Stage\n{copied}"}
    home.load({"crests.csv": CRESTS.replace("100", "0"), **files})
    assert "Line 6 of Z9A002.csv repeats the time of line 2" in home.log
    assert [row["station_id"] for row in home.rows("stage_records")] == ["Z9A001"]


def test_a_few_logged_stages_with_their_flows_are_no_gaugings(home):
    rows = "".join(f"2025-03-01 0{hour}:00,0.5,2.8\n" for hour in range(4))
    home.load(
        {"Z9A002.csv": "Time,Stage,Discharge\n" + rows, "crests.csv": CRESTS.replace("100", "0")}
    )
    assert kept_stages(home) == {2025: [0.5] * 4}
    assert not home.rows("gaugings")


def test_a_survey_in_millimetres_is_no_list_of_stations(home):
    shots = "".join(f"P{n},5000,{1000 * x},{1000 * z}\n" for n, (x, z) in enumerate(BED))
    home.load({"Z9A001 2025-03-19.csv": "Code,Easting (mm),Northing (mm),Level (mm)\n" + shots})
    (survey,) = home.surveys()
    assert list(survey.bed.x) == pytest.approx([x for x, _ in BED])


def test_a_spreadsheet_s_totals_under_a_survey_are_no_shots(home):
    shots = "".join(f"{n},{x},{z}\n" for n, (x, z) in enumerate(BED))
    home.load(
        {"Z9A001 2025-03-19.csv": f"Point,Chainage,Level\n{shots}Total,15,599.9\nMean,2.5,100"}
    )
    (survey,) = home.surveys()
    assert list(survey.bed.x) == [x for x, _ in BED]
    assert "Rows of totals were left out: 2." in home.said["Z9A001 2025-03-19.csv"]["message"]


def test_a_column_that_would_change_the_verdict_is_not_dropped_in_silence(home):
    silt = "chainage,bed level,top of silt\n" + "".join(f"{x},{z},{z + 0.3}\n" for x, z in BED)
    gauged = "station_id,Start,End,stage,discharge\nZ9A001,1991-01-01,1991-01-02,0.5,2.7\n"
    home.load({"Z9A001 survey 2025-03-19.csv": silt, "gaugings.csv": gauged})
    assert "'top of silt' of Z9A001 survey 2025-03-19.csv is not used" in home.log
    assert "several columns of dates: 'Start', 'End'" in home.log
    assert (home.surveys(), home.rows("gaugings")) == ((), [])


def test_rows_that_cannot_be_read_are_all_counted(home):
    rows = "".join(f"Z9A001,2020-13-{day},cleared\n" for day in range(20, 28))
    home.load({"events.csv": f"station_id,date,kind\nZ9A001,2020-01-20,cleared\n{rows}"})
    assert "Left out: 3 rows more that cannot be read" in home.log
