"""A raster becomes a survey on the station's lines, and a pool is written in plan."""

import pytest
from support import pools
from support.importing import write_files
from support.layers import NEW, rows_of, run

import rating_core

FIVE = [4, 13, 22, 31, 40]


def imported(folder, files, raster=""):
    write_files(
        folder / "in", {"stations.csv": pools.STATIONS, "crests.csv": pools.CRESTS, **files}
    )
    if raster:
        pools.write_raster(folder / "in" / "drone 2025-06-20.tif", raster)
    run(
        "importfiles",
        {"FOLDER": str(folder / "in"), "NETWORK": str(folder / "n.gpkg"), "OPEN": False},
    )
    return rating_core.assess(rating_core.read_network(folder / "n.gpkg"))[0]


def test_a_raster_gives_the_pool_that_a_tape_does(tmp_path):
    old = {"P1 2015-06-20.csv": "Surveyed by: Team 4\n" + pools.tape(FIVE)}
    taped = imported(tmp_path / "a", {**old, "P1 2025-06-20.csv": pools.tape(FIVE, "bar")})
    for _ in range(2):
        flown = imported(tmp_path / "b", old, "bar")
    first, second = ([a.ratings.pools[-1].ap, a.silt.volume.amount] for a in (taped, flown))
    assert second == pytest.approx(first, rel=0.02)
    assert [(s.surveyed_by, s.source) for s in flown.station.surveys] == [
        ("Team 4", "P1 2015-06-20.csv"),
        ("", "drone 2025-06-20.tif"),
    ]
    assert len(flown.entry.surveys) == 10


def test_a_raster_is_a_first_survey_once_the_weir_is_drawn(tmp_path):
    found, depth = imported(tmp_path, {}, "wedge"), 1.5 - 0.42 - 0.004 * 4.8
    assert [each.distance for each in found.station.visits[0]] == [4.8, 7, 10, 15, 20, 25, 35, 45]
    assert found.ratings.pools[0].ap == pytest.approx(
        10 * depth + 2 * depth**2 / (2 + depth), rel=0.005
    )


def test_a_contractor_gets_the_outline_and_the_levels(tmp_path):
    found = imported(tmp_path, {"P1 2015-06-20.csv": pools.tape(FIVE)}, "wedge")
    given = {
        n.upper(): f"{tmp_path / 'n.gpkg'}|layername={n}"
        for n in ("stations", "crests", "sections")
    }
    files = {"DIG": str(tmp_path / "dig.kml"), "LEVELS": str(tmp_path / "levels.csv")}
    made = run("poolplan", given, SILT=NEW, **files)
    assert {row["from_m"] for row in rows_of(made["SILT"])} == {0.1, 0.25, 0.5}
    assert f"Dig to level {found.dig.level:.2f} m" in (tmp_path / "dig.kml").read_text()
    levels = rows_of(files["LEVELS"])
    assert min(float(row["dig_level"]) for row in levels) == round(found.dig.level, 2)
    assert float(levels[0]["latitude"]) == pytest.approx(pools.degrees(0, 4)[1], abs=1e-6)
