"""Each export, read back by something other than its writer."""

import xml.etree.ElementTree as ET

import numpy as np
import pandas as pd
import pytest
from support import by_hand
from support.build import EVERY_TYPE, THREE_PLATES, assessed, box, crest, read_csv
from swmm.toolkit import shared_enum, solver

import rating_core

FLOW = by_hand.lone_crump(4, 0.5, 1)


@pytest.fixture
def export(tmp_path):
    def export(form, assessment=None):
        assessment = assessment or assessed([crest(level=100.2, pool_depth=1)], gauge_zero=100)
        (path,), errors = rating_core.export_ratings([assessment], tmp_path, form)
        assert errors == []
        return path

    return export


def test_csv(export):
    assert pd.read_csv(export("csv")).set_index("stage (m)")["discharge (m3/s)"][
        0.7
    ] == pytest.approx(FLOW, rel=1e-6)


def test_rdb_is_in_feet_and_reads_back_with_no_drift(export):
    path = export("rdb")
    table = pd.read_csv(path, sep="\t", comment="#")
    assert table.iloc[0].to_dict() == {"INDEP": "16N", "DEP": "16N", "STOR": "1S"}
    row = table.iloc[51]
    assert (float(row.INDEP) * 0.3048, float(row.DEP) * 0.3048**3) == pytest.approx(
        (0.7, FLOW), rel=1e-6
    )
    same = assessed([crest(level=0.2, pool_depth=1)], gauge_zero=0)
    assert rating_core.compare_rating(same, path).size < 0.01


def test_fews(export):
    root = ET.parse(export("fews")).getroot()
    space = {"": "http://www.wldelft.nl/fews/PI"}
    assert root.findtext("ratingCurve/header/locationId", namespaces=space) == "S"
    rows = {
        row.get("stage"): row.get("discharge")
        for row in root.findall("ratingCurve/table/row", space)
    }
    assert float(rows["0.7"]) == pytest.approx(FLOW, rel=1e-6)


SWMM_MODEL = """[OPTIONS]
FLOW_UNITS CMS
FLOW_ROUTING DYNWAVE
START_DATE 01/01/2020
END_DATE 01/01/2020
END_TIME 01:00:00
ROUTING_STEP 1
[STORAGE]
pool 100.2 3 0 FUNCTIONAL 0 0 100
[OUTFALLS]
river 95 FREE
[OUTLETS]
weir pool river 0 TABULAR/DEPTH S NO
[DWF]
pool FLOW {flow}
"""


def test_the_swmm_engine_holds_the_pool_at_the_rated_head(export, tmp_path):
    (tmp_path / "model.inp").write_text(SWMM_MODEL.format(flow=FLOW) + export("swmm").read_text())
    solver.swmm_open(*(str(tmp_path / f"model.{end}") for end in ("inp", "rpt", "out")))
    solver.swmm_start(False)
    while solver.swmm_step():
        continue
    pool = solver.project_get_index(shared_enum.ObjectType.NODE, "pool")
    depth = solver.node_get_result(pool, shared_enum.NodeResult.DEPTH)
    solver.swmm_end()
    solver.swmm_close()
    assert depth == pytest.approx(0.5, abs=0.001)


@pytest.mark.parametrize("crests", [THREE_PLATES, [EVERY_TYPE["v_crump"]]])
def test_power_law_segments_state_their_true_greatest_error(export, crests):
    assessment = assessed(crests, {"2025-01-01": box(18, 0.8)})
    segments = pd.read_csv(export("power_law", assessment)).rename(columns=lambda h: h.split()[0])
    assert list(segments.from_stage) == [0.06, *segments.to_stage[:-1]]
    assert segments.to_stage.iloc[-1] == assessment.station.max_stage
    assert len(segments) < 12
    for s in segments.itertuples():
        stages = np.linspace(s.from_stage, s.to_stage, 5000)
        worst = (
            100
            * np.abs(
                s.c * (stages - s.e) ** s.b / assessment.ratings.latest.discharge(stages) - 1
            ).max()
        )
        assert worst == pytest.approx(s.max_error_pct, abs=0.02)


def test_a_table_stops_where_control_ends(export):
    rows = read_csv(export("csv", assessed([crest(pool_depth=0.05)])))
    assert 0.1 < float(rows[-1]["stage (m)"]) < 0.6
    assert all(row["discharge (m3/s)"] for row in rows)


def test_fews_and_swmm_warn_that_a_flood_is_held(export):
    comment = ET.parse(export("fews")).find(".//{*}header/{*}comment").text
    assert "flood is cut off" in comment
    assert "flood is cut off" in export("swmm").read_text()


def test_the_rdb_has_what_its_importers_need(export):
    surveys = {"2024-06-01": box(4, 1)}
    text = export("rdb", assessed([crest()], surveys, time_zone="America/Denver")).read_text()
    assert 'AGENCY="OTHER" NUMBER="S" TIME_ZONE="MST"' in text
    assert "BEGIN=20240601000000 BZONE=-07:00 END=--------------" in text


def test_marks_in_a_station_s_id_stay_text_in_fews(export):
    built = rating_core.make_network(
        [{"station_id": "A<&>]]>"}], [{"station_id": "A<&>]]>", **crest(pool_depth=1)}]
    )
    root = ET.parse(export("fews", rating_core.assess(built)[0]))
    assert root.find(".//{*}locationId").text == "A<&>]]>"
