"""Made-up lists of stations: their positions, and the columns that are their own."""

import pytest
from support.importing import (
    LIST,
)


def test_own_columns_are_renamed_where_they_could_pass_for_ours(folder):
    text = 'Code,Lat,Lon,Method,STATUS,fid,"x""; drop",Ref\n007,-25,27,radar,open,9,=1+1,0012\n'
    folder.load({"sites.csv": text + "008,-25.1,27,float,shut,9,b,13\n"}, usual=False)
    assert "method" not in folder.state.stations["007"].values
    assert folder.state.own["007"].values == {
        "input_Method": "radar",
        "input_STATUS": "open",
        "x'; drop": "=1+1",
        "Ref": "0012",
    }


def test_eastings_in_no_known_system_get_no_position(folder):
    rows = "".join(f"Z9A00{n},{500_000 + 10_000 * n},{7_235_000 - 11_000 * n}\n" for n in (1, 2, 3))
    folder.load({"list.csv": f"Station,Easting,Northing\n{rows}"}, usual=False)
    assert (len(folder.stations), folder.state.places) == (3, {})
    assert "Which coordinate system" in folder.asked("list.csv")


def test_a_station_far_from_the_rest_is_named_and_never_moves_a_known_one(folder):
    slip = {"list.csv": LIST.replace("-25.2", "25.2")}
    assert "Z9A002 lies 5,6" in folder.load(slip).asked("list.csv")
    assert folder.load().load(slip).state.places["Z9A002"] == pytest.approx((27.2, -25.2))
