"""What a made-up table is taken to hold."""

import pytest
from support.importing import (
    BED,
    MISREAD,
    Folder,
    assert_are_the_usgs_gaugings,
    usgs_downloads,
)


@pytest.mark.parametrize("is_time_apart", [False, True])
def test_the_usgs_api_s_downloads_are_told_on_sight(folder, is_time_apart):
    folder.load(usgs_downloads("csv", str, is_time_apart))
    gaugings = folder.rows("gaugings")
    assert_are_the_usgs_gaugings(gaugings)
    assert "1 row with no stage" in folder.said("items.csv")
    assert "30 readings" in folder.said("items (1).csv")
    assert {row["station_id"] for row in gaugings + folder.rows("stage_records")} == {"00000007"}
    assert len(folder.stations) == 4


@pytest.mark.parametrize(
    "header",
    ["Station,c,offset,b", "station_id,c,e,b", "Site,K,e,n", "Station,Coefficient,h0,Exponent"],
)
def test_equations_are_known_though_their_columns_could_be_a_survey_s(folder, header):
    folder.load({"old.csv": f"{header}\nZ9A001,7.3,0.02,1.5\n"})
    assert folder.proposals["old.csv"].kind == "rating_segments"


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("Site,E,N,K\nZ9A008,500100,7100200,1\nZ9A009,508100,7109200,2\n", "stations"),
        ("Offset,Level,C,B\n" + "".join(f"{x},{z},1,2\n" for x, z in BED), "sections"),
    ],
)
def test_columns_of_one_letter_do_not_make_equations(folder, text, holds):
    assert folder.load({"old.csv": text}).proposals["old.csv"].kind == holds


def test_a_survey_in_millimetres_is_no_list_of_stations(folder):
    shots = "".join(f"P{n},5000,{1000 * x},{1000 * z}\n" for n, (x, z) in enumerate(BED))
    folder.load({"Z9A001 2025-03-19.csv": "Code,Easting (mm),Northing (mm),Level (mm)\n" + shots})
    (survey,) = folder.surveys()
    assert list(survey.bed.x) == pytest.approx([x for x, _ in BED])


def test_soundings_are_a_survey_and_headers_in_another_language_are_found(folder):
    depths = "".join(f"{x},{102 - z}\n" for x, z in BED)
    foreign = "Station Number,Z9A002\nDatum,19.03.2025\nAbstand [m],Tiefe [m]\n"
    folder.load({"Z9A001.csv": f"Distance (m),Depth (m)\n{depths}", "Z9A002.csv": foreign + depths})
    assert "Depths go under Rod" in folder.said("Z9A001.csv")
    assert "Abstand [m]" in folder.said("Z9A002.csv")


def test_yearly_peaks_are_not_taken_for_gaugings_unasked():
    folder = Folder(MISREAD / "annual_peaks_as_gaugings" / "net").load(usual=False)
    assert "yearly peaks" in folder.asked("A1_peaks.csv")
    assert not folder.rows("gaugings")
