"""What a field trip brings back: the filled-in workbook, and photographs."""

import datetime as dt

import pytest
from PIL import Image
from support import pools
from support.build import box
from support.importing import Folder
from support.workbooks import write_workbook

from rating_core.cli import main
from rating_core.outputs.field_trip import pegs_of
from rating_core.readers.files.workbook_library import read_sheets

NETWORK = {
    "stations.csv": "station_id,longitude,latitude\n007,28,-26\n=B 2,28.5,-26\n",
    "crests.csv": "station_id,type,width,level\n007,crump,4,0\n=B 2,crump,4,0\n",
}


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "in").load(NETWORK, usual=False)


@pytest.fixture
def sheets(folder, tmp_path):
    assert main(["template", str(folder.path), "--out", str(tmp_path / "out")]) == 0
    found = read_sheets(tmp_path / "out" / "field workbook.xlsx")
    return {name: [[cell or None for cell in row] for row in rows] for name, rows, _ in found}


def imported(folder, sheets):
    write_workbook(folder.path / "field workbook.xlsx", sheets)
    proposals = folder.load(usual=False).proposals.values()
    return {p.incoming.names[0]: p.outcome for p in proposals if p.incoming.is_sheet}


def test_a_blank_workbook_imports_nothing_and_raises_no_doubt(folder, sheets):
    assert set(imported(folder, sheets).values()) == {"skipped"}
    assert not [row for row in folder.rows("sources") if "doubt" in row]


@pytest.mark.parametrize("station_id", ["007", "=B 2"])
def test_a_workbook_filled_in_for_one_station_imports_with_no_question(folder, sheets, station_id):
    day = dt.date(2025, 3, 4)
    own = {name: [row for row in rows if row[0] == station_id] for name, rows in sheets.items()}
    for line, point in zip(own["sections"], box(4, 0.8)):
        line[4:6] = point
    own["sections"][0][3] = day
    own["gaugings"][0][1:] = ["2025-03-04 10:30", 0.25, 1.02]
    own["checks"][0][1:3] = ["2025-03-04 10:00", 0.251]
    own["events"][0][1:3] = [day, "Pool cleared"]
    assert set(imported(folder, sheets).values()) == {"ready"}, folder.all_said
    station = folder.network.station(station_id)
    assert [(s.date, s.elevation.tolist()) for s in station.surveys] == [(day, [4, -0.8, -0.8, 4])]
    assert (station.gaugings.discharge.tolist(), station.clearings) == ([1.02], (day,))
    assert [row["stage"] for row in folder.rows("checks")] == [0.251]


def test_a_filled_in_workbook_is_never_replaced_by_a_blank_one(folder, sheets, tmp_path):
    path = tmp_path / "out" / "field workbook.xlsx"
    write_workbook(path, sheets)
    filled = path.read_bytes()
    main(["template", str(folder.path), "--out", str(path.parent), "--station", "007"])
    assert path.read_bytes() == filled
    assert len(list(path.parent.glob("*.xlsx"))) == 2


def test_the_pegs_lie_at_the_ends_of_the_last_section(tmp_path):
    files = {"stations.csv": pools.STATIONS, "crests.csv": pools.CRESTS}
    folder = Folder(tmp_path).load({**files, "P1 2025-01-05.csv": pools.tape([4])}, usual=False)
    left, right = pegs_of(folder.network.entry("P1"))
    assert (left.chainage, right.chainage, left.level) == (0, 14, 102)
    for peg, east in ((left, -7), (right, 7)):
        place = peg.place.x[0] - pools.LONGITUDE, peg.place.y[0] - pools.LATITUDE
        assert (place[0] * pools.EAST, place[1] * pools.NORTH) == pytest.approx(
            (east, -4), abs=0.02
        )


def photograph(path, south=None, east=None, colour="green"):
    tags = Image.Exif()
    if south:
        tags[0x8825] = {1: "S", 2: south, 3: "E", 4: east}
        tags[0x8769] = {0x9003: "2025:03:04 10:15:00"}
    path.parent.mkdir(exist_ok=True)
    Image.new("RGB", (40, 30), colour).save(path, exif=tags)


def test_a_photograph_goes_by_its_name_or_its_position_and_is_attached_once(folder):
    photograph(folder.path / "007 2024-05-06 left bank.jpg")
    photograph(folder.path / "DSC0042.JPG", (26.0, 0.0, 1.0), (28.0, 30.0, 1.0))  # 41 m off
    photograph(folder.path / "far.jpg", (26.0, 0.0, 9.0), (28.0, 30.0, 0.0))  # 277 m off
    (folder.path / "007 damaged.png").write_text("no picture")
    rows = folder.load(usual=False).load(usual=False).rows("attachments")
    assert sorted((row["station_id"], str(row["date"]), row["note"]) for row in rows) == [
        ("007", "2024-05-06", "left bank"),
        ("=B 2", "2025-03-04", "DSC0042"),
    ]
    assert "Which station" in folder.asked("far.jpg")
    assert "cannot be opened as a picture" in folder.said("007 damaged.png")


def test_two_photographs_of_one_name_are_both_kept(folder):
    for visit, colour in (("a", "green"), ("b", "blue")):
        photograph(folder.path / visit / "007.jpg", colour=colour)
    assert len(folder.load(usual=False).state.files_to_copy) == 2


def test_a_station_with_half_a_position_stops_no_photograph(tmp_path):
    folder = Folder(tmp_path).load(NETWORK, usual=False)
    del folder.state.stations["007"].values["longitude"]
    (tmp_path / "stations.csv").unlink()
    photograph(tmp_path / "DSC0042.JPG", (26.0, 0.0, 1.0), (28.0, 30.0, 1.0))
    assert [row["station_id"] for row in folder.load(usual=False).rows("attachments")] == ["=B 2"]
