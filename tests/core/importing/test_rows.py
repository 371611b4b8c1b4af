"""Made-up crests, gaugings and events: which rows are taken, merged or left out."""

import numpy as np
from support.importing import (
    BED,
    CRESTS,
    GAUGINGS,
)
from support.workbooks import write_workbook

import rating_core


def test_part_of_a_weir_is_never_imported_and_other_stations_go_on(folder):
    folder.load({"crests.csv": CRESTS + "Z9A001,thin plate,wide,100.3\nZ9A077,crump,1,1\n"})
    assert [row["station_id"] for row in folder.rows("crests")] == ["Z9A002"]
    assert all(words in folder.all_said for words in ("the crests of Z9A001", "'wide'", "Z9A077"))


def test_one_sheet_may_hold_the_stations_with_their_crests(folder):
    rows = [["Site", "Lat", "Long", "Type", "Width", "Crest level", "Pool depth", "Owner"]]
    rows += [["A1", -25, 27, "Crump", 4, 100, 1, "us"], [None, None, None, "Crump", 6, 100.3, 1]]
    rows += [["A2", -25.1, 27, None, None, None, None, "them"]]
    write_workbook(folder.path / "weirs.xlsx", {"All": rows, "Old": rows[:2]}, hidden=["Old"])
    folder.load(usual=False)
    assert [(row["station_id"], row["width"]) for row in folder.rows("crests")] == [
        ("A1", 4),
        ("A1", 6),
    ]
    _, second = rating_core.assess(folder.network)
    assert (second.reason, folder.stations["A2"]["Owner"]) == ("not_set_up", "them")
    assert "hidden" in folder.said("weirs.xlsx, sheet Old")


def test_gaugings_and_ratings_are_told_apart_corrected_and_never_doubled(folder):
    rating = "stage,discharge\n0.1,0.24\n0.2,0.67\n0.4,1.9\n0.8,5.6\n"
    folder.load({"Z9A001 a.csv": GAUGINGS, "Z9A001 b.csv": rating, "Z9A001 copy.csv": GAUGINGS})
    mended = GAUGINGS.replace("1900", "1950")
    folder.load({"Z9A001 a.csv": mended, "Z9A001 copy.csv": mended})
    gauged = [(row["stage"], row["discharge"]) for row in folder.rows("gaugings")]
    np.testing.assert_allclose(gauged, [(0.2, 0.68), (0.25, 0.95), (0.4, 1.95)], 1e-12)
    assert [row["discharge"] for row in folder.rows("agency_ratings")] == [0.24, 0.67, 1.9, 5.6]


def test_a_column_that_would_change_the_verdict_is_not_dropped_in_silence(folder):
    silt = "chainage,bed level,top of silt\n" + "".join(f"{x},{z},{z + 0.3}\n" for x, z in BED)
    gauged = "station_id,Start,End,stage,discharge\nZ9A001,1991-01-01,1991-01-02,0.5,2.7\n"
    folder.load({"Z9A001 survey 2025-03-19.csv": silt, "gaugings.csv": gauged})
    assert "'top of silt' of Z9A001 survey 2025-03-19.csv is not used" in folder.all_said
    assert "could be the date and time: 'Start', 'End'" in folder.all_said
    assert (folder.surveys(), folder.rows("gaugings")) == ((), [])


def test_rows_that_cannot_be_read_are_all_counted(folder):
    rows = "".join(f"Z9A001,2020-13-{day},cleared\n" for day in range(20, 28))
    folder.load({"events.csv": f"station_id,date,kind\nZ9A001,2020-01-20,cleared\n{rows}"})
    assert folder.all_said.count("Left out: a row.") == 5
    assert "There are 3 more like that" in folder.all_said
