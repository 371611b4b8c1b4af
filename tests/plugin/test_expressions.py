"""The functions for labels and the field calculator."""

import pytest
from qgis.core import QgsExpression
from support.layers import (
    LATEST_FLOW,
    RATED_FLOW,
    worked_layers,
)
from weir_rating.plugin.storage.settings import Binding


def test_expressions_follow_the_project_s_network(project):
    layers = worked_layers()
    project.addMapLayers(list(layers.values()))
    Binding({name.lower(): layer.id() for name, layer in layers.items()}).save(project)

    def value(text):
        expression = QgsExpression(text)
        result = expression.evaluate()
        return expression.evalErrorString() or result

    assert value("weir_discharge('W2', 0.8)") == pytest.approx(LATEST_FLOW, rel=1e-3)
    assert value("weir_discharge('W2', 0.8, to_date('2015-06-01'))") == pytest.approx(
        RATED_FLOW, rel=1e-3
    )
    assert value(f"weir_stage('W2', {LATEST_FLOW})") == pytest.approx(0.8, abs=1e-4)
    assert value("weir_flags('W2', -1)") == "below_crest"
    assert 5 < value("weir_uncertainty('W2', 0.8)") < 6  # 4 % of method, and 11 mm at 3 % a cm
    assert value("weir_discharge('W2', NULL) IS NULL")
    assert "no station 'W9'" in value("weir_discharge('W9', 1)")
    layers["CRESTS"].startEditing()
    layers["CRESTS"].deleteFeatures([4, 5, 6])
    assert "no crests" in value("weir_discharge('W2', 0.8)")
    layers["CRESTS"].rollBack()
