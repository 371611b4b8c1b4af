"""Self-contained HTML reports."""

from typing import TYPE_CHECKING

from ..lazy import exports_on_demand

if TYPE_CHECKING:
    from .certificates import certificate
    from .folder import ReportFolder, report_name
    from .network import network_page, network_row
    from .rendering import Png
    from .station import record_report, station_report
else:
    __getattr__ = exports_on_demand(__name__)
