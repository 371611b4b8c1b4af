"""Made-up look-alikes of surveyors' files."""

import datetime as dt

import numpy as np
import pytest
from support.build import PLATE, network
from support.errors import refused

import rating_core
from rating_core import ReadOptions, SurveyOptions

BED = [(0, 2.5), (2, -0.5), (3, -1.4), (7, -0.6), (9, 0.2), (12, 2.4)]
DAY = dt.date(2025, 1, 1)


@pytest.fixture
def imported(tmp_path):
    def imported(text, built=None, options=None, **survey):
        (tmp_path / "survey.csv").write_text(text)
        built, survey = built or network(PLATE), SurveyOptions(**{"date": DAY, **survey})
        return rating_core.import_survey(built, "S", tmp_path / "survey.csv", survey, options)

    return imported


def points(result):
    return np.column_stack([result.survey.chainage, result.survey.elevation])


def grid(x, aside=0.0):
    return 5000 + 0.6 * x - 0.8 * aside, 20000 + 0.8 * x + 0.6 * aside


def located_network():
    rows = [
        {"survey_date": "2020-01-01", "easting": grid(x)[0], "northing": grid(x)[1], "z": z}
        for x, z in BED
    ]
    return rating_core.make_network([{"station_id": "S"}], [{"station_id": "S", **PLATE[0]}], rows)


def test_no_header_keeps_the_first_row(imported):
    np.testing.assert_allclose(points(imported("\n".join(f"{x} {z}" for x, z in BED))), BED)


@pytest.mark.parametrize(
    ("headers", "row", "doubted"),
    [
        ("Station,Elevation (ft)", "{x},{z}", "Station"),
        ("Tape (ft),Level", "{x},{z}", "Level"),
        ("Station,Elevation", "{x},{z} ft", "Station"),
        ("Station,Elevation", "{x},{z} FT", "Station"),
        ("x,y,z (ft)", "{x},0,{z}", "x"),
        ("Easting,Northing,Elev_ft", "0,{x},{z}", "Northing"),
        ("Easting,Northing,Elevation", "{x},0,{z} ft", "Easting"),
    ],
)
def test_a_survey_only_partly_marked_as_feet_is_refused(imported, headers, row, doubted):
    text = "\n".join([headers, *(row.format(x=x / 0.3048, z=z / 0.3048) for x, z in BED)])
    with refused("question", f"Column '{doubted}'", "no unit", "survey=ft", "survey=m"):
        imported(text)
    mended = imported(text, options=ReadOptions(units={"survey": "ft"}))
    np.testing.assert_allclose(points(mended), BED, atol=1e-6)


@pytest.mark.parametrize(("headers", "row"), [("x,y,z (m)", "{},0,{}"), ("Tape,RL (m)", "{},{}")])
def test_metres_are_said_to_be_assumed_for_distances_too(imported, headers, row):
    notes = imported("\n".join([headers, *(row.format(*shot) for shot in BED)])).notes
    assert notes == [f"Column '{headers.split(',')[0]}' states no unit, so metres were assumed."]


def test_metres_on_a_site_grid_can_be_set_beside_levels_in_feet(imported):
    text = "\n".join(["x,y,z (ft)", *(f"{x},0,{z / 0.3048}" for x, z in BED)])
    mended = imported(text, options=ReadOptions(units={"survey": "m"}))
    np.testing.assert_allclose(points(mended), BED, atol=1e-6)


@pytest.mark.parametrize("sign", [1, -1])
def test_tape_and_rod_in_feet(imported, sign):
    text = "TAPE,InvertRod\n" + "\n".join(f"{x / 0.3048},{sign * (3 - z) / 0.3048}" for x, z in BED)
    with refused("question", "level offset", "instrument"):
        imported(text)
    found = imported(text, options=ReadOptions(units={"survey": "ft"}), level_offset=3)
    np.testing.assert_allclose(points(found), BED, atol=1e-9)


def test_station_means_chainage_and_a_twin_column_gives_the_unit(imported):
    rows = [f"{x},{z / 0.3048},XS0{number},{z}" for number in (1, 2) for x, z in BED]
    text = "\n".join(["Station,Elevation,XSName,elev_m", *rows])
    with refused("question", "'XS01', 'XS02'"):
        imported(text)
    np.testing.assert_allclose(points(imported(text, section="xs02")), BED)


@pytest.mark.parametrize("header", ["Northing,Easting", "X,Y"])
def test_a_repeat_survey_from_the_other_bank_overlays(imported, header):
    def shot(x, z, code, name="", aside=0.0):
        return "{1},{0},{z},{code},2025-03-04T10:00:00,{name}".format(
            *grid(x, aside), z=z, code=code, name=name
        )

    walk = [shot(x, z, "XS GND", aside=0.3 * (-1) ** x) for x, z in BED[::-1]]
    lines = [
        shot(80, 9, "BM"),
        shot(12.5, 2.6, "XS JST BM", "XS-7"),
        *walk[:2],
        shot(8, 0.1, "XS WSE"),
        *walk[2:],
    ]
    lines += [shot(-0.2, 2.6, "XS JEND BM"), shot(-40, 5, "WELL GND")]
    found = imported(
        "\n".join([f"{header},Elevation,Code,Timestamp,Comment", *lines]),
        located_network(),
        date=None,
    )
    np.testing.assert_allclose(points(found), BED, atol=1e-5)
    assert (found.survey.date, found.warnings) == (dt.date(2025, 3, 4), [])


def test_a_tape_from_the_right_bank(imported):
    text = "dist,RL\n" + "\n".join(f"{12 - x},{z}" for x, z in BED[::-1])
    built = network(PLATE, {"2020-01-01": BED})
    assert "reversed" in str(imported(text, built).warnings[0])
    np.testing.assert_allclose(points(imported(text, built, from_right=True)), BED)


@pytest.mark.parametrize(
    ("shift", "date", "kind", "words"),
    [(100, DAY, "other_datum", "2025-01-01"), (0, dt.date(2020, 1, 1), "conflict", "2020-01-01")],
)
def test_a_survey_that_would_spoil_the_station_is_refused(imported, shift, date, kind, words):
    with refused(kind, words):
        imported(
            "\n".join(f"{x},{z + shift}" for x, z in BED),
            network(PLATE, {"2020-01-01": BED}),
            date=date,
        )


def test_a_section_far_from_its_station_is_warned_of(imported):
    text = "lat,lon,z\n" + "\n".join(f"{-30.1 + x / 110852},24,{z}" for x, z in BED)
    found = imported(text, network(PLATE, longitude=24, latitude=-30))
    assert "m from the station" in str(found.warnings[0])
    np.testing.assert_allclose(points(found), BED, atol=2e-3)


def test_surveyed_from_right_mirrors_the_axis():
    rows = [{"survey_date": DAY, "easting": x, "northing": 0, "z": z} for x, z in BED[::-1]]
    built = rating_core.make_network(
        [{"station_id": "S", "surveyed_from": "right"}], [{"station_id": "S", **PLATE[0]}], rows
    )
    survey = built.station("S").surveys[0]
    np.testing.assert_allclose(np.column_stack([survey.chainage, survey.elevation]), BED, atol=1e-6)


def rows_of(form):
    return "".join(f"{form.format(x=x, z=z, feet=x / 0.3048, high=z / 0.3048)}\n" for x, z in BED)


@pytest.mark.parametrize(
    "text",
    [
        "Chainage,Level\n" + rows_of("0+{x:05.1f},{z}"),
        "Units: feet\nDistance,Elevation\n" + rows_of("{feet},{high}"),
        "Distance,Elevation\nft,ft\n" + rows_of("{feet},{high}"),
        "AQUARIUS Cross-Section CSV v1.0\n\nLocation: S\nStartDate: 2025-01-01T09:00:00+02:00\n"
        "Unit: ft\nStartBank: LeftEdgeOfWater\n\nDistance, Elevation, Comment\n"
        + rows_of("{feet}, {high},"),
        '<LandXML><Units><Imperial linearUnit="foot"/></Units><CgPoints>'
        + rows_of("<CgPoint>500 {feet} {high}</CgPoint>")
        + "</CgPoints></LandXML>",
    ],
)
def test_chainage_and_units_as_surveyors_write_them(imported, text):
    assert points(imported(text)) == pytest.approx(np.array(BED), abs=1e-6)


def test_hec_ras_geometry_takes_its_unit_from_the_project(imported, tmp_path):
    cells = [f"{value / 0.3048:8.4f}" for point in BED for value in point]
    section = f"#Sta/Elev= 6 \n{''.join(cells[:10])}\n{''.join(cells[10:])}\n"
    section += "#Mann= 1 , 0 , 0\n       0     .03       0\n"
    text = "Geom Title=Made up\nRiver Reach=Mill,Upper\n" + "".join(
        f"Type RM Length L Ch R = 1 ,{place}     ,10,10,10\n{section}" for place in (120, 80)
    )
    (tmp_path / "survey.prj").write_text("Proj Title=Made up\nEnglish Units\n")
    with refused("question", "'120', '80'"):
        imported(text)
    assert points(imported(text, section="80")) == pytest.approx(np.array(BED), abs=1e-4)


def test_hec_ras_geometry_with_no_project_needs_its_unit(imported):
    cells = [f"{value / 0.3048:8.4f}" for point in BED for value in point]
    text = "Geom Title=Made up\nType RM Length L Ch R = 1 ,80,1,1,1\n"
    text += f"#Sta/Elev= 6 \n{''.join(cells[:10])}\n{''.join(cells[10:])}\n"
    with refused("question", "often in feet", "survey=ft", "survey=m"):
        imported(text)
    told = imported(text, options=ReadOptions(units={"survey": "ft"}))
    assert points(told) == pytest.approx(np.array(BED), abs=1e-4)


def taped(shots):
    return "Chainage,Level\n" + "".join(f"{x},{z}\n" for x, z in shots)


@pytest.mark.parametrize("order", [1, -1])
def test_a_tape_that_starts_again_starts_another_section(imported, order):
    text = taped((x * f, z + f - 1) for f in (1, 1.6, 1.2) for x, z in BED[::order])
    with refused("question", "sections", "'1', '2', '3'"):
        imported(text)
    assert sorted(points(imported(text, section="1"))[:, 1]) == pytest.approx(
        sorted(z for _, z in BED)
    )


def test_shots_that_fill_in_or_come_in_no_order_are_of_one_section(imported):
    line = [(x, abs(x - 10) ** 2 / 30 - 1) for x in range(21)]
    filled = [*line, *((x + 0.5, -0.9) for x in range(7, 12))]
    assert len(points(imported(taped(filled)))) == 26
    assert len(points(imported(taped(line[8 * n % 21] for n in range(21))))) == 21


def test_a_tape_that_only_began_elsewhere_is_not_said_to_be_reversed(imported):
    bed = [(0, 3), (0.3, -1.5), (4, -1.6), (8.7, -1.5), (9, 3)]
    built = network(PLATE, {"2020-01-01": [(x - 4.5, z) for x, z in bed]})
    result = imported("Chainage,Level\n" + "".join(f"{x},{z}\n" for x, z in bed), built)
    assert not any("reversed" in problem.text for problem in result.warnings)
