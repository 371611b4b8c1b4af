"""weirrating:dig."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..application.text import tr
from ..toolbox.algorithm import Algorithm

if TYPE_CHECKING:
    from ...rating_core.outputs import Row
    from ..toolbox.call import Call


class Dig(Algorithm):
    identifier = "dig"
    section = "assess"
    page = "records"

    def displayName(self) -> str:
        return tr("What to dig")

    def shortHelpString(self) -> str:
        return tr(
            "The bed level, area and volume to dig to bring each station back within tolerance; "
            "and the rating under a given depth of further silt."
        )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_number(
            "TOLERANCE",
            tr("Drift to get under (%)"),
            tr("The watch threshold if not set."),
            least=0.01,
        )
        self.add_number(
            "POOL_LENGTH",
            tr("Pool length (m)"),
            tr("Each station's own if not set."),
            least=0.01,
        )
        self.add_number(
            "FURTHER_SILT",
            tr("Further silt (m)"),
            tr("For the second output."),
            default=0.1,
            least=0,
        )
        self.add_output("OUTPUT", tr("What to dig"), tr("One point for each station."))
        self.add_output(
            "RATINGS", tr("Ratings under further silt"), tr("At 1 cm steps."), optional=True
        )

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.outputs import DIG_FIELDS, RATING_FIELDS, dig_row, rating_rows
        from ...rating_core.planning import silted_by
        from ..layers.sink import output_at_stations, plain_output

        rows = []
        ratings: list[Row] = []
        for assessment in call.assessments():
            if assessment.history is None:
                continue
            dig = assessment.dig_to(call.number("TOLERANCE"), call.number("POOL_LENGTH"))
            rows.append((assessment.entry, dig_row(assessment.station_id, dig)))
            if call.has("RATINGS") and assessment.history.latest.pool.bed:
                silted = silted_by(assessment.history, call.real("FURTHER_SILT"))
                ratings += rating_rows(assessment, silted.rating)
        return {
            **call.write("OUTPUT", output_at_stations(DIG_FIELDS, rows)),
            **call.write("RATINGS", plain_output(RATING_FIELDS, ratings)),
        }
