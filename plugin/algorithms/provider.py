"""The provider, weirrating."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..application.resources import icon
from ..application.text import TITLE
from .adopt import Adopt
from .assess import Assess
from .calibrate import Calibrate
from .certificates import Certificates
from .check import Check
from .create_example import CreateExample
from .create_network import CreateNetwork
from .dig import Dig
from .discharge import Discharge
from .export import Export
from .forecast import Forecast
from .gaugings import Gaugings
from .import_files import ImportFiles
from .import_survey import ImportSurvey
from .rating_history import History
from .record import Record
from .rod_flows import RodFlows
from .sample_section import SampleSection
from .station_pdfs import StationPdfs
from .tailwater_curve import MakeTailwaterCurve
from .undo import Undo
from .withdraw_rating import Withdraw
from .work_plan import WorkPlan

ALGORITHMS = (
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
    Forecast,
    Gaugings,
    History,
    ImportFiles,
    ImportSurvey,
    MakeTailwaterCurve,
    Record,
    RodFlows,
    SampleSection,
    StationPdfs,
    Undo,
    Withdraw,
    WorkPlan,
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
