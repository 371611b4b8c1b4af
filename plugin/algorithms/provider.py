"""The provider, weirrating."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..application.resources import icon
from ..application.text import TITLE
from . import assessing, data, flows, issuing, refining

ALGORITHMS = (
    *(assessing.Assess, assessing.Gaugings, assessing.Forecast, assessing.Dig, assessing.WorkPlan),
    *(data.CreateNetwork, data.CreateExample, data.Check),
    *(data.ImportFiles, data.ImportSurvey, data.SampleSection, data.Undo),
    *(flows.Discharge, flows.Record, flows.RodFlows),
    *(issuing.History, issuing.Adopt, issuing.Withdraw, issuing.Export),
    *(issuing.StationPdfs, issuing.Certificates, refining.Calibrate, refining.TailwaterCurve),
)


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "weirrating"

    def name(self) -> str:
        return TITLE

    def icon(self) -> QIcon:
        return icon()

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
