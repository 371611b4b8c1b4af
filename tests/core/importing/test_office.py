"""A made-up office's folder, with its register, its campaigns of surveys and its ratings."""

import datetime as dt

import pytest
from support.build import read_csv
from support.importing import (
    AT_THE_GAUGE,
    OFFICE,
    Folder,
)


@pytest.fixture(scope="module")
def office():
    return Folder(OFFICE).load(usual=False, profile=AT_THE_GAUGE)


def test_the_register_s_own_names_are_matched(office):
    station = office.network.station("MU02")
    assert (station.name, station.gauge_zero, station.max_stage) == ("Birch Gorge", 604.21, 1.5)


def test_the_names_in_a_folder_settle_their_order_of_day_and_month(office):
    network = office.network
    days = [network.entry(f"MU{number:02}").surveys[1].date for number in range(1, 17)]
    assert days == [dt.date(2021, 10, day) for day in range(1, 17)]


def test_a_level_book_is_reduced_and_its_closing_error_given(office):
    name = "MU05 Larch Gorge 05-10-2021.csv"
    rows = read_csv(OFFICE / "Surveys" / "2021 campaign" / name)
    levels = [1100.24 + 1.2 - float(row["IS"]) for row in rows if row["IS"]]
    survey = office.network.entry("MU05").surveys[1]
    assert list(survey.elevation) == pytest.approx(levels)
    assert "closing error of -2 mm" in office.said(f"Surveys/2021 campaign/{name}")


@pytest.mark.parametrize("station_id", ["MU02", "MU04"])
def test_the_section_at_the_gauge_rates_the_weir(office, station_id):
    (taped,) = (OFFICE / "Surveys" / "2021 campaign").glob(f"{station_id}*")
    (shot,) = (OFFICE / "Surveys" / "2026 GNSS").glob(f"{station_id}*")
    _, earlier, later = office.network.station(station_id).surveys
    at_5_m = [float(row["RL (m)"]) for row in read_csv(taped) if row["Distance u/s (m)"] == "5"]
    assert list(earlier.elevation) == at_5_m
    assert list(later.elevation) == [float(r["Elev"]) for r in read_csv(shot) if r["Code"] == "XS1"]


def test_a_rating_holds_from_the_date_above_its_table(office):
    (rating,) = office.network.station("MU02").agency_ratings
    assert rating.valid_from == dt.date(2014, 10, 1)
