"""A tailwater curve, worked out from a section downstream or from paired readings."""

import numpy as np
import pytest
from support.build import TODAY, assessed, box, crest, found, network
from support.errors import refused
from support.reference import Weir, by_tailwater_curve

import rating_core
from rating_core import Reach
from rating_core.cli import main

POOL = {"2020-01-01": box(4, 1), "2025-06-01": box(4, 1)}
STEEP = {0: -0.5, 2: 0.2, 4: 0.7, 6: 1.2, 9: 2.0}  # tailwater by flow


def manning(area, perimeter, n):
    return 0.002**0.5 * area * (area / perimeter) ** (2 / 3) / n


@pytest.mark.parametrize("banks", [None, (0, 6)])
def test_a_curve_from_a_section_sums_its_channel_and_its_floodplain(banks):
    points = [(-20, 103), (-20, 101), (0, 101), (0, 99), (6, 99), (6, 103)]
    section = {"chainage": [x for x, _ in points], "elevation": [z for _, z in points]}
    built = network([crest(level=100, pool_depth=1)])
    rows = rating_core.tailwater_from_section(built, "S", section, Reach(0.002, 0.03, 0.06, banks))
    for row in rows[5:]:
        depth, over = row["tailwater"] + 1, max(row["tailwater"] - 1, 0)
        expected = manning(6 * depth, 6 + 2 * depth - over, 0.03)
        expected += manning(20 * over, 20 + over, 0.06) if over else 0
        assert row["discharge"] == pytest.approx(expected, rel=2e-3)
    assert rows[-1]["tailwater"] == 3


def test_a_curve_from_readings_finds_the_river_s_through_their_noise():
    weir, dice = Weir([crest()], box(4, 1)), np.random.RandomState(0)
    stages = np.linspace(0.15, 1.1, 12)
    flows = [by_tailwater_curve(weir, stage, STEEP, STEEP.values()) for stage in stages]
    levels = np.repeat(np.interp(flows, list(STEEP), list(STEEP.values())), 201)
    readings = {
        "stage": np.repeat(stages, 201),
        "tailwater": levels + dice.normal(0, 0.003, levels.size),
    }
    rows = rating_core.tailwater_from_readings(network([crest()], POOL), "S", readings)
    rating = assessed([crest()], POOL, tables={"tailwater_ratings": rows}).ratings.latest
    assert rating.discharge(stages[:-1]) == pytest.approx(flows[:-1], rel=0.02)
    ids = [{"station_id": name} for name in "SB"]
    two = rating_core.make_network(ids, [{**each, **crest(pool_depth=1)} for each in ids])
    with refused("missing", "readings.tailwater", "has 0 "):  # They are another station's.
        rating_core.tailwater_from_readings(
            two, "S", {**readings, "station_id": ["B"] * levels.size}
        )
    with refused("missing", "readings.tailwater", "has 0 "):
        rating_core.tailwater_from_readings(network([crest()], POOL), "S", {"stage": stages})


def test_the_command_line_prints_a_curve_that_the_network_reads(tmp_path, capsys):
    (tmp_path / "stations.csv").write_text("station_id\nS")
    (tmp_path / "crests.csv").write_text("station_id,type,width,level,pool_depth\nS,crump,4,0,1")
    (tmp_path / "below.txt").write_text("chainage,level\n0,2\n1,-0.6\n4,-0.6\n5,2")
    given = ["--section", str(tmp_path / "below.txt"), "--slope", "0.002", "--roughness", "0.035"]
    assert main(["tailwater", str(tmp_path), "--station", "S", *given]) == 0
    (tmp_path / "tailwater_ratings.csv").write_text(capsys.readouterr().out)
    assert found(rating_core.assess(rating_core.read_network(tmp_path), TODAY)[0], "submerged")
