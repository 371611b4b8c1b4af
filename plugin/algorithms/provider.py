"""Offer the algorithms to Processing, as the provider ``weirrating``."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..application import TITLE, icon
from .assessment import Assess, Dig, FieldSheets, Forecast, Gaugings, PoolPlans, WorkPlan
from .data import (
    Check,
    CreateExample,
    CreateNetwork,
    ImportFiles,
    ImportSurvey,
    SampleSection,
    Undo,
)
from .flows import Discharge, Record, RodFlows, Yearbook
from .issuing import (
    Adopt,
    Calibrate,
    Certificates,
    Export,
    History,
    MakeTailwaterCurve,
    StationPdfs,
    Withdraw,
)

_ALGORITHMS = (
    Adopt,
    Assess,
    Calibrate,
    Certificates,
    Check,
    CreateExample,
    CreateNetwork,
    Dig,
    Discharge,
    Export,
    FieldSheets,
    Forecast,
    Gaugings,
    History,
    ImportFiles,
    ImportSurvey,
    MakeTailwaterCurve,
    PoolPlans,
    Record,
    RodFlows,
    SampleSection,
    StationPdfs,
    Undo,
    Withdraw,
    WorkPlan,
    Yearbook,
)


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "weirrating"

    def name(self) -> str:
        return TITLE

    def icon(self) -> QIcon:
        return icon()

    def loadAlgorithms(self) -> None:
        for algorithm in _ALGORITHMS:
            self.addAlgorithm(algorithm())
