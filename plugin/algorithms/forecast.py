"""weirrating:forecast."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..application.text import tr
from ..toolbox.algorithm import Algorithm

if TYPE_CHECKING:
    from ..toolbox.call import Call


class Forecast(Algorithm):
    identifier = "forecast"
    section = "assess"
    page = "records"

    def displayName(self) -> str:
        return tr("Forecast the silt")

    def shortHelpString(self) -> str:
        return tr(
            "From three or more surveys: the rate of silting, the date when drift will reach its "
            "threshold, with a 90 % range, and a date for the next survey."
        )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_output("OUTPUT", tr("Forecast"), tr("One point for each station."))

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.outputs import FORECAST_FIELDS, forecast_row
        from ..layers.sink import output_at_stations

        rows = [
            (a.entry, forecast_row(a.station_id, a.outlook))
            for a in call.assessments()
            if a.history
        ]
        return call.write("OUTPUT", output_at_stations(FORECAST_FIELDS, rows))
