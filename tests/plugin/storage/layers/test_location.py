"""A second way in to a table shows it as it is now."""

import pytest
from qgis.core import QgsVectorLayer
from support.layers import LATEST_AP, reread, run, saved, worked_layers


@pytest.mark.parametrize("duplicated", ["STATIONS", "SECTIONS"])
def test_a_geopackage_is_assessed_while_a_layer_is_duplicated_and_one_is_in_editing(
    tmp_path, duplicated
):
    layers = saved(worked_layers(), tmp_path, "gpkg")
    duplicate = QgsVectorLayer(layers[duplicated].source(), "", "ogr")
    assert layers["SECTIONS"].startEditing()
    assert run("assess", layers, WRITE_BACK=True)["ERRORS"] == 0
    layers["SECTIONS"].rollBack()
    assert duplicate.isValid()
    areas = [row["ap_m2"] for row in reread(layers["STATIONS"])]
    assert areas == pytest.approx([LATEST_AP] * 2, rel=1e-3)
