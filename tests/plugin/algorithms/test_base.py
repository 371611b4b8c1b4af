"""What every algorithm does alike."""

import pytest
from qgis.core import QgsApplication, QgsProcessingException
from support.layers import (
    assess,
    worked_layers,
)
from weir_rating.plugin import application as dependencies
from weir_rating.plugin.algorithms.work import WORK
from weir_rating.plugin.application import ROOT


def is_a_sentence(text):
    return text[:1].isupper() and text.endswith(".") and len(text.split()) >= 5


def test_every_algorithm_and_parameter_has_help():
    algorithms = QgsApplication.processingRegistry().providerById("weirrating").algorithms()
    assert {each.name() for each in algorithms} == WORK.keys()
    for algorithm in algorithms:
        assert algorithm.shortHelpString()
        assert (ROOT / "help" / algorithm.helpUrl().rpartition("/")[2]).exists()
        assert [
            p.name() for p in algorithm.parameterDefinitions() if not is_a_sentence(p.help())
        ] == []


def test_a_missing_package_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(dependencies, "PACKAGES", ("numpy", "absent_package"))
    with pytest.raises(QgsProcessingException, match="apt-get install python3-absent-package"):
        assess(worked_layers())


def test_under_flatpak_the_advice_is_flatpak_s(monkeypatch):
    monkeypatch.setattr(dependencies, "PACKAGES", ("absent_package",))
    monkeypatch.setenv("FLATPAK_ID", "org.qgis.qgis")
    with pytest.raises(QgsProcessingException, match=r"flatpak run .* org.qgis.qgis install"):
        assess(worked_layers())
